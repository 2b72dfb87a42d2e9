#include "structure/moment_matrices.hpp"

#include "dielectric/energy.hpp"
#include "fullwave/currents.hpp"
#include "fullwave/equations.hpp"
#include "fullwave/memory.hpp"
#include "structure/assembly.hpp"
#include "structure/refusal.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

MeshHints in_axes_of(const Frame& frame, MeshHints hints) {
  for (auto& cut : hints.cuts) cut.line = {frame.own(cut.line.from), frame.own(cut.line.to)};
  for (auto& grain : hints.grains) grain.box = frame.own(grain.box);
  return hints;
}

/// Of the terms of M, in ohms.
Vector weights_of(MomentMatrices::Mixture mixture, const Mesh& mesh, const Band& band, double k) {
  constexpr double step = 1e-4;  // the weights are smooth, and exact to rounding
  Vector weights(band.term_count(mesh));
  const auto add = [&](double at, double of_reactance, double of_loss) {
    const ComplexVector own = band.term_weights(mesh, at);
    for (std::size_t term = 0; term < own.size(); ++term) {
      const Complex ohms = own[term] * ohms_of_unit(at);
      const bool is_local = term >= first_local_term && term < first_entry_term(mesh);
      weights[term] += of_reactance * ohms.imag() + (is_local ? of_loss * ohms.real() : 0);
    }
  };
  add(k, mixture.reactance, mixture.loss);
  for (const double sign : {-1, 1})
    add(k * (1 + sign * step), sign * mixture.slope / (2 * step), 0);
  return weights;
}

}  // namespace

MomentMatrices::MomentMatrices(const Drawing& drawing, Fineness fineness, MeshHints hints) {
  Assembly made = assemble(drawing, {hints.pixels.empty(), true, hints.pixels});
  Conductors& conductors = made.conductors;
  conductors.hints = in_axes_of(conductors.frame, std::move(hints));
  const auto plan = plan_that_fits(conductors, fineness);
  if (!plan) reject_large_mesh(conductors, fineness, fineness.frequency, {});
  mesh_ = make_mesh(conductors, *plan, fineness);
  require_room_for_matrices(mesh_);
  add_energies(mesh_);
  std::vector<Sparse> ports;
  for (const std::size_t place : made.port_places) ports.push_back(mesh_.ports[place]);
  mesh_.ports = std::move(ports);
  diameter_ = conductors.diameter();
}

void MomentMatrices::write(Mixture mixture, double k, MatrixBlock out) const {
  require_above(lowest_wavenumber(mesh_, diameter_), k);
  const Band band = Band::holding(k, wavenumber(mesh_.fineness.frequency), diameter_);
  const Statics& statics = statics_.get([&] { return integrate_statics(mesh_, 0, 0); });
  const auto panels = panels_.get(band.entries_key(), [&] {
    return std::make_shared<std::vector<Panel>>(
        fill_panels(mesh_, statics.inductance, *band.waves()));
  });
  const Equations equations(mesh_, band, {{statics, *panels}});
  const RowWriter write_row = equations.rows_with(weights_of(mixture, mesh_, band, k));
  const std::size_t size = mesh_.functions;
  parallel_ranges(size, 32, static_cast<double>(6 * size), [&](Range rows) {
    for (std::size_t i = rows.begin; i < rows.end(); ++i) write_row(i, out[i]);
    for (std::size_t j = 0; j < rows.end(); ++j) {
      for (std::size_t i = std::max(rows.begin, j + 1); i < rows.end(); ++i) out[j][i] = out[i][j];
    }
  });
}

Matrix MomentMatrices::radiation(double k, RuleFloor floor) const {
  return radiation_rows(current_shares(mesh_), mesh_.functions, k, mesh_.on_infinite_ground, floor);
}

}  // namespace pifa_fast::detail::fullwave
