// SPDX-License-Identifier: LGPL-2.1-or-later
// The tuning's map of defects, laid over the part of the sensor that the frame shows.
#include "raw/control/algorithms.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

FrameMetadata view_of(const FrameContext& frame) {
  FrameMetadata view = frame.metadata;
  if (frame.settings.sensor_crop)
    view.sensor_crop = frame.settings.sensor_crop;
  if (frame.settings.flips)
    view.flips = frame.settings.flips;
  const Frame& input = frame.sampler.uncropped();
  const Crop& crop = frame.sampler.crop();
  const auto width = static_cast<double>(input.width);
  const auto height = static_cast<double>(input.height);
  SensorCrop kept = view.filter_crop.value_or(SensorCrop{0, 0, width, height, width, height});
  kept.left += crop.left;
  kept.top += crop.top;
  kept.width -= crop.left + crop.right;
  kept.height -= crop.top + crop.bottom;
  view.filter_crop = kept;
  return view;
}

}  // namespace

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
