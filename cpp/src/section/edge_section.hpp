// The cross-section of an open edge, and what it says that the cells there lack. See "Copper" in
// docs/full-wave.md.
#pragma once

#include <array>
#include <cmath>
#include <vector>

#include "pifa_fast/constants.hpp"

namespace pifa_fast::detail {

/// Charge and current crowd toward an open edge, and so store less energy than the even ones of
/// a cell. This much less, in ∬1/R for each unit of length, makes a strip of two cells exact.
inline constexpr double thin_edge_relief = 6 - 4 * 1.3862943611198906;  // 6 − 4·ln 4

/// Of dielectric. It starts where the one before it ends.
struct Stratum {
  double end;
  Complex permittivity;
  bool is_coat = false;  // which the mesh does not have
};

/// What lies above or below a sheet. All distances are from the sheet's plane.
struct SectionSide {
  std::vector<Stratum> layers;  // out to the metal that closes the section
  double growth = 0;            // of the foil, into this side
  double facing_growth = 0;     // of that other metal, toward the sheet
  Stratum coat = {0, 1};        // which follows the foil's surface
  bool is_faced = false;        // or else the section is closed only where the field has faded

  double height() const { return layers.back().end; }
};

/// How much of the gap to the facing metal a cell's own terms take away, as a length of air.
struct Narrowing {
  double inductive = 0;
  Complex capacitive = 0;
};

/// Half a strip at 1 V, from its edge to a plane of symmetry, in a box at 0 V.
struct EdgeSection {
  std::vector<double> cells;  // their depths, from the edge inward
  std::vector<Narrowing> narrowings = {};
  double first_share = 1;                 // the part of the first cell that is in this half
  double thin_relief = thin_edge_relief;  // which the first cell has already
  double clearance = 0;                   // from the edge outward to the box
  std::array<SectionSide, 2> sides;
  bool is_thick = false;  // or else the growth stands in for a thickness, in the loss alone
  bool is_lossy = false;
  bool over_lossy_ground = false;  // an infinite one, whose loss the cells carry

  double width() const;
  /// The mean of what touches the sheet.
  double permittivity() const;
};

/// The terms act on a band: a sum of the charges, or of the currents along the edge, with weights
/// that fall linearly to 0. It may reach past the middle of the strip.
struct EdgeTerms {
  double reach = 1;                   // of the band, over the first cell's depth
  double inductance = 0;              // what ∬1/R loses for each unit of length, in the currents
  Complex elastance = 0;              // and in the free charges
  std::vector<double> crowding = {};  // what the first cells' ∫J² gain, as shares of it
  std::vector<double> ground_gains = {};  // the same for their parts of the ground's loss

  /// The integral of the weight up to this distance, both over the first cell's depth.
  double weight_within(double distance) const;
};

std::vector<EdgeTerms> edge_terms(const std::vector<const EdgeSection*>& sections);

/// Keeps the cells up to this distance. A thin remainder joins the one before it.
void cut_cells(std::vector<double>& depths, double end);

/// Sections whose sizes all agree in this, and so to 2 %, are solved once.
inline long likeness_of(double size) { return size > 0 ? std::lround(50 * std::log(size)) : 0; }

/// The square of the difference of the currents on a sheet's two faces over their sum. On each side
/// there is metal at a distance, from whose image the sheet is seen to fill a share of the sky.
double one_sidedness(std::array<double, 2> shares, std::array<double, 2> distances);

}  // namespace pifa_fast::detail
