#include "fullwave/dense_solver.hpp"

#include "dielectric/energy.hpp"
#include "fullwave/dense_operator.hpp"
#include "fullwave/memory.hpp"
#include "fullwave/radiating_factors.hpp"
#include "fullwave/sweep.hpp"
#include "mesh/spreading.hpp"
#include "runtime/errors.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {

namespace {

std::shared_ptr<const Mesh> completed(const Mesh& from, const std::optional<Wire>& probe) {
  auto mesh = std::make_shared<Mesh>(from);
  if (probe) add_probe(*mesh, *probe);
  add_energies(*mesh);
  return mesh;
}

}  // namespace

/// The rows that a probe adds.
struct DenseSolver::Border {
  Statics statics;
  std::vector<Panel> panels;

  Border(const Mesh& with_probe, const Mesh& without, const WaveTerms& waves,
         const KeptPotentials* kept = nullptr)
      : statics(integrate_statics(with_probe, without.functions, without.pieces.size())),
        panels(fill_panels(with_probe, statics.inductance, waves, kept)) {}
};

DenseSolver::DenseSolver(std::shared_ptr<const Mesh> mesh, double diameter)
    : Solver(std::move(mesh)), diameter_(diameter), lowest_(lowest_wavenumber(*mesh_, diameter)) {}

std::shared_ptr<const Mesh> DenseSolver::whole_mesh(const std::optional<Wire>& probe) const {
  if (mesh_->regions.empty()) return mesh_with(probe);
  const auto& inner = whole_.get([&] { return completed(*mesh_, {}); });
  return probe ? completed(*inner, probe) : inner;
}

Band DenseSolver::band_holding(double k) const {
  require_above(lowest_, k);
  return Band::holding(k, wavenumber(mesh_->fineness.frequency), diameter_);
}

const Statics& DenseSolver::statics() const {
  return statics_.get([&] { return integrate_statics(*mesh_, 0, 0); });
}

std::shared_ptr<const std::vector<Panel>> DenseSolver::panels(const Band& band) const {
  whole_mesh({});  // first, since it needs much memory for a while
  return panels_.get(band.entries_key(), [&] {
    return std::make_shared<std::vector<Panel>>(
        fill_panels(*mesh_, statics().inductance, *band.waves()));
  });
}

template <class Factors, class Make>
std::shared_ptr<const Factors> DenseSolver::factors(const Band& band,
                                                    const std::vector<Panel>& inner, double k,
                                                    Make&& make) const {
  return std::static_pointer_cast<const Factors>(factors_.get({k, typeid(Factors)}, [&] {
    return std::make_shared<Factors>(make(Equations(*whole_mesh({}), band, {{statics(), inner}})));
  }));
}

// A small loop's inductance is (k·size)² of its cells' potentials. Factors that lose some of its
// digits cost more basis vectors, which only a large factorisation in floats makes up for.
std::shared_ptr<const Response> DenseSolver::respond(const Band& band,
                                                     const std::optional<Wire>& probe) const {
  const double size = band.factored_at() * mesh_->smallest_patch();
  return size * static_cast<double>(mesh_->functions) > 20 ? respond_in<float>(band, probe)
                                                           : respond_in<double>(band, probe);
}

template <class Real>
std::shared_ptr<const Response> DenseSolver::respond_in(const Band& band,
                                                        const std::optional<Wire>& probe) const {
  const KeepAwake helpers;
  const double middle = band.factored_at();
  const double for_energies = mesh_->regions.empty() ? 0 : 2;
  Steps steps(for_energies + 10);
  steps.next(for_energies);
  const auto mesh = [&] {
    const Stage stage("preparing", 1);
    return whole_mesh(probe);
  }();
  steps.next(1);
  statics();
  steps.next(3);
  const auto inner = panels(band);
  steps.next(2);
  const auto kept = factors<TileFactors<Real>>(band, *inner, middle, [&](const Equations& own) {
    // Some leading part of the mesh may resonate just here, and its pivot then swamps those loops.
    const double loop = std::pow(middle * mesh_->smallest_patch(), 2);
    for (int attempt = 0;; ++attempt) {
      TileFactors<Real> made({}, mesh_->functions,
                             own.real_rows_at(middle * (1 - 0.003 * attempt)));
      if (attempt == 2 || made.growth() * std::numeric_limits<Real>::epsilon() < loop) return made;
    }
  });
  std::vector<Equations::Rows> parts{{statics(), *inner}};
  std::optional<Border> border;
  if (probe) {
    border.emplace(*mesh, *mesh_, *band.waves());
    parts.push_back({border->statics, border->panels});
  }
  const Equations equations(*mesh, band, parts);
  const TileFactors<Real> whole =
      probe ? TileFactors<Real>(*kept, mesh->functions, equations.real_rows_at(middle)) : *kept;
  const RadiatingFactors radiating([&](Matrix& rows) { whole.solve(rows); },
                                   equations.radiating_modes(middle));
  steps.next(4);
  return sweep(mesh,
               DenseOperator(mesh, band, equations, [&](Matrix& rows) { radiating.solve(rows); }));
}

std::vector<Interval> DenseSolver::spans(Between frequency) const {
  std::vector<Interval> found;
  for (double k = wavenumber(frequency.low); k <= wavenumber(frequency.high);) {
    k = std::nextafter(found.emplace_back(band_holding(k).span()).high, infinity);
  }
  return found;
}

std::shared_ptr<const Response> DenseSolver::response(double k,
                                                      const std::optional<Wire>& probe) const {
  const Band band = band_holding(k);
  const double top = band.span().high;
  if (!probe) {
    const auto* kept = responses_.find(top);
    return kept ? *kept : responses_.add(top, respond(band, {}));
  }
  const Wire& wire = *probe;
  return probe_responses_.get({top, wire.x, wire.y, wire.bottom, wire.top, wire.radius},
                              [&] { return respond(band, probe); });
}

std::function<Complex(const Wire&)> DenseSolver::probe_impedance(double k) const {
  require_room_for_map(*mesh_);
  const KeepAwake helpers;
  const Band band = band_holding(k);
  const auto inner = panels(band);
  const auto exact = factors<SymmetricFactors<Complex>>(
      band, *inner, k, [&](const Equations& own) { return own.columns_at(k); });
  const auto kept = std::make_shared<KeptPotentials>(mesh_->pieces.size());
  const auto bare = std::make_shared<Mesh>(*whole_mesh({}));
  make_room_for_spreadings(*bare);  // so that the probes share them
  return [this, band, waves = band.waves(), kept, bare, inner, exact, k](const Wire& probe) {
    const auto mesh = completed(*bare, probe);
    const Border border(*mesh, *mesh_, *waves, kept.get());
    const Equations equations(*mesh, band, {{statics(), *inner}, {border.statics, border.panels}});
    const std::size_t first = mesh_->functions;
    Matrix currents(mesh->functions - first, 2);
    for (const Entry& entry : mesh->ports[0])
      complex_row(currents, entry.row - first)[0] += entry.value;
    BorderedFactors(*exact, equations.columns_at(k)).solve_border(currents);
    Complex through_gap = 0;
    for (const Entry& entry : mesh->ports[0])
      through_gap += entry.value * complex_row(currents, entry.row - first)[0];
    return ohms_of_unit(k) / through_gap;
  };
}

}  // namespace pifa_fast::detail::fullwave
