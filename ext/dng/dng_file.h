// SPDX-License-Identifier: LGPL-2.1-or-later
// One plain frame as an uncompressed DNG.
#pragma once

#include "dng/metadata.h"
#include "raw/format/source.h"

namespace bayerpacked::dng {

// Enough for any metadata.
size_t largest_file(const raw::Frame& frame);

// Returns the file's size.
size_t write(const raw::Frame& frame, const raw::Source& source, const Metadata& metadata,
             std::span<uint8_t> room);

}  // namespace bayerpacked::dng
