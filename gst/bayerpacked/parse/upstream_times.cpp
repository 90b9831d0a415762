// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/parse/upstream_times.h"

namespace bayerpacked {

void UpstreamTimes::take_buffer(GstBuffer* input) {
  input_ = {GST_BUFFER_PTS(input), GST_BUFFER_DURATION(input)};
  input_bytes_ = gst_buffer_get_size(input);
}

void UpstreamTimes::take_frame(const raw::Framing& framing, uint64_t number, size_t available) {
  const uint64_t header = number == 0 ? framing.file_offset : 0;
  const bool is_first = available <= input_bytes_ && input_bytes_ - available <= header;
  const size_t rest = available % framing.frame_size;
  const bool whole_frames = rest == 0 || rest == framing.shortest_frame;
  // GstBaseSrc gives a bare 0 to the first buffer of a run, whatever it holds.
  const bool timed = GST_CLOCK_TIME_IS_VALID(input_.time) &&
                     (input_.time != 0 || GST_CLOCK_TIME_IS_VALID(input_.duration));
  if (!is_first || !whole_frames || !timed)
    return;
  anchor_ = {input_.time, available <= framing.frame_size ? input_.duration : GST_CLOCK_TIME_NONE};
  anchor_number_ = number;
}

void UpstreamTimes::apply(const Timeline& stream, GstBuffer* frame) const {
  if (!GST_CLOCK_TIME_IS_VALID(anchor_.time))
    return;
  const uint64_t later = GST_BUFFER_OFFSET(frame) - anchor_number_;
  const bool has_duration = GST_CLOCK_TIME_IS_VALID(anchor_.duration);
  GstClockTime time = anchor_.time;
  if (later == 0 && has_duration)
    GST_BUFFER_DURATION(frame) = anchor_.duration;
  else if (later != 0 && stream.rate_numerator == 0)
    time = GST_CLOCK_TIME_NONE;
  else
    time += has_duration ? anchor_.duration + stream.time_of(later - 1) : stream.time_of(later);
  GST_BUFFER_PTS(frame) = GST_BUFFER_DTS(frame) = time;
}

}  // namespace bayerpacked
