// xsimd, in a namespace of our own. The linker keeps one copy of each inline function, and a
// host's xsimd may be of another version or for other instructions.
#pragma once

#define xsimd pifa_fast_xsimd
// GCC 12 warns of the deliberately undefined registers inside its own AVX-512 intrinsics.
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#include <xsimd/xsimd.hpp>
#pragma GCC diagnostic pop
#else
#include <xsimd/xsimd.hpp>
#endif
#undef xsimd

namespace xsimd = pifa_fast_xsimd;
