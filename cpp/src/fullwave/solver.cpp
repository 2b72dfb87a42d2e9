#include "fullwave/solver.hpp"

#include "dielectric/energy.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {

struct Solver::Filled {
  std::vector<Panel> panels;
  Lazy<SymmetricFactors> in_the_middle;
};

Solver::Solver(const Conductors& conductors, Fineness fineness)
    : mesh_(std::make_shared<Mesh>(make_mesh(conductors, fineness))),
      diameter_(conductors.diameter()),
      lowest_(1e-5 / std::min(diameter_, mesh_->smallest_patch())) {}

std::shared_ptr<const Mesh> Solver::mesh_with(const std::optional<Wire>& probe) const {
  if (!probe) return mesh_;
  auto mesh = std::make_shared<Mesh>(*mesh_);
  add_probe(*mesh, *probe);
  return mesh;
}

std::shared_ptr<const Mesh> Solver::whole_mesh(const std::optional<Wire>& probe) const {
  if (mesh_->fillings.empty()) return mesh_with(probe);
  const auto completed = [](const Mesh& from, const std::optional<Wire>& wire) {
    auto mesh = std::make_shared<Mesh>(from);
    if (wire) add_probe(*mesh, *wire);
    add_energies(*mesh);
    return mesh;
  };
  const auto& inner = whole_.get([&] { return completed(*mesh_, {}); });
  return probe ? completed(*inner, probe) : inner;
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
        const SymmetricFactors& factors = inner->in_the_middle.get([&] {
          return SymmetricFactors(columns_at(*whole_mesh({}), inner->panels, band, middle));
        });
        const auto mesh = whole_mesh(probe);
        const std::vector<Panel> outer = border(*mesh, band);
        std::vector<const Panel*> panels;
        for (const Panel& panel : inner->panels) panels.push_back(&panel);
        for (const Panel& panel : outer) panels.push_back(&panel);
        return std::make_shared<Response>(
            mesh, band, panels, BorderedFactors(factors, columns_at(*mesh, outer, band, middle)));
      });
}

void Solver::for_each(
    const Values& frequency, const std::optional<Wire>& probe, double nanoseconds_each,
    const std::function<void(std::size_t, const Response&, double)>& visit) const {
  // From the bottom, so that a frequency too low is refused before any work.
  for (double done = 0;;) {
    double lowest = infinity;
    for (std::size_t i = 0; i < frequency.size(); ++i) {
      if (wavenumber(frequency[i]) > done) lowest = std::min(lowest, frequency[i]);
    }
    if (lowest == infinity) return;
    const auto solved = response(wavenumber(lowest), probe);
    const double end = solved->band().span().high;
    parallel_ranges(frequency.size(), 8, nanoseconds_each, [&](Range part) {
      for (std::size_t i = part.begin; i < part.end(); ++i) {
        const double k = wavenumber(frequency[i]);
        if (k > done && k <= end) visit(i, *solved, k);
      }
    });
    done = end;
  }
}

std::function<Complex(const Wire&)> Solver::probe_impedance(double k) const {
  const Band band = band_holding(k);
  const auto factors = std::make_shared<SymmetricFactors>(
      columns_at(*whole_mesh({}), filled(band)->panels, band, k));
  return [this, band, factors, k](const Wire& probe) {
    const auto mesh = whole_mesh(probe);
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
