#include "bindings.hpp"

void pifa_fast::bindings::bind_runtime(py::module_& module) {
  module.def("set_threads", &set_threads, "count"_a);
  module.def("get_threads", &get_threads);
  module.def("set_simd", &set_simd, "name"_a);
  module.def("get_simd", &get_simd);
  module.def("available_simd", &available_simd);
  module.def("set_memory_limit", &set_memory_limit, "size"_a);
  module.def("get_memory_limit", &get_memory_limit);
  module.def("set_compression", &set_compression, "when"_a);
  module.def("set_progress_display", &set_progress_display, "display"_a);
  module.def("build_info", [] {
    const BuildInfo info = build_info();
    return py::dict("version"_a = info.version, "compiler"_a = info.compiler,
                    "xsimd"_a = info.xsimd);
  });
}
