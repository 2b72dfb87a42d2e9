#include "fullwave/response.hpp"

#include <stdexcept>

#include "math/dense.hpp"
#include "runtime/stage.hpp"

namespace pifa_fast::detail::fullwave {
namespace {

constexpr std::size_t block_size = EntryProduct::vectors, sample_count = 12, most_rounds = 100;

/// Spread over the band. Each round's lie between those of the rounds before.
Vector sample_wavenumbers(Interval span, std::size_t round) {
  const double shift = std::fmod(0.5 + 0.618034 * static_cast<double>(round), 1.0);
  Vector samples;
  for (double i = 0; i < sample_count; ++i)
    samples.push_back(span.at(std::cos(pi * (i + shift) / sample_count)));
  return samples;
}

/// Where `multiply_terms` puts a vector's product with a term of M.
std::size_t column_of(std::size_t vector, std::size_t term) {
  return term < entry_size ? vector * entry_size + term : term * block_size + vector;
}

void remove_part(Vector& from, const Vector& unit) {
  const double part = dot(from.data(), unit.data(), from.size());
  for (std::size_t i = 0; i < from.size(); ++i) from[i] -= part * unit[i];
}

double norm_of(const Vector& vector) {
  return std::sqrt(dot(vector.data(), vector.data(), vector.size()));
}

/// The impedance's error is the square of the current's. But a small cell's charge counts for
/// 1/(k·size)² more than its current.
double current_tolerance(const Mesh& mesh, double k) {
  return std::clamp(3e-2 * k * mesh.smallest_patch(), 1e-8, 3e-5);
}

}  // namespace

struct Response::Block {
  Range shapes;
  Matrix products;
};

// The factors turn what the equations leave over at some wavenumbers into new shapes, until two
// rounds in a row find none.
Response::Response(std::shared_ptr<const Mesh> mesh, const Band& band,
                   const std::vector<const Panel*>& panels, const BorderedFactors& factors)
    : mesh_(std::move(mesh)), band_(band) {
  const double tolerance = current_tolerance(*mesh_, band.span().low);
  std::vector<Block> blocks;
  Stage stage("sweeping", 10);
  for (std::size_t round = 0, idle = 0; idle < 2; ++round, stage.advance()) {
    if (round == most_rounds)
      throw std::runtime_error("the sweep has too many resonances to converge");
    Vector norms;
    Matrix errors = residuals(blocks, sample_wavenumbers(band.span(), round), norms);
    factors.solve(errors);
    const Matrix parts = errors.transposed();
    std::vector<Vector> vectors;
    for (std::size_t i = 0; i < parts.rows(); ++i) {
      Vector& vector = vectors.emplace_back(parts[i], parts[i] + parts.columns());
      const double scale = 1 / (round > 0 ? norms[i / 2] : std::max(norm_of(vector), 1e-300));
      for (double& value : vector) value *= scale;
    }
    const std::size_t before = shapes_.size();
    add_shapes(std::move(vectors), tolerance);
    idle = shapes_.size() > before ? 0 : idle + 1;
    if (idle == 0) blocks.push_back(project({before, shapes_.size() - before}, panels));
    check_interrupt();
  }
}

Matrix Response::residuals(const std::vector<Block>& blocks, const Vector& samples,
                           Vector& norms) const {
  const std::size_t ports = mesh_->ports.size(), size = shapes_.size();
  Matrix left(mesh_->functions, 2 * samples.size() * ports);
  std::vector<Matrix> mixes;
  for (const Block& block : blocks) mixes.emplace_back(block.products.columns(), left.columns());
  for (std::size_t s = 0, column = 0; s < samples.size(); ++s) {
    const ComplexVector solved = amplitudes(samples[s]),
                        weights = band_.term_weights(*mesh_, samples[s]);
    for (std::size_t port = 0; port < ports; ++port, ++column) {
      const Complex* own = solved.data() + port * size;
      norms.push_back(std::sqrt(squared_norm({own, own + size})));
      for (const Entry& entry : mesh_->ports[port])
        complex_row(left, entry.row)[column] += entry.value;
      for (std::size_t n = 0; n < blocks.size(); ++n) {
        for (std::size_t b = 0; b < blocks[n].shapes.size; ++b) {
          for (std::size_t term = 0; term < weights.size(); ++term) {
            complex_row(mixes[n], column_of(b, term))[column] =
                own[blocks[n].shapes.begin + b] * weights[term];
          }
        }
      }
    }
  }
  for (std::size_t n = 0; n < blocks.size(); ++n) left.add(-1, blocks[n].products * mixes[n]);
  return left;
}

void Response::add_shapes(std::vector<Vector> vectors, double tolerance) {
  for (Vector& vector : vectors) {
    for (const Vector& shape : shapes_) remove_part(vector, shape);
  }
  for (std::size_t count = 0; count < block_size && shapes_.size() < mesh_->functions; ++count) {
    Vector norms;
    for (const Vector& vector : vectors) norms.push_back(norm_of(vector));
    const auto largest = std::max_element(norms.begin(), norms.end());
    // A block costs the same however full it is.
    if (!(*largest > (count == 0 ? tolerance : tolerance / 30))) return;
    Vector shape = vectors[static_cast<std::size_t>(largest - norms.begin())];
    for (const Vector& other : shapes_) remove_part(shape, other);
    const double norm = norm_of(shape);
    for (double& value : shape) value /= norm;
    for (Vector& vector : vectors) remove_part(vector, shape);
    shapes_.push_back(std::move(shape));
  }
}

Response::Block Response::project(Range added, const std::vector<const Panel*>& panels) {
  const std::size_t functions = mesh_->functions, terms = term_count(*mesh_);
  Vector values(functions * block_size);
  for (std::size_t b = 0; b < added.size; ++b) {
    for (std::size_t i = 0; i < functions; ++i)
      values[i * block_size + b] = shapes_[added.begin + b][i];
  }
  Block block{added, multiply_terms(*mesh_, panels, values)};
  Matrix all(shapes_.size(), functions);
  for (std::size_t i = 0; i < shapes_.size(); ++i)
    std::copy(shapes_[i].begin(), shapes_[i].end(), all[i]);
  const Matrix projected = all * block.products;
  for (std::size_t b = 0; b < added.size; ++b) {
    for (std::size_t i = 0; i <= added.begin + b; ++i) {
      for (std::size_t term = 0; term < terms; ++term)
        terms_.push_back(projected[i][column_of(b, term)]);
    }
    Vector& drive = drives_.emplace_back();
    for (const Sparse& port : mesh_->ports) {
      drive.push_back(0);
      for (const Entry& entry : port)
        drive.back() += entry.value * shapes_[added.begin + b][entry.row];
    }
  }
  return block;
}

ComplexVector Response::amplitudes(double k) const {
  const std::size_t size = shapes_.size();
  const ComplexVector weights = band_.term_weights(*mesh_, k);
  Vector re, im;
  for (const Complex& weight : weights) re.push_back(weight.real()), im.push_back(weight.imag());
  ComplexVector matrix(size * size), columns;
  const double* term = terms_.data();
  for (std::size_t i = 0; i < size; ++i) {
    for (std::size_t j = 0; j <= i; ++j, term += weights.size()) {
      matrix[i * size + j] =
          matrix[j * size + i] = {dot(term, re.data(), re.size()), dot(term, im.data(), im.size())};
    }
  }
  for (std::size_t port = 0; port < mesh_->ports.size(); ++port) {
    for (const Vector& drive : drives_) columns.push_back(drive[port]);
  }
  if (size > 0) solve_columns(size, matrix, columns);
  return columns;
}

ComplexVector Response::admittance(double k) const {
  const std::size_t ports = mesh_->ports.size(), size = shapes_.size();
  const ComplexVector solved = amplitudes(k);
  ComplexVector siemens(ports * ports);
  for (std::size_t n = 0; n < siemens.size(); ++n) {
    for (std::size_t i = 0; i < size; ++i)
      siemens[n] += drives_[i][n / ports] * solved[n % ports * size + i];
    siemens[n] /= ohms_of_unit(k);
  }
  return siemens;
}

ComplexVector Response::currents(double k, const ComplexVector& volts) const {
  const ComplexVector solved = amplitudes(k);
  ComplexVector amperes(mesh_->functions);
  for (std::size_t i = 0; i < shapes_.size(); ++i) {
    Complex amplitude = 0;
    for (std::size_t port = 0; port < volts.size(); ++port) {
      amplitude += volts[port] * solved[port * shapes_.size() + i] / ohms_of_unit(k);
    }
    for (std::size_t f = 0; f < amperes.size(); ++f) amperes[f] += amplitude * shapes_[i][f];
  }
  return amperes;
}

}  // namespace pifa_fast::detail::fullwave
