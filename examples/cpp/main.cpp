// A host program with threads of its own: the coupling of two antennas against their spacing.
#include <cstdio>
#include <future>
#include <pifa_fast/pifa_fast.hpp>
#include <vector>

namespace pf = pifa_fast;

int main() {
  pf::set_threads(1);  // the library now starts no thread
  const pf::ModalModel model({pf::Rectangle{0.028, 0.05}, 0.002});
  const pf::Feed feed{0, 0.008};
  const double frequency = model.resonance(feed).frequency;

  const auto s21_db = [&](double spacing) {
    std::vector<pf::Complex> z(4);
    pf::impedance_matrix(model, feed, {{0, 0}, {spacing, 0}}, frequency, z);
    return 20 * std::log10(std::abs(100.0 * z[1] / ((z[0] + 50.0) * (z[3] + 50.0) - z[1] * z[2])));
  };
  const std::vector<double> spacings{0.07, 0.1, 0.2, 0.4};
  std::vector<std::future<double>> results;
  for (const double spacing : spacings) {
    results.push_back(std::async(std::launch::async, s21_db, spacing));
  }

  std::printf("resonance %.0f MHz\n", frequency / 1e6);
  bool same = true;
  for (std::size_t i = 0; i < spacings.size(); ++i) {
    const double result = results[i].get();
    std::printf("%3.0f mm apart: S21 = %.1f dB\n", 1e3 * spacings[i], result);
    same = same && result == s21_db(spacings[i]);  // which thread computes changes nothing
  }
  return same ? 0 : 1;
}
