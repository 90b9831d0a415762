// SPDX-License-Identifier: LGPL-2.1-or-later
// What a DNG's tags say of its frame, in the terms of the frame meta.
#pragma once

#include "dng/read/image.h"
#include "raw/control/frame_metadata.h"
#include "raw/control/shot_metadata.h"

namespace bayerpacked::dng {

// A tag that makes no sense is left out, since the samples are good without it.
struct Description {
  using Fraction = std::pair<int32_t, int32_t>;

  // `depth` is that of the frame's format.
  Description(const Image& image, unsigned depth);

  raw::FrameMetadata frame;
  raw::ShotMetadata shot;
  std::optional<Fraction> frame_rate;
  std::optional<Fraction> exposure_seconds;
  uint32_t iso_speed = 0;
  uint32_t orientation = 1;  // TIFF's, from 1 to 8
  // As the file has them, so perhaps not in UTF-8.
  std::string make;
  std::string model;
  std::string artist;
  std::string date;

  std::string faults;  // why tags were left out
};

}  // namespace bayerpacked::dng
