#include <algorithm>

#include "radiation/radiate.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {
namespace {

constexpr std::size_t piece = 20 * pack_multiple;  // its inputs stay in the first-level cache

/// Takes any count: what does not fill a pack goes through padded copies.
void radiate_any_count(const Spectrum& spectrum, FieldAtAngles job) {
  const std::size_t rest = job.count % pack_multiple, whole = job.count - rest;
  job.count = whole;
  if (whole > 0) spectrum.evaluate(job);
  if (rest == 0) return;

  double theta[pack_multiple] = {}, phi[pack_multiple] = {}, stretch[pack_multiple] = {};
  double e_theta[2 * pack_multiple], e_phi[2 * pack_multiple];
  std::copy_n(job.theta + whole, rest, theta);
  std::copy_n(job.phi + whole, rest, phi);
  if (job.stretch) std::copy_n(job.stretch + whole, rest, stretch);
  spectrum.evaluate(FieldAtAngles{theta,
                                  phi,
                                  job.stretch ? stretch : nullptr,
                                  pack_multiple,
                                  job.scale,
                                  {job.out.factor_re, job.out.factor_im, e_theta, e_phi}});
  std::copy_n(e_theta, 2 * rest, job.out.e_theta + 2 * whole);
  std::copy_n(e_phi, 2 * rest, job.out.e_phi + 2 * whole);
}

}  // namespace

void radiate_scattered(const Source& source, const Values& theta, const Values& phi,
                       const Values& frequency, FieldOutput out) {
  const Spectrum& spectrum = *source.spectrum;
  const bool sweep = frequency.size() != 1;
  const double scale = wavenumber(sweep ? 1 : frequency[0]) / spectrum.top();
  const Complex factor = sweep ? 1 : source.field_factor(frequency[0]);

  parallel_ranges(out.e_theta.size, 16 * piece, spectrum.nanoseconds(), [&](Range task) {
    double theta_scratch[piece], phi_scratch[piece], frequency_scratch[piece];
    for_each_piece(task, piece, [&](Range part) {
      const double* hertz =
          sweep ? frequency.read(part.begin, part.size, frequency_scratch) : nullptr;
      Complex* e_theta = out.e_theta.data + part.begin;
      Complex* e_phi = out.e_phi.data + part.begin;
      radiate_any_count(spectrum, {theta.read(part.begin, part.size, theta_scratch),
                                   phi.read(part.begin, part.size, phi_scratch), hertz, part.size,
                                   scale, projection(factor, e_theta, e_phi)});
      Complex own_factor;
      for (std::size_t i = 0; sweep && i < part.size; ++i) {
        if (i == 0 || hertz[i] != hertz[i - 1]) own_factor = source.field_factor(hertz[i]);
        e_theta[i] *= own_factor;
        e_phi[i] *= own_factor;
      }
    });
  });
}

Field radiate_toward(const Source& source, double theta, double phi, double frequency) {
  Field field;
  radiate_any_count(*source.spectrum,
                    {&theta, &phi, nullptr, 1, wavenumber(frequency) / source.spectrum->top(),
                     projection(source.field_factor(frequency), &field.e_theta, &field.e_phi)});
  return field;
}

void radiate_each_frequency(const std::function<ScatteredField(double)>& field_at,
                            const Values& theta, const Values& phi, const Values& frequency,
                            FieldOutput out) {
  const Values unrepeated = frequency.unrepeated();
  std::vector<double> distinct(unrepeated.size());
  unrepeated.copy(0, distinct.size(), distinct.data());
  std::sort(distinct.begin(), distinct.end());
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  if (distinct.size() == 1) return field_at(distinct[0])(theta, phi, out);

  std::vector<std::vector<std::size_t>> places(distinct.size());
  for (std::size_t i = 0; i < frequency.size(); ++i) {
    const auto found = std::lower_bound(distinct.begin(), distinct.end(), frequency[i]);
    places[static_cast<std::size_t>(found - distinct.begin())].push_back(i);
  }
  const double cost = 2e5 * static_cast<double>(distinct.size());
  run_tasks(distinct.size(), cost, [&](std::size_t group) {
    const ScatteredField field = field_at(distinct[group]);
    for_each_piece({0, places[group].size()}, piece, [&](Range part) {
      const std::size_t* place = places[group].data() + part.begin;
      double thetas[piece], phis[piece];
      Complex e_theta[piece], e_phi[piece];
      for (std::size_t i = 0; i < part.size; ++i) {
        thetas[i] = theta[theta.size() == 1 ? 0 : place[i]];
        phis[i] = phi[phi.size() == 1 ? 0 : place[i]];
      }
      field({thetas, part.size}, {phis, part.size}, {{e_theta, part.size}, {e_phi, part.size}});
      for (std::size_t i = 0; i < part.size; ++i) {
        out.e_theta.data[place[i]] = e_theta[i];
        out.e_phi.data[place[i]] = e_phi[i];
      }
    });
  });
}

}  // namespace pifa_fast::detail
