# Fails if LIBRARY holds a symbol that a host's Eigen or xsimd could hold too.
execute_process(COMMAND ${NM} -g ${LIBRARY} OUTPUT_VARIABLE symbols COMMAND_ERROR_IS_FATAL ANY)
if(NOT symbols MATCHES "pifa_fast_eigen")
  message(FATAL_ERROR "The library's own Eigen is not among its symbols")
endif()
if(symbols MATCHES "[^\n]*5(Eigen|xsimd)[^\n]*")
  message(FATAL_ERROR "A third party's symbol is public: ${CMAKE_MATCH_0}")
endif()
