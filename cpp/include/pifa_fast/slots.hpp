// The parts of the transmission-line models: see "The line models" in docs/theory.md.
#pragma once

#include <optional>

#include "pifa_fast/constants.hpp"

namespace pifa_fast {

enum class EndSlot { aperture, voltage_source, cavity };
enum class Extension { hammerstad, wiener_hopf, kirschning, fringing };
enum class SideSlot { booker, cavity };

struct Strip {
  double width = 0;
  double height = 0;  // the gap between ground and strip
  double eps_r = 1;
  double thickness = 0;
};

struct Microstrip {
  double impedance = 0;  // Ω
  double eps_effective = 0;
};

/// Hammerstad and Jensen's static values, with their correction for thickness.
Microstrip microstrip(const Strip& strip);

/// Of a uniform slot that radiates into half space, in siemens.
double end_slot_conductance(double width, double height, double frequency, EndSlot method);

/// ΔL in metres: the length of line that stores as much as the open end. Only `fringing` depends on
/// the plate's `length`, which is a quarter wave in the substrate if empty.
double edge_extension(const Strip& strip, double frequency, Extension method,
                      std::optional<double> length = {});

/// Y_c·tan(γΔL) of a lossless strip, in siemens.
double end_slot_susceptance(const Strip& strip, double frequency, Extension method,
                            std::optional<double> length = {});

/// Of one side slot, for the voltage at its open end, in siemens. `cavity` has no susceptance.
Complex side_slot_admittance(double length, double height, double frequency, SideSlot method);

}  // namespace pifa_fast
