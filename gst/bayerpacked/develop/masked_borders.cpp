// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/develop/masked_borders.h"

#include <utility>

#include "camera/frame_meta.h"

namespace bayerpacked {

std::optional<raw::Crop> MaskedBorders::after(GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START)
    area_.reset();
  if (is_active_area_event(event))
    area_ = announced_active_area(event);
  if (GST_EVENT_TYPE(event) != GST_EVENT_CAPS)
    return std::nullopt;
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  width_ = height_ = 0;
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "width", &width_);
  gst_structure_get_int(gst_caps_get_structure(caps, 0), "height", &height_);
  return update();
}

std::optional<raw::Crop> MaskedBorders::before(GstBuffer* buffer) {
  // A gap has no meta.
  if (gst_buffer_get_size(buffer) != 0)
    area_ = active_area_left_in(buffer);
  return update();
}

std::optional<raw::Crop> MaskedBorders::update() {
  raw::Crop borders;
  // Less than a cell could not be developed.
  if (area_ && area_->sensor_width == width_ && area_->sensor_height == height_ &&
      area_->width >= 2 && area_->height >= 2) {
    borders = {.top = static_cast<uint32_t>(area_->top),
               .bottom = static_cast<uint32_t>(height_ - area_->top - area_->height),
               .left = static_cast<uint32_t>(area_->left),
               .right = static_cast<uint32_t>(width_ - area_->left - area_->width)};
  }
  return std::exchange(borders_, borders) != borders ? std::optional(borders) : std::nullopt;
}

}  // namespace bayerpacked
