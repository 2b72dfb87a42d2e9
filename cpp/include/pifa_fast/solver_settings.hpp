// How the full-wave solver may store its matrix. Both settings hold for the whole process, and for
// meshes that are made afterwards.
#pragma once

#include <string>

namespace pifa_fast {

/// The bytes that one solve may take. A job that would need more is refused. 0 restores the
/// default: nine tenths of the machine's memory, or of its container's.
void set_memory_limit(double bytes);
double get_memory_limit();

/// "auto" compresses the matrix of a large mesh. "always" and "never" serve to compare the two.
void set_compression(const std::string& when);
std::string get_compression();

}  // namespace pifa_fast
