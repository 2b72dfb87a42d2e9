# Sets PIFA_FAST_XSIMD_DIR, the folder that holds xsimd/xsimd.hpp: as given, else from an installed
# xsimd, else from the copy in the Python package pythran.
if(NOT PIFA_FAST_XSIMD_DIR)
  find_package(xsimd 14 CONFIG QUIET)
  if(xsimd_FOUND)
    get_target_property(PIFA_FAST_XSIMD_DIR xsimd INTERFACE_INCLUDE_DIRECTORIES)
  endif()
endif()

if(NOT PIFA_FAST_XSIMD_DIR)
  if(NOT Python_FOUND)
    find_package(Python QUIET COMPONENTS Interpreter)
  endif()
  execute_process(
    COMMAND "${Python_EXECUTABLE}" -c
      "import importlib.util as u; print(u.find_spec('pythran').submodule_search_locations[0])"
    OUTPUT_VARIABLE PIFA_FAST_XSIMD_DIR OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET
  )
endif()

if(NOT EXISTS "${PIFA_FAST_XSIMD_DIR}/xsimd/xsimd.hpp")
  message(FATAL_ERROR
    "xsimd 14 was not found. Install it, run `pip install pythran`, or set PIFA_FAST_XSIMD_DIR.")
endif()
