// The solver of a mesh whose whole matrix fits in memory.
#pragma once

#include <typeindex>

#include "fullwave/solver.hpp"
#include "fullwave/statics.hpp"

namespace pifa_fast::detail::fullwave {

class Band;
struct Panel;

/// It keeps the matrix of its latest band, and the response of every band that it has solved
/// without a probe.
class DenseSolver : public Solver {
 public:
  /// For frequencies up to that of the mesh. The diameter takes in the images.
  DenseSolver(std::shared_ptr<const Mesh> mesh, double diameter);

  std::vector<Interval> spans(Between frequency) const override;
  std::shared_ptr<const Response> response(double k,
                                           const std::optional<Wire>& probe) const override;
  std::function<Complex(const Wire&)> probe_impedance(double k) const override;

 private:
  struct Border;

  Band band_holding(double k) const;
  std::shared_ptr<const Mesh> whole_mesh(const std::optional<Wire>& probe) const;
  const Statics& statics() const;
  std::shared_ptr<const std::vector<Panel>> panels(const Band& band) const;
  /// Those that make(equations) gives, unless they are kept.
  template <class Factors, class Make>
  std::shared_ptr<const Factors> factors(const Band& band, const std::vector<Panel>& inner,
                                         double k, Make&& make) const;
  template <class Real>
  std::shared_ptr<const Response> respond_in(const Band& band,
                                             const std::optional<Wire>& probe) const;
  std::shared_ptr<const Response> respond(const Band& band, const std::optional<Wire>& probe) const;

  double diameter_;
  double lowest_;  // wavenumber
  Lazy<std::shared_ptr<const Mesh>> whole_;
  Lazy<Statics> statics_;
  Latest<double, std::shared_ptr<const std::vector<Panel>>> panels_;
  /// One kind at a time, to save room: by their wavenumber and their type.
  Latest<std::pair<double, std::type_index>, std::shared_ptr<const void>> factors_;
  /// By the top of their band.
  AppendOnlyMap<double, std::shared_ptr<const Response>> responses_;
  Latest<std::array<double, 6>, std::shared_ptr<const Response>, 16> probe_responses_;
};

}  // namespace pifa_fast::detail::fullwave
