#include "mesh/voxel_columns.hpp"

#include <map>
#include <numeric>
#include <stdexcept>

#include "math/joined_sets.hpp"
#include "pifa_fast/constants.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

// A column with less than this share of a neighbour's area joins it.
constexpr double sliver_column = 0.2;

/// From the least to the greatest other coordinate of a ring's corners on a line of the grid.
Segment span_on_line(const Ring& ring, std::size_t axis, double at, double rounding) {
  Segment span{{infinity, infinity}, {-infinity, -infinity}};
  span.from[axis] = span.to[axis] = at;
  for (const Vec2& corner : ring) {
    if (std::abs(corner[axis] - at) > rounding) continue;
    span.from[1 - axis] = std::min(span.from[1 - axis], corner[1 - axis]);
    span.to[1 - axis] = std::max(span.to[1 - axis], corner[1 - axis]);
  }
  return span;
}

}  // namespace

VoxelColumns::VoxelColumns(const Outline& outline, std::array<std::size_t, 2> counts)
    : bounds_(bounds_of(outline)),
      counts_(counts),
      size_{bounds_.extent(0) / static_cast<double>(counts[0]),
            bounds_.extent(1) / static_cast<double>(counts[1])},
      in_square_(counts[0] * counts[1]) {
  const std::vector<Contact> contacts = cut(outline);
  group(contacts);
  measure_columns();
  std::map<std::pair<std::size_t, std::size_t>, std::vector<Segment>> shared;  // the higher first
  for (const auto& [ends, opening] : contacts) {
    const std::size_t a = fragments_[ends[0]].column, b = fragments_[ends[1]].column;
    if (a != b) shared[{std::max(a, b), std::min(a, b)}].push_back(opening);
  }
  for (auto& [ends, openings] : shared) {
    for (const std::size_t end : {ends.first, ends.second})
      columns_[end].borders.push_back(borders_.size());
    borders_.push_back({{ends.second, ends.first}, std::move(openings)});
  }
  JoinedSets joined(columns_.size());
  std::size_t pieces = columns_.size();
  for (const Border& border : borders_) pieces -= joined.join(border.columns[0], border.columns[1]);
  if (pieces != 1) {
    throw std::invalid_argument(
        "a dielectric has parts that touch only at a point: draw them apart, or overlapping");
  }
}

std::size_t VoxelColumns::index_at(std::size_t axis, double at) const {
  const double steps = std::max((at - bounds_.low[axis]) / size_[axis], 0.0);
  return std::min(static_cast<std::size_t>(steps), counts_[axis] - 1);
}

// Between the x of two corners or lines, the material is a few trapezoids.
std::vector<VoxelColumns::Contact> VoxelColumns::cut(const Outline& outline) {
  const double rounding = 1e-11 * bounds_.diagonal();
  std::vector<double> cuts;
  for (std::size_t i = 1; i < counts_[0]; ++i) cuts.push_back(line(0, i));
  for_each_side(outline, [&](const Segment& side) { cuts.push_back(side.from[0]); });
  std::sort(cuts.begin(), cuts.end());
  const auto is_same = [&](double a, double b) { return b - a < 100 * rounding; };
  cuts.erase(std::unique(cuts.begin(), cuts.end(), is_same), cuts.end());

  std::vector<Contact> contacts;
  const auto touch = [&](std::size_t a, std::size_t b, std::size_t axis, double at) {
    Segment both = span_on_line(fragments_[a].outline[0], axis, at, 2 * rounding);
    const Segment other = span_on_line(fragments_[b].outline[0], axis, at, 2 * rounding);
    both.from[1 - axis] = std::max(both.from[1 - axis], other.from[1 - axis]);
    both.to[1 - axis] = std::min(both.to[1 - axis], other.to[1 - axis]);
    if (both.step()[1 - axis] > 10 * rounding) contacts.push_back({{a, b}, both});
  };
  std::vector<std::vector<std::size_t>> before(
      counts_[1]);  // each row's fragments in the last strip
  for (std::size_t n = 1; n < cuts.size(); ++n) {
    check_interrupt();
    const double left = cuts[n - 1], right = cuts[n], middle = (left + right) / 2;
    std::vector<std::array<double, 3>> heights;  // in the middle, at the left and at the right
    for_each_side(outline, [&](const Segment& side) {
      if ((side.from[0] < middle) == (side.to[0] < middle)) return;
      const auto at = [&](double x) {
        return side.at(std::clamp((x - side.from[0]) / side.step()[0], 0.0, 1.0))[1];
      };
      heights.push_back({at(middle), at(left), at(right)});
    });
    std::sort(heights.begin(), heights.end());
    std::vector<std::vector<std::size_t>> own(counts_[1]);
    for (std::size_t i = 1; i < heights.size(); i += 2) {
      const auto &low = heights[i - 1], &high = heights[i];
      const Polygon whole{
          {left, low[1], 0}, {right, low[2], 0}, {right, high[2], 0}, {left, high[1], 0}};
      const std::size_t first = fragments_.size(),
                        last_row = index_at(1, std::max(high[1], high[2]));
      for (std::size_t row = index_at(1, std::min(low[1], low[2])); row <= last_row; ++row) {
        Ring ring;
        for (const Vec3& corner : clipped(clipped(whole, {0, 1, 0}, line(1, row + 1), rounding),
                                          {0, -1, 0}, -line(1, row), rounding)) {
          if (ring.empty() || !(ring.back() == in_plan(corner))) ring.push_back(in_plan(corner));
        }
        if (signed_area(ring) < rounding * (right - left)) continue;
        const std::size_t index = fragments_.size(),
                          square = index_at(0, middle) * counts_[1] + row;
        fragments_.push_back({{std::move(ring)}, square, 0});
        in_square_[square].push_back(index), own[row].push_back(index);
        if (index > first) touch(index - 1, index, 1, line(1, row));
        for (const std::size_t other : before[row]) touch(other, index, 0, left);
      }
    }
    before = std::move(own);
  }
  return contacts;
}

void VoxelColumns::group(const std::vector<Contact>& contacts) {
  JoinedSets sets(fragments_.size());
  for (const auto& [ends, opening] : contacts) {
    if (fragments_[ends[0]].square == fragments_[ends[1]].square) sets.join(ends[0], ends[1]);
  }
  std::vector<double> areas(fragments_.size());
  for (std::size_t i = 0; i < areas.size(); ++i)
    areas[sets.root(i)] += area_of(fragments_[i].outline);
  std::map<std::size_t, std::size_t> hosts;
  for (const auto& [ends, opening] : contacts) {
    for (const std::size_t end : {0u, 1u}) {
      const std::size_t sliver = sets.root(ends[end]), host = sets.root(ends[1 - end]);
      if (areas[sliver] >= sliver_column * areas[host]) continue;
      std::size_t& best = hosts.try_emplace(sliver, host).first->second;
      if (areas[host] > areas[best]) best = host;
    }
  }
  for (const auto& [sliver, host] : hosts) sets.join(sliver, host);
  for (std::size_t i = 0; i < fragments_.size(); ++i) {
    fragments_[i].column = sets.root(i) == i ? columns_.size() : fragments_[sets.root(i)].column;
    if (sets.root(i) == i) columns_.push_back({0, {}, {}});
  }
}

void VoxelColumns::measure_columns() {
  // The middles of a triangle's sides give its second moments exactly.
  const auto for_each_point = [&](auto&& visit) {
    for (const Fragment& fragment : fragments_) {
      const Ring& ring = fragment.outline[0];
      for (std::size_t i = 2; i < ring.size(); ++i) {
        const Vec2 a = ring[0], b = ring[i - 1], c = ring[i];
        for (Vec2 twice : {a + b, b + c, c + a})
          visit(fragment.column, 0.5 * twice, wedge(b - a, c - a) / 6);
      }
    }
  };
  for_each_point([&](std::size_t i, Vec2, double area) { columns_[i].area += area; });
  for_each_point([&](std::size_t i, Vec2 at, double area) {
    Column& column = columns_[i];
    column.frame.x += at[0] * area / column.area, column.frame.y += at[1] * area / column.area;
  });
  std::vector<Vec3> spreads(columns_.size());  // of x², y² and xy
  for_each_point([&](std::size_t i, Vec2 at, double area) {
    const auto [x, y, z] = columns_[i].frame.own(at_level(at, 0)).part;
    spreads[i] = spreads[i] + area / columns_[i].area * Vec3{x * x, y * y, x * y};
  });
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const auto [xx, yy, xy] = spreads[i].part;
    const double angle = std::abs(xy) < 1e-9 * (xx + yy) ? 0 : std::atan2(2 * xy, xx - yy) / 2;
    const double cos = columns_[i].frame.cos = std::cos(angle),
                 sin = columns_[i].frame.sin = std::sin(angle);
    const double along = xx * cos * cos + 2 * xy * cos * sin + yy * sin * sin;
    columns_[i].size = {std::sqrt(12 * along),
                        std::sqrt(12 * std::max(xx + yy - along, 1e-14 * along))};
  }
}

std::size_t VoxelColumns::column_at(Vec2 point) const {
  const std::size_t x = index_at(0, point[0] + 1e-6 * size_[0]),
                    y = index_at(1, point[1] + 1e-6 * size_[1]);
  const std::vector<std::size_t>& own = in_square_[x * counts_[1] + y];
  if (own.size() == 1 && area_of(fragments_[own[0]].outline) > 0.999 * size_[0] * size_[1]) {
    return fragments_[own[0]].column;
  }
  std::pair<double, std::size_t> nearest{infinity, 0};
  const auto consider = [&](const std::vector<std::size_t>& fragments) {
    for (const std::size_t i : fragments) {
      if (nearest.first == 0) return;
      nearest = std::min(nearest, {distance(fragments_[i].outline, point), fragments_[i].column});
    }
  };
  consider(own);
  for (std::size_t i = x - (x > 0); i < std::min(x + 2, counts_[0]); ++i) {
    for (std::size_t j = y - (y > 0); j < std::min(y + 2, counts_[1]); ++j)
      consider(in_square_[i * counts_[1] + j]);
  }
  if (nearest.first == infinity) std::for_each(in_square_.begin(), in_square_.end(), consider);
  return nearest.second;
}

VoxelColumns::Path VoxelColumns::search(std::size_t from, std::size_t to, std::size_t end) const {
  std::map<std::size_t, std::size_t> onward{
      {to, 0}};  // the border that leads from each toward `to`
  std::vector<std::size_t> reached{to};
  for (std::size_t n = 0; n < reached.size() && !onward.count(from); ++n) {
    for (const std::size_t border : columns_[reached[n]].borders) {
      const std::size_t next = across(border, reached[n]);
      if (border < end && onward.try_emplace(next, border).second) reached.push_back(next);
    }
  }
  Path found;
  for (; from != to; from = across(found.back(), from)) found.push_back(onward[from]);
  return found;
}

VoxelColumns::Path VoxelColumns::path(std::size_t from, std::size_t to) const {
  return from == to ? Path() : search(from, to, borders_.size());
}

// Each has a border that none before it has.
std::vector<VoxelColumns::Cycle> VoxelColumns::cycles() const {
  std::vector<Cycle> all;
  JoinedSets joined(columns_.size());
  for (std::size_t border = 0; border < borders_.size(); ++border) {
    const auto [low, high] = borders_[border].columns;
    if (joined.join(low, high)) continue;
    all.push_back({low, search(low, high, border)});
    all.back().path.push_back(border);
  }
  return all;
}

}  // namespace pifa_fast::detail::fullwave
