#include <random>

#include "check.hpp"
#include "freeform/annealing.hpp"
#include "freeform/fold.hpp"
#include "math/dense.hpp"

namespace {

using pifa_fast::Complex;
using namespace pifa_fast::detail;
using namespace pifa_fast::detail::freeform;

constexpr std::size_t lattice_width = 8, lattice_height = 6, far_rows = 3, frequency_count = 4;

/// One function for each two free pixels that share a side. The first row of pixels is anchored.
Raster small_raster() {
  const std::size_t size = lattice_width * lattice_height;
  Raster raster{lattice_width, Copper(size), Copper(size), {}, {}};
  raster.functions_of.resize(size);
  for (std::size_t pixel = lattice_width; pixel + lattice_width < size; ++pixel) {
    raster.free[pixel] = (pixel + 1) % lattice_width > 1;
    raster.anchored[pixel] = raster.free[pixel] && pixel < 2 * lattice_width;
    for (const std::size_t other : {pixel - 1, pixel - lattice_width}) {
      if (!raster.free[pixel] || !raster.free[other]) continue;
      for (const std::size_t each : {pixel, other})
        raster.functions_of[each].push_back(raster.pixels_of.size());
      raster.pixels_of.push_back({other, pixel});
    }
  }
  return raster;
}

/// [frequency, row, column], of a passive circuit with any reactances.
ComplexVector any_equations(std::size_t functions) {
  std::mt19937 engine(1);
  std::uniform_real_distribution<double> any(-1, 1);
  const std::size_t width = functions + 1, height = width + far_rows;
  ComplexVector all(frequency_count * height * width);
  for (std::size_t f = 0; f < frequency_count; ++f) {
    Complex* own = &all[f * height * width];
    for (std::size_t i = functions * width; i < height * width; ++i) own[i] = any(engine);
    for (std::size_t row = functions; row < height; ++row) own[row * width + functions] = 0;
    for (std::size_t i = 0; i < functions; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        Complex ohms(i == j, 20 * any(engine));
        for (std::size_t row = width; row < height; ++row)
          ohms += own[row * width + i] * own[row * width + j];
        own[i * width + j] = own[j * width + i] = ohms;
      }
    }
  }
  return all;
}

/// The worst of 1/η − 1, by a solve with pivoting.
double worst_loss(const Raster& raster, const ComplexVector& equations, const Copper& copper) {
  const std::size_t functions = raster.pixels_of.size(), width = functions + 1;
  Functions own;
  for (std::size_t i = 0; i < functions; ++i) {
    if (raster.carries(copper, i)) own.push_back(i);
  }
  double worst = 0;
  for (std::size_t f = 0; f < frequency_count; ++f) {
    const Complex* rows = &equations[f * (width + far_rows) * width];
    ComplexVector matrix, amperes;
    for (const std::size_t i : own) {
      amperes.push_back(rows[functions * width + i]);
      for (const std::size_t j : own) matrix.push_back(rows[i * width + j]);
    }
    solve_columns(own.size(), matrix, amperes);
    double accepted = 0, radiated = 0;
    for (std::size_t row = functions; row < width + far_rows; ++row) {
      Complex sum = 0;
      for (std::size_t n = 0; n < own.size(); ++n) sum += rows[row * width + own[n]] * amperes[n];
      row == functions ? accepted = sum.real() : radiated += std::norm(sum);
    }
    worst = std::max(worst, accepted / radiated - 1);
  }
  return worst;
}

TEST(annealing_lowers_the_cost_that_a_fresh_solve_gives) {
  const Raster raster = small_raster();
  const ComplexVector equations = any_equations(raster.pixels_of.size());
  const Goal goal{{1e9, 2e9, 3e9, 4e9}, 50, 0, false, false, {}, {}};
  const Problem problem{
      raster,
      {{equations.data(), equations.size()}, frequency_count, raster.pixels_of.size()},
      goal};
  std::vector<Candidate> candidates{{raster.anchored, {}, 1}, {raster.free, {}, 2}};
  anneal(problem, {2, 0.1, 0.01, 0, 0, 0}, candidates);
  for (const Candidate& found : candidates) {
    const double loss = worst_loss(raster, equations, found.copper);
    EXPECT(check::near(std::log(loss), found.cost, 1e-8));
    EXPECT(loss < worst_loss(raster, equations, raster.free));
    EXPECT(!raster.has_island(found.copper));
  }
}

TEST(the_rules_find_islands_and_corners_that_only_touch) {
  const Raster raster = small_raster();
  const std::size_t first = lattice_width + 2, above = first + lattice_width;
  Copper copper(raster.free.size());
  copper[first] = copper[above] = copper[above + 1] = 1;
  EXPECT(raster.corners_round(copper, {first, above, above + 1}) == 6);
  EXPECT(!raster.has_island(copper));
  copper[above] = 0;
  EXPECT(!raster.corners_round(copper, {above}));
  EXPECT(raster.has_island(copper));
}

TEST(a_board_that_is_folded_whole_has_the_structures_admittance) {
  const pifa_fast::Between across{-1e-3, 1e-3};
  const pifa_fast::Drawing dipole{
      {{across, {-0.03, -1e-3}, {}}, {across, {1e-3, 0.03}, {}}}, {}, {{across, across, {}, 1}}};
  const pifa_fast::Structure structure(dipole);
  const std::vector hertz{2e9};
  Complex expected;
  structure.admittance(hertz, {&expected, 1});
  const fullwave::MomentMatrices matrices(dipole, {structure.mesh_frequency(hertz[0])}, {});
  const Matrix equations = folded(matrices, {{}, 0, {0}, 0, {}}, pifa_fast::wavenumber(hertz[0]));
  EXPECT(check::near(-complex_row(equations, 0)[0], expected, 1e-4 * std::abs(expected)));
}

}  // namespace
