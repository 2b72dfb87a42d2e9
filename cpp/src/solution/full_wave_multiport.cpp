#include "board/pifa_solver.hpp"
#include "models/model_access.hpp"
#include "solution/multiport.hpp"

namespace pifa_fast::detail {
namespace {

/// It holds its own responses, since the model keeps only those of its latest feeds.
class FullWaveMultiport : public Multiport {
 public:
  FullWaveMultiport(const FullWaveModel& model, const Feed& feed, Between band) {
    description_ = {1, 1, true, model.whole_sphere(), model.warnings()};
    const double top = ModelAccess::checked(model, band.high, feed);
    responses_ =
        ModelAccess::pifa_solver(model).fed(feed, model.mesh_frequency(top)).responses(band);
    append_warnings(description_.warnings, model.warnings(feed, top));
  }

  ComplexVector immittance(const Values& frequency) const override {
    ComplexVector siemens(frequency.size());
    parallel_ranges(siemens.size(), 8, 4e4, [&](Range part) {
      for (std::size_t i = part.begin; i < part.end(); ++i) {
        const double k = wavenumber(frequency[i]);
        siemens[i] = response(k).admittance(k)[0];
      }
    });
    return siemens;
  }

  void far_field(const ComplexVector& drive, double frequency, const Values& theta,
                 const Values& phi, FieldOutput out) const override {
    sources(drive, wavenumber(frequency), out.e_theta.size)->scattered(theta, phi, out);
  }

  void pattern(const ComplexVector& drive, double frequency, const Values& theta, const Values& phi,
               FieldOutput out) const override {
    sources(drive, wavenumber(frequency), out.e_theta.size)->grid(theta, phi, out);
  }

  AntennaPowers powers(const ComplexVector& drive, double frequency) const override {
    const double k = wavenumber(frequency);
    return {response(k).radiator(k, drive)->power(), response(k).losses(k, drive)};
  }

 private:
  const fullwave::Response& response(double k) const {
    auto found = responses_.begin();
    while (k > (*found)->span().high) ++found;
    return **found;
  }

  std::shared_ptr<const Radiator> sources(const ComplexVector& volts, double k,
                                          std::size_t directions) const {
    return response(k).radiator(k, volts, directions);
  }

  std::vector<std::shared_ptr<const fullwave::Response>> responses_;
};

}  // namespace

MultiportPointer full_wave_multiport(const FullWaveModel& model, const Feed& feed, Between band) {
  return std::make_shared<FullWaveMultiport>(model, feed, band);
}

}  // namespace pifa_fast::detail
