// Electric currents anywhere in space, and their far field on the whole sphere:
// E = −jkη/4π·Σ moment_⊥·e^{jk r̂·r}. Each direction is a sum over all of them.
#pragma once

#include "radiation/field_series.hpp"
#include "radiation/radiator.hpp"

namespace pifa_fast::detail {

struct CurrentElement {
  Vec3 at;
  std::array<Complex, 3> moment;  // in ampere metres
};

class RadiatingCurrents final : public Radiator {
 public:
  RadiatingCurrents(std::vector<CurrentElement> elements, double k, bool on_infinite_ground);

  void scattered(const Values& theta, const Values& phi, FieldOutput out) const override;
  void grid(const Values& theta, const Values& phi, FieldOutput out) const override;
  double power() const override;
  Peak peak() const override;

 private:
  /// If that is quicker for so many.
  std::optional<FieldSeries> series_for(std::size_t directions) const;
  /// With no regard to the ground.
  Field toward(double sin_theta, double cos_theta, double sin_phi, double cos_phi) const;
  double intensity(double theta, double phi) const;
  double nanoseconds_a_direction() const { return 50 + 2 * static_cast<double>(table_.columns()); }

  Matrix table_;
  double k_, reach_ = 0, diameter_;
  bool on_infinite_ground_;
};

}  // namespace pifa_fast::detail
