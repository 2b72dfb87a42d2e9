#include <algorithm>
#include <random>

#include "check.hpp"
#include "circuit/part_search.hpp"

namespace {

using pifa_fast::Complex;
using namespace pifa_fast::detail;

double least_gain(const PartSearch& search, const std::vector<std::size_t>& parts) {
  const std::size_t terms = std::size_t{1} << search.slots,
                    stock = search.reflections.size / search.points;
  double least = 1e300;
  for (std::size_t point = 0; point < search.points; ++point) {
    double squares[2] = {};
    for (std::size_t row = 0; row < search.rows; ++row) {
      Complex sum = 0;
      for (std::size_t term = 0; term < terms; ++term) {
        Complex product = search.amplitudes.data[(point * search.rows + row) * terms + term];
        for (std::size_t slot = 0; slot < search.slots; ++slot) {
          if (term >> slot & 1) product *= search.reflections.data[point * stock + parts[slot]];
        }
        sum += product;
      }
      squares[row > 0] += std::norm(sum);
    }
    least = std::min(least, squares[1] / squares[0]);
  }
  return least;
}

double best_gain(const PartSearch& search, const PartLayout& layout,
                 std::vector<std::size_t> parts = {}) {
  if (parts.size() == search.slots) return least_gain(search, parts);
  const Range choices = layout.choices[parts.size()];
  double best = 0;
  for (parts.push_back(choices.begin); parts.back() < choices.end(); ++parts.back()) {
    best = std::max(best, best_gain(search, layout, parts));
  }
  return best;
}

}  // namespace

TEST(the_part_search_finds_what_trying_every_part_does) {
  constexpr std::size_t points = 8, rows = 3, stock = 11;
  std::mt19937 random(1);
  std::uniform_real_distribution<double> uniform(-1, 1);
  for (std::size_t slots = 0; slots <= 5; ++slots) {
    const std::size_t terms = std::size_t{1} << slots;
    std::vector<Complex> amplitudes(points * rows * terms), reflections(points * stock);
    for (Complex& each : amplitudes) each = {uniform(random), uniform(random)};
    // A passive circuit's D has no zero while every |γ| is at most 1.
    for (std::size_t point = 0; point < points; ++point) {
      amplitudes[point * rows * terms] = 1.5 * static_cast<double>(terms);
    }
    for (Complex& each : reflections) each = std::polar(0.97, 3.2 * uniform(random));
    const PartSearch search{amplitudes, reflections, points, rows, slots};
    std::vector<PartLayout> layouts{{0, {{2, 9}, {5, 1}, {0, 3}, {7, 4}, {0, 2}}},
                                    {0, {{0, 2}, {0, 11}, {10, 1}, {3, 5}, {4, 3}}}};
    for (PartLayout& layout : layouts) layout.choices.resize(slots);
    const std::vector<ChosenParts> found = best_parts(search, layouts, 0, 2);
    EXPECT(found.size() == 2 && found[0].gain >= found[1].gain);
    for (const ChosenParts& each : found) {
      EXPECT(check::near(each.gain / best_gain(search, layouts[each.layout]), 1, 1e-9));
      EXPECT(check::near(each.gain / least_gain(search, each.parts), 1, 1e-9));
    }
    EXPECT(best_parts(search, layouts, 1.001 * found[0].gain, 2).empty());
  }
}
