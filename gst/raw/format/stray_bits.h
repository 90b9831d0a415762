// SPDX-License-Identifier: LGPL-2.1-or-later
// Words whose samples do not lie where their label says.
#pragma once

#include "raw/format/source.h"

namespace bayerpacked::raw {

// From a few hundred words within the crop: the sample-shift that would fit, if some have bits
// above the declared depth and `junk_bits`.
std::optional<unsigned> fitting_shift(const Frame& frame, const Crop& crop, unsigned junk_bits,
                                      const Source& source);

}  // namespace bayerpacked::raw
