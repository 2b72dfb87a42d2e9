# Defines the target Eigen3::Eigen: from an installed Eigen, else from the Python package cmeel-eigen.
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 CONFIG QUIET)
endif()

if(NOT TARGET Eigen3::Eigen)
  if(NOT Python_FOUND)
    find_package(Python QUIET COMPONENTS Interpreter)
  endif()
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c "import sys; print(*(p + '/cmeel.prefix' for p in sys.path), sep=';')"
    OUTPUT_VARIABLE python_prefixes OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET
  )
  find_package(Eigen3 CONFIG QUIET PATHS ${python_prefixes})
endif()

if(NOT TARGET Eigen3::Eigen)
  message(FATAL_ERROR
    "Eigen 3 was not found. Install it, run `pip install cmeel-eigen`, or set Eigen3_DIR.")
endif()
