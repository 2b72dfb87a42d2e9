// Conductors on one mesh, with or without one more wire: a probe that may stand anywhere.
#pragma once

#include <optional>
#include <typeindex>

#include "fullwave/response.hpp"
#include "fullwave/statics.hpp"
#include "pifa_fast/parts.hpp"
#include "pifa_fast/views.hpp"
#include "runtime/caches.hpp"

namespace pifa_fast::detail::fullwave {

class Band;
struct Panel;

/// Immutable, and safe to share between threads. It keeps the matrix of its latest band, and the
/// response of every band that it has solved without a probe.
class Solver {
 public:
  /// For frequencies up to that of the mesh. The diameter takes in the images.
  Solver(std::shared_ptr<const Mesh> mesh, double diameter);
  virtual ~Solver() = default;

  /// It is quick, and lacks the dielectric regions' energies.
  virtual std::shared_ptr<const Mesh> mesh_with(const std::optional<Wire>& probe) const;

  /// The wavenumbers of every band that holds some of these frequencies, from the lowest up. It
  /// solves nothing.
  virtual std::vector<Interval> spans(Between frequency) const;
  /// Of the band that holds k.
  virtual std::shared_ptr<const Response> response(double k,
                                                   const std::optional<Wire>& probe) const;
  /// Of one of the `spans`.
  virtual std::shared_ptr<const Response> response_over(Interval span,
                                                        const std::optional<Wire>& probe) const {
    return response(span.high, probe);
  }
  /// Of every band that holds some of these frequencies, from the lowest up.
  std::vector<std::shared_ptr<const Response>> responses(Between frequency,
                                                         const std::optional<Wire>& probe) const;

  /// Calls visit(i, response, k) for every frequency, in threads, and one band after another.
  void for_each(const Values& frequency, const std::optional<Wire>& probe, double nanoseconds_each,
                const std::function<void(std::size_t, const Response&, double)>& visit) const;

  /// The impedance of any probe at one wavenumber, where the conductors have no port of their own.
  std::function<Complex(const Wire&)> probe_impedance(double k) const;

 protected:
  /// For one that solves nothing itself.
  explicit Solver(std::shared_ptr<const Mesh> mesh) : mesh_(std::move(mesh)) {}

  double diameter() const { return diameter_; }
  /// Throws if k is too low for the mesh.
  void require_resolved(double k) const;
  /// For the lowest of a call's frequencies that has no response yet.
  virtual std::shared_ptr<const Response> response_among(double k, const Values&,
                                                         const std::optional<Wire>& probe) const {
    return response(k, probe);
  }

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

  std::shared_ptr<const Mesh> mesh_;
  double diameter_ = 0;
  double lowest_ = 0;  // wavenumber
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
