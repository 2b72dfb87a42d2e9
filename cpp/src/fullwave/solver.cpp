#include "fullwave/solver.hpp"

#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {

struct Solver::Filled {
  std::vector<Panel> panels;
  Lazy<SymmetricFactors> in_the_middle;
};

Solver::Solver(const Conductors& conductors, Fineness fineness)
    : mesh_(std::make_shared<Mesh>(make_mesh(conductors, fineness))) {
  Box all = conductors.bounds();
  if (conductors.on_infinite_ground) all.include(mirrored(all));
  diameter_ = all.diagonal();
  lowest_ = 1e-5 / std::min(diameter_, mesh_->smallest_patch());
}

std::shared_ptr<const Mesh> Solver::mesh_with(const std::optional<Wire>& probe) const {
  if (!probe) return mesh_;
  auto mesh = std::make_shared<Mesh>(*mesh_);
  add_wire(*mesh, *probe);
  return mesh;
}

Band Solver::band_holding(double k) const {
  if (k < lowest_) {
    reject("frequency",
           "at least " + show(1.005 * lowest_ / wavenumber(1), 3) +
               " Hz on this mesh, below which rounding swamps the inductance",
           show(k / wavenumber(1), 6) + ". It is in hertz: 2.45 GHz is 2.45e9");
  }
  return Band::holding(k, wavenumber(mesh_->fineness.frequency), diameter_);
}

const Statics& Solver::statics() const {
  return statics_.get([&] { return Statics(*mesh_, 0, 0); });
}

std::shared_ptr<const Solver::Filled> Solver::filled(const Band& band) const {
  return filled_.get(band.span().high, [&] {
    const auto made = std::make_shared<Filled>();
    made->panels = fill_panels(*mesh_, statics(), statics(), band);
    return made;
  });
}

std::vector<Panel> Solver::border(const Mesh& with_probe, const Band& band) const {
  if (with_probe.functions == mesh_->functions) return {};
  return fill_panels(with_probe, statics(),
                     Statics(with_probe, mesh_->functions, mesh_->pieces.size()), band);
}

std::shared_ptr<const Response> Solver::response(double k, const std::optional<Wire>& probe) const {
  const Band band = band_holding(k);
  const Wire wire = probe.value_or(Wire{});
  return responses_.get(
      {band.span().high, wire.x, wire.y, wire.bottom, wire.top, wire.radius}, [&] {
        const double middle = band.span().at(0.2);
        const auto inner = filled(band);
        const SymmetricFactors& factors = inner->in_the_middle.get(
            [&] { return SymmetricFactors(columns_at(*mesh_, inner->panels, band, middle)); });
        const auto mesh = mesh_with(probe);
        const std::vector<Panel> outer = border(*mesh, band);
        std::vector<const Panel*> panels;
        for (const Panel& panel : inner->panels) panels.push_back(&panel);
        for (const Panel& panel : outer) panels.push_back(&panel);
        return std::make_shared<Response>(
            mesh, band, panels, BorderedFactors(factors, columns_at(*mesh, outer, band, middle)));
      });
}

std::function<Complex(const Wire&)> Solver::probe_impedance(double k) const {
  const Band band = band_holding(k);
  const auto factors =
      std::make_shared<SymmetricFactors>(columns_at(*mesh_, filled(band)->panels, band, k));
  return [this, band, factors, k](const Wire& probe) {
    const auto mesh = mesh_with(probe);
    Matrix currents(mesh->functions, 2);
    for (const Entry& entry : mesh->ports[0]) complex_row(currents, entry.row)[0] += entry.value;
    BorderedFactors(*factors, columns_at(*mesh, border(*mesh, band), band, k)).solve(currents);
    Complex through_gap = 0;
    for (const Entry& entry : mesh->ports[0])
      through_gap += entry.value * complex_row(currents, entry.row)[0];
    return ohms_of_unit(k) / through_gap;
  };
}

}  // namespace pifa_fast::detail::fullwave
