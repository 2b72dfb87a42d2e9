// Conductors on one mesh, with or without one more wire: a probe that may stand anywhere.
#pragma once

#include <optional>

#include "fullwave/response.hpp"
#include "pifa_fast/parts.hpp"
#include "pifa_fast/views.hpp"
#include "runtime/caches.hpp"

namespace pifa_fast::detail::fullwave {

/// Immutable, and safe to share between threads.
class Solver {
 public:
  virtual ~Solver() = default;

  /// It is quick, and lacks the dielectric regions' energies.
  virtual std::shared_ptr<const Mesh> mesh_with(const std::optional<Wire>& probe) const;

  /// The wavenumbers of every band that holds some of these frequencies, from the lowest up. It
  /// solves nothing.
  virtual std::vector<Interval> spans(Between frequency) const = 0;
  /// Of the band that holds k.
  virtual std::shared_ptr<const Response> response(double k,
                                                   const std::optional<Wire>& probe) const = 0;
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
  /// The solver must outlive it.
  virtual std::function<Complex(const Wire&)> probe_impedance(double k) const = 0;

 protected:
  explicit Solver(std::shared_ptr<const Mesh> mesh) : mesh_(std::move(mesh)) {}

  /// For the lowest of a call's frequencies that has no response yet.
  virtual std::shared_ptr<const Response> response_among(double k, const Values&,
                                                         const std::optional<Wire>& probe) const {
    return response(k, probe);
  }

  const std::shared_ptr<const Mesh> mesh_;
};

}  // namespace pifa_fast::detail::fullwave
