// What arrays and solutions need of a model beyond its public calls.
#pragma once

#include "pifa_fast/full_wave_model.hpp"
#include "pifa_fast/modal_model.hpp"
#include "radiation/spectrum.hpp"

namespace pifa_fast::detail {

struct ModelAccess {
  static double checked(const Model& model, double frequency, const Feed& feed) {
    return model.checked_top(frequency, feed);
  }
  static Source source(const RimModel& model, double frequency, const Feed& feed) {
    return model.solve_source(checked(model, frequency, feed), feed);
  }
  static std::shared_ptr<const ModalSolver> solver(const ModalModel& model) {
    return model.solver_;
  }
  static const fullwave::PifaSolver& pifa_solver(const FullWaveModel& model) {
    return *model.solver_;
  }
  /// Of a model that is pinned to one mesh.
  static std::shared_ptr<const fullwave::Solver> pinned(const FullWaveModel& model) {
    return model.pinned_;
  }
  static FullWaveModel pinned_to(FullWaveModel model,
                                 std::shared_ptr<const fullwave::Solver> solver,
                                 double mesh_frequency) {
    model.pinned_ = std::move(solver), model.pinned_frequency_ = mesh_frequency;
    return model;
  }
};

}  // namespace pifa_fast::detail
