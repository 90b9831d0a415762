// SPDX-License-Identifier: LGPL-2.1-or-later
// A DNG's balance and matrix, by the chapter on mapping camera colours in its specification.
#pragma once

#include "dng/read/tiff.h"
#include "raw/control/frame_params.h"

namespace bayerpacked::dng {

// From the first directory. Both are empty without the tags, and throw Error for senseless ones.
std::optional<raw::Balance> balance_in(const Directory& shot);
// From balanced camera RGB to linear sRGB, in the light of that balance or else in daylight.
std::optional<raw::Matrix> matrix_in(const Directory& shot, std::optional<raw::Balance> balance);

}  // namespace bayerpacked::dng
