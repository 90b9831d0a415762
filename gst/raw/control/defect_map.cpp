// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/defect_map.h"

#include <algorithm>
#include <cmath>

namespace bayerpacked::raw {
namespace {

struct Stretch {
  double start;
  double length;
  double whole;
};

// `kept` is of the source's frame, and `read` of the sensor.
FramePlace::Side side_of(Stretch kept, Stretch read, bool is_flipped) {
  const double binning = read.length / kept.whole;
  const double first = is_flipped ? kept.whole - 1 - kept.start : kept.start;
  return {std::lround(kept.length), std::lround(read.whole / binning),
          std::lround(read.start / binning + first), is_flipped ? -1 : 1};
}

SensorCrop all_of(double width, double height) { return {0, 0, width, height, width, height}; }

}  // namespace

bool DefectMap::is_bad(ptrdiff_t x, ptrdiff_t y) const {
  return x < 0 || y < 0 || x >= width || y >= height ||
         std::binary_search(columns.begin(), columns.end(), x) ||
         std::binary_search(rows.begin(), rows.end(), y) ||
         std::binary_search(pixels.begin(), pixels.end(), Pixel{y, x});
}

void DefectMap::sort() {
  const auto tidy = [](auto& list) {
    std::sort(list.begin(), list.end());
    list.erase(std::unique(list.begin(), list.end()), list.end());
  };
  tidy(pixels);
  tidy(columns);
  tidy(rows);
}

DefectMap FramePlace::in_frame(const DefectMap& sensor) const {
  DefectMap frame{across.pixels, down.pixels};
  for (const auto [y, x] : sensor.pixels) {
    if (across.shows(x) && down.shows(y))
      frame.pixels.push_back({down.in_frame(y), across.in_frame(x)});
  }
  for (const ptrdiff_t x : sensor.columns) {
    if (across.shows(x))
      frame.columns.push_back(across.in_frame(x));
  }
  for (const ptrdiff_t y : sensor.rows) {
    if (down.shows(y))
      frame.rows.push_back(down.in_frame(y));
  }
  frame.sort();
  return frame;
}

DefectMap FramePlace::merged(DefectMap known, const DefectMap& frame) const {
  std::erase_if(known.pixels, [&](DefectMap::Pixel pixel) {
    return across.shows(pixel.x) && down.shows(pixel.y);
  });
  std::erase_if(known.columns, [&](ptrdiff_t x) { return across.shows(x); });
  std::erase_if(known.rows, [&](ptrdiff_t y) { return down.shows(y); });
  for (const auto [y, x] : frame.pixels)
    known.pixels.push_back({down.on_sensor(y), across.on_sensor(x)});
  for (const ptrdiff_t x : frame.columns)
    known.columns.push_back(across.on_sensor(x));
  for (const ptrdiff_t y : frame.rows)
    known.rows.push_back(down.on_sensor(y));
  known.sort();
  return known;
}

FramePlace place_of_frame(size_t width, size_t height, const FrameMetadata& view) {
  const SensorCrop kept =
      view.filter_crop.value_or(all_of(static_cast<double>(width), static_cast<double>(height)));
  const SensorCrop read = view.sensor_crop.value_or(all_of(kept.sensor_width, kept.sensor_height));
  const Flips flips = view.flips.value_or(Flips{});
  return {side_of({kept.left, static_cast<double>(width), kept.sensor_width},
                  {read.left, read.width, read.sensor_width}, flips.horizontal),
          side_of({kept.top, static_cast<double>(height), kept.sensor_height},
                  {read.top, read.height, read.sensor_height}, flips.vertical)};
}

}  // namespace bayerpacked::raw
