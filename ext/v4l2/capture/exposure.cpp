// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/capture/exposure.h"

#include <gst/tag/tag.h>

#include <cmath>
#include <utility>

#include "v4l2/driver/mounting.h"
#include "v4l2/media/sensor_view.h"

namespace bayerpacked::v4l2 {
namespace {

// The tags that hold for a whole stream.
Ref<GstTagList> camera_tags_of(const Sensor& sensor) {
  Ref<GstTagList> tags = adopt(gst_tag_list_new_empty());
  if (!sensor.model().empty()) {
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_REPLACE, GST_TAG_DEVICE_MODEL,
                     sensor.model().c_str(), nullptr);
  }
  if (const std::optional<std::string> orientation = image_orientation(*sensor.file())) {
    BAYERPACKED_LOG(camera, info, "By the sensor's mounting and flips, frames are ", *orientation);
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_REPLACE, GST_TAG_IMAGE_ORIENTATION,
                     orientation->c_str(), nullptr);
  }
  return tags;
}

}  // namespace

ExposureControl::ExposureControl(const Hardware& hardware, const Configuration& configuration)
    : facts_(hardware.sensor.facts()),
      controls_(exposure_controls_of(hardware.sensor, hardware.sensor_size(configuration.mode),
                                     configuration.rate)),
      camera_tags_(camera_tags_of(hardware.sensor)),
      sensor_view_(sensor_view_of(hardware, configuration.mode)),
      has_exposure_control_(controls_.time().has_value()),
      has_gain_control_(controls_.gain().has_value()),
      time_([this] { return value_of(*controls_.file, controls_.time_id); }, facts_.exposure_delay),
      gain_([this] { return value_of(*controls_.file, controls_.gain_id); }, facts_.gain_delay),
      frame_(configuration.frame),
      sampler_(frame_),
      automatic_(controls_.gain_law, facts_.black_level) {
  BAYERPACKED_LOG(camera, info, "Sensor \"", hardware.sensor.model(), "\": ",
                  has_exposure_control_ ? raw::text("exposure code ", time_.in_effect(),
                                                    ", gain code ", gain_.in_effect())
                                        : "no exposure control",
                  ", exposure unit ",
                  controls_.time_unit ? raw::text(*controls_.time_unit * 1e6, " us") : "unknown",
                  ", gain law ", controls_.gain_law.is_known() ? "known" : "unknown",
                  ", black level ", facts_.black_level ? raw::text(*facts_.black_level) : "unknown",
                  ", bad first frames ", facts_.bad_first_frames);
}

void ExposureControl::notice_change() {
  time_.poll();
  gain_.poll();
}

void ExposureControl::poll_controls() {
  const std::lock_guard lock(mutex_);
  notice_change();
}

std::optional<double> ExposureControl::seconds() const {
  if (!controls_.time_unit || time_.in_effect() <= 0 || controls_.sets_own_time())
    return std::nullopt;
  // Asked for more than a frame, one camera cuts the exposure short and another stretches the
  // frame.
  const std::optional<int64_t> limit =
      controls_.frame_limit ? controls_.frame_limit() : std::nullopt;
  if (limit && time_.in_effect() > *limit)
    return std::nullopt;
  return *controls_.time_unit * static_cast<double>(time_.in_effect());
}

std::optional<double> ExposureControl::gain_factor() const {
  if (!has_gain_control_ || !controls_.gain_law.is_known() || controls_.sets_own_gain())
    return std::nullopt;
  return controls_.gain_law.factor(gain_.in_effect());
}

raw::FrameMetadata ExposureControl::metadata() const {
  raw::FrameMetadata known = sensor_view_;
  known.black_level = facts_.black_level;
  if (const std::optional<double> time = time_.is_certain() ? seconds() : std::nullopt)
    known.exposure_nanoseconds = std::llround(*time * 1e9);
  if (gain_.is_certain())
    known.analogue_gain = gain_factor();
  return known;
}

Ref<GstTagList> ExposureControl::tags() const {
  Ref<GstTagList> tags = adopt(gst_tag_list_copy(camera_tags_.get()));
  if (const std::optional<double> time = seconds()) {
    gint numerator = 0;
    gint denominator = 1;
    gst_util_double_to_fraction(*time, &numerator, &denominator);
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_REPLACE, GST_TAG_CAPTURING_SHUTTER_SPEED, numerator,
                     denominator, nullptr);
  }
  if (const std::optional<double> gain = gain_factor()) {
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_REPLACE, GST_TAG_CAPTURING_ISO_SPEED,
                     static_cast<gint>(std::lround(std::min(raw::kIsoAtUnityGain * *gain, 1e9))),
                     nullptr);
  }
  return gst_tag_list_is_empty(tags.get()) ? nullptr : std::move(tags);
}

ExposureControl::Tracked ExposureControl::track(uint64_t number, GstClockTime taken) {
  const std::lock_guard lock(mutex_);
  notice_change();
  const bool has_new_time = time_.advance(number, taken);
  const bool has_new_gain = gain_.advance(number, taken);
  const bool is_first = frames_tracked_++ == 0;
  return {metadata(), is_first || has_new_time || has_new_gain ? tags() : nullptr};
}

const raw::Statistics& ExposureControl::sample(GstBuffer* buffer, size_t stride) {
  const BufferMap map(buffer, GST_MAP_READ);
  const std::array<raw::Bytes, 1> pieces{map.bytes()};
  const raw::StatedStride stated{static_cast<int64_t>(stride), "the driver"};
  const raw::Source source{pieces, raw::locate_rows(frame_, pieces[0].size(), 0, stated), true};
  return sampler_.sample(source);
}

void ExposureControl::run_auto_exposure(GstBuffer* buffer, size_t stride) {
  const std::lock_guard lock(mutex_);
  // Frames that the camera exposed by itself are still on their way, whatever the controls read.
  if (!std::exchange(has_run_auto_exposure_, true) &&
      (controls_.sets_own_time() || controls_.sets_own_gain())) {
    controls_.disable_internal_auto_exposure();
    time_.poll_after_takeover();
    gain_.poll_after_takeover();
  }
  // Many sensors expose their first frame wrongly.
  if (frames_tracked_ < 2 || !time_.has_settled() || !gain_.has_settled())
    return;
  const ControlValue time = controls_.time().value_or(ControlValue{});
  const ControlValue gain = controls_.gain().value_or(ControlValue{});
  const raw::Exposure used{std::min(time_.in_effect(), time.max), gain_.in_effect()};
  const raw::Exposure next =
      automatic_.next(sample(buffer, stride), used, {time.min, gain.min}, {time.max, gain.max});
  if (next != raw::Exposure{time_.in_effect(), gain_.in_effect()}) {
    notice_change();
    controls_.set(next.time_code, next.gain_code);
    notice_change();
  }
}

}  // namespace bayerpacked::v4l2
