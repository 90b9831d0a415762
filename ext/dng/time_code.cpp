// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/time_code.h"

#include <gst/video/video.h>

#include <algorithm>

#include "glue/stream_time.h"

namespace bayerpacked::dng {
namespace {

// SMPTE 12M numbers up to 30 frames a second, or as many pairs of frames.
constexpr uint64_t kMostSingleFrames = 30;
constexpr uint8_t kDropFrameFlag = 0x40;
constexpr uint8_t kSecondOfPairFlag = 0x80;

struct Label {
  uint64_t hours;
  uint64_t minutes;
  uint64_t seconds;
  uint64_t frames;
  uint64_t frames_per_second;
  bool drop_frame = false;
};

uint64_t nominal_rate(uint64_t numerator, uint64_t denominator) {
  return std::max<uint64_t>((numerator + denominator / 2) / denominator, 1);
}

uint64_t frames_in(GstClockTime time, Fraction rate) {
  return gst_util_uint64_scale_round(time, rate.numerator, rate.denominator * GST_SECOND);
}

Label counted_label(uint64_t number, uint64_t frames_per_second) {
  const uint64_t seconds = number / frames_per_second;
  return {seconds / 3600 % 24, seconds / 60 % 60, seconds % 60, number % frames_per_second,
          frames_per_second};
}

// Not gst_video_time_code_is_valid(), which refuses most rates that are not whole.
std::optional<Label> attached_label(GstBuffer* buffer, uint64_t stream_rate) {
  const GstVideoTimeCodeMeta* meta = gst_buffer_get_video_time_code_meta(buffer);
  if (meta == nullptr)
    return std::nullopt;
  const GstVideoTimeCode& code = meta->tc;
  const uint64_t rate = code.config.fps_n != 0 && code.config.fps_d != 0
                            ? nominal_rate(code.config.fps_n, code.config.fps_d)
                            : stream_rate;
  if (code.hours >= 24 || code.minutes >= 60 || code.seconds >= 60 || code.frames >= rate)
    return std::nullopt;
  const bool drop_frame = (code.config.flags & GST_VIDEO_TIME_CODE_FLAGS_DROP_FRAME) != 0;
  return Label{code.hours, code.minutes, code.seconds, code.frames, rate, drop_frame};
}

uint8_t decimal_digits(uint64_t value) {
  return static_cast<uint8_t>(value / 10 << 4 | value % 10);
}

std::optional<TimeCode> encoded(const Label& label) {
  if (label.frames_per_second > 2 * kMostSingleFrames)
    return std::nullopt;
  const bool paired = label.frames_per_second > kMostSingleFrames;
  TimeCode code{decimal_digits(paired ? label.frames / 2 : label.frames),
                decimal_digits(label.seconds), decimal_digits(label.minutes),
                decimal_digits(label.hours)};
  if (label.drop_frame)
    code[0] |= kDropFrameFlag;
  // The standard has this flag above the hours in 50 Hz systems, and above the seconds in others.
  if (paired && label.frames % 2 == 1)
    code.at(label.frames_per_second == 50 ? 3 : 1) |= kSecondOfPairFlag;
  return code;
}

}  // namespace

std::optional<TimeCode> TimeCoder::next(GstBuffer* buffer, const GstSegment& segment,
                                        Fraction rate) {
  const uint64_t number = number_of(buffer, segment, rate);
  next_number_ = number + 1;
  const uint64_t nominal = nominal_rate(rate.numerator, rate.denominator);
  return encoded(attached_label(buffer, nominal).value_or(counted_label(number, nominal)));
}

uint64_t TimeCoder::number_of(GstBuffer* buffer, const GstSegment& segment, Fraction rate) {
  const std::optional<GstClockTime> time = stream_time_of(buffer, segment);
  if (!time)
    return next_number_;
  const bool backwards = segment.rate * segment.applied_rate < 0;
  if (!origin_ || origin_->rate != rate || backwards) {
    origin_ = {*time, rate};
    return frames_in(*time, rate);
  }
  const GstClockTime elapsed = *time - std::min(*time, origin_->time);
  return std::max(frames_in(origin_->time, rate) + frames_in(elapsed, rate), next_number_);
}

}  // namespace bayerpacked::dng
