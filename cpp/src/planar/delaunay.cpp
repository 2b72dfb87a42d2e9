#include "planar/delaunay.hpp"

#include <deque>

#include "runtime/parallel.hpp"

namespace pifa_fast::detail {
namespace {

/// The exact sign of wedge(b − a, c − a). Where rounding leaves it in doubt, the products are
/// summed as an expansion (Shewchuk, 1997).
int orientation(Vec2 a, Vec2 b, Vec2 c) {
  const double left = (b[0] - a[0]) * (c[1] - a[1]), right = (b[1] - a[1]) * (c[0] - a[0]);
  if (std::abs(left - right) > 1e-15 * (std::abs(left) + std::abs(right))) {
    return left > right ? 1 : -1;
  }
  double parts[12];
  std::size_t count = 0;
  const auto add = [&](double term) {
    for (std::size_t i = 0; i < count; ++i) {
      const double sum = term + parts[i], taken = sum - term;
      parts[i] = (term - (sum - taken)) + (parts[i] - taken);
      term = sum;
    }
    parts[count++] = term;
  };
  for (const auto& [p, q] : {std::pair(a, b), std::pair(b, c), std::pair(c, a)}) {
    for (const auto& [x, y] : {std::pair(p[0], q[1]), std::pair(-p[1], q[0])}) {
      add(x * y);
      add(std::fma(x, y, -(x * y)));
    }
  }
  while (count > 1 && parts[count - 1] == 0) --count;
  return (parts[count - 1] > 0) - (parts[count - 1] < 0);
}

/// By more than rounding, so that four points on a circle are not flipped for ever.
bool in_circle(Vec2 a, Vec2 b, Vec2 c, Vec2 point) {
  const Vec2 to[] = {a - point, b - point, c - point};
  double sum = 0, scale = 0;
  for (std::size_t i = 0; i < 3; ++i) {
    const Vec2 p = to[(i + 1) % 3], q = to[(i + 2) % 3];
    sum += inner(to[i], to[i]) * wedge(p, q);
    scale += inner(to[i], to[i]) * (std::abs(p[0] * q[1]) + std::abs(p[1] * q[0]));
  }
  return sum > 1e-13 * scale;
}

}  // namespace

Delaunay::Delaunay(std::vector<Vec2> points)
    : points_(std::move(points)), starts_(3), twins_(3, none), constrained_(3) {
  const std::size_t count = points_.size();
  const Box all = bounds_of({points_});
  for (const Vec2 way : {Vec2{-7, -4}, Vec2{7, -4}, Vec2{0, 8}}) {
    points_.push_back(in_plan(all.middle()) + all.diagonal() * way);
  }
  leaving_.resize(points_.size());
  set_triangle(0, count, count + 1, count + 2);
  // Points along a curve would flip many sides each, if they came in their order.
  std::size_t stride = 1;
  while (8 * stride < count) stride *= 4;
  for (bool first = true; stride > 0; stride /= 4, first = false) {
    for (std::size_t point = 0; point < count; point += stride) {
      check_interrupt();
      if (first || point % (4 * stride) != 0) insert(point, starts_.size() - 1);
    }
  }
}

void Delaunay::join(std::size_t side, std::size_t other, bool constrained) {
  twins_[side] = other;
  constrained_[side] = constrained;
  if (other != none) twins_[other] = side, constrained_[other] = constrained;
}

void Delaunay::set_triangle(std::size_t side, std::size_t a, std::size_t b, std::size_t c) {
  for (const std::size_t point : {a, b, c}) {
    starts_[side] = point, leaving_[point] = side;
    side = next(side);
  }
}

bool Delaunay::can_flip(std::size_t side) const {
  const Vec2 apex = at(previous(side)), opposite = at(previous(twins_[side]));
  return orientation(apex, at(side), opposite) > 0 &&
         orientation(opposite, at(next(side)), apex) > 0;
}

void Delaunay::flip(std::size_t side) {
  const std::size_t other = twins_[side];
  const std::size_t outer[] = {next(side), previous(side), next(other), previous(other)};
  std::size_t points[4], beyond[4];
  bool held[4];
  for (std::size_t i = 0; i < 4; ++i) {
    points[i] = starts_[outer[i]], beyond[i] = twins_[outer[i]], held[i] = constrained_[outer[i]];
  }
  set_triangle(side, points[3], points[1], points[2]);
  set_triangle(other, points[1], points[3], points[0]);
  for (std::size_t i = 0; i < 4; ++i) join(outer[i], beyond[(i + 1) % 4], held[(i + 1) % 4]);
}

void Delaunay::restore(std::vector<std::size_t> sides) {
  while (!sides.empty()) {
    const std::size_t side = sides.back(), other = twins_[side];
    sides.pop_back();
    if (other == none || constrained_[side]) continue;
    if (!in_circle(at(side), at(next(side)), at(previous(side)), at(previous(other)))) continue;
    if (!can_flip(side)) continue;
    flip(side);
    sides.insert(sides.end(), {next(side), previous(side), next(other), previous(other)});
  }
}

void Delaunay::insert(std::size_t point, std::size_t side) {
  const auto beside = [&](std::size_t s) {
    return orientation(at(s), at(next(s)), points_[point]);
  };
  // The walk turns one way or the other by turns, so that it cannot circle.
  for (std::size_t passed = 0, state = point; passed < 3; ++passed) {
    if (beside(side) < 0) side = twins_[side], passed = 0, state = state * 1103515245 + 12345;
    side = state >> 16 & 1 ? next(side) : previous(side);
  }
  for (std::size_t turn = 0; turn < 2 && beside(side) != 0; ++turn) side = next(side);
  const bool on_side = beside(side) == 0;
  const std::size_t a = starts_[side], b = starts_[next(side)], c = starts_[previous(side)];
  const std::size_t second = starts_.size(), third = second + 3;
  starts_.resize(third + 3), twins_.resize(third + 3), constrained_.resize(third + 3);
  join(second, twins_[next(side)]), join(third, twins_[previous(side)]);
  set_triangle(side, a, b, point), set_triangle(second, b, c, point);
  set_triangle(third, c, a, point);
  join(next(side), second + 2), join(second + 1, third + 2), join(third + 1, previous(side));
  if (!on_side) return restore({side, second, third});
  const std::size_t other = twins_[side];
  flip(side);
  restore({second, third, next(side), previous(side), next(other), previous(other)});
}

std::size_t Delaunay::side_between(std::size_t from, std::size_t to) const {
  if (from + 3 >= points_.size()) {  // a far point has no whole fan
    const std::size_t back = to + 3 < points_.size() ? side_between(to, from) : none;
    return back == none ? none : twins_[back];
  }
  std::size_t side = leaving_[from];
  do {
    if (starts_[next(side)] == to) return side;
  } while ((side = twins_[previous(side)]) != leaving_[from]);
  return none;
}

bool Delaunay::constrain(std::size_t from, std::size_t to) {
  const auto left = [&](std::size_t point) {
    return orientation(points_[from], points_[to], points_[point]);
  };
  std::deque<std::pair<std::size_t, std::size_t>> crossed;
  if (side_between(from, to) == none) {
    std::size_t side = leaving_[from];
    while (!(left(starts_[next(side)]) < 0 && left(starts_[previous(side)]) > 0)) {
      if ((side = twins_[previous(side)]) == leaving_[from]) return false;
    }
    for (side = next(side);;) {
      if (constrained_[side]) return false;
      crossed.emplace_back(starts_[side], starts_[next(side)]);
      side = twins_[side];
      const std::size_t apex = starts_[previous(side)];
      if (apex == to) break;
      if (left(apex) == 0) return false;
      side = left(apex) > 0 ? next(side) : previous(side);
    }
  }
  std::vector<std::size_t> changed;
  for (std::size_t idle = 0; !crossed.empty(); crossed.pop_front()) {
    const std::size_t side = side_between(crossed.front().first, crossed.front().second);
    if (side == none || idle++ > crossed.size()) return false;
    if (can_flip(side)) flip(side), idle = 0;
    changed.insert(changed.end(), {side, next(side), previous(side)});
    changed.insert(changed.end(), {next(twins_[side]), previous(twins_[side])});
    const std::size_t a = starts_[side], b = starts_[next(side)];
    if (left(a) * left(b) < 0) crossed.emplace_back(a, b);
  }
  const std::size_t side = side_between(from, to);
  join(side, twins_[side], true);
  restore(std::move(changed));
  return true;
}

}  // namespace pifa_fast::detail
