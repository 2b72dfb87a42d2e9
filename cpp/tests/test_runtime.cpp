#include <future>

#include "check.hpp"
#include "runtime/stage.hpp"

using namespace pifa_fast;
using check::steps;

namespace {

const Antenna antenna{Semicircle{0.09}, 0.001};

std::vector<Complex> large_field(const Model& model) {
  std::vector<Complex> e_theta(70001), e_phi(e_theta.size());
  model.far_field(steps(0, 1.5, e_theta.size()), 0.3, 1e9, {e_theta, e_phi});
  return e_theta;
}

}  // namespace

TEST(values_follow_their_strides) {
  const std::vector<double> numbers = steps(0, 5, 6);
  const auto all = [](const Values& values) {
    std::vector<double> copied(values.size());
    values.copy(0, copied.size(), copied.data());
    return copied;
  };
  EXPECT(all(Values(&numbers[5], 3, -2)) == std::vector<double>{5, 3, 1});
  EXPECT(all(Values(numbers.data(), {{3, 1}, {2, 3}})) == std::vector<double>{0, 3, 1, 4, 2, 5});
  const Values repeated = Values(numbers.data(), 2).repeated(2, 2);
  EXPECT(all(repeated) == std::vector<double>{0, 0, 1, 1, 0, 0, 1, 1});
  EXPECT(all(repeated.unrepeated()) == std::vector<double>{0, 1});
}

TEST(the_hosts_threads_get_what_one_thread_gets) {
  const CavityModel model(antenna);
  std::vector<std::future<std::vector<Complex>>> futures;
  for (int i = 0; i < 3; ++i) {
    futures.push_back(std::async(std::launch::async, [&] { return large_field(model); }));
  }
  for (const auto& future : futures) future.wait();
  set_threads(1);
  const std::vector<Complex> expected = large_field(model);
  for (auto& future : futures) EXPECT(future.get() == expected);
}

TEST(a_check_that_throws_stops_a_long_call) {
  const ModalModel model(antenna, {20});
  const std::vector<double> frequency = steps(7e8, 8e8, 1000000);
  std::vector<double> power(frequency.size());
  const InterruptCheck interrupt([] { throw std::invalid_argument("stop"); });
  EXPECT(check::rejects("stop", [&] { model.radiated_power(frequency, power, Feed{0, 0.03}); }));
  EXPECT(power.back() == 0);
}

TEST(steps_share_one_bar_among_their_stages) {
  const auto is_at = [](const std::string& stage, double done) {
    return current_progress()->stage == stage && check::near(current_progress()->done, done, 1e-12);
  };
  {
    detail::Steps bands(2);
    bands.next();
    bands.next();
    detail::Steps parts(5);
    parts.next(1);
    {
      detail::Stage filling("filling", 4);
      detail::Steps hidden_steps(1);
      hidden_steps.next();
      const detail::Stage hidden("hidden", 1);
      filling.advance(2);
      EXPECT(is_at("filling", 0.55));
    }
    EXPECT(is_at("filling", 0.55));
    parts.next(4);
    detail::Stage sweeping("sweeping", 2);
    sweeping.advance();
    EXPECT(is_at("sweeping", 0.8));
  }
  EXPECT(!current_progress());
}
