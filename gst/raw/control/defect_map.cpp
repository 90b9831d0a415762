// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/defect_map.h"

#include <algorithm>
#include <cmath>

#include "raw/control/algorithms.h"
#include "raw/log.h"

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

FrameMetadata view_of(const FrameContext& frame) {
  FrameMetadata view = frame.metadata;
  if (frame.settings.sensor_crop)
    view.sensor_crop = frame.settings.sensor_crop;
  if (frame.settings.flips)
    view.flips = frame.settings.flips;
  const Frame& input = frame.sampler.uncropped();
  const Crop& crop = frame.sampler.crop();
  SensorCrop kept = view.filter_crop.value_or(
      all_of(static_cast<double>(input.width), static_cast<double>(input.height)));
  kept.left += crop.left;
  kept.top += crop.top;
  kept.width -= crop.left + crop.right;
  kept.height -= crop.top + crop.bottom;
  view.filter_crop = kept;
  return view;
}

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

void choose_defects(const FrameContext& frame, ControlState& state, FrameParams& params) {
  const Tuning* tuning = frame.settings.tuning.get();
  if (!frame.settings.corrects_shading || tuning == nullptr || !tuning->defects ||
      tuning->defects->is_empty())
    return;
  const DefectMap& map = *tuning->defects;
  FrameMetadata view = view_of(frame);
  const FramePlace stated = place_of_frame(frame.sampler.width(), frame.sampler.height(), view);
  // A map that was made from a dump knows only the dump's frame.
  view.sensor_crop.reset();
  const FramePlace place =
      stated.fits(map) ? stated
                       : place_of_frame(frame.sampler.width(), frame.sampler.height(), view);
  if (!place.fits(map)) {
    state.doubt(Doubt::defect_map, "The tuning file's defects are not mended: they were mapped on ",
                map.width, "x", map.height, " pixels, but these frames are of a sensor of ",
                stated.across.sensor_pixels, "x", stated.down.sensor_pixels,
                ". Set sensor-crop if they show only a part, or calibrate a dark in this mode");
    return;
  }
  ControlState::Defects& held = state.defects;
  if (held.of_sensor != tuning->defects || held.place != place) {
    held = {tuning->defects, place, std::make_shared<DefectMap>(place.in_frame(map))};
    BAYERPACKED_LOG(control, debug, "The frame has ", held.of_frame->pixels.size(), " of the ",
                    map.pixels.size(), " mapped pixels");
  }
  params.defects = held.of_frame.get();
}

}  // namespace bayerpacked::raw
