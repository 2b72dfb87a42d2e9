add_executable(pifa_fast_tests
  main.cpp
  test_array.cpp
  test_cavity_model.cpp
  test_large_jobs.cpp
  test_line_model.cpp
  test_modal_model.cpp
  test_runtime.cpp
)
target_link_libraries(pifa_fast_tests PRIVATE pifa_fast::pifa_fast Threads::Threads)
add_test(NAME pifa_fast_tests COMMAND pifa_fast_tests)
