// A host that factorises with an Eigen of its own, which aligns memory otherwise than ours.
#include <Eigen/LU>
#include <pifa_fast/pifa_fast.hpp>

int main() {
  const Eigen::MatrixXcd twice = 2 * Eigen::MatrixXcd::Identity(24, 24);
  const Eigen::PartialPivLU<Eigen::MatrixXcd> factors(twice);
  const pifa_fast::ModalModel model({pifa_fast::Rectangle{0.074, 0.148}, 0.001});
  const double by_openems = 985.9e6;
  const bool right = factors.determinant() == std::exp2(24) &&
                     std::abs(model.resonance().frequency / by_openems - 1) < 0.005;
  return right ? 0 : 1;
}
