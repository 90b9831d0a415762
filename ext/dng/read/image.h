// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds a DNG's raw image, and checks that the file holds all of it.
#pragma once

#include "dng/read/tiff.h"
#include "raw/control/sensor_view.h"
#include "raw/jpeg/stream.h"

namespace bayerpacked::dng {

// A strip is a tile as wide as the image.
struct Tile {
  size_t left;
  size_t top;
  size_t width;  // these two without what hangs over the image's edges
  size_t height;
  raw::Bytes bytes{};
  unsigned bits = 0;  // that an uncompressed sample takes up
};

// It refers to the file's bytes. Its samples are at most 8 for each of those, so a caller may
// allocate by its size.
struct Image {
  // Throws Unsupported or Error.
  explicit Image(raw::Bytes file);

  // The frame for samples that have no bits set but these. Its depth is at least `least_depth`.
  [[nodiscard]] raw::Frame frame_for(unsigned used_bits, unsigned least_depth = 0) const;

  std::vector<Directory> directories;  // the first describes the shot
  Directory own;
  unsigned bits = 0;   // BitsPerSample
  raw::Frame frame{};  // in bytes, or else in the words of the depth that the tags suggest
  raw::SensorCrop active_area;
  size_t tile_width = 0;
  std::vector<Tile> tiles;
  std::vector<raw::jpeg::Stream> streams;  // one for each tile, or none if they are uncompressed
};

constexpr Tag kLinearisationTable{50712, "LinearizationTable"};
constexpr Tag kWhiteLevel{50717, "WhiteLevel"};

}  // namespace bayerpacked::dng
