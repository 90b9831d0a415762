// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/mean_frame.h"

#include <algorithm>
#include <numeric>

#include "raw/packing/factory.h"
#include "raw/render/renderer.h"

namespace bayerpacked::raw {

FrameAverager::FrameAverager(const Frame& input, const Crop& crop, unsigned junk_bits)
    : reader_(input, crop, checked_mosaic(input, crop),
              make_unpack_kernel(input, layout_named("16le"), junk_bits)),
      mean_{{reader_.output().format.order, input.format.layout},
            reader_.output().width,
            reader_.output().height} {
  reader_.set_bands(1);
  mean_.samples.resize(mean_.width * mean_.height);
}

// By Welford's method, which loses nothing to a large mean.
void FrameAverager::add(const Source& source) {
  const bool is_first = mean_.frames++ == 0;
  const float share = 1 / static_cast<float>(mean_.frames);
  mean_.variances.resize(is_first ? 0 : mean_.samples.size());
  std::vector<uint8_t> row(2 * mean_.width + kWriteSlack);
  uint64_t sum = 0;
  for (size_t y = 0; y < mean_.height; y++) {
    reader_.read_row(source, y, 0, row.data());
    for (size_t x = 0, i = y * mean_.width; x < mean_.width; x++, i++) {
      const unsigned sample = row[2 * x] | row[2 * x + 1] << 8;
      const float step = static_cast<float>(sample) - mean_.samples[i];
      sum += sample;
      mean_.samples[i] += step * share;
      if (!is_first)
        mean_.variances[i] += step * step * (1 - share);
    }
  }
  const double step =
      static_cast<double>(sum) / static_cast<double>(mean_.samples.size()) - mean_level_;
  mean_level_ += step * share;
  mean_.flicker += step * step * (1 - share);
}

MeanFrame FrameAverager::finish(const FrameMetadata& metadata) && {
  if (std::ranges::all_of(mean_.variances, [](float squares) { return squares == 0; }))
    mean_.variances.clear();
  const auto freedom = static_cast<float>(std::max<size_t>(mean_.frames - 1, 1));
  for (float& variance : mean_.variances)
    variance /= freedom;
  mean_.flicker /= freedom;
  mean_.metadata = metadata;
  return std::move(mean_);
}

}  // namespace bayerpacked::raw
