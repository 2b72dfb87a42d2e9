#include "radiation/current_moments.hpp"

#include "math/bessel.hpp"

namespace pifa_fast::detail {
namespace {

// Smaller boxes make a function cheaper, and more of them to join. This one has 16 × 16 moments.
constexpr double most_box_radians = 2.7;  // from its middle to a side
constexpr std::size_t layers_together = 8, functions_together = 96;

std::size_t orders_over(Interval span, double k) {
  return static_cast<std::size_t>(rough_order(k * span.half())) + 1;
}

Interval span_along(const Box& box, std::size_t axis) { return {box.low[axis], box.high[axis]}; }

Box bounds_of_points(const std::vector<Vec3>& points, bool with_images) {
  Box bounds{points.at(0), points[0]};
  for (const Vec3 point : points) bounds.include(point);
  if (with_images) bounds.include(mirrored(bounds));
  return bounds;
}

}  // namespace

CurrentMoments::Division::Division(Interval whole, double k)
    : span(whole),
      count(static_cast<std::size_t>(k * whole.half() / most_box_radians) + 1),
      orders(round_up(orders_over(span_of(0), k), 4)) {}

std::size_t CurrentMoments::Division::box_of(double at) const {
  const double share = (span.place(at) + 1) / 2;
  return std::min(static_cast<std::size_t>(share * static_cast<double>(count)), count - 1);
}

Interval CurrentMoments::Division::span_of(std::size_t box) const {
  const auto edge = [&](std::size_t i) {
    return span.at(2 * static_cast<double>(i) / static_cast<double>(count) - 1);
  };
  return {edge(box), edge(box + 1)};
}

// A box's moments stand for currents at its Chebyshev nodes.
Matrix CurrentMoments::Division::transfer(std::size_t box, std::size_t whole_orders) const {
  const ChebyshevGrid grid(orders);
  const Vector nodes = grid.nodes(span_of(box));
  Matrix at_nodes(orders, whole_orders);
  for (std::size_t j = 0; j < orders; ++j)
    chebyshev_values(span.place(nodes[j]), whole_orders, at_nodes[j]);
  return grid.fit() * at_nodes;
}

CurrentMoments::CurrentMoments(const CurrentShares& currents, double k, bool on_infinite_ground)
    : on_infinite_ground_(on_infinite_ground),
      bounds_(bounds_of_points(currents.points, on_infinite_ground)),
      x_(span_along(bounds_, 0), k),
      y_(span_along(bounds_, 1), k),
      orders_{round_up(orders_over(x_.span, k), 4), round_up(orders_over(y_.span, k), 2),
              orders_over(span_along(bounds_, 2), k)},
      boxes_(x_.count * y_.count) {
  // Heights that differ by their rounding alone share a level.
  const double z_step = 0x1p-46 * bounds_.diagonal();
  std::vector<std::pair<Contents*, std::uint32_t>> homes;
  for (Vec3 point : currents.points) {
    Contents& box = boxes_[y_.box_of(point[1]) * x_.count + x_.box_of(point[0])];
    homes.emplace_back(&box, static_cast<std::uint32_t>(box.points.size()));
    point[2] = z_step * std::round(point[2] / z_step);
    box.points.push_back(point);
  }
  for (const auto& share : currents.shares) {
    const auto [box, point] = homes[share.point];
    box->shares.push_back({share.axis, share.function, point, share.moment});
  }
  run_tasks(boxes_.size(), 60 * static_cast<double>(currents.shares.size()),
            [&](std::size_t i) { sort(boxes_[i]); });
}

void CurrentMoments::sort(Contents& box) const {
  Vector& levels = box.levels;
  for (const Vec3 point : box.points) {
    if (levels.empty() || levels.back() != point[2]) levels.push_back(point[2]);
  }
  std::sort(levels.begin(), levels.end());
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  for (Placed& share : box.shares) {
    const auto level = std::lower_bound(levels.begin(), levels.end(), box.points[share.point][2]);
    share.layer = static_cast<std::uint32_t>(share.layer * levels.size()) +
                  static_cast<std::uint32_t>(level - levels.begin());
  }
  const auto key = [](const Placed& share) {
    return std::uint64_t{share.layer} << 32 | share.function;
  };
  std::stable_sort(box.shares.begin(), box.shares.end(),
                   [&](const Placed& a, const Placed& b) { return key(a) < key(b); });
}

void CurrentMoments::level_weights(double z, std::size_t axis, double* out) const {
  chebyshev_values(span_along(bounds_, 2).place(z), orders_[2], out);
  // A level current's image is reversed, and an upright one's is not.
  for (std::size_t n = 0; n < orders_[2] && on_infinite_ground_; ++n)
    out[n] *= (n % 2 == 0) == (axis == 2) ? 2 : 0;
}

// `out` is [column of amperes, (m, l)]. Each function's own moments serve all the drives.
void CurrentMoments::add_layer(MatrixBlock out, const Placed* first, const Placed* last,
                               const Matrix (&at)[2], ConstBlock amperes) const {
  constexpr std::size_t most_shares = 32;
  Matrix own = Matrix::unwritten(functions_together, out.columns),
         driven = Matrix::unwritten(functions_together, amperes.columns),
         across = Matrix::unwritten(most_shares, x_.orders),
         along = Matrix::unwritten(y_.orders, most_shares);
  while (first != last) {
    std::size_t rows = 0;
    for (; first != last && rows < functions_together; ++rows) {
      const std::uint32_t function = first->function;
      std::size_t count = 0;
      for (; first != last && first->function == function && count < most_shares;
           ++first, ++count) {
        std::copy_n(at[0][first->point], x_.orders, across[count]);
        for (std::size_t m = 0; m < y_.orders; ++m)
          along[m][count] = first->moment * at[1][first->point][m];
      }
      dispatch([&](auto path) {
        multiply_rows(path, {along[0], y_.orders, count, along.stride(), across[0], across.stride(),
                             own[rows], x_.orders, x_.orders});
      });
      std::copy_n(amperes[function], amperes.columns, driven[rows]);
    }
    add_product(out, 1, transposed(ConstBlock(driven).rows_in({0, rows})),
                ConstBlock(own).rows_in({0, rows}));
  }
}

// [(axis, n), (column of amperes, m, l)], with m and l the box's own orders.
Matrix CurrentMoments::box_moments(std::size_t across, std::size_t along,
                                   ConstBlock amperes) const {
  const Contents& box = boxes_[along * x_.count + across];
  Matrix at[] = {Matrix::unwritten(box.points.size(), x_.orders),
                 Matrix::unwritten(box.points.size(), y_.orders)};
  const Interval spans[] = {x_.span_of(across), y_.span_of(along)};
  for (std::size_t i = 0; i < box.points.size(); ++i) {
    for (std::size_t axis = 0; axis < 2; ++axis)
      chebyshev_values(spans[axis].place(box.points[i][axis]), at[axis].columns(), at[axis][i]);
  }
  const std::size_t plane = x_.orders * y_.orders, width = amperes.columns * plane;
  Matrix moments(3 * orders_[2], width), layers = Matrix::unwritten(layers_together, width),
                                         weights(layers_together, orders_[2]);
  const auto axis_of = [&](const Placed* share) { return share->layer / box.levels.size(); };
  const Placed *next = box.shares.data(), *const end = next + box.shares.size();
  while (next != end) {
    const std::size_t axis = axis_of(next);
    std::size_t count = 0;
    for (; next != end && axis_of(next) == axis && count < layers_together; ++count) {
      const Placed* first = next;
      while (next != end && next->layer == first->layer) ++next;
      std::fill_n(layers[count], width, 0.0);
      add_layer({layers[count], amperes.columns, plane, plane}, first, next, at, amperes);
      level_weights(box.levels[first->layer % box.levels.size()], axis, weights[count]);
    }
    add_product(MatrixBlock(moments).rows_in({axis * orders_[2], orders_[2]}), 1,
                transposed(ConstBlock(weights).rows_in({0, count})),
                ConstBlock(layers).rows_in({0, count}));
  }
  return moments;
}

std::vector<Matrix> CurrentMoments::of(ConstBlock amperes) const {
  const std::size_t columns = amperes.columns, planes = 3 * orders_[2], rows = columns * y_.orders;
  const std::size_t wide = orders_[0], deep = orders_[1];
  std::vector<Matrix> to_x, moments;
  for (std::size_t i = 0; i < x_.count; ++i) to_x.push_back(x_.transfer(i, wide));
  for (std::size_t drive = 0; drive < columns / 2; ++drive)
    moments.emplace_back(orders_[2], deep * 6 * wide);

  for (std::size_t along = 0; along < y_.count; ++along) {
    std::vector<std::size_t> filled;
    double cost = 0;
    for (std::size_t across = 0; across < x_.count; ++across) {
      const std::size_t shares = boxes_[along * x_.count + across].shares.size();
      if (shares > 0) filled.push_back(across);
      cost += static_cast<double>(shares * (40 + 3 * columns));
    }
    if (filled.empty()) continue;
    std::vector<Matrix> boxes(filled.size());
    run_tasks(filled.size(), cost,
              [&](std::size_t i) { boxes[i] = box_moments(filled[i], along, amperes); });

    const Matrix to_y = y_.transfer(along, deep);
    const double joining =
        0.1 * static_cast<double>(planes * rows * wide * (filled.size() * x_.orders + deep));
    run_tasks(planes, joining, [&](std::size_t plane) {
      Matrix strip(rows, wide);
      for (std::size_t i = 0; i < filled.size(); ++i)
        add_product(strip, 1, plain({boxes[i][plane], rows, x_.orders, x_.orders}),
                    to_x[filled[i]]);
      const std::size_t axis = plane / orders_[2], n = plane % orders_[2];
      for (std::size_t column = 0; column < columns; ++column) {
        add_product({moments[column / 2][n] + (2 * axis + column % 2) * wide, deep, wide, 6 * wide},
                    1, transposed(to_y),
                    ConstBlock(strip).rows_in({column * y_.orders, y_.orders}));
      }
    });
  }
  return moments;
}

}  // namespace pifa_fast::detail
