#include "board/pifa_solver.hpp"

#include <stdexcept>

#include "board/resistance_peak.hpp"
#include "fullwave/currents.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr double first_mesh_over_resonance = 1.5, mesh_steps_an_octave = 4;

}  // namespace

CurrentCloud FedPifa::cloud(double frequency) const {
  return cloud_of_one_ampere(*response(frequency), wavenumber(frequency));
}

void FedPifa::for_each(
    const Values& frequency, double nanoseconds_each,
    const std::function<void(std::size_t, const Response&, double)>& visit) const {
  // From the bottom, so that a frequency too low is refused before any work.
  for (double done = 0;;) {
    double lowest = infinity;
    for (std::size_t i = 0; i < frequency.size(); ++i) {
      if (wavenumber(frequency[i]) > done) lowest = std::min(lowest, frequency[i]);
    }
    if (lowest == infinity) return;
    const auto solved = response(lowest);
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

Complex input_impedance(const Response& response, double k) {
  return 1.0 / response.admittance(k)[0];
}

ComplexVector currents_of_one_ampere(const Response& response, double k) {
  return response.currents(k, {input_impedance(response, k)});
}

CurrentCloud cloud_of_one_ampere(const Response& response, double k) {
  return current_cloud(response.mesh(), currents_of_one_ampere(response, k), k);
}

double radiated_share(const Response& response, double k) {
  if (response.mesh().losses.empty()) return 1;
  const ComplexVector amperes = currents_of_one_ampere(response, k);
  const double radiated = current_cloud(response.mesh(), amperes, k).power();
  return radiated / (radiated + lost_power(response.mesh(), amperes, k));
}

PifaSolver::PifaSolver(const Antenna& antenna, const std::optional<Ground>& ground,
                       const FullWaveOptions& options)
    : pifa_(antenna, ground, options), refine_(options.refine) {
  require(refine_ >= 0.25 && refine_ <= 1000, "refine", "from 0.25 to 1000", refine_);
}

std::vector<std::string> PifaSolver::warnings() const {
  std::vector<std::string> found = pifa_.warnings();
  if (refine_ < 1) {
    found.push_back("refine = " + show(refine_) +
                    " gives a coarser mesh than the tested one, which has refine = 1");
  }
  return found;
}

double PifaSolver::mesh_frequency(double top) const {
  const double first = first_mesh_over_resonance * pifa_.rough_resonance();
  for (double step = 0;; ++step) {
    const double frequency = first * std::exp2(step / mesh_steps_an_octave);
    if (frequency >= top) return frequency;
  }
}

std::shared_ptr<const Solver> PifaSolver::solver(double top, double refine_more) const {
  const Fineness fineness{mesh_frequency(top), refine_ * refine_more};
  return solvers_.get({fineness.frequency, fineness.refine},
                      [&] { return std::make_shared<Solver>(pifa_.conductors(), fineness); });
}

FedPifa PifaSolver::fed(const Feed& feed, double top, double refine_more) const {
  const Wire probe = pifa_.probe(feed);
  return {solver(top, refine_more), probe};
}

Resonance PifaSolver::resonance(const Feed& feed) const {
  return resonances_.get({feed.x, feed.y, feed.radius}, [&] {
    // Cutouts can lead the current a long way round.
    const double lowest = pifa_.rough_resonance() * (pifa_.plate().holes.empty() ? 0.5 : 0.125);
    for (const double more : {1, 2}) {
      const double top = more * mesh_frequency(0);
      const FedPifa sweep = fed(feed, top);
      const auto resistances = [&](const Vector& hertz) {
        Vector ohms(hertz.size());
        sweep.for_each(hertz, 4e4, [&](std::size_t i, const Response& response, double k) {
          ohms[i] = input_impedance(response, k).real();
        });
        return ohms;
      };
      if (const auto peak = first_resistance_peak(resistances, lowest, top)) {
        const double share =
            radiated_share(*sweep.response(peak->frequency), wavenumber(peak->frequency));
        return Resonance{peak->frequency,
                         peak->q,
                         peak->q / share,
                         infinity,
                         share < 1 ? peak->q / (1 - share) : infinity,
                         share};
      }
    }
    throw std::invalid_argument("this feed's resistance has no peak from " + show(lowest, 3) +
                                " to " + show(2 * mesh_frequency(0), 3) + " Hz: give a frequency");
  });
}

}  // namespace pifa_fast::detail::fullwave
