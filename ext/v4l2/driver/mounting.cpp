// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/driver/mounting.h"

namespace bayerpacked::v4l2 {
namespace {

// The degrees by which an unflipped frame must be turned anticlockwise.
std::optional<int64_t> mounting_of(const DeviceFile& sensor) {
  const std::optional<ControlValue> degrees = read_control(sensor, V4L2_CID_CAMERA_SENSOR_ROTATION);
  return degrees && degrees->value >= 0 ? std::optional(degrees->value % 360) : std::nullopt;
}

bool is_set(const DeviceFile& sensor, uint32_t flip) {
  return value_of(sensor, flip).value_or(0) != 0;
}

bool has_both_flips(const DeviceFile& sensor) {
  return read_control(sensor, V4L2_CID_HFLIP) && read_control(sensor, V4L2_CID_VFLIP);
}

}  // namespace

std::optional<std::string> image_orientation(const DeviceFile& sensor) {
  const std::optional<int64_t> mounting = mounting_of(sensor);
  if (!mounting || *mounting % 90 != 0)
    return std::nullopt;
  // The tag says to mirror first and then turn clockwise. A vertical flip is a mirroring and half a
  // turn.
  const bool vertical = is_set(sensor, V4L2_CID_VFLIP);
  return raw::text(is_set(sensor, V4L2_CID_HFLIP) != vertical ? "flip-" : "", "rotate-",
                   (360 - *mounting + (vertical ? 180 : 0)) % 360);
}

bool is_upside_down(const DeviceFile& sensor) { return mounting_of(sensor) == 180; }

std::optional<raw::Flips> flips_from_upright(const DeviceFile& sensor) {
  if (!mounting_of(sensor) && !read_control(sensor, V4L2_CID_HFLIP) &&
      !read_control(sensor, V4L2_CID_VFLIP))
    return std::nullopt;
  const bool turned = is_upside_down(sensor);
  return raw::Flips{is_set(sensor, V4L2_CID_HFLIP) != turned,
                    is_set(sensor, V4L2_CID_VFLIP) != turned};
}

std::shared_ptr<const GstStructure> with_upright_flips(std::shared_ptr<const GstStructure> requests,
                                                       const DeviceFile& sensor) {
  const std::optional<int64_t> mounting = mounting_of(sensor);
  if (!mounting || *mounting % 180 != 0 || !has_both_flips(sensor))
    return requests;
  Ref<GstStructure> all =
      adopt(requests ? gst_structure_copy(requests.get()) : gst_structure_new_empty("controls"));
  for (const char* flip : {"horizontal_flip", "vertical_flip"}) {
    if (request_for(all.get(), flip) == nullptr)
      gst_structure_set(all.get(), flip, G_TYPE_INT, *mounting == 180 ? 1 : 0, nullptr);
  }
  return all;
}

std::optional<std::string> why_flips_cannot_right(const DeviceFile& sensor) {
  const int64_t mounting = mounting_of(sensor).value_or(0);
  if (mounting == 0 || (mounting == 180 && has_both_flips(sensor)))
    return std::nullopt;
  return raw::text("the sensor is mounted at ", mounting, " degrees, ",
                   mounting == 180 ? "and lacks a flip control" : "which no flip undoes");
}

}  // namespace bayerpacked::v4l2
