#include "board/pifa_solver.hpp"

#include <stdexcept>

#include "board/resistance_peak.hpp"
#include "runtime/errors.hpp"

namespace pifa_fast::detail::fullwave {

std::shared_ptr<const Radiator> FedPifa::sources(double frequency, std::size_t directions) const {
  return sources_of_one_ampere(*response(frequency), wavenumber(frequency), directions);
}

Complex input_impedance(const Response& response, double k) {
  return 1.0 / response.admittance(k)[0];
}

ComplexVector currents_of_one_ampere(const Response& response, double k) {
  return response.currents(k, {input_impedance(response, k)});
}

std::shared_ptr<const Radiator> sources_of_one_ampere(const Response& response, double k,
                                                      std::size_t directions) {
  return response.radiator(k, {input_impedance(response, k)}, directions);
}

PowerFractions power_fractions(const Response& response, double k) {
  if (response.is_lossless()) return {1, 0, 0};
  const double radiated = sources_of_one_ampere(response, k)->power();
  const auto [metal, dielectric] = response.losses(k, {input_impedance(response, k)});
  const double all = radiated + metal + dielectric;
  return {radiated / all, metal / all, dielectric / all};
}

PifaSolver::PifaSolver(const Antenna& antenna, const std::optional<Ground>& ground,
                       const FullWaveOptions& options)
    : pifa_(antenna, ground, options),
      ladder_(pifa_.conductors(), pifa_.first_mesh_frequency(), options.refine) {}

std::vector<std::string> PifaSolver::warnings() const {
  std::vector<std::string> found = pifa_.warnings();
  for (const std::string& warning : ladder_.warnings()) found.push_back(warning);
  return found;
}

FedPifa PifaSolver::fed(const Feed& feed, double top, double refine_more) const {
  const Wire probe = pifa_.probe(feed);
  return {ladder_.solver(top, refine_more), probe};
}

Resonance PifaSolver::resonance(const Feed& feed) const {
  return resonances_.get({feed.x, feed.y, feed.radius}, [&] {
    // Cutouts can lead the current a long way round, and other parts can load the plate.
    const double lowest = pifa_.rough_resonance() * (pifa_.is_plain() ? 0.5 : 0.125);
    for (const double more : {1, 2}) {
      const double top = more * ladder_.mesh_frequency(0);
      const FedPifa sweep = fed(feed, top);
      const auto resistances = [&](const Vector& hertz) {
        Vector ohms(hertz.size());
        sweep.for_each(hertz, 4e4, [&](std::size_t i, const Response& response, double k) {
          ohms[i] = input_impedance(response, k).real();
        });
        return ohms;
      };
      if (const auto peak = first_resistance_peak(resistances, lowest, top)) {
        const auto [radiated, metal, dielectric] =
            power_fractions(*sweep.response(peak->frequency), wavenumber(peak->frequency));
        const auto q_of = [&](double fraction) {
          return fraction > 0 ? peak->q / fraction : infinity;
        };
        return Resonance{peak->frequency,  peak->q,     q_of(radiated),
                         q_of(dielectric), q_of(metal), radiated};
      }
    }
    throw std::invalid_argument("this feed's resistance has no peak from " + show(lowest, 3) +
                                " to " + show(2 * ladder_.mesh_frequency(0), 3) +
                                " Hz: give a frequency");
  });
}

}  // namespace pifa_fast::detail::fullwave
