# AddressSanitizer and UBSan, with GCC or Clang.
if(PIFA_FAST_SANITIZE)
  set(sanitizers -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
  # At -O1 the unrolled field kernels alone take minutes to compile.
  add_compile_options(-Og -g1 ${sanitizers})
  add_compile_definitions(_GLIBCXX_ASSERTIONS)
  add_link_options(${sanitizers})

  # xsimd and Eigen inline thousands of references and temporaries, and guarding each takes most of
  # the time. AddressSanitizer still checks every load and store there.
  set(PIFA_FAST_FEWER_GUARDS
    -fno-sanitize-address-use-after-scope -fno-sanitize=null,alignment,pointer-overflow,object-size,vptr)
  set_source_files_properties(cpp/src/math/dense.cpp
    PROPERTIES COMPILE_OPTIONS "${PIFA_FAST_FEWER_GUARDS}")
endif()
