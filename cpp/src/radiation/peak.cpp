// A grid fine enough to see every lobe finds the candidates, and each is climbed to its top.
#include "radiation/peak.hpp"

#include <algorithm>
#include <cmath>

#include "math/sinc.hpp"
#include "radiation/intensity.hpp"
#include "radiation/radiate.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double tie = 1e-13;  // intensities this close, in ratio, are equal but for rounding

double polar_angle(const PeakSearch& search, const Spot& spot) {
  return std::min(std::hypot(spot.a, spot.b), search.whole_sphere ? pi : pi / 2);
}

void measure(const PeakSearch& search, std::vector<Spot>& spots) {
  for (Spot& spot : spots) {
    const double theta = polar_angle(search, spot);
    const double distance = std::max(std::hypot(spot.a, spot.b), 1e-300);
    spot = {theta * (spot.a / distance), theta * (spot.b / distance)};
  }
  search.measure(spots);
}

// A small antenna's peak lies on a ring that is nearly level. The step grows again along it, and
// the last moves are tried further, or the climb would creep.
Spot climb(const PeakSearch& search, Spot best, double step) {
  const double longest = step;
  std::vector<Spot> around;
  double drift_a = 0, drift_b = 0;
  for (int round = 0; round < 1000 && step > 1e-9; ++round) {
    around.clear();
    for (int i = -3; i <= 3; ++i) {
      for (int j = -3; j <= 3; ++j) around.push_back({best.a + i * step, best.b + j * step});
    }
    for (const double share : {0.5, 1.0, 2.0, 4.0}) {
      around.push_back({best.a + share * drift_a, best.b + share * drift_b});
    }
    measure(search, around);
    const Spot before = best;
    for (const Spot& spot : around) {
      if (spot.intensity > best.intensity * (1 + tie)) best = spot;
    }
    const double moved_a = best.a - before.a, moved_b = best.b - before.b;
    drift_a = 0.6 * drift_a + moved_a, drift_b = 0.6 * drift_b + moved_b;
    if (best.intensity == before.intensity) step /= 3;
    if (std::hypot(moved_a, moved_b) > 2.9 * step) step = std::min(2 * step, longest);
  }
  return best;
}

/// The local maxima of a grid [θ, φ] that come close to its highest value.
std::vector<Spot> lobes(const std::vector<Spot>& grid, std::size_t rows, bool whole_sphere) {
  const std::size_t count = grid.size() / rows;
  double highest = 0;
  for (const Spot& spot : grid) highest = std::max(highest, spot.intensity);
  std::vector<Spot> found;
  for (std::size_t i = 0; i < rows; ++i) {
    const bool is_pole = i == 0 || (whole_sphere && i + 1 == rows);
    for (std::size_t j = 0; j < count; ++j) {
      const Spot& spot = grid[i * count + j];
      const auto beats = [&](std::size_t row, std::size_t column) {
        return row >= rows || column >= count ||
               spot.intensity * (1 + tie) >= grid[row * count + column].intensity;
      };
      if (spot.intensity >= 0.8 * highest && beats(i - 1, j) && beats(i + 1, j) &&
          beats(i, j - 1) && beats(i, j + 1) && (!is_pole || j == 0)) {
        found.push_back(spot);
      }
    }
  }
  return found;
}

}  // namespace

Peak find_peak(const PeakSearch& search, double total) {
  const auto count = static_cast<std::size_t>(2 * search.radians_across) + 12;
  const std::size_t rows = search.whole_sphere ? 2 * count - 1 : count;
  const double step = pi / 2 / static_cast<double>(count - 1);
  const auto steps = [&](std::size_t size) {
    std::vector<double> angles(size);
    for (std::size_t i = 0; i < size; ++i) angles[i] = static_cast<double>(i) * step;
    return angles;
  };
  const auto down = steps(rows), round = steps(search.symmetric ? count : 4 * count - 4);
  std::vector<Spot> grid;
  for (const double theta : down) {
    for (const double phi : round) grid.push_back({theta * std::cos(phi), theta * std::sin(phi)});
  }
  if (search.measure_grid) {
    const std::vector<double> intensities = search.measure_grid(down, round);
    for (std::size_t i = 0; i < grid.size(); ++i) grid[i].intensity = intensities[i];
  } else {
    measure(search, grid);
  }

  Spot best = grid[0];
  for (const Spot& lobe : lobes(grid, rows, search.whole_sphere)) {
    const Spot top = climb(search, lobe, step / 3);
    if (top.intensity > best.intensity * (1 + 3 * tie)) best = top;
  }

  if (search.symmetric) best = {std::abs(best.a), std::abs(best.b), best.intensity};
  const double phi = std::atan2(best.b, best.a);
  return {4 * pi * best.intensity / total, polar_angle(search, best), phi < 0 ? phi + 2 * pi : phi};
}

Peak find_peak(const Source& source, double frequency) {
  const Spectrum& spectrum = *source.spectrum;
  const double k = wavenumber(frequency);
  std::vector<double> intensity;
  const double total = HemisphereRule(spectrum).integrate(k, intensity);
  if (!(std::norm(source.field_factor(frequency)) * total > 0)) {
    reject("the radiated power", "positive to give a directivity (is the feed on the short?)", "0");
  }
  const auto sample = [&](std::vector<Spot>& spots) {
    DirectionCosines cosines_xy;
    for (const Spot& spot : spots) {
      const double scale = sinc(std::hypot(spot.a, spot.b));
      cosines_xy.add(scale * spot.a, scale * spot.b);
    }
    sample_intensity(spectrum, k, cosines_xy, intensity);
    for (std::size_t i = 0; i < spots.size(); ++i) spots[i].intensity = intensity[i];
  };
  return find_peak({sample, k * spectrum.diameter(), false, spectrum.symmetric()}, total);
}

}  // namespace pifa_fast::detail
