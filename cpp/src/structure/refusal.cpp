#include "structure/refusal.hpp"

#include <stdexcept>

#include "fullwave/memory.hpp"
#include "pifa_fast/solver_settings.hpp"
#include "runtime/errors.hpp"
#include "runtime/unit_hint.hpp"
#include "structure/drawn_parts.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t most_counted_cells = 100'000, most_named_parts = 3;
// From the first size on, the units are in doubt. From the second, nothing else is worth saying.
constexpr double doubtful_wavelengths = 50, absurd_wavelengths = 1e4;
constexpr double advised_refines[] = {0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1,
                                      1.2,  1.5, 2,   2.5, 3,   4,   5,   7,   10};

/// The unit of the third digit.
double third_digit(double value) { return std::pow(10, std::floor(std::log10(value)) - 2); }

double rounded_up(double value, double step) { return std::ceil(value / step) * step; }

/// Rounded up, so that a count over the limit looks so.
std::string show_count(double count) {
  return show(rounded_up(count, third_digit(std::max(count, 100.0))), count < 9e6 ? 7 : 3);
}

/// A mesh with too many cells to count is scaled from a coarser one, if any has few enough.
std::optional<MeshCost> estimated_cost(const Conductors& conductors, Fineness fineness) {
  const double waves = std::max(size_in_wavelengths(conductors, fineness.frequency), 1.0);
  for (double finer = 1; waves * fineness.refine / finer >= 0.25; finer *= 2) {
    const Fineness coarse{fineness.frequency, fineness.refine / finer};
    if (const auto plan = plan_mesh(conductors, coarse, most_counted_cells)) {
      return cost_of(conductors, *plan, coarse, finer);
    }
  }
  return {};
}

std::string with_holes(const Conductors& conductors, const std::string& name) {
  for (const Sheet& sheet : conductors.sheets) {
    if (sheet.parts[0].name != name || sheet.outline.size() < 3) continue;
    return name + " with its " + std::to_string(sheet.outline.size() - 1) + " holes";
  }
  return name;
}

std::string costliest_parts(const Conductors& conductors, const MeshCost& cost) {
  std::vector<std::pair<std::string, PartCost>> parts(cost.parts.begin(), cost.parts.end());
  std::stable_sort(parts.begin(), parts.end(), [](const auto& a, const auto& b) {
    return a.second.unknowns > b.second.unknowns;
  });
  std::string text;
  double left = cost.unknowns;
  std::size_t named = 0;
  for (const auto& [name, part] : parts) {
    if (named == most_named_parts || left < 0.05 * cost.unknowns) break;
    text += (named++ > 0 ? "; " : "") + show_count(part.unknowns) + " for " +
            with_holes(conductors, name) +
            (part.bounds ? " at " + show_spans(*part.bounds, 3) : "");
    left -= part.unknowns;
  }
  if (const std::size_t others = parts.size() - named; others > 0 && left >= 1) {
    text += "; " + show_count(left) + " for " +
            (others > 1 ? std::to_string(others) + " other parts" : parts.back().first);
  }
  return text;
}

/// By bisection among rising choices. The answer is one that was tried.
template <class Fits>
std::optional<double> last_that(const std::vector<double>& choices, Fits&& fits) {
  if (choices.empty() || !fits(choices[0])) return {};
  std::size_t good = 0;
  for (std::size_t bad = choices.size(); bad > good + 1;) {
    const std::size_t middle = (good + bad) / 2;
    (fits(choices[middle]) ? good : bad) = middle;
  }
  return choices[good];
}

std::string advice(const Conductors& conductors, Fineness fineness, double asked,
                   const std::vector<double>& lower) {
  const std::vector<double> refines(
      std::begin(advised_refines),
      std::lower_bound(std::begin(advised_refines), std::end(advised_refines), fineness.refine));
  const auto refine = last_that(
      refines, [&](double each) { return plan_that_fits(conductors, {fineness.frequency, each}); });
  const auto top = last_that(
      lower, [&](double each) { return plan_that_fits(conductors, {each, fineness.refine}); });
  std::string text = "Make the costliest parts smaller or simpler";
  if (top) {
    const double step = third_digit(*top);
    text += ", or ask for no frequency above " + show(std::floor(*top / step) * step, 3) + " Hz";
  }
  // The mesh may hold a good deal more than was asked for.
  const double just_enough = asked > 0 ? rounded_up(asked, third_digit(asked)) : infinity;
  if (just_enough < fineness.frequency &&
      plan_that_fits(conductors, {just_enough, fineness.refine})) {
    text += ", or solve it as a Structure with mesh_frequency = " + show(just_enough, 3);
  }
  if (refine) {
    text += ", or set refine = " + show(*refine) +
            (*refine < 1 ? ", which is coarser than the tested mesh" : "");
  }
  return text;
}

}  // namespace

std::optional<MeshPlan> plan_that_fits(const Conductors& conductors, Fineness fineness) {
  auto plan = plan_mesh(conductors, fineness, most_cells());
  if (!plan) return {};
  const MeshCost cost = cost_of(conductors, *plan, fineness);
  if (cost.unknowns > most_unknowns || least_bytes(cost) > get_memory_limit()) return {};
  return plan;
}

void reject_large_mesh(const Conductors& conductors, Fineness fineness, double asked,
                       const std::vector<double>& lower) {
  const double hertz = lower.empty() ? fineness.frequency : asked;
  const double size = conductors.whole_bounds().diagonal(), waves = size * hertz / speed_of_light;
  std::string text;
  if (waves > doubtful_wavelengths) {
    text = "the structure is " + show(size, 3) + " m across, which is " + show(waves, 3) +
           " wavelengths at " + show(hertz, 3) + " Hz. " + unit_hint(hertz);
    if (waves > absurd_wavelengths) throw std::invalid_argument(text);
    text += " As it is, ";
  }
  const auto cost = estimated_cost(conductors, fineness);
  if (!cost) {
    throw std::invalid_argument(text + "the mesh would have over " +
                                std::to_string(most_counted_cells) +
                                " cells however coarse it is: draw fewer parts and cutouts");
  }
  const double bytes = least_bytes(*cost);
  throw std::invalid_argument(
      text + "the mesh would need about " + show_count(cost->unknowns) + " unknowns" +
      (bytes > get_memory_limit() || cost->unknowns <= most_unknowns
           ? " and " + show_shortage(std::max(bytes, get_memory_limit()))
           : ", and at most " + show_count(most_unknowns) + " are allowed") +
      ". With refine = " + show(fineness.refine) + " and up to " + show(fineness.frequency, 3) +
      " Hz, it takes " + costliest_parts(conductors, *cost) + ". " +
      advice(conductors, fineness, asked, lower));
}

}  // namespace pifa_fast::detail::fullwave
