#include "compressed/outside_fields.hpp"

namespace pifa_fast::detail::compressed {
namespace {

// Their potentials stay in the cache, and need no new pages.
constexpr std::size_t targets_together = 192;
// Im G is smooth everywhere, so one of its rows stands for so many.
constexpr std::size_t imaginary_step = 3;

/// The targets share out the mesh's wavenumbers, so that the skeleton holds for all of them. No two
/// have the same: a large node's skeleton would fit a few wavenumbers, and miss those between.
double trial_wavenumber(std::size_t support, double top) {
  constexpr double golden = 0.6180339887498949;
  return top * std::sqrt(std::fmod(golden * static_cast<double>(support + 1), 1.0));
}

/// In a field of charges, the potentials of the total charge would dwarf the rest. So each row
/// loses its mean, and one more row holds the total.
class OutsideGram {
 public:
  OutsideGram(Vector weights, bool of_charges)
      : weights_(std::move(weights)),
        shares_(weights_.size()),
        gram_(weights_.size(), weights_.size()),
        all_squares_(dot(weights_.data(), weights_.data(), weights_.size())),
        of_charges_(of_charges) {
    for (std::size_t j = 0; j < weights_.size(); ++j)
      shares_[j] = weights_[j] * weights_[j] / all_squares_;
  }

  void add(std::array<Matrix, green_parts>& parts, const Vector& row_weights) {
    const Matrix &statics = parts[static_part], &real = parts[real_part],
                 &imaginary = parts[imaginary_part];
    const std::size_t count = statics.rows(),
                      waves = count_pieces(imaginary.rows(), imaginary_step);
    Matrix rows = Matrix::unwritten(count + waves, weights_.size());
    parallel_ranges(count, 16 * imaginary_step, 2 * static_cast<double>(weights_.size()),
                    [&](Range some) {
                      for (std::size_t i = some.begin; i < some.end(); ++i) {
                        if (waves > 0)
                          add_multiple(parts[static_part][i], 1, real[i], weights_.size());
                        weigh(statics[i], row_weights[i], rows[i]);
                        if (waves > 0 && i % imaginary_step == 0)
                          weigh(imaginary[i], imaginary_step * row_weights[i],
                                rows[count + i / imaginary_step]);
                      }
                    });
    add_upper_product(gram_, 1, transposed(rows), rows);
    has_rows_ |= count > 0;
  }

  Matrix finished() && {
    double trace = 0;
    for (std::size_t j = 0; j < weights_.size(); ++j) trace += gram_[j][j];
    const double of_total = of_charges_ && has_rows_ ? std::max(trace, 1.0) / all_squares_ : 0;
    for (std::size_t j = 0; j < weights_.size(); ++j)
      add_multiple(gram_[j], of_total * weights_[j], weights_.data(), weights_.size());
    return std::move(gram_);
  }

 private:
  void weigh(const double* row, double weight, double* to) const {
    const double mean = of_charges_ ? dot(row, shares_.data(), shares_.size()) : 0;
    for (std::size_t j = 0; j < weights_.size(); ++j)
      to[j] = (row[j] - mean) * weight * weights_[j];
  }

  Vector weights_, shares_;
  Matrix gram_;
  double all_squares_;
  bool of_charges_, has_rows_ = false;
};

}  // namespace

std::vector<Matrix> outside_grams(const Sources& sources, const StaticGreen& green,
                                  const Selection& inputs, const Targets& targets,
                                  const std::vector<Vector>& weights) {
  const std::size_t fields = inputs.size();
  const double top = wavenumber(sources.mesh.fineness.frequency);
  std::vector<OutsideGram> grams;
  for (std::size_t f = 0; f < fields; ++f) {
    Vector own;
    for (const std::size_t i : inputs[f]) own.push_back(weights[f][i]);
    grams.emplace_back(std::move(own), sources.fields[f].holds_charges());
  }
  const ColumnSupports columns(sources, inputs);
  const std::vector<std::size_t> supports = sources.supports_of(targets.sources);
  std::vector<std::size_t> next(fields);
  for_each_piece({0, supports.size()}, targets_together, [&](Range some) {
    Selection rows(fields);
    std::vector<Vector> row_weights(fields);
    for (std::size_t f = 0; f < fields; ++f) {
      for (std::size_t& n = next[f]; n < targets.sources[f].size(); ++n) {
        const std::size_t i = targets.sources[f][n];
        if (sources.fields[f].sources[i].support > supports[some.end() - 1]) break;
        rows[f].push_back(i);
        row_weights[f].push_back(weights[f][i] * std::sqrt(targets.counts[f][n]));
      }
    }
    GreenBlocks seen = green.blocks(
        rows, columns, [&](std::size_t support) { return trial_wavenumber(support, top); });
    for (std::size_t f = 0; f < fields; ++f) grams[f].add(seen[f], row_weights[f]);
  });
  std::vector<Matrix> found;
  for (OutsideGram& gram : grams) found.push_back(std::move(gram).finished());
  return found;
}

}  // namespace pifa_fast::detail::compressed
