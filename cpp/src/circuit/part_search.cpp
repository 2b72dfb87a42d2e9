#include "circuit/part_search.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <mutex>
#include <numeric>

#include "circuit/part_kernels.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t scanned_slots = 3;

/// The reflections, as the kernel reads them.
struct PartTable {
  explicit PartTable(const PartSearch& search)
      : stride(search.reflections.size / search.points + PartScan::padding),
        values(3 * search.points * stride) {
    const std::size_t parts = stride - PartScan::padding;
    for (std::size_t point = 0; point < search.points; ++point) {
      for (std::size_t part = 0; part < parts; ++part) {
        const Complex value = search.reflections.data[point * parts + part];
        double* to = &values[3 * point * stride + part];
        to[0] = value.real(), to[stride] = value.imag();
        to[2 * stride] = value.real() * value.real() + value.imag() * value.imag();
      }
    }
  }

  std::size_t stride;
  std::vector<double> values;
};

/// Steps of about the golden ratio reach a good part early, which then rules most others out.
std::size_t scattering_step(std::size_t size) {
  auto step = static_cast<std::size_t>(0.382 * static_cast<double>(size)) + 1;
  while (std::gcd(step, size) != 1) ++step;
  return step;
}

/// Tries every part of one layout's slots but the last three, which the kernel scans.
class LayoutSearch {
 public:
  LayoutSearch(const PartSearch& search, const PartTable& table, const PartLayout& layout,
               const std::atomic<double>& floor)
      : table_(table),
        floor_(floor),
        choices_(layout.choices),
        order_(search.points),
        pairs_(search.points),
        slack_(table.stride),
        gains_(table.stride),
        blocks_(2 * table.stride) {
    choices_.resize(std::max(search.slots, scanned_slots), Range{0, 1});  // which have no effect
    slots_.resize(choices_.size());
    std::iota(slots_.begin(), slots_.end(), 0);
    std::stable_sort(slots_.begin(), slots_.end(), [&](std::size_t a, std::size_t b) {
      return choices_[a].size < choices_[b].size;
    });
    std::iota(order_.begin(), order_.end(), 0);
    trying_.resize(slots_.size());
    arrange(search, layout.circuit);
    job_.table = table.values.data();
    job_.amplitudes = reinterpret_cast<const double*>(levels_.back().data());
    job_.stride = table.stride, job_.points = search.points, job_.rows = search.rows;
    for (std::size_t i = 0; i < scanned_slots; ++i) {
      const Range parts = choices_[slots_[levels_.size() - 1 + i]];
      job_.begin[i] = parts.begin, job_.size[i] = parts.size;
    }
    job_.order = order_.data(), job_.pairs = pairs_.data(), job_.blocks = blocks_.data();
    job_.slack = slack_.data(), job_.gains = gains_.data();
  }

  /// With no parts, if none exceed the floor.
  ChosenParts run(std::size_t index) {
    best_.layout = index;
    descend(0);
    return best_;
  }

 private:
  /// Puts the slots with the most parts last, where a part costs least.
  void arrange(const PartSearch& search, std::size_t circuit) {
    const std::size_t lines = search.points * search.rows, given = std::size_t{1} << search.slots,
                      terms = std::size_t{1} << slots_.size();
    for (std::size_t left = terms; left >= (1 << scanned_slots); left /= 2) {
      levels_.emplace_back(lines * left);
    }
    for (std::size_t term = 0; term < terms; ++term) {
      std::size_t from = 0;
      for (std::size_t i = 0; i < slots_.size(); ++i) from |= (term >> i & 1) << slots_[i];
      for (std::size_t line = 0; from < given && line < lines; ++line) {
        levels_[0][line * terms + term] =
            search.amplitudes.data[(circuit * lines + line) * given + from];
      }
    }
  }

  void descend(std::size_t level) {
    const Range parts = choices_[slots_[level]];
    const std::size_t step = scattering_step(parts.size);
    for (std::size_t n = 0; n < parts.size; ++n) {
      const std::size_t part = parts.begin + (parts.size / 2 + n * step) % parts.size;
      trying_[slots_[level]] = part;
      if (level + 1 == levels_.size()) {
        scan(part);
      } else {
        check_interrupt();
        fit(level, part);
        descend(level + 1);
      }
    }
  }

  void fit(std::size_t level, std::size_t part) {
    const std::size_t each = levels_[level + 1].size() / job_.points;
    const Complex* from = levels_[level].data();
    Complex* to = levels_[level + 1].data();
    for (std::size_t point = 0; point < job_.points; ++point) {
      const double* at = &table_.values[3 * point * table_.stride + part];
      const double x = at[0], y = at[table_.stride];
      for (std::size_t i = 0; i < each; ++i, from += 2) {
        *to++ = from[0] + x * from[1] + y * Complex(-from[1].imag(), from[1].real());
      }
    }
  }

  void scan(std::size_t part) {
    job_.floor = std::max(best_.gain, floor_.load(std::memory_order_relaxed));
    if (!dispatch([&](auto path) { return scan_pairs(path, job_, part); })) return;
    for (std::size_t i = 0; i < scanned_slots; ++i) {
      trying_[slots_[levels_.size() - 1 + i]] = job_.chosen[i];
    }
    best_.gain = job_.floor;
    best_.parts = trying_;
  }

  const PartTable& table_;
  const std::atomic<double>& floor_;
  std::vector<Range> choices_;
  std::vector<std::size_t> slots_, trying_, order_;
  std::vector<std::vector<Complex>> levels_;  // the amplitudes, with ever more parts fitted
  std::vector<PairGain> pairs_;
  std::vector<double> slack_, gains_;
  std::vector<std::size_t> blocks_;
  PartScan job_{};
  ChosenParts best_{};
};

double nanoseconds_for(const PartLayout& layout) {
  double combinations = 1, most = 1;
  for (const Range& parts : layout.choices) {
    combinations *= static_cast<double>(parts.size);
    most = std::max(most, static_cast<double>(parts.size));
  }
  return 5 * combinations / most;
}

}  // namespace

std::vector<ChosenParts> best_parts(const PartSearch& search,
                                    const std::vector<PartLayout>& layouts, double floor,
                                    std::size_t count) {
  const PartTable table(search);
  std::vector<ChosenParts> best;
  std::atomic<double> least{floor};
  std::mutex guard;
  double nanoseconds = 0;
  for (const PartLayout& layout : layouts) nanoseconds += nanoseconds_for(layout);
  Stage stage("choosing the parts", layouts.size());
  run_tasks(layouts.size(), nanoseconds, [&](std::size_t index) {
    ChosenParts found = LayoutSearch(search, table, layouts[index], least).run(index);
    stage.advance();
    if (found.parts.empty()) return;
    found.parts.resize(search.slots);
    const std::lock_guard lock(guard);
    best.push_back(std::move(found));
    std::sort(best.begin(), best.end(), [](const ChosenParts& a, const ChosenParts& b) {
      return a.gain != b.gain ? a.gain > b.gain : a.layout < b.layout;
    });
    if (best.size() < count) return;
    best.resize(count);
    // Just under it, so that the order of the threads does not decide between equals.
    least = std::max(floor, best.back().gain * (1 - 1e-9));
  });
  return best;
}

}  // namespace pifa_fast::detail
