#include "pifa_fast/line_model.hpp"

#include <cmath>

#include "math/matrix.hpp"
#include "models/fringing.hpp"
#include "models/line_kernels.hpp"
#include "models/line_network.hpp"
#include "models/size_limit.hpp"
#include "radiation/intensity.hpp"
#include "runtime/parallel.hpp"
#include "shapes/outline.hpp"

namespace pifa_fast {
namespace {

using detail::show;

const Antenna& supported(const Antenna& antenna, const LineOptions& options) {
  if (!std::holds_alternative<Rectangle>(antenna.plate)) {
    throw std::invalid_argument(
        "antenna must be a rectangle in LineModel, got a semicircle: use CavityModel or "
        "ModalModel");
  }
  detail::require_full_short(antenna.plate, "LineModel");
  detail::require(options.slots == 1 || options.slots == 3, "slots", "1 or 3", options.slots);
  detail::require(options.extension != Extension::wiener_hopf || antenna.eps_r <= 15, "eps_r",
                  "at most 15 for the wiener_hopf extension, which then turns negative",
                  antenna.eps_r);
  detail::require_resonant_size(antenna, pi / 2 / detail::resonant_length(antenna.plate));
  return antenna;
}

}  // namespace

struct LineModel::State {
  LineOptions options;
  detail::LineNetwork network;
  Resonance resonance;
  detail::RimSpectra spectra;
};

LineModel::LineModel(const Antenna& antenna, const LineOptions& options) : RimModel(antenna) {
  const detail::LineNetwork network(supported(antenna, options), options);
  const Resonance resonance = network.resonance(0, detail::resonant_length(antenna.plate) / 2);
  const detail::Rim rim = detail::make_mode(antenna.plate, {{}, {}, options.slots == 3},
                                            detail::edge_extension(antenna))
                              ->rim();
  state_ = std::make_shared<State>(State{options, network, resonance, {rim, resonance.frequency}});
}

double LineModel::edge_extension() const {
  return state_->network.at(state_->resonance.frequency).extension;
}

std::vector<std::string> LineModel::warnings_at(double frequency) const {
  detail::require_positive("frequency", frequency);
  std::vector<std::string> found;
  const auto check = [&](const char* formula, const char* name, double value, double lowest,
                         double highest) {
    if (value >= lowest && value <= highest) return;
    found.push_back(std::string("the ") + formula + " formula is stated for " + name + " from " +
                    show(lowest) + " to " + show(highest) + ", got " + show(value, 4));
  };
  const LineOptions& options = state_->options;
  const Rectangle& plate = std::get<Rectangle>(antenna().plate);
  const double height = antenna().height, eps_r = antenna().eps_r;
  const double u = plate.width / height, kh = wavenumber(frequency) * height;
  const double narrowest = eps_r > 1 ? 0.01 : 0, widest = eps_r > 1 ? 100 : 1000;
  check("microstrip", "width/height", u, narrowest, widest);
  if (options.slots == 3) {
    check("microstrip", "length/height", plate.length / height, narrowest, widest);
  }
  check("microstrip", "eps_r", eps_r, 1, 128);
  if (options.end_slot == EndSlot::aperture) check("aperture", "k*height", kh, 0, 1);
  if (options.slots == 3 && options.side_slot == SideSlot::booker) {
    check("booker", "k*height", kh, 0, 1);
  }
  if (options.extension == Extension::wiener_hopf) {
    check("wiener_hopf", "k*height", kh, 0.1, 0.6);
    check("wiener_hopf", "eps_r", eps_r, 2.45, 2.65);
  }
  if (options.extension == Extension::kirschning) {
    check("kirschning", "width/height", u, 0.01, 100);
    check("kirschning", "eps_r", eps_r, 1, 50);
  }
  return found;
}

std::vector<std::string> LineModel::own_warnings() const {
  return warnings_at(state_->resonance.frequency);
}

Resonance LineModel::solve_resonance(const std::optional<Feed>& feed) const {
  return feed ? state_->network.resonance(feed->x, feed->y) : state_->resonance;
}

// A fed rim has the phase of the open end's voltage, and radiates what the slots' conductances
// take.
detail::Source LineModel::solve_source(double top_frequency,
                                       const std::optional<Feed>& feed) const {
  const auto spectrum = state_->spectra.up_to(top_frequency);
  if (!feed) return {spectrum, detail::one_volt};
  const auto rule = std::make_shared<detail::HemisphereRule>(*spectrum);
  return {spectrum, [state = state_.get(), rule, feed = *feed](double frequency) -> Complex {
            const detail::LineCircuit circuit = state->network.at(frequency);
            const Complex volts = circuit.impedance(feed.x, feed.y);
            if (volts == 0.0) return 0;
            const detail::LineBudget budget = circuit.budget(feed.x, feed.y);
            std::vector<double> scratch;
            const double at_one_volt = rule->power(frequency, scratch);
            return volts * std::polar(std::sqrt(budget.radiated / at_one_volt),
                                      std::arg(budget.end_voltage));
          }};
}

void LineModel::solve_impedance(const Feed& feed, const Values& frequency, Complex* out) const {
  detail::parallel_ranges(frequency.size(), 256, 700, [&](detail::Range task) {
    for (std::size_t i = task.begin; i < task.end(); ++i) {
      out[i] = state_->network.at(frequency[i]).impedance(feed.x, feed.y);
    }
  });
}

void LineModel::solve_impedance_map(const Values& x, const Values& y, double frequency, double,
                                    Complex* out) const {
  const detail::LineCircuit circuit = state_->network.at(frequency);
  const Rectangle& plate = std::get<Rectangle>(antenna().plate);
  const auto or_nan = [&](double at_x, double at_y, auto admittance) {
    return detail::reach_at(plate, at_x).holds(at_y) ? admittance() : Complex(NAN, NAN);
  };
  detail::parallel_tiles(
      {x.size(), y.size()}, {64, 2048}, 1,
      [&](detail::Range columns) {
        detail::Matrix along(2, columns.size);  // G and B
        for (std::size_t j = 0; j < columns.size; ++j) {
          const double at = y[columns.begin + j];
          const Complex admittance = or_nan(0, at, [&] { return circuit.admittance_along(at); });
          along[0][j] = admittance.real();
          along[1][j] = admittance.imag();
        }
        return along;
      },
      [&](const detail::Matrix& along, detail::Range rows, detail::Range columns) {
        for (std::size_t i = rows.begin; i < rows.end(); ++i) {
          const Complex across = or_nan(x[i], 0, [&] { return circuit.admittance_across(x[i]); });
          detail::dispatch([&](auto path) {
            invert_row(path, across.real(), across.imag(), along[0], along[1], columns.size,
                       reinterpret_cast<double*>(out + i * y.size() + columns.begin));
          });
        }
      });
}

}  // namespace pifa_fast
