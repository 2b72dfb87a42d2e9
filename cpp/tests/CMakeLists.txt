add_executable(pifa_fast_tests
  main.cpp
  test_array.cpp
  test_cavity_model.cpp
  test_circuit.cpp
  test_free_form.cpp
  test_quotas.cpp
  test_full_wave_model.cpp
  test_large_jobs.cpp
  test_line_model.cpp
  test_modal_model.cpp
  test_part_search.cpp
  test_polygons.cpp
  test_released_api.cpp
  test_runtime.cpp
  test_sampled_fields.cpp
  test_solution.cpp
  test_structure.cpp
  test_dielectric.cpp
)
target_include_directories(pifa_fast_tests PRIVATE ../src)
target_link_libraries(pifa_fast_tests PRIVATE pifa_fast::pifa_fast Threads::Threads)
add_test(NAME pifa_fast_tests COMMAND pifa_fast_tests)

# The alignment is what AVX would give the host's Eigen, on any processor.
add_executable(eigen_host eigen_host.cpp)
target_compile_definitions(eigen_host PRIVATE EIGEN_MAX_ALIGN_BYTES=32)
target_link_libraries(eigen_host PRIVATE pifa_fast::pifa_fast Eigen3::Eigen)
add_test(NAME eigen_host COMMAND eigen_host)

if(CMAKE_NM)
  add_test(NAME private_symbols COMMAND ${CMAKE_COMMAND} -DNM=${CMAKE_NM}
    -DLIBRARY=$<TARGET_FILE:pifa_fast> -P ${CMAKE_CURRENT_SOURCE_DIR}/private_symbols.cmake)
endif()
