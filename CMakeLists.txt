cmake_minimum_required(VERSION 3.20)

file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(pifa_fast VERSION ${version} LANGUAGES CXX)

option(PIFA_FAST_PYTHON "Build the module pifa_fast._core" OFF)
option(PIFA_FAST_TESTS "Build the C++ tests" OFF)
option(PIFA_FAST_WERROR "Make compiler warnings errors" OFF)
option(PIFA_FAST_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(PIFA_FAST_UNITY "Compile each folder as one file: quicker when fresh, slower after a change" ON)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES AND CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

if(MSVC)
  add_compile_options(/utf-8)
else()
  # Fused multiply-adds occur only where a kernel asks for them.
  add_compile_options(-ffp-contract=off -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-psabi)
  if(PIFA_FAST_WERROR)
    add_compile_options(-Werror)
  endif()
endif()

if(PIFA_FAST_PYTHON)
  find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
endif()
find_package(Threads REQUIRED)
include(cpp/cmake/xsimd.cmake)
include(cpp/cmake/eigen.cmake)
include(cpp/cmake/sanitizers.cmake)
include(cpp/cmake/simd_paths.cmake)
include(cpp/cmake/unity.cmake)

add_library(pifa_fast STATIC
  cpp/src/runtime/quotas.cpp
  cpp/src/runtime/dispatch.cpp
  cpp/src/runtime/errors.cpp
  cpp/src/runtime/large_pages.cpp
  cpp/src/runtime/parallel.cpp
  cpp/src/runtime/stage.cpp
  cpp/src/runtime/thread_count.cpp
  cpp/src/runtime/views.cpp
  cpp/src/math/bessel.cpp
  cpp/src/math/chebyshev.cpp
  cpp/src/math/dense.cpp
  cpp/src/math/matrix.cpp
  cpp/src/math/peaks.cpp
  cpp/src/math/pivoted_columns.cpp
  cpp/src/math/products.cpp
  cpp/src/math/quadrature.cpp
  cpp/src/math/roots.cpp
  cpp/src/math/sparse_rows.cpp
  cpp/src/math/symmetric_factors.cpp
  cpp/src/math/symmetric_rows.cpp
  cpp/src/math/tile_factors.cpp
  cpp/src/math/trig_integrals.cpp
  cpp/src/shapes/even_map.cpp
  cpp/src/shapes/feed_map.cpp
  cpp/src/shapes/footprint.cpp
  cpp/src/shapes/mode.cpp
  cpp/src/shapes/outline.cpp
  cpp/src/shapes/panels.cpp
  cpp/src/shapes/rectangle.cpp
  cpp/src/shapes/rectangle_cavity.cpp
  cpp/src/shapes/rectangle_map.cpp
  cpp/src/shapes/rectangle_statics.cpp
  cpp/src/shapes/rim_moments.cpp
  cpp/src/shapes/semicircle.cpp
  cpp/src/shapes/semicircle_cavity.cpp
  cpp/src/shapes/strip_map.cpp
  cpp/src/radiation/radiating_currents.cpp
  cpp/src/radiation/radiation_rows.cpp
  cpp/src/radiation/current_moments.cpp
  cpp/src/radiation/dipoles.cpp
  cpp/src/radiation/field_series.cpp
  cpp/src/radiation/moment_fields.cpp
  cpp/src/radiation/sampled_fields.cpp
  cpp/src/radiation/field.cpp
  cpp/src/radiation/grid.cpp
  cpp/src/radiation/intensity.cpp
  cpp/src/radiation/meridians.cpp
  cpp/src/radiation/mirror.cpp
  cpp/src/radiation/peak.cpp
  cpp/src/radiation/power.cpp
  cpp/src/radiation/rectangle_spectrum.cpp
  cpp/src/radiation/scattered.cpp
  cpp/src/radiation/semicircle_spectrum.cpp
  cpp/src/radiation/spectrum.cpp
  cpp/src/section/bar_section.cpp
  cpp/src/section/edge_section.cpp
  cpp/src/section/section_field.cpp
  cpp/src/planar/arrangement.cpp
  cpp/src/planar/delaunay.cpp
  cpp/src/planar/outline.cpp
  cpp/src/planar/thinning.cpp
  cpp/src/mesh/bends.cpp
  cpp/src/mesh/cells.cpp
  cpp/src/mesh/chords.cpp
  cpp/src/mesh/coats.cpp
  cpp/src/mesh/conductors.cpp
  cpp/src/mesh/copper.cpp
  cpp/src/mesh/crossings.cpp
  cpp/src/mesh/edge_runs.cpp
  cpp/src/mesh/edges.cpp
  cpp/src/mesh/face.cpp
  cpp/src/mesh/foil_limits.cpp
  cpp/src/mesh/grading.cpp
  cpp/src/mesh/infill.cpp
  cpp/src/mesh/joint_losses.cpp
  cpp/src/mesh/layers.cpp
  cpp/src/mesh/line_current.cpp
  cpp/src/mesh/mesh.cpp
  cpp/src/mesh/metal_planes.cpp
  cpp/src/mesh/open_edges.cpp
  cpp/src/mesh/patches.cpp
  cpp/src/mesh/piece.cpp
  cpp/src/mesh/plan.cpp
  cpp/src/mesh/polygon.cpp
  cpp/src/mesh/rows.cpp
  cpp/src/mesh/sheet_faces.cpp
  cpp/src/mesh/sizing.cpp
  cpp/src/mesh/sketch.cpp
  cpp/src/mesh/spreading.cpp
  cpp/src/mesh/stitching.cpp
  cpp/src/mesh/tiles.cpp
  cpp/src/mesh/volume_basis.cpp
  cpp/src/mesh/voxel_columns.cpp
  cpp/src/mesh/wall_images.cpp
  cpp/src/mesh/wires.cpp
  cpp/src/integrals/pair_means.cpp
  cpp/src/dielectric/projection.cpp
  cpp/src/dielectric/slices.cpp
  cpp/src/dielectric/log_means.cpp
  cpp/src/dielectric/slab_green.cpp
  cpp/src/dielectric/wall_elements.cpp
  cpp/src/dielectric/prism_green.cpp
  cpp/src/dielectric/box_green.cpp
  cpp/src/dielectric/neumann_green.cpp
  cpp/src/dielectric/energy.cpp
  cpp/src/dielectric/heat_kernel.cpp
  cpp/src/dielectric/volume_coupling.cpp
  cpp/src/fullwave/band.cpp
  cpp/src/fullwave/currents.cpp
  cpp/src/fullwave/dense_operator.cpp
  cpp/src/fullwave/dense_solver.cpp
  cpp/src/fullwave/equations.cpp
  cpp/src/fullwave/memory.cpp
  cpp/src/fullwave/operator.cpp
  cpp/src/fullwave/reduced_equations.cpp
  cpp/src/fullwave/panels.cpp
  cpp/src/fullwave/radiating_factors.cpp
  cpp/src/fullwave/panel_products.cpp
  cpp/src/fullwave/response.cpp
  cpp/src/fullwave/solver.cpp
  cpp/src/fullwave/statics.cpp
  cpp/src/fullwave/stored_solver.cpp
  cpp/src/fullwave/sweep.cpp
  cpp/src/fullwave/wave_nodes.cpp
  cpp/src/fullwave/weight_table.cpp
  cpp/src/compressed/cavities.cpp
  cpp/src/compressed/cluster_tree.cpp
  cpp/src/compressed/compressed_operator.cpp
  cpp/src/compressed/compression.cpp
  cpp/src/compressed/front_factors.cpp
  cpp/src/compressed/fronts.cpp
  cpp/src/compressed/green.cpp
  cpp/src/compressed/kernels.cpp
  cpp/src/compressed/local_terms.cpp
  cpp/src/compressed/outside_fields.cpp
  cpp/src/compressed/skeletons.cpp
  cpp/src/compressed/solver.cpp
  cpp/src/compressed/sources.cpp
  cpp/src/compressed/targets.cpp
  cpp/src/structure/assembly.cpp
  cpp/src/structure/connections.cpp
  cpp/src/structure/drawn_parts.cpp
  cpp/src/structure/gap_warnings.cpp
  cpp/src/structure/merging.cpp
  cpp/src/structure/moment_matrices.cpp
  cpp/src/structure/outline_checks.cpp
  cpp/src/structure/refusal.cpp
  cpp/src/structure/snapping.cpp
  cpp/src/structure/solver_ladder.cpp
  cpp/src/structure/parts.cpp
  cpp/src/structure/structure.cpp
  cpp/src/freeform/annealing.cpp
  cpp/src/freeform/edge_reactions.cpp
  cpp/src/freeform/fold.cpp
  cpp/src/freeform/goal.cpp
  cpp/src/freeform/raster.cpp
  cpp/src/freeform/retuning.cpp
  cpp/src/freeform/tableau.cpp
  cpp/src/freeform/window.cpp
  cpp/src/board/board_layout.cpp
  cpp/src/board/full_wave_model.cpp
  cpp/src/board/mounted_pifa.cpp
  cpp/src/board/pifa_solver.cpp
  cpp/src/board/plate.cpp
  cpp/src/board/resistance_peak.cpp
  cpp/src/board/sampled_map.cpp
  cpp/src/models/cavity_model.cpp
  cpp/src/models/fringing.cpp
  cpp/src/models/line_model.cpp
  cpp/src/models/line_network.cpp
  cpp/src/models/matching.cpp
  cpp/src/models/modal_model.cpp
  cpp/src/models/modal_solver.cpp
  cpp/src/models/modal_system.cpp
  cpp/src/models/model.cpp
  cpp/src/models/resonance.cpp
  cpp/src/models/rim_model.cpp
  cpp/src/models/slot_formulas.cpp
  cpp/src/models/slots.cpp
  cpp/src/array/array.cpp
  cpp/src/array/coupled_ports.cpp
  cpp/src/array/coupling.cpp
  cpp/src/array/factor.cpp
  cpp/src/array/factor_samples.cpp
  cpp/src/array/layout.cpp
  cpp/src/array/power.cpp
  cpp/src/array/radiators.cpp
  cpp/src/circuit/load.cpp
  cpp/src/circuit/part_search.cpp
  cpp/src/circuit/sampled_two_port.cpp
  cpp/src/circuit/two_port.cpp
  cpp/src/solution/array_multiport.cpp
  cpp/src/solution/full_wave_multiport.cpp
  cpp/src/solution/power_budget.cpp
  cpp/src/solution/solution.cpp
  cpp/src/solution/structure_multiport.cpp
  cpp/src/solution/terminated_ports.cpp
)
add_library(pifa_fast::pifa_fast ALIAS pifa_fast)
target_compile_features(pifa_fast PUBLIC cxx_std_17)
target_include_directories(pifa_fast
  PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/cpp/include> PRIVATE cpp/src)
target_include_directories(pifa_fast SYSTEM PRIVATE ${PIFA_FAST_XSIMD_DIR})
target_link_libraries(pifa_fast PRIVATE Threads::Threads $<BUILD_INTERFACE:Eigen3::Eigen>)
target_compile_definitions(pifa_fast PRIVATE
  PIFA_FAST_VERSION="${PROJECT_VERSION}"
  PIFA_FAST_COMPILER="${CMAKE_CXX_COMPILER_ID} ${CMAKE_CXX_COMPILER_VERSION}"
)
pifa_fast_join_folders(pifa_fast)
# It must be the first to include Eigen, and takes as long as a whole folder.
set_source_files_properties(cpp/src/math/dense.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
pifa_fast_add_kernels(pifa_fast
  cpp/src/math/chebyshev_kernels.simd.cpp
  cpp/src/math/spline_kernels.simd.cpp
  cpp/src/math/update_kernels.simd.cpp
  cpp/src/math/tile_kernels.simd.cpp
  cpp/src/math/matrix_kernels.simd.cpp
  cpp/src/shapes/map_kernels.simd.cpp
  cpp/src/radiation/current_kernels.simd.cpp
  cpp/src/radiation/field_kernels.simd.cpp
  cpp/src/mesh/spreading_kernels.simd.cpp
  cpp/src/integrals/static_kernels.simd.cpp
  cpp/src/integrals/wave_kernels.simd.cpp
  cpp/src/integrals/entry_kernels.simd.cpp
  cpp/src/compressed/green_kernels.simd.cpp
  cpp/src/freeform/tableau_kernels.simd.cpp
  cpp/src/models/line_kernels.simd.cpp
  cpp/src/models/modal_kernels.simd.cpp
  cpp/src/array/factor_kernels.simd.cpp
  cpp/src/array/pair_kernels.simd.cpp
  cpp/src/circuit/part_kernels.simd.cpp
)

if(PIFA_FAST_PYTHON)
  find_package(pybind11 CONFIG REQUIRED)
  pybind11_add_module(_core NO_EXTRAS
    cpp/bindings/antenna.cpp
    cpp/bindings/array.cpp
    cpp/bindings/calling.cpp
    cpp/bindings/circuit.cpp
    cpp/bindings/field.cpp
    cpp/bindings/formulas.cpp
    cpp/bindings/free_form.cpp
    cpp/bindings/full_wave.cpp
    cpp/bindings/math.cpp
    cpp/bindings/models.cpp
    cpp/bindings/module.cpp
    cpp/bindings/moment_matrices.cpp
    cpp/bindings/runtime.cpp
    cpp/bindings/shortcut.cpp
    cpp/bindings/stored.cpp
    cpp/bindings/structure.cpp
  )
  pifa_fast_join_folders(_core)
  target_include_directories(_core PRIVATE cpp/src)
  target_link_libraries(_core PRIVATE pifa_fast)
  if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")  # hidden visibility leaves the standard library's
    target_link_options(_core PRIVATE
      LINKER:--version-script=${PROJECT_SOURCE_DIR}/cpp/bindings/exports.map)
  endif()
  if(SKBUILD)
    install(TARGETS _core DESTINATION pifa_fast)
  endif()
endif()

include(cpp/cmake/install.cmake)

if(PIFA_FAST_TESTS)
  enable_testing()
  add_subdirectory(cpp/tests)
endif()
