// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/media/sensor_view.h"

#include <cmath>

#include "v4l2/driver/mounting.h"

namespace bayerpacked::v4l2 {
namespace {

// Receivers round a width to their blocks, which moves nothing by much.
constexpr double kRounding = 0.02;

// V4L2 counts both rectangles from the corner of the whole pixel array, as it lies without flips.
std::optional<raw::SensorCrop> crop_of(const Hardware& hardware, const Mode& mode) {
  // Rockchip's drivers give rectangles within the mode's frame.
  if (!hardware.board || hardware.sensor.has_rockchip_driver())
    return std::nullopt;
  // Otherwise something after the sensor crops or scales.
  const Size sent = hardware.sensor_size(mode);
  if (std::abs(static_cast<double>(mode.width) - sent.width) > kRounding * sent.width ||
      mode.height != sent.height)
    return std::nullopt;
  const Board& board = *hardware.board;
  const std::optional<v4l2_rect> read = board.sensor_selection(V4L2_SEL_TGT_CROP);
  std::optional<v4l2_rect> active = board.sensor_selection(V4L2_SEL_TGT_CROP_DEFAULT);
  if (!active)
    active = board.sensor_selection(V4L2_SEL_TGT_CROP_BOUNDS);
  if (!read || !active)
    return std::nullopt;
  // A mode may read a few of the pixels around the active ones.
  const auto overlap = [](double start, double length, double side) {
    return std::pair(std::max(start, 0.0), std::min(start + length, side) - std::max(start, 0.0));
  };
  const auto [left, width] =
      overlap(static_cast<double>(read->left) - active->left, read->width, active->width);
  const auto [top, height] =
      overlap(static_cast<double>(read->top) - active->top, read->height, active->height);
  raw::SensorCrop crop{left,
                       top,
                       width,
                       height,
                       static_cast<double>(active->width),
                       static_cast<double>(active->height)};
  if (is_upside_down(*hardware.sensor.file())) {
    crop.left = crop.sensor_width - left - width;
    crop.top = crop.sensor_height - top - height;
  }
  return crop.fits() ? std::optional(crop) : std::nullopt;
}

}  // namespace

raw::FrameMetadata sensor_view_of(const Hardware& hardware, const Mode& mode) {
  const std::optional<raw::SensorCrop> crop = crop_of(hardware, mode);
  BAYERPACKED_LOG(camera, info, "The mode's crop on the sensor is ",
                  crop ? crop->description() : "not known");
  return {.sensor_crop = crop, .flips = flips_from_upright(*hardware.sensor.file())};
}

}  // namespace bayerpacked::v4l2
