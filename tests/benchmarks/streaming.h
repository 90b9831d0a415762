// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <cstddef>
#include <cstdint>

namespace bench {

// Copies whole, aligned cache lines with stores that bypass the cache, where the CPU has them.
void stream_copy(const uint8_t* source, size_t bytes, uint8_t* target);

// Reads every cache line of one and writes every line of the other, in step. `target` is aligned,
// and may be overshot by a line.
void read_and_write(const uint8_t* source, size_t source_bytes, uint8_t* target,
                    size_t target_bytes);

}  // namespace bench
