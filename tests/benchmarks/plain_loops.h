// SPDX-License-Identifier: LGPL-2.1-or-later
// What one would write without vector code, for the compiler to do its best with.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace bench {

// Unpacks whole groups of an RGGB row to the top of 16-bit words. May read 4 bytes past them.
using PlainLoop = void (*)(const uint8_t* row, size_t width, bool odd_row, uint16_t* out);

PlainLoop plain_loop_for(std::string_view layout);
// The same, compiled for a CPU without a vector unit.
PlainLoop loop_without_vectors_for(
    std::string_view layout);  // NOLINT(readability-redundant-declaration)

}  // namespace bench
