#include "shapes/mode.hpp"

#include "runtime/errors.hpp"

namespace pifa_fast::detail {

std::unique_ptr<Mode> make_mode(const Plate& plate, const ModeChoice& choice, double growth) {
  return std::visit([&](const auto& shape) { return make_mode(shape, choice, growth); }, plate);
}

ModeIndex checked_index(const ModeChoice& choice, int lowest_n, const char* shape) {
  constexpr int highest = 200;  // past the 50-wavelength limit on either shape
  const ModeIndex index = choice.index.value_or(ModeIndex{lowest_n, 1});
  if (index.n < lowest_n || index.m < 1 || index.n > highest || index.m > highest) {
    const std::string n = std::to_string(lowest_n), top = std::to_string(highest);
    reject("mode",
           "(n, m) with " + n + " <= n <= " + top + " and 1 <= m <= " + top + " on a " + shape +
               ", whose dominant mode is (" + n + ", 1)",
           "(" + std::to_string(index.n) + ", " + std::to_string(index.m) + ")");
  }
  return index;
}

}  // namespace pifa_fast::detail
