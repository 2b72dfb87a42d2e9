#include "bindings.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace pifa_fast::bindings;
  module.doc() = "The private C++ core of pifa_fast.";
  bind_runtime(module);
  bind_math(module);
  bind_antenna(module);
  bind_field(module);
  bind_formulas(module);
  bind_models(module);
  bind_full_wave(module);
  bind_structure(module);
  bind_moment_matrices(module);
  bind_free_form(module);
  bind_stored(module);
  bind_array(module);
  bind_circuit(module);
}
