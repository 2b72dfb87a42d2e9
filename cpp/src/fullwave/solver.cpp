#include "fullwave/solver.hpp"

#include "fullwave/panel_memory.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {

std::shared_ptr<const Mesh> Solver::mesh_with(const std::optional<Wire>& probe) const {
  if (!probe) return mesh_;
  auto mesh = std::make_shared<Mesh>(*mesh_);
  add_probe(*mesh, *probe);
  return mesh;
}

std::vector<std::shared_ptr<const Response>> Solver::responses(
    Between frequency, const std::optional<Wire>& probe) const {
  std::vector<std::shared_ptr<const Response>> found;
  const std::vector<Interval> all = spans(frequency);
  const PanelMemory memory;
  Steps steps(static_cast<double>(all.size()));
  for (const Interval span : all) {
    steps.next();
    found.push_back(response_over(span, probe));
  }
  return found;
}

void Solver::for_each(
    const Values& frequency, const std::optional<Wire>& probe, double nanoseconds_each,
    const std::function<void(std::size_t, const Response&, double)>& visit) const {
  Interval hertz;
  for (std::size_t i = 0; i < frequency.size(); ++i) hertz.include(frequency[i]);
  Steps steps(hertz.low < hertz.high ? static_cast<double>(spans({hertz.low, hertz.high}).size())
                                     : 1);
  const PanelMemory memory;
  // From the bottom, so that a frequency too low is refused before any work.
  for (double done = 0;;) {
    double lowest = infinity;
    for (std::size_t i = 0; i < frequency.size(); ++i) {
      if (wavenumber(frequency[i]) > done) lowest = std::min(lowest, frequency[i]);
    }
    if (lowest == infinity) return;
    steps.next();
    const auto solved = response_among(wavenumber(lowest), frequency, probe);
    const double end = solved->span().high;
    parallel_ranges(frequency.size(), 8, nanoseconds_each, [&](Range part) {
      for (std::size_t i = part.begin; i < part.end(); ++i) {
        const double k = wavenumber(frequency[i]);
        if (k > done && k <= end) visit(i, *solved, k);
      }
    });
    done = end;
  }
}

}  // namespace pifa_fast::detail::fullwave
