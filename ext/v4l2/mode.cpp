// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/mode.h"

#include <numeric>

#include "raw/format/names.h"

namespace bayerpacked::v4l2 {
namespace {

Mode mode_in(const v4l2_format& format) {
  if (format.type == V4L2_BUF_TYPE_VIDEO_CAPTURE) {
    const v4l2_pix_format& pix = format.fmt.pix;
    return {pix.pixelformat, pix.width, pix.height, pix.bytesperline, pix.sizeimage};
  }
  const v4l2_pix_format_mplane& pix = format.fmt.pix_mp;
  return {pix.pixelformat, pix.width, pix.height, pix.plane_fmt[0].bytesperline,
          pix.plane_fmt[0].sizeimage};
}

v4l2_format format_for(const Device& device, const Mode& mode) {
  v4l2_format format{};
  format.type = device.buffer_type();
  const auto fill = [&](auto& pix, auto& plane) {
    pix.pixelformat = mode.fourcc;
    pix.width = mode.width;
    pix.height = mode.height;
    pix.field = V4L2_FIELD_NONE;
    plane.bytesperline = mode.bytes_per_line;
  };
  if (device.is_multiplanar()) {
    fill(format.fmt.pix_mp, format.fmt.pix_mp.plane_fmt[0]);
    format.fmt.pix_mp.num_planes = 1;
  } else {
    fill(format.fmt.pix, format.fmt.pix);
  }
  return format;
}

void check_whole_frames(const Device& device, const v4l2_format& format) {
  const unsigned planes = device.is_multiplanar() ? format.fmt.pix_mp.num_planes : 1;
  const unsigned field = device.is_multiplanar() ? format.fmt.pix_mp.field : format.fmt.pix.field;
  if (planes != 1 ||
      (field != V4L2_FIELD_NONE && field != V4L2_FIELD_ANY && field != V4L2_FIELD_INTERLACED)) {
    throw ResourceError(GST_RESOURCE_ERROR_SETTINGS, device.path(), " gives ",
                        mode_in(format).description(), " in ", planes, " planes with field order ",
                        field, ", but only whole frames in one plane can be read");
  }
}

std::optional<v4l2_streamparm> parameters_of(const Device& device) {
  v4l2_streamparm parameters{};
  parameters.type = device.buffer_type();
  return device.call(VIDIOC_G_PARM, &parameters) == 0 ? std::optional(parameters) : std::nullopt;
}

}  // namespace

std::string Mode::description() const {
  return raw::text(width, "x", height, " ", raw::fourcc_text(fourcc));
}

Rate rate_of(const v4l2_fract& interval) {
  if (interval.numerator == 0 || interval.denominator == 0)
    return {};
  const uint32_t common = std::gcd(interval.numerator, interval.denominator);
  const auto reduced = [common](uint32_t part) {
    return static_cast<int>(std::min<uint32_t>(part / common, G_MAXINT));
  };
  return {reduced(interval.denominator), reduced(interval.numerator)};
}

Mode current_mode(const Device& device) {
  v4l2_format format{};
  format.type = device.buffer_type();
  device.require(VIDIOC_G_FMT, &format, "read the format");
  return mode_in(format);
}

std::optional<Mode> try_mode(const Device& device, const Mode& wanted) {
  v4l2_format format = format_for(device, wanted);
  return device.call(VIDIOC_TRY_FMT, &format) == 0 ? std::optional(mode_in(format)) : std::nullopt;
}

Mode set_mode(const Device& device, const Mode& wanted) {
  // A stride that someone has set for this very mode is kept.
  const Mode current = current_mode(device);
  v4l2_format format = format_for(device, current.is_like(wanted) ? current : wanted);
  device.require(VIDIOC_S_FMT, &format, "set " + wanted.description());
  check_whole_frames(device, format);
  return mode_in(format);
}

Rate current_rate(const Device& device) {
  const std::optional<v4l2_streamparm> parameters = parameters_of(device);
  return parameters ? rate_of(parameters->parm.capture.timeperframe) : Rate{};
}

Rate set_rate(const Device& device, Rate wanted) {
  std::optional<v4l2_streamparm> parameters = parameters_of(device);
  if (wanted.numerator != 0 && parameters &&
      (parameters->parm.capture.capability & V4L2_CAP_TIMEPERFRAME) != 0) {
    parameters->parm.capture.timeperframe = {static_cast<uint32_t>(wanted.denominator),
                                             static_cast<uint32_t>(wanted.numerator)};
    device.require(VIDIOC_S_PARM, &*parameters, "set the frame rate");
  }
  return current_rate(device);
}

}  // namespace bayerpacked::v4l2
