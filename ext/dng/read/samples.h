// SPDX-License-Identifier: LGPL-2.1-or-later
// Takes the samples out of a DNG's strips or tiles.
#pragma once

#include "dng/read/image.h"
#include "raw/jpeg/decoder.h"
#include "raw/rows/row_loop.h"

namespace bayerpacked::dng {

// For one thread.
class SampleReader {
 public:
  // Writes one of `bands` shares of the image's frame, whose words are little-endian, and returns
  // every bit that is set in a sample of it. Throws Error for a damaged JPEG.
  unsigned read(const Image& image, const raw::Target& target, size_t band = 0, size_t bands = 1);

 private:
  unsigned read_plain(const Image& image, const raw::Target& target, size_t band, size_t bands);
  unsigned read_jpeg(const Image& image, const raw::Target& target, size_t band, size_t bands);

  raw::jpeg::Decoder decoder_;
  std::vector<uint16_t> row_;
};

}  // namespace bayerpacked::dng
