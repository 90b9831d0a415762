// SPDX-License-Identifier: LGPL-2.1-or-later
// Picks the scalar, ORC or vector kernel for a pair of layouts.
#pragma once

#include "raw/rows/kernel.h"

namespace bayerpacked::raw {

// From any layout to a plain one. `junk_bits` lie below the sample in each word of the input.
std::unique_ptr<Kernel> make_unpack_kernel(const Frame& input, const Layout& output,
                                           unsigned junk_bits = 0, Path path = Path::fastest);

// From a plain layout to a lossless packed one.
std::unique_ptr<Kernel> make_pack_kernel(const Frame& input, const Layout& output,
                                         Path path = Path::fastest);

}  // namespace bayerpacked::raw
