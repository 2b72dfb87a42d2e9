// A rectangle's impedance map. Along x, all but the nearest images is a series in cos(p·angle).
#include <algorithm>

#include "math/chebyshev.hpp"
#include "shapes/feed_map.hpp"
#include "shapes/outline.hpp"
#include "shapes/rectangle_cavity.hpp"

namespace pifa_fast::detail {
namespace {

constexpr double fade = 23;  // e^−fade ends a series

/// Where the probe stands for a column's y. A column off the plate gets some place on it.
double column_place(const RectangleModes& cavity, const FeedForm& form, double y) {
  const double length = cavity.plate.length;
  return reach_at(cavity.plate, 0).holds(y) ? probe_y(length, y, form.probe_radius) : length;
}

/// g and the modes' part of φᵀKφ.
void map_modes(const RectangleModes& cavity, const FeedForm& form, const Values& x, const Values& y,
               Complex* out) {
  const Box& box = cavity.box;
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
    const double at = column_place(cavity, form, given);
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
    for (std::size_t p = 0; p < terms; ++p) {
      entries[p] = form.scale * Complex(-entries[p].imag(), entries[p].real());
    }
    return ImageColumn{sinh_squared[0], sinh_squared[1]};
  };
  const ImageTerm images = box.shorted ? ImageTerm::short_and_open : ImageTerm::two_open;
  FeedMap{terms, images, form.scale / (4 * pi), row, column}.fill(x, y, out);
}

/// Adds the rest of φᵀKφ: Σ_n H_n·w_n, where H_n is a strip current's potential and
/// w_n = Σ K_nn′H_n′ + 2Σ K_ni ψ_i. Both are series in cos(m·angle) that fade as e^{−mπy/width}.
class StripMap {
 public:
  StripMap(const RectangleModes& cavity, const FeedForm& form, const Values& y)
      : cavity_(cavity),
        form_(form),
        currents_(cavity.strip->currents()),
        along_(cavity.kappa.size()) {
    std::size_t terms = 1;
    for (std::size_t j = 0; j < y.size(); ++j) {
      terms = std::max(terms, terms_at(column_place(cavity, form, y[j])));
    }
    const Matrix harmonics = cavity.strip->harmonics(terms);
    Matrix mixing(3 * currents_, currents_);
    for (std::size_t n = 0; n < currents_; ++n) {
      mixing[3 * n][n] = 1;
      for (std::size_t other = 0; other < currents_; ++other) {
        const Complex entry = coupling(n, cavity.modes.size() + other);
        mixing[3 * n + 1][other] = entry.real();
        mixing[3 * n + 2][other] = entry.imag();
      }
    }
    series_ = mixing * harmonics;
  }

  void add(const Values& x, const Values& y, Range rows, Range columns, Complex* out) const {
    const Matrix weights = row_weights(x, rows);
    Matrix table(weights.columns(), block), sums(weights.rows(), block);
    for_each_piece(columns, block, [&](Range part) {
      double places[block];
      std::size_t terms = 1;
      for (std::size_t j = 0; j < part.size; ++j) {
        places[j] = column_place(cavity_, form_, y[part.begin + j]);
        terms = std::max(terms, terms_at(places[j]));
      }
      fill_table(places, part.size, terms, table);
      dispatch([&](auto path) {
        multiply_rows(path, {weights[0], weights.rows(), along_ + terms, weights.stride(), table[0],
                             table.stride(), sums[0], block, sums.stride()});
      });
      for (std::size_t i = 0; i < rows.size; ++i) {
        double re[block] = {}, im[block] = {};
        for (std::size_t n = 3 * i * currents_; n < 3 * (i + 1) * currents_; n += 3) {
          for (std::size_t j = 0; j < block; ++j) {
            re[j] += sums[n][j] * sums[n + 1][j];
            im[j] += sums[n][j] * sums[n + 2][j];
          }
        }
        Complex* line = out + (rows.begin + i) * y.size() + part.begin;
        for (std::size_t j = 0; j < part.size; ++j) {
          const bool too_close = terms_at(places[j]) == 0 && !std::isnan(line[j].real());
          line[j] += too_close ? at_point({x[rows.begin + i], places[j]}) : Complex(re[j], im[j]);
        }
      }
    });
  }

 private:
  static constexpr std::size_t block = RowProduct::padding;

  Complex coupling(std::size_t current, std::size_t other) const {
    return Complex(0, form_.scale) * form_.k(cavity_.modes.size() + current, other);
  }

  /// 0 so near the strip's line that the series is too long.
  std::size_t terms_at(double y) const {
    const double reach = 0.8 * fade / pi * cavity_.box.width;
    return 4096 * y > reach ? static_cast<std::size_t>(reach / y) + 2 : 0;
  }

  /// For each row H_n, Re w_n and Im w_n, over cos κ_l(end − y) and then the harmonics' Y_m(y).
  Matrix row_weights(const Values& x, Range rows) const {
    Matrix weights(rows.size * series_.rows(), along_ + series_.columns());
    Vector cosines(std::max(series_.columns(), cavity_.q.size()));
    for (std::size_t i = 0; i < rows.size; ++i) {
      chebyshev_values(std::cos(cavity_.box.angle(x[rows.begin + i])), cosines.size(),
                       cosines.data());
      const std::size_t first = i * series_.rows();
      for (std::size_t n = 0; n < series_.rows(); ++n) {
        double* line = weights[first + n] + along_;
        for (std::size_t m = 0; m < series_.columns(); ++m) line[m] = series_[n][m] * cosines[m];
      }
      for (std::size_t n = 0; n < currents_; ++n) {
        for (std::size_t j = 0; j < cavity_.modes.size(); ++j) {
          const BoxMode& mode = cavity_.modes[j];
          const Complex entry = 2 * mode.scale * cosines[mode.m] * coupling(n, j);
          weights[first + 3 * n + 1][mode.l] += entry.real();
          weights[first + 3 * n + 2][mode.l] += entry.imag();
        }
      }
    }
    return weights;
  }

  // Y_m = (1 + e^{2q·start})·(e^{−qy} + e^{−q(2·end − y)})/(mπ(1 − e^{−2q·length})), q = mπ/width
  void fill_table(const double* y, std::size_t count, std::size_t terms, Matrix& table) const {
    const Box& box = cavity_.box;
    const double rate = pi / box.width;
    double direct[block], reflected[block], direct_step[block], reflected_step[block];
    for (std::size_t j = 0; j < count; ++j) {
      for (std::size_t l = 0; l < along_; ++l) {
        table[l][j] = std::cos(cavity_.kappa[l] * (box.end - y[j]));
      }
      table[along_][j] = box.level_green(y[j], 0);
      direct[j] = direct_step[j] = std::exp(-rate * y[j]);
      reflected[j] = reflected_step[j] = std::exp(-rate * (2 * box.end - y[j]));
    }
    // Faded terms become exact zeros, since subnormal numbers are slow.
    const auto next = [](double value, double step) { return value > 1e-30 ? value * step : 0; };
    const double wall_step = std::exp(2 * rate * box.start);
    const double trip_step = std::exp(-2 * rate * box.length());
    double wall = 1, trip = 1;
    for (std::size_t m = 1; m < terms; ++m) {
      wall = next(wall, wall_step);
      trip = next(trip, trip_step);
      const double factor = (1 + wall) / (pi * static_cast<double>(m) * (1 - trip));
      for (std::size_t j = 0; j < count; ++j) {
        table[along_ + m][j] = factor * (direct[j] + reflected[j]);
        direct[j] = next(direct[j], direct_step[j]);
        reflected[j] = next(reflected[j], reflected_step[j]);
      }
    }
  }

  Complex at_point(Point at) const {
    const Vector values = cavity_.values_at(at);
    const std::size_t modes = cavity_.modes.size();
    Complex sum = 0;
    for (std::size_t n = 0; n < currents_; ++n) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        sum += (i < modes ? 2 : 1) * values[modes + n] * values[i] * coupling(n, i);
      }
    }
    return sum;
  }

  const RectangleModes& cavity_;
  const FeedForm& form_;
  std::size_t currents_, along_;
  Matrix series_;  // [(H_n, Re w_n, Im w_n), m]
};

}  // namespace

void map_rectangle(const RectangleModes& cavity, const FeedForm& form, const Values& x,
                   const Values& y, Complex* out) {
  map_modes(cavity, form, x, y, out);
  if (!cavity.strip) return;
  const StripMap strip(cavity, form, y);
  parallel_tiles({x.size(), y.size()}, {16, 1024}, 50,
                 [&](Range rows, Range columns) { strip.add(x, y, rows, columns, out); });
}

}  // namespace pifa_fast::detail
