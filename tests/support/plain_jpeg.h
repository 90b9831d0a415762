// SPDX-License-Identifier: LGPL-2.1-or-later
// A slow reader of one-component lossless JPEG, straight from ITU T.81.
#pragma once

#include "support/oracle.h"

namespace test {

// A grey image of the file's precision.
Image read_lossless_jpeg(const Bytes& file);

}  // namespace test
