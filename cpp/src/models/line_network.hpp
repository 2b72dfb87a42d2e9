// The circuit of the line models: up to four lines in parallel at the feed.
#pragma once

#include <optional>

#include "models/slot_formulas.hpp"
#include "pifa_fast/line_model.hpp"

namespace pifa_fast::detail {

struct Line {
  double admittance;  // Y₀
  Complex gamma;      // waves go as e^{−jγs}

  /// Y₀(Y + jY₀ tan γd)/(Y₀ + jY tan γd): the load Y seen from a distance d.
  Complex looking_into(Complex load, double distance) const;
  /// The voltage on that load for 1 V here.
  Complex transfer(Complex load, double distance) const;
  /// ω times the energy on that line for 1 V here. The load may be infinite.
  double stored(std::optional<Complex> load, double distance) const;
};

/// For 1 V at the feed, in watts.
struct LineBudget {
  Complex end_voltage;
  double radiated;
  double in_lines;  // ω times the energy, of which the loss tangent is lost
  double side_volts_squared;
};

/// The circuit at one frequency.
struct LineCircuit {
  double length, width;
  double extension, end_conductance;
  Line along, across;
  Complex end_slot;
  std::optional<Complex> side_slot;

  /// The admittance at the feed is the sum of these two.
  Complex admittance_along(double y) const;
  Complex admittance_across(double x) const;

  Complex impedance(double x, double y) const;
  LineBudget budget(double x, double y) const;
};

/// What does not depend on the frequency.
class LineNetwork {
 public:
  LineNetwork(const Antenna& antenna, const LineOptions& options);

  /// A formula that has pieces takes the one that holds at `piece_frequency`.
  LineCircuit at(double frequency, double piece_frequency) const;
  LineCircuit at(double frequency) const { return at(frequency, frequency); }

  /// The highest peak of the resistance near the quarter-wave resonance.
  Resonance resonance(double x, double y) const;

 private:
  double peak_frequency(double x, double y) const;

  Antenna antenna_;
  Rectangle plate_;
  LineOptions options_;
  Microstrip along_, across_;
  OpenEnd open_end_;
};

}  // namespace pifa_fast::detail
