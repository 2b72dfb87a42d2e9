// The formulas behind pifa_fast/slots.hpp, for arguments that have been checked.
#pragma once

#include "pifa_fast/slots.hpp"

namespace pifa_fast::detail {

Microstrip hammerstad_jensen(const Strip& strip);

/// `voltage_source` jumps between three pieces, and takes the one that holds at `piece_k`.
double end_conductance(EndSlot method, double width, double height, double k, double piece_k);

Complex side_admittance(SideSlot method, double length, double height, double k);

/// ΔL as a function of the wavenumber. What does not depend on it is computed once.
class OpenEnd {
 public:
  OpenEnd(Extension method, const Strip& strip, double length);
  double extension(double k) const;

 private:
  Extension method_;
  Strip strip_;
  double fixed_extension_ = 0;
};

}  // namespace pifa_fast::detail
