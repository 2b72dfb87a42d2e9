#include "pifa_fast/structure.hpp"

#include "fullwave/currents.hpp"
#include "radiation/output_checks.hpp"
#include "runtime/errors.hpp"
#include "structure/assembly.hpp"
#include "structure/solver_ladder.hpp"
#include "structure/structure_access.hpp"

namespace pifa_fast {

namespace fw = detail::fullwave;

struct DrivenStructure::Solved {
  std::shared_ptr<const fw::Response> response;
  double k;
  detail::ComplexVector volts;
  detail::Latest<bool, std::shared_ptr<const detail::Radiator>, 2> radiators = {};

  std::shared_ptr<const detail::Radiator> sources(std::size_t directions = SIZE_MAX) const {
    return radiators.get(directions < fw::Response::many_directions,
                         [&] { return response->radiator(k, volts, directions); });
  }
};

void DrivenStructure::far_field(const Values& theta, const Values& phi, FieldOutput out) const {
  detail::require_scattered(theta, phi, out);
  solved_->sources(out.e_theta.size)->scattered(theta, phi, out);
}

void DrivenStructure::pattern(const Values& theta, const Values& phi, FieldOutput out) const {
  detail::require_grid(theta, phi, out);
  solved_->sources(out.e_theta.size)->grid(theta, phi, out);
}

double DrivenStructure::radiated_power() const { return solved_->sources()->power(); }

Losses DrivenStructure::losses() const {
  return solved_->response->losses(solved_->k, solved_->volts);
}

Peak DrivenStructure::peak() const { return solved_->sources()->peak(); }

std::vector<CellCurrent> DrivenStructure::currents() const {
  return fw::cell_currents(solved_->response->mesh(),
                           solved_->response->currents(solved_->k, solved_->volts));
}

struct Structure::Solvers {
  std::vector<std::size_t> port_places;
  std::vector<std::string> warnings;
  fw::SolverLadder ladder;

  Solvers(const fw::Assembly& made, double first_frequency, double refine)
      : port_places(made.port_places),
        warnings(made.warnings),
        ladder(made.conductors, first_frequency > 0 ? first_frequency : first_of(made.conductors),
               refine) {}

  /// Where the metal is half a wavelength across, or a block a whole one of its own.
  static double first_of(const fw::Conductors& conductors) {
    double wavelength = 2 * conductors.bounds().diagonal();
    for (const fw::Dielectric& block : conductors.blocks) {
      wavelength = std::max(wavelength, block.index() * block.box.diagonal());
    }
    return speed_of_light / wavelength;
  }

  void require_port() const {
    if (port_places.empty()) detail::reject("ports", "at least one port, to be solved", "none");
  }

  void admittance(const Solver& solver, const Values& frequency, Span<Complex> out) const {
    const std::size_t ports = port_places.size();
    detail::require_size("out", out.size, frequency.size() * ports * ports);
    const auto write = [&](std::size_t i, const fw::Response& response, double k) {
      const detail::ComplexVector siemens = response.admittance(k);
      Complex* to = out.data + i * ports * ports;
      for (const std::size_t p : port_places) {
        for (const std::size_t q : port_places) *to++ = siemens[p * ports + q];
      }
    };
    solver.for_each(frequency, {}, 4e4, write);
  }
};

Structure::Structure(const Drawing& drawing, double refine)
    : solvers_(std::make_shared<Solvers>(fw::assemble(drawing), drawing.mesh_frequency, refine)) {}

std::size_t Structure::port_count() const { return solvers_->port_places.size(); }

bool Structure::whole_sphere() const { return !solvers_->ladder.conductors().on_infinite_ground; }

double Structure::diameter() const { return solvers_->ladder.conductors().diameter(); }

std::vector<std::string> Structure::warnings() const {
  std::vector<std::string> found = solvers_->warnings;
  for (const std::string& doubt : solvers_->ladder.warnings()) found.push_back(doubt);
  return found;
}

std::vector<std::string> Structure::warnings(double frequency) const {
  double radius = 0;
  for (const fw::Wire& wire : solvers_->ladder.conductors().wires) {
    radius = std::max(radius, wire.radius);
  }
  const auto doubt = fw::radius_warning("a via's or a probe's", radius, frequency);
  return doubt ? std::vector{*doubt} : std::vector<std::string>();
}

double Structure::mesh_frequency(double frequency) const {
  detail::require(frequency >= 0 && frequency < infinity, "frequency", "finite", frequency);
  if (!pinned_) return solvers_->ladder.mesh_frequency(frequency);
  fw::require_on_mesh(frequency, pinned_frequency_);
  return pinned_frequency_;
}

Structure Structure::on_mesh_for(double top) const {
  detail::require_positive("frequency", top);
  Structure copy = *this;
  copy.pinned_frequency_ = mesh_frequency(top);
  if (!pinned_) copy.pinned_ = solvers_->ladder.pinned_solver(top);
  return copy;
}

void Structure::solve_band(Between band) const {
  solvers_->require_port();
  const std::vector ends{band.low, band.high};
  solver(ends)->responses(band, {});
}

std::shared_ptr<const fw::Solver> Structure::solver(const Values& frequency,
                                                    double refine_more) const {
  double top = 0;
  for (std::size_t i = 0; i < frequency.size(); ++i) {
    detail::require_positive("frequency", frequency[i]);
    top = std::max(top, frequency[i]);
  }
  if (!pinned_) return solvers_->ladder.solver(top, refine_more);
  top = mesh_frequency(top);
  return refine_more == 1 ? pinned_ : solvers_->ladder.solver(top, refine_more);
}

std::size_t Structure::unknowns(double frequency) const {
  return solver(frequency)->mesh_with({})->functions;
}

fw::Mesh detail::StructureAccess::mesh(const Structure& structure, double frequency) {
  fw::Mesh mesh = *structure.solver(frequency)->mesh_with({});
  std::vector<detail::Sparse> ports;
  for (const std::size_t place : structure.solvers_->port_places)
    ports.push_back(mesh.ports[place]);
  mesh.ports = ports;
  return mesh;
}

const std::vector<std::size_t>& detail::StructureAccess::port_places(const Structure& structure) {
  return structure.solvers_->port_places;
}

std::vector<CellCurrent> Structure::cells(double frequency) const {
  const auto mesh = solver(frequency)->mesh_with({});
  return fw::cell_currents(*mesh, detail::ComplexVector(mesh->functions));
}

void Structure::admittance(const Values& frequency, Span<Complex> out) const {
  solvers_->require_port();
  solvers_->admittance(*solver(frequency), frequency, out);
}

double Structure::second_admittance(const Values& frequency, Span<Complex> out) const {
  const auto second = fw::SecondMesh::beside(*solver(frequency)->mesh_with({}));
  solvers_->require_port();
  solvers_->admittance(*solver(frequency, second.refine_more), frequency, out);
  return second.error_over_change;
}

DrivenStructure Structure::driven(Span<const Complex> volts, double frequency, double top) const {
  detail::require_size("volts", volts.size, port_count());
  solvers_->require_port();
  detail::ComplexVector placed(volts.size);
  for (std::size_t i = 0; i < volts.size; ++i) placed[solvers_->port_places[i]] = volts.data[i];
  const double k = wavenumber(frequency);
  const std::vector hertz{frequency, top > 0 ? top : frequency};
  const auto response = solver(hertz)->response(k, {});
  DrivenStructure driven;
  driven.solved_ =
      std::make_shared<DrivenStructure::Solved>(DrivenStructure::Solved{response, k, placed});
  return driven;
}

}  // namespace pifa_fast
