// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/picture/mosaic.h"

namespace bayerpacked::raw {
namespace {

// About the first and last pixel themselves, which keeps the Bayer order.
ptrdiff_t mirrored(ptrdiff_t position, ptrdiff_t size) {
  if (position >= 0 && position < size)
    return position;
  const ptrdiff_t period = std::max<ptrdiff_t>(2 * (size - 1), 1);
  position = std::abs(position) % period;
  return position < size ? position : period - position;
}

}  // namespace

Mosaic::Mosaic(RowLoop& reader, size_t band, const MosaicKernels& kernels, ptrdiff_t rows,
               bool roots)
    : reader_(reader),
      band_(band),
      kernels_(kernels),
      roots_(roots),
      width_(static_cast<ptrdiff_t>(reader.output().width)),
      words_(1, width_ + static_cast<ptrdiff_t>(kWriteSlack)),
      halves_{Ring(rows, pairs()), Ring(rows, pairs())} {
  for (ptrdiff_t step = 0; step < 2 * kBorderPairs; step++) {
    for (const ptrdiff_t x : {-1 - step, width_ + step})
      reflections_.emplace_back(x, mirrored(x, width_));
  }
}

void Mosaic::start_frame(const Source& source, const Tone& tone) {
  source_ = &source;
  const float white = kWhite * (roots_ ? 32768.0F : 1.0F);
  for (size_t row = 0; row < 2; row++) {
    levels_.at(row) = {static_cast<uint16_t>(tone.black),
                       {tone.gains.at(row)[0] * white, tone.gains.at(row)[1] * white},
                       tone.ceiling * white,
                       roots_};
  }
}

void Mosaic::read(ptrdiff_t y) {
  Lane* words = words_.row();
  reader_.read_row(*source_, mirrored(y, static_cast<ptrdiff_t>(reader_.output().height)), band_,
                   reinterpret_cast<uint8_t*>(words));
  for (const auto& [outside, inside] : reflections_)
    words[outside] = words[inside];
  kernels_.level(reinterpret_cast<uint8_t*>(words - 2 * lead()), extent(), levels_[y & 1],
                 half(y, 0) - lead(), half(y, 1) - lead());
}

SiteRow Mosaic::sites(ptrdiff_t y) {
  const size_t green = colour_at(0, y) == Colour::green ? 0 : 1;
  return {half(y, green), half(y, 1 - green), green == 0};
}

}  // namespace bayerpacked::raw
