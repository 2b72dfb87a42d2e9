// A rectangle's impedance map. Along x, all but the nearest images is a series in cos(p·angle).
#include <algorithm>

#include "math/chebyshev.hpp"
#include "shapes/feed_map.hpp"
#include "shapes/outline.hpp"
#include "shapes/panels.hpp"
#include "shapes/rectangle_cavity.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double fade = 23;  // e^−fade ends a series

/// g and the modes' part of φᵀKφ, at places that are on the plate or NaN.
void map_modes(const RectangleModes& cavity, const FeedForm& form, const Values& x, const Values& y,
               Complex* out) {
  const CavityBox& box = cavity.box;
  const double rate = pi / box.width, wall = box.shorted ? -1 : 1;
  const std::size_t step = cavity.strip ? 1 : 2;  // a full short's map is even in x
  const auto far_terms = static_cast<std::size_t>(fade / (2 * rate * box.length()));
  const std::size_t terms = 2 * std::max(cavity.q.size() - 1, far_terms) / step + 1;
  const std::size_t count = cavity.kappa.size();

  // cos(m·angle)·cos(m′·angle) is half the sum of the harmonics m + m′ and |m − m′|.
  ComplexVector products(triangle_size(count) * terms);
  for (std::size_t i = 0; i < cavity.modes.size(); ++i) {
    for (std::size_t j = 0; j < cavity.modes.size(); ++j) {
      const BoxMode &a = cavity.modes[i], &b = cavity.modes[j];
      if ((a.m + b.m) % step != 0) continue;
      for (const std::size_t p : {a.m + b.m, std::max(a.m, b.m) - std::min(a.m, b.m)}) {
        products[triangle_index(a.l, b.l) * terms + p / step] +=
            a.scale * b.scale / 2 * form.k(i, j);
      }
    }
  }

  const auto row = [&](double at, double* weights) {
    const double cosine = std::cos(box.angle(at)), sine = std::sin(box.angle(at));
    chebyshev_values(step == 1 ? cosine : 1 - 2 * sine * sine, terms, weights);
    const Reach reach = reach_at(cavity.plate, at);
    return ImageRow{sine * sine, -2 * std::log(2 * sine * rate * form.probe_radius), reach.low,
                    reach.high};
  };
  const auto column = [&](double given, Complex* entries) {
    const double at = std::isnan(given) ? cavity.plate.length : given;
    std::fill_n(entries, terms, 0);
    Vector along = cavity.kappa;
    for (std::size_t l = 0; l < count; ++l) {
      along[l] = std::cos(along[l] * (box.end - at));
      for (std::size_t other = 0; other <= l; ++other) {
        const Complex* own = &products[triangle_index(l, other) * terms];
        for (std::size_t p = 0; p < terms; ++p) entries[p] += along[l] * along[other] * own[p];
      }
    }
    // An image at the distance a·width/π gives −ln[(1 − e^{−a})²·4e^{−a}(sinh²(a/2) + sin²)]/4π.
    const double a[] = {std::min(2 * rate * (at - box.start), 60.0),
                        std::min(2 * rate * (box.end - at), 60.0)};
    double sinh_squared[2], decay[2];
    entries[0] += box.level_green(at, at);
    for (int i = 0; i < 2; ++i) {
      decay[i] = std::exp(-a[i]);
      const double rise = std::expm1(-a[i]), squared = rise * rise;
      sinh_squared[i] = squared / (4 * decay[i]);
      entries[0] -= (i == 0 ? wall : 1) * std::log(4 * squared * decay[i]) / (4 * pi);
    }
    if (box.shorted) entries[0] += wall_crowding(at, std::min(form.probe_radius, at));
    // The farther images of harmonic m form a geometric series.
    double near_start = wall, near_end = 1, ratio = wall;
    for (std::size_t m = 1; m <= far_terms; ++m) {
      near_start *= decay[0];
      near_end *= decay[1];
      ratio *= decay[0] * decay[1];
      const double half =
          ratio / (1 - ratio) * (2 + near_start + near_end) / (2 * pi * static_cast<double>(m));
      entries[0] += half;
      entries[2 * m / step] += half;
    }
    for (std::size_t p = 0; p < terms; ++p) entries[p] = form.square.ohms(entries[p]);
    entries[0] += form.probe_resistance;
    return ImageColumn{sinh_squared[0], sinh_squared[1]};
  };
  const ImageTerm images = box.shorted ? ImageTerm::short_and_open : ImageTerm::two_open;
  FeedMap{terms, images, form.square.ohms(1 / (4 * pi)), row, column}.fill(x, y, out);
}

/// Where the probe stands for each coordinate of part of an axis.
template <class Place>
Vector places_of(const Values& axis, Range part, Place&& place) {
  Vector places(part.size);
  axis.copy(part.begin, part.size, places.data());
  std::transform(places.begin(), places.end(), places.begin(), place);
  return places;
}

MapAxis axis_along(const RectangleModes& cavity, double radius, const Values& y, Range columns) {
  const CavityBox& box = cavity.box;
  const auto place = [&](double at) {
    return reach_at(cavity.plate, 0).holds(at) ? probe_y(cavity.plate.length, at, radius) : NAN;
  };
  // A full short is rough as far as the probe touches it.
  return {places_of(y, columns, place),
          2 * cavity.kappa.back(),
          {{{box.start, box.shorted ? radius : 0}}, {{box.end, box.end}}}};
}

MapAxis axis_across(const RectangleModes& cavity, const MapAxis& along, const Values& x,
                    Range rows) {
  const Rectangle& plate = cavity.plate;
  const double wall = cavity.box.width / 2;
  const auto place = [&](double at) { return reach_at(plate, at).holds(0) ? at : NAN; };
  MapAxis axis{places_of(x, rows, place), 2 * cavity.q.back(), {{{-wall, -wall}}, {{wall, wall}}}};
  if (cavity.strip) {
    double nearest = plate.length;
    for (const double at : along.places) nearest = std::min(nearest, at);
    const double half = *plate.short_width / 2;
    for (const double end : {plate.short_offset - half, plate.short_offset + half})
      axis.rough.push_back({{end, end}, nearest});
  }
  return axis;
}

}  // namespace

void map_rectangle(const RectangleModes& cavity, const FeedForm& form, const Values& x,
                   const Values& y, Complex* out) {
  const auto exact = [&](const Vector& at_x, const Vector& at_y, Complex* values) {
    map_modes(cavity, form, at_x, at_y, values);
    if (cavity.strip) add_strip_map(cavity, form, at_x, at_y, values);
  };
  parallel_tiles(
      {x.size(), y.size()}, {4096, 2048}, 1.5,
      [&](Range columns) { return axis_along(cavity, form.probe_radius, y, columns); },
      [&](const MapAxis& along, Range rows, Range columns) {
        interpolate_map(axis_across(cavity, along, x, rows), along, exact,
                        out + rows.begin * y.size() + columns.begin, y.size());
      });
}

}  // namespace pifa_fast::detail
