#include "compressed/solver.hpp"

#include <set>
#include <stdexcept>

#include "compressed/compressed_operator.hpp"
#include "fullwave/band.hpp"
#include "fullwave/dense_solver.hpp"
#include "fullwave/memory.hpp"
#include "fullwave/sweep.hpp"
#include "pifa_fast/solver_settings.hpp"
#include "runtime/errors.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::compressed {
namespace {

constexpr std::size_t most_single_frequencies = 3;  // in one band
// A call with so many frequencies is a sweep, and each band that it touches is solved whole.
constexpr std::size_t least_in_sweep = 17;

}  // namespace

/// One mesh with its ports. It keeps the compression, and the response of every band.
class CompressedSolver::Fed {
 public:
  Fed(std::shared_ptr<const Mesh> mesh, double diameter)
      : mesh_(std::move(mesh)), diameter_(diameter) {}

  Answer whole(Interval band) const {
    const Answer* kept = kept_.find({band.high, 0});
    return kept ? *kept : kept_.add({band.high, 0}, respond(band));
  }

  /// `asked` holds k, and whatever else the same call wants of this band. All of them get the same
  /// kind of answer, so that their differences are smooth.
  Answer among(double k, Interval band, std::set<double> asked) const {
    if (const Answer* kept = kept_.find({band.high, 0})) return *kept;
    std::size_t turn = 1;
    Answer own;
    for (; const Answer* kept = kept_.find({band.high, turn}); ++turn) {
      asked.insert((*kept)->span().low);
      if ((*kept)->span().low == k) own = *kept;
    }
    if (asked.size() > most_single_frequencies && fits(band)) return whole(band);
    if (own) return own;
    if (turn <= most_single_frequencies) return kept_.add({band.high, turn}, respond({k, k}));
    return latest_.get(k, [&] { return respond({k, k}); });
  }

  /// Before the first of so many bands, all of which are kept.
  void require_room_for(Interval band, std::size_t count) const {
    const double bytes =
        bytes_for(band) + static_cast<double>(count - 1) * response_bytes(cost_of(*mesh_));
    if (bytes > get_memory_limit() && !kept_.find({band.high, 0})) refuse(band, bytes);
  }

 private:
  bool fits(Interval span) const { return bytes_for(span) <= get_memory_limit(); }

  double bytes_for(Interval span) const {
    return compressed_bytes(cost_of(*mesh_), wavenumber_count(span, diameter_));
  }

  [[noreturn]] void refuse(Interval span, double bytes) const {
    const bool is_band = span.half() > 0;
    throw std::invalid_argument(
        std::string(is_band ? "a sweep" : "a solve") + " of " + std::to_string(mesh_->functions) +
        " unknowns and " + std::to_string(mesh_->ports.size()) + " ports would need about " +
        fullwave::show_shortage(bytes) + ". " +
        (is_band && fits(span) ? "Ask for a narrower band"
         : is_band && fits({span.low, span.low})
             ? "A single frequency needs less: ask for at most " +
                   std::to_string(least_in_sweep - 1) + " in a call, and for no band"
             : "Make the structure smaller or simpler, or lower refine"));
  }

  Answer respond(Interval span) const {
    if (!fits(span)) refuse(span, bytes_for(span));
    const KeepAwake helpers;
    const bool is_band = span.half() > 0;
    const double compressing = is_compressed_ ? 0 : 10, factorising = is_band ? 4 : 2.5,
                 sweeping = is_band ? 8 : 2.5;
    Steps steps(compressing + factorising + sweeping);
    steps.next(compressing);
    const auto& compression =
        compression_.get([&] { return std::make_unique<Compression>(mesh_); });
    is_compressed_ = true;
    // The estimate knows no ranks. These are the true ones.
    const double bytes = compression->bytes_with(wavenumber_count(span, diameter_));
    if (bytes > get_memory_limit()) refuse(span, bytes);
    steps.next(factorising);
    const CompressedOperator matrix(*compression, span, diameter_);
    steps.next(sweeping);
    return sweep(mesh_, matrix);
  }

  std::shared_ptr<const Mesh> mesh_;
  double diameter_;
  Lazy<std::unique_ptr<const Compression>> compression_;
  mutable std::atomic<bool> is_compressed_{false};
  /// By the top of their band, and their turn: 0 for the band itself, and then its frequencies.
  AppendOnlyMap<std::pair<double, std::size_t>, Answer> kept_;
  Latest<double, Answer> latest_;
};

CompressedSolver::CompressedSolver(std::shared_ptr<const Mesh> mesh, double diameter)
    : Solver(mesh),
      diameter_(diameter),
      lowest_(fullwave::lowest_wavenumber(*mesh, diameter)),
      bare_(std::make_shared<Fed>(mesh, diameter)) {}

std::shared_ptr<const CompressedSolver::Fed> CompressedSolver::fed(const Probe& probe) const {
  if (!probe) return bare_;
  return feds_.get({probe->x, probe->y, probe->bottom, probe->top, probe->radius},
                   [&] { return std::make_shared<Fed>(mesh_with(probe), diameter_); });
}

Interval CompressedSolver::band_at(double k) const {
  fullwave::require_above(lowest_, k);
  return compressed::band_holding(k, wavenumber(mesh_->fineness.frequency), diameter_);
}

std::vector<Interval> CompressedSolver::spans(Between frequency) const {
  const double low = wavenumber(frequency.low), high = wavenumber(frequency.high);
  if (low == high) return {{low, high}};
  std::vector<Interval> found;
  for (double k = low; k <= high; k = std::nextafter(found.back().high, infinity))
    found.push_back(band_at(k));
  return found;
}

auto CompressedSolver::response(double k, const Probe& probe) const -> Answer {
  const Interval band = band_at(k);
  return fed(probe)->among(k, band, {k});
}

auto CompressedSolver::response_over(Interval span, const Probe& probe) const -> Answer {
  return span.half() > 0 ? fed(probe)->whole(band_at(span.high)) : response(span.high, probe);
}

std::function<Complex(const fullwave::Wire&)> CompressedSolver::probe_impedance(double k) const {
  const auto make = [&] { return std::make_unique<fullwave::DenseSolver>(mesh_, diameter_); };
  return for_maps_.get(make)->probe_impedance(k);
}

auto CompressedSolver::response_among(double k, const Values& frequency, const Probe& probe) const
    -> Answer {
  const Interval band = band_at(k);
  std::set<double> all;
  for (std::size_t i = 0; i < frequency.size() && all.size() < least_in_sweep; ++i)
    all.insert(wavenumber(frequency[i]));
  const auto own = fed(probe);
  if (all.size() < least_in_sweep)
    return own->among(k, band, {all.upper_bound(band.low), all.upper_bound(band.high)});
  Interval left;
  for (std::size_t i = 0; i < frequency.size(); ++i) {
    if (wavenumber(frequency[i]) >= k) left.include(frequency[i]);
  }
  own->require_room_for(band, spans({left.low, left.high}).size());
  return own->whole(band);
}

}  // namespace pifa_fast::detail::compressed
