#pragma once

#include <cstddef>

namespace pifa_fast::detail {

/// For a large block that is about to be written whole. Where the system heeds it, that spares a
/// fault for each small page.
void ask_for_large_pages(void* memory, std::size_t bytes);

}  // namespace pifa_fast::detail
