#include "radiation/sampled_fields.hpp"

#include "math/bessel.hpp"
#include "math/quadrature.hpp"
#include "radiation/moment_fields.hpp"
#include "radiation/peak.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t drives_together = 32;
constexpr std::size_t few_directions = 32;

/// About the origin, unless the currents' own middle gives a much shorter series.
SphereGrid sphere_round(const std::vector<Vec3>& points, double k, bool on_infinite_ground) {
  Box bounds{points.at(0), points[0]};
  for (const Vec3 point : points) bounds.include(point);
  Vec3 middle = bounds.middle();
  if (on_infinite_ground) middle[2] = 0;
  double from_origin = 0, from_middle = 0;
  for (const Vec3 point : points) {
    from_origin = std::max(from_origin, length(point));
    from_middle = std::max(from_middle, length(point - middle));
  }
  if (k * from_origin < 1.2 * k * from_middle + 2) return {k, {}, from_origin, on_infinite_ground};
  return {k, middle, from_middle, on_infinite_ground};
}

Vector intensities_of(const ComplexVector& e_theta, const ComplexVector& e_phi) {
  Vector found(e_theta.size());
  for (std::size_t i = 0; i < found.size(); ++i)
    found[i] = (std::norm(e_theta[i]) + std::norm(e_phi[i])) / (2 * free_space_impedance);
  return found;
}

}  // namespace

class SampledFields::Combination final : public Radiator {
 public:
  Combination(std::shared_ptr<const SampledFields> fields, ComplexVector weights)
      : fields_(std::move(fields)), weights_(std::move(weights)) {}

  void scattered(const Values& theta, const Values& phi, FieldOutput out) const override {
    const std::size_t count = out.e_theta.size;
    if (count > few_directions || count == 0) return series().scattered(theta, phi, out);
    // Steering asks every drive for the same few directions.
    Vector angles;
    for (const Values* each : {&theta, &phi}) {
      for (std::size_t i = 0; i < count; ++i) angles.push_back((*each)[each->size() == 1 ? 0 : i]);
    }
    const auto all = fields_->toward_.get(
        angles, [&] { return std::make_shared<Matrix>(fields_->toward(angles)); });
    for (std::size_t i = 0; i < 2 * count; ++i) {
      Complex sum = 0;
      for (std::size_t p = 0; p < weights_.size(); ++p)
        sum += weights_[p] * complex_row(*all, p)[i];
      (i < count ? out.e_theta : out.e_phi).data[i % count] = sum;
    }
  }
  void grid(const Values& theta, const Values& phi, FieldOutput out) const override {
    series().grid(theta, phi, out);
  }

  double power() const override {
    return watts_of(fields_->overlaps_.get([&] { return fields_->overlaps(); }), weights_);
  }

  Peak peak() const override {
    const auto measure = [&](std::vector<Spot>& spots) {
      Vector theta, phi;
      for (const Spot& spot : spots)
        theta.push_back(std::hypot(spot.a, spot.b)), phi.push_back(std::atan2(spot.b, spot.a));
      ComplexVector e_theta(spots.size()), e_phi(spots.size());
      series().scattered(theta, phi, {e_theta, e_phi});
      const Vector found = intensities_of(e_theta, e_phi);
      for (std::size_t i = 0; i < spots.size(); ++i) spots[i].intensity = found[i];
    };
    const auto measure_grid = [&](const Values& theta, const Values& phi) {
      ComplexVector e_theta(theta.size() * phi.size()), e_phi(e_theta.size());
      grid(theta, phi, {e_theta, e_phi});
      return intensities_of(e_theta, e_phi);
    };
    const SphereGrid& sphere = fields_->sphere_;
    return find_peak(
        {measure, sphere.k * fields_->diameter_, !sphere.on_infinite_ground, false, measure_grid},
        power());
  }

 private:
  const FieldSeries& series() const {
    return series_.get([&] {
      const Matrix& samples = fields_->samples_;
      // Real weights on whole rows read the memory in order.
      Matrix parts(2, weights_.size()), sums = Matrix::unwritten(2, samples.columns());
      for (std::size_t i = 0; i < weights_.size(); ++i)
        parts[0][i] = weights_[i].real(), parts[1][i] = weights_[i].imag();
      parallel_ranges(samples.columns(), 2048, 0.6 * static_cast<double>(weights_.size()),
                      [&](Range part) {
                        const MatrixBlock own = MatrixBlock(sums).columns_in(part);
                        for (std::size_t row = 0; row < 2; ++row)
                          std::fill_n(own[row], part.size, 0.0);
                        for_each_piece({0, weights_.size()}, 8, [&](Range some) {
                          add_product(own, 1, plain(ConstBlock(parts).columns_in(some)),
                                      ConstBlock(samples).rows_in(some).columns_in(part));
                        });
                      });
      Complex* sum = complex_row(sums, 0);
      for (std::size_t j = 0; j < samples.columns() / 2; ++j)
        sum[j] += Complex(-sums[1][2 * j + 1], sums[1][2 * j]);
      return FieldSeries(fields_->sphere_, sum);
    });
  }

  std::shared_ptr<const SampledFields> fields_;
  ComplexVector weights_;
  Lazy<FieldSeries> series_;
};

SampledFields::SampledFields(const CurrentShares& currents, double k, bool on_infinite_ground,
                             std::size_t drives, const std::function<Matrix(Range)>& amperes)
    : SampledFields({currents, k, on_infinite_ground},
                    sphere_round(currents.points, k, on_infinite_ground), drives, amperes) {}

SampledFields::SampledFields(const CurrentMoments& moments, SphereGrid sphere, std::size_t drives,
                             const std::function<Matrix(Range)>& amperes)
    : sphere_(sphere), diameter_(moments.bounds().diagonal()), samples_(drives, 2 * sphere.size()) {
  const MomentFields fields(moments, sphere);
  for_each_piece(
      {0, drives}, count_pieces(drives, count_pieces(drives, drives_together)), [&](Range some) {
        const std::vector<Matrix> found = moments.of(amperes(some));
        const std::size_t rings = fields.rings();
        parallel_ranges(some.size * rings, 8, fields.nanoseconds_a_ring(), [&](Range part) {
          for (std::size_t i = part.begin; i < part.end(); ++i)
            fields.write_ring(found[i / rings], i % rings,
                              complex_row(samples_, some.begin + i / rings));
        });
      });
}

std::shared_ptr<const Radiator> SampledFields::combined(ComplexVector weights) const {
  return std::make_shared<Combination>(shared_from_this(), std::move(weights));
}

Matrix SampledFields::toward(const Vector& angles) const {
  const std::size_t count = angles.size() / 2, steps = sphere_.count(), half = sphere_.half;
  const ResolvedAngles polar(angles, {0, count}), azimuth(angles, {count, count});
  const Matrix fit = sphere_.fit(),
               down = harmonics(polar, sphere_.terms(), sphere_.on_infinite_ground) * fit,
               round = harmonics(azimuth, sphere_.terms(), false) * fit;
  Matrix shares = Matrix::unwritten(sphere_.size() / 2, 2 * count);  // of each sample
  for (std::size_t n = 0; n < count; ++n) {
    const Vec3 unit{polar.sin[n] * azimuth.cos[n], polar.sin[n] * azimuth.sin[n], polar.cos[n]};
    const double phase = sphere_.k * dot(unit, sphere_.centre);
    const Complex to_origin(std::cos(phase), std::sin(phase));
    for (std::size_t i = 0; i <= half; ++i) {
      const double opposite = i % half == 0 ? 0 : down[n][steps - i];  // as in `unfolded`
      for (std::size_t j = 0; j < steps; ++j) {
        complex_row(shares, sphere_.index(0, i, j))[n] =
            to_origin *
            (down[n][i] * round[n][j] - opposite * round[n][j < half ? j + half : j - half]);
      }
    }
  }
  Matrix found(samples_.rows(), 4 * count);
  for (std::size_t c = 0; c < 2; ++c) {
    add_product(
        MatrixBlock(found).columns_in({2 * c * count, 2 * count}), 1,
        as_complex(plain(ConstBlock(samples_).columns_in({c * sphere_.size(), sphere_.size()}))),
        shares);
  }
  return found;
}

// The intensity has spherical harmonics up to about k·diameter. With the images it is even in cosθ.
Matrix SampledFields::overlaps() const {
  const std::size_t drives = samples_.rows(), count = sphere_.count();
  Vector theta, roots;
  for (const Node& node : gauss_legendre(rough_order(sphere_.k * diameter_) / 4 * 2 + 4)) {
    if (node.x < 0 && sphere_.on_infinite_ground) continue;
    theta.push_back(std::acos(node.x));
    roots.push_back(
        std::sqrt(node.weight * pi / static_cast<double>(count) / free_space_impedance));
  }
  Matrix to_nodes = harmonics({theta, {0, theta.size()}}, sphere_.terms(), false) * sphere_.fit();
  for (std::size_t i = 0; i < theta.size(); ++i) {
    for (std::size_t j = 0; j < count; ++j) to_nodes[i][j] *= roots[i];
  }
  Matrix form(drives, 2 * drives), weighted = Matrix::unwritten(drives, 2 * theta.size() * count);
  for (std::size_t component = 0; component < 2; ++component) {
    parallel_ranges(
        drives, 1, 0.2 * static_cast<double>(theta.size() * count * count), [&](Range one) {
          multiply_into(to_nodes, sphere_.unfolded(complex_row(samples_, one.begin), component), 0,
                        count, complex_row(weighted, one.begin), count);
        });
    const Matrix columns = transpose_of<Complex>(weighted);
    for (std::size_t p = 0; p < drives; ++p) {
      for (std::size_t j = 1; j < weighted.columns(); j += 2) weighted[p][j] = -weighted[p][j];
    }
    add_upper_product(form, 1, as_complex(plain(weighted)), columns);
  }
  for (std::size_t p = 0; p < drives; ++p) {
    for (std::size_t q = 0; q < p; ++q)
      complex_row(form, p)[q] = std::conj(complex_row(form, q)[p]);
  }
  return form;
}

double watts_of(const Matrix& form, const ComplexVector& weights) {
  double watts = 0;
  for (std::size_t p = 0; p < weights.size(); ++p) {
    const Complex row =
        std::inner_product(weights.begin(), weights.end(), complex_row(form, p), Complex());
    watts += weights[p].real() * row.real() + weights[p].imag() * row.imag();
  }
  return std::max(watts, 0.0);
}

}  // namespace pifa_fast::detail
