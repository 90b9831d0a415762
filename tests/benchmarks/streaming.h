// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace bench {

// Copies whole, aligned cache lines with stores that bypass the cache, where the CPU has them.
void stream_copy(const uint8_t* source, size_t bytes, uint8_t* target);

}  // namespace bench
