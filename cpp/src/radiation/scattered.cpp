#include "radiation/field_kernels.hpp"
#include "radiation/radiate.hpp"
#include "runtime/parallel.hpp"

namespace pifa_fast::detail {

void radiate_scattered(const Source& source, const Values& theta, const Values& phi,
                       const Values& frequency, FieldOutput out) {
  const Spectrum& spectrum = *source.spectrum;
  const bool sweep = frequency.size() != 1;
  const double scale = wavenumber(sweep ? 1 : frequency[0]) / spectrum.top();
  const Complex factor = sweep ? 1 : source.field_factor(frequency[0]);

  parallel_ranges(out.e_theta.size, 8192, spectrum.nanoseconds(), [&](Range task) {
    Block block;
    Block::Column theta_scratch, phi_scratch, frequency_scratch;
    dispatch([&](auto path) {
      for_each_piece(task, Block::capacity, [&](Range part) {
        const double* thetas = theta.read(part.begin, part.size, theta_scratch);
        const double* phis = phi.read(part.begin, part.size, phi_scratch);
        const double* hertz =
            sweep ? frequency.read(part.begin, part.size, frequency_scratch) : nullptr;
        Complex* e_theta = out.e_theta.data + part.begin;
        Complex* e_phi = out.e_phi.data + part.begin;
        double* raw_theta = reinterpret_cast<double*>(e_theta);
        double* raw_phi = reinterpret_cast<double*>(e_phi);

        load_directions(path, thetas, phis, scale, block, part.size);
        for (std::size_t i = 0; sweep && i < part.size; ++i) {
          block.sx[i] *= hertz[i];
          block.sy[i] *= hertz[i];
        }
        spectrum.evaluate(block, part.size,
                          {thetas + part.size, phis + part.size, raw_theta, raw_phi});
        project_field(path, block, part.size, factor.real(), factor.imag(), raw_theta, raw_phi);
        Complex own_factor;
        for (std::size_t i = 0; sweep && i < part.size; ++i) {
          if (i == 0 || hertz[i] != hertz[i - 1]) own_factor = source.field_factor(hertz[i]);
          e_theta[i] *= own_factor;
          e_phi[i] *= own_factor;
        }
      });
    });
  });
}

}  // namespace pifa_fast::detail
