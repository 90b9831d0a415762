// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/writer.h"

#include <cmath>

namespace bayerpacked::raw {
namespace {

YuvWeights weights(int offset, double red, double blue, double green = 0) {
  const auto q15 = [](double value) { return static_cast<int16_t>(std::lround(value * 32768)); };
  return {static_cast<int16_t>((offset << kCodeBits) + kHalfStep), q15(green), q15(red), q15(blue)};
}

}  // namespace

Writer8 make_writer8(const PictureFormat& format, const Matrix& matrix, Transfer transfer) {
  const bool is_rgb = format.pixels == Pixels::rgb32 || format.pixels == Pixels::rgb24;
  const double red = format.red_in_luma;
  const double blue = format.blue_in_luma;
  const double luma = format.full_range ? 1 : 219.0 / 255;
  constexpr int kPixelsSummed = 4;
  const double chroma = (format.full_range ? 1 : 224.0 / 255) / 2 / kPixelsSummed;
  return {format, make_colour_transform(matrix, transfer, is_rgb),
          weights(format.full_range ? 0 : 16, red * luma, blue * luma, (1 - red - blue) * luma),
          weights(128, -chroma * red / (1 - blue), chroma),
          weights(128, chroma, -chroma * blue / (1 - red))};
}

Writer8 with_colours_exchanged(Writer8 writer) {
  std::swap(writer.colour.rows[0], writer.colour.rows[2]);
  for (MatrixRow& row : writer.colour.rows)
    std::swap(row.of_red, row.of_blue);
  for (YuvWeights* sum : {&writer.luma, &writer.blue_chroma, &writer.red_chroma})
    std::swap(sum->of_red, sum->of_blue);
  return writer;
}

}  // namespace bayerpacked::raw
