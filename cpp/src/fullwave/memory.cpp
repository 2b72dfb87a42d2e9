#include "fullwave/memory.hpp"

#include <atomic>
#include <stdexcept>

#include "pifa_fast/solver_settings.hpp"
#include "runtime/errors.hpp"
#include "runtime/quotas.hpp"

namespace pifa_fast {
namespace {

constexpr const char* compression_names[] = {"auto", "always", "never"};
enum CompressionSetting : std::size_t { when_large, always, never };

std::atomic<double> chosen_memory_limit{0};
std::atomic<std::size_t> compression_setting{when_large};

}  // namespace

void set_memory_limit(double bytes) {
  detail::require(bytes >= 0, "the memory limit", "0 or more bytes", bytes);
  chosen_memory_limit = bytes;
}

double get_memory_limit() {
  static const double by_default =
      0.9 * std::min(detail::physical_memory(), detail::memory_quota());
  const double chosen = chosen_memory_limit;
  return chosen > 0 ? chosen : by_default;
}

void set_compression(const std::string& when) {
  const auto found = std::find(std::begin(compression_names), std::end(compression_names), when);
  if (found == std::end(compression_names))
    detail::reject("the compression", "'auto', 'always' or 'never'", "'" + when + "'");
  compression_setting = static_cast<std::size_t>(found - compression_names);
}

std::string get_compression() { return compression_names[compression_setting]; }

namespace detail::fullwave {
namespace {

// A flat structure takes as long either way at this size. A dense matrix that takes a probe is
// worth more, since it also serves the next feed.
constexpr double even_unknowns = 4500, even_unknowns_with_probes = 8000;
// Each port needs its own basis vectors, and a dense matrix multiplies them slowly.
constexpr double few_ports = 16;

}  // namespace

MeshCost cost_of(const Mesh& mesh) {
  MeshCost cost{static_cast<double>(mesh.functions), static_cast<double>(mesh.ports.size())};
  for (const DielectricRegion& region : mesh.regions) {
    const auto patches = static_cast<double>(region.patches.size());
    const std::size_t layers = *std::min_element(region.counts.begin(), region.counts.end());
    cost.blocks.push_back({patches, static_cast<double>(region.basis.size()) + 1 - patches,
                           static_cast<double>(layers)});
  }
  return cost;
}

bool is_compressed(const MeshCost& cost) {
  if (compression_setting != when_large) return compression_setting == always;
  // Time goes as N² if dense, and else as N. But a thick block's ranks grow with its cross-section.
  double work = cost.unknowns;
  for (const BlockCost& block : cost.blocks)
    work += block.patches + 0.1 * block.loops * block.layers * block.layers;
  const double even = cost.ports == 0 ? even_unknowns_with_probes
                                      : even_unknowns * std::min(few_ports / cost.ports, 1.0);
  return cost.unknowns * cost.unknowns > work * even ||
         dense_bytes(cost.unknowns) > std::max(get_memory_limit(), compressed_bytes(cost, 1));
}

double dense_bytes(double unknowns) { return 50 * unknowns * unknowns; }

// The constants are those of measured peaks: see docs/large.md. A block keeps two dense matrices.
double compressed_bytes(const MeshCost& cost, std::size_t wavenumbers) {
  const double count = cost.unknowns, ports = std::max(cost.ports, 1.0);
  double weighted = count, squares = 0;
  for (const auto& [patches, loops, layers] : cost.blocks) {
    weighted += (patches + loops) * (1.5 + 0.6 * (layers - 1));
    squares += 8 * (patches * patches + loops * loops);
  }
  const double growth = std::pow(count / 1e4, 0.15);
  const auto waves = static_cast<double>(wavenumbers);
  const double vectors = wavenumbers > 1 ? 150 : 12;
  return weighted * growth * (32e3 + 8e3 * waves) + squares + 8 * count * ports * vectors;
}

// The basis vectors, and their products with each of about 17 terms.
double response_bytes(const MeshCost& cost) {
  const double vectors = 50 + 14 * cost.ports;
  return 8 * vectors * (cost.unknowns + 17 * vectors);
}

double least_bytes(const MeshCost& cost) {
  return is_compressed(cost) ? compressed_bytes(cost, 1) : dense_bytes(cost.unknowns);
}

std::size_t most_cells() {
  std::size_t unknowns = most_unknowns;
  while (unknowns > 100 && least_bytes({static_cast<double>(unknowns)}) > get_memory_limit())
    unknowns -= unknowns / 16;
  return unknowns + unknowns / 8;
}

std::string show_shortage(double bytes) {
  const auto gigabytes = [](double value) {
    const double unit = std::pow(10, std::floor(std::log10(value)) - 1);  // of the second digit
    return show(std::round(value / unit) * unit / 1e9, 7) + " GB";
  };
  return gigabytes(bytes) + ", and the memory limit is " + gigabytes(get_memory_limit());
}

void require_room_for_map(const Mesh& mesh) {
  const double bytes = dense_bytes(static_cast<double>(mesh.functions));
  if (bytes <= get_memory_limit()) return;
  throw std::invalid_argument("a feed map needs a dense matrix. With " +
                              std::to_string(mesh.functions) + " unknowns that is about " +
                              show_shortage(bytes) +
                              ": map the antenna on a smaller ground, or solve each feed");
}

void require_room_for_matrices(const Mesh& mesh) {
  const double bytes = 2 * dense_bytes(static_cast<double>(mesh.functions));
  if (bytes <= get_memory_limit()) return;
  throw std::invalid_argument("this call needs dense matrices. With " +
                              std::to_string(mesh.functions) + " unknowns that is about " +
                              show_shortage(bytes) +
                              ": ask for a lower frequency, or leave out small parts");
}

}  // namespace detail::fullwave
}  // namespace pifa_fast
