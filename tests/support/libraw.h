// SPDX-License-Identifier: LGPL-2.1-or-later
// LibRaw as a second opinion on layouts and files.
#pragma once

#include <libraw/libraw.h>

#include <memory>
#include <optional>

#include "support/oracle.h"
#include "support/test.h"

namespace test {

struct LibRawLayout {
  size_t stride;
  unsigned flags;
};

// How open_bayer() must be given a layout, if it reads it. It tells layouts apart by their size.
inline std::optional<LibRawLayout> libraw_layout(const std::string& layout, size_t width) {
  const Name name("rggb" + layout);
  const size_t row = name.row_bytes(width);
  if (layout == "10p")
    return LibRawLayout{(row + 7) / 8 * 8, 1};
  if (name.packing == "be")
    return LibRawLayout{row, 1};
  if (layout == "10cru" || layout == "10msb" || layout == "12msb" || layout.empty() ||
      name.packing == "le")
    return LibRawLayout{row, 0};
  return std::nullopt;
}

inline void libraw_unpack(LibRaw& reader, uint8_t* bytes, size_t width, size_t height,
                          LibRawLayout layout) {
  reader.recycle();
  CHECK_EQ(reader.open_bayer(bytes, layout.stride * height, width, height, 0, 0, 0, 0, 0,
                             LIBRAW_OPENBAYER_RGGB, 0, layout.flags, 0),
           static_cast<int>(LIBRAW_SUCCESS));
  CHECK_EQ(reader.unpack(), static_cast<int>(LIBRAW_SUCCESS));
}

inline std::unique_ptr<LibRaw> libraw_open(Bytes& file) {
  auto reader = std::make_unique<LibRaw>();
  CHECK_EQ(reader->open_buffer(file.data(), file.size()), static_cast<int>(LIBRAW_SUCCESS));
  CHECK_EQ(reader->unpack(), static_cast<int>(LIBRAW_SUCCESS));
  return reader;
}

inline std::vector<uint16_t> libraw_samples(const LibRaw& reader) {
  const libraw_image_sizes_t& sizes = reader.imgdata.sizes;
  CHECK(reader.imgdata.rawdata.raw_image != nullptr);
  std::vector<uint16_t> samples;
  for (size_t y = 0; y < sizes.raw_height; y++) {
    const uint16_t* row = reader.imgdata.rawdata.raw_image + y * sizes.raw_pitch / 2;
    samples.insert(samples.end(), row, row + sizes.raw_width);
  }
  return samples;
}

}  // namespace test
