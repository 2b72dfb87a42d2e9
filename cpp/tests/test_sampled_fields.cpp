#include <random>

#include "check.hpp"
#include "radiation/radiating_currents.hpp"
#include "radiation/sampled_fields.hpp"

using namespace pifa_fast;
using namespace pifa_fast::detail;
using check::near;

namespace {

/// Random currents in a box, with k = 1, against the sum over all of them.
void compare_with_sums(Box box, bool on_infinite_ground, std::size_t drives) {
  constexpr std::uint32_t points = 150, functions = 40;
  std::mt19937 generator(7);
  const auto random = [&] { return static_cast<double>(generator()) / 0x1p32; };
  CurrentShares currents;
  for (std::uint32_t point = 0; point < points; ++point) {
    Vec3& at = currents.points.emplace_back();
    for (std::size_t axis : all_axes) at[axis] = box.low[axis] + box.extent(axis) * random();
    if (point % 3 != 0) at[2] = box.high[2];
    for (std::uint32_t axis = 0; axis < 3; ++axis)
      currents.shares.push_back(
          {point, point % 2 ? 0 : (point + axis) % functions, axis, random() - 0.5});
  }
  Matrix amperes(functions, 2 * drives);
  for (std::size_t i = 0; i < functions * 2 * drives; ++i)
    amperes[i % functions][i / functions] = random() - 0.5;
  ComplexVector weights(drives);
  for (Complex& weight : weights) weight = std::polar(1.0, 7 * random());

  std::vector<CurrentElement> elements;
  for (const Vec3 at : currents.points) elements.push_back({at, {}});
  for (const auto& share : currents.shares) {
    elements[share.point].moment[share.axis] +=
        share.moment * std::inner_product(weights.begin(), weights.end(),
                                          complex_row(amperes, share.function), Complex());
  }
  const RadiatingCurrents summed(elements, 1, on_infinite_ground);
  const auto sampled =
      std::make_shared<SampledFields>(currents, 1, on_infinite_ground, drives, [&](Range some) {
        return copy_of(ConstBlock(amperes).columns_in({2 * some.begin, 2 * some.size}));
      })->combined(weights);

  const double power = summed.power(), volts = std::sqrt(60 * power);
  EXPECT(near(sampled->power() / power, 1, 1e-9));
  const Vector theta = check::steps(-0.3, 3.3, 7), phi = check::steps(-1, 7, 7);
  const auto agrees = [&](std::size_t count, const auto& write) {
    ComplexVector found[] = {ComplexVector(count), ComplexVector(count)},
                  expected[] = {found[0], found[1]};
    write(*sampled, FieldOutput{found[0], found[1]}),
        write(summed, FieldOutput{expected[0], expected[1]});
    for (std::size_t i = 0; i < 2 * count; ++i)
      EXPECT(near(found[i % 2][i / 2], expected[i % 2][i / 2], 1e-8 * volts));
  };
  agrees(49, [&](const Radiator& own, FieldOutput out) { own.grid(theta, phi, out); });
  agrees(7, [&](const Radiator& own, FieldOutput out) { own.scattered(theta, phi, out); });
  agrees(40, [&](const Radiator& own, FieldOutput out) {
    own.scattered(check::steps(0, 3, 40), 0.4, out);
  });
  EXPECT(near(sampled->peak().directivity, summed.peak().directivity, 1e-7));
}

}  // namespace

TEST(sampled_fields_of_a_wide_flat_board) {
  compare_with_sums({{-9, -4, 0}, {9, 4, 0.2}}, false, 35);
}
TEST(sampled_fields_far_from_the_origin) {
  compare_with_sums({{300, -90, 40}, {304, -83, 46}}, false, 2);
}
TEST(sampled_fields_over_a_ground) { compare_with_sums({{20, 3, 0}, {27, 4, 2}}, true, 3); }
TEST(sampled_fields_of_a_line_and_of_a_speck) {
  compare_with_sums({{1, -5, 0}, {1, 5, 0}}, false, 1);
  compare_with_sums({{0, 0, 0}, {1e-3, 2e-3, 1e-4}}, true, 1);
}
