// SPDX-License-Identifier: LGPL-2.1-or-later
// One frame as a DNG.
#pragma once

#include "dng/metadata.h"
#include "dng/tile_coder.h"

namespace bayerpacked::dng {

// The frame that an uncompressed file holds: little-endian words of the samples' own depth, or
// bytes.
raw::Frame stored_frame(const raw::Frame& input, const raw::Crop& crop);

// Enough for any metadata, without compression and with it.
size_t largest_file(const raw::Frame& stored);
size_t largest_file(const Tiles& tiles);

// These return the file's size. The reader's output is a stored_frame().
size_t write(raw::RowLoop& reader, const raw::Source& source, const Metadata& metadata,
             std::span<uint8_t> room);
size_t write(const raw::Frame& stored, const Tiles& tiles, const Metadata& metadata,
             std::span<uint8_t> room);

}  // namespace bayerpacked::dng
