// SPDX-License-Identifier: LGPL-2.1-or-later
// The kernels for a CPU without a vector unit.
#pragma once

#include "raw/rows/kernel.h"

namespace bayerpacked::raw {

std::unique_ptr<Kernel> make_scalar_unpacker(const Frame& input, const Layout& output,
                                             unsigned junk_bits);
std::unique_ptr<Kernel> make_scalar_packer(const Frame& input, const Layout& output);

}  // namespace bayerpacked::raw
