# Compiles the given kernel files into `target` once for each instruction set of runtime/dispatch.hpp.
function(pifa_fast_add_kernels target)
  set(paths baseline)
  set(arch_baseline xsimd::default_arch)

  # Ask the compiler: CMAKE_SYSTEM_PROCESSOR names the host in some cross builds.
  include(CheckCXXSourceCompiles)
  check_cxx_source_compiles("
    #if !defined(__x86_64__) && !defined(_M_X64)
    #error
    #endif
    int main() {}" PIFA_FAST_TARGETS_X86)
  if(PIFA_FAST_TARGETS_X86)
    target_compile_definitions(${target} PRIVATE PIFA_FAST_X86_PATHS)
    list(APPEND paths avx2 avx512)
    set(arch_baseline xsimd::sse2)
    set(arch_avx2 xsimd::fma3<xsimd::avx2>)
    set(arch_avx512 xsimd::avx512dq)
    if(MSVC)
      set(flags_avx2 /arch:AVX2)
      set(flags_avx512 /arch:AVX512)
    else()
      set(flags_avx2 -mavx2 -mfma)
      set(flags_avx512 -mavx512f -mavx512cd -mavx512dq -mfma)
    endif()
  endif()

  foreach(path IN LISTS paths)
    set(objects ${target}_${path})
    add_library(${objects} OBJECT ${ARGN})
    pifa_fast_join_all(${objects})
    target_include_directories(${objects} PRIVATE cpp/src)
    target_include_directories(${objects} SYSTEM PRIVATE ${PIFA_FAST_XSIMD_DIR})
    target_compile_definitions(${objects} PRIVATE
      PIFA_FAST_PATH=${path} PIFA_FAST_PATH_${path} "PIFA_FAST_ARCH=${arch_${path}}")
    target_compile_options(${objects} PRIVATE ${flags_${path}} ${PIFA_FAST_FEWER_GUARDS})
    target_sources(${target} PRIVATE $<TARGET_OBJECTS:${objects}>)
  endforeach()
endfunction()
