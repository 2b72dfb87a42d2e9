#pragma once

#include "pifa_fast/model.hpp"

namespace pifa_fast {

namespace detail {
struct ModelAccess;
struct Source;
}  // namespace detail

/// A model of a thin gap over an infinite ground. It finds the voltage on the plate's open rim,
/// and that voltage alone radiates.
class RimModel : public Model {
 public:
  bool whole_sphere() const final { return false; }
  std::vector<std::string> warnings() const final;

 protected:
  explicit RimModel(const Antenna& antenna);

 private:
  friend struct detail::ModelAccess;

  // What a rim model supplies. The arguments have been checked.
  virtual std::vector<std::string> own_warnings() const { return {}; }
  /// If so, a source holds at its top frequency alone.
  virtual bool shape_follows_frequency() const { return false; }
  virtual detail::Source solve_source(double top_frequency,
                                      const std::optional<Feed>& feed) const = 0;

  Field solve_field_toward(double theta, double phi, double frequency,
                           const std::optional<Feed>& feed) const final;
  void solve_field(const Values& theta, const Values& phi, const Values& frequency,
                   double top_frequency, const std::optional<Feed>& feed,
                   FieldOutput out) const final;
  void solve_pattern(const Values& theta, const Values& phi, double frequency,
                     const std::optional<Feed>& feed, FieldOutput out) const final;
  void solve_power(const Values& frequency, double top_frequency, const std::optional<Feed>& feed,
                   double* out) const override;
  Peak solve_peak(double frequency, const std::optional<Feed>& feed) const final;
};

}  // namespace pifa_fast
