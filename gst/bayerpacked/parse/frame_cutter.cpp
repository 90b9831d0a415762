// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/parse/frame_cutter.h"

#include <algorithm>

#include "glue/caps.h"
#include "glue/report.h"
#include "raw/format/names.h"

namespace bayerpacked {

void FrameCutter::start(const ParseSettings& settings) {
  {
    const std::lock_guard lock(mutex_);
    stream_.reset();
    indexed_offsets_.clear();
  }
  settings_ = settings;
  bytes_seen_ = earlier_frames_ = 0;
  counts_bytes_ = true;
  delivered_ = discont_ = false;
  gst_base_parse_set_min_frame_size(element_, 1);

  failed_ = true;
  if (!settings.format || settings.width == 0 || settings.height == 0) {
    throw ResourceError(GST_RESOURCE_ERROR_SETTINGS, "A raw file has no header, so set format, ",
                        "width and height; they are ", settings.format.value_or("unset"), ", ",
                        settings.width, " and ", settings.height);
  }
  frame_ = raw::checked_frame(raw::parse_format(*settings.format), settings.width, settings.height);
  failed_ = false;
  // When the base class pulls, an empty file never reaches handle().
  if (can_pull() && upstream_length() == 0)
    planned();
}

bool FrameCutter::can_pull() const {
  const Ref<GstQuery> query = adopt(gst_query_new_scheduling());
  return gst_pad_peer_query(element_->sinkpad, query.get()) &&
         gst_query_has_scheduling_mode_with_flags(query.get(), GST_PAD_MODE_PULL,
                                                  GST_SCHEDULING_FLAG_SEEKABLE);
}

void FrameCutter::take_segment(const GstSegment& segment) {
  counts_bytes_ = segment.format == GST_FORMAT_BYTES;
  // After concat, `start` goes on from the last file and the base class starts our segment there,
  // but it counts bytes from `time`.
  const std::optional<Timeline> known = stream();
  earlier_frames_ = 0;
  if (counts_bytes_ && known && segment.start > segment.time)
    earlier_frames_ =
        known->framing.frames_before(segment.start) - known->framing.frames_before(segment.time);
}

// Behind a demuxer or a generator, the length that upstream gives is not that of our input.
std::optional<uint64_t> FrameCutter::upstream_length() const {
  gint64 length = -1;
  if (!counts_bytes_ ||
      !gst_pad_peer_query_duration(element_->sinkpad, GST_FORMAT_BYTES, &length) || length < 0)
    return std::nullopt;
  return length;
}

std::optional<Timeline> FrameCutter::stream() const {
  const std::lock_guard lock(mutex_);
  return stream_;
}

Timeline FrameCutter::planned() {
  if (std::optional<Timeline> known = stream())
    return std::move(*known);

  failed_ = true;
  const std::optional<uint64_t> length = upstream_length();
  Timeline stream{frame_.value(), raw::plan_framing(frame_.value(), settings_.file, length),
                  settings_.rate_numerator, settings_.rate_denominator};
  failed_ = false;
  if (const std::string remark = std::exchange(stream.framing.remark, {}); !remark.empty())
    post(element_, stream.framing.doubtful ? GST_MESSAGE_WARNING : GST_MESSAGE_INFO,
         raw::Error(remark));
  {
    const std::lock_guard lock(mutex_);
    stream_ = stream;
  }
  if (stream.rate_numerator != 0)
    gst_base_parse_set_frame_rate(element_, stream.rate_numerator, stream.rate_denominator, 0, 0);
  const std::optional<int64_t> duration =
      length ? stream.convert(GST_FORMAT_BYTES, static_cast<int64_t>(*length), GST_FORMAT_TIME)
             : std::nullopt;
  if (duration)
    gst_base_parse_set_duration(element_, GST_FORMAT_TIME, *duration, 0);
  return stream;
}

void FrameCutter::announce(const Timeline& stream) {
  const Ref<GstCaps> caps = adopt(gst_caps_new_simple(
      kBayerMedia, "format", G_TYPE_STRING, stream.frame.format.name().c_str(), "width", G_TYPE_INT,
      static_cast<int>(stream.frame.width), "height", G_TYPE_INT,
      static_cast<int>(stream.frame.height), "framerate", GST_TYPE_FRACTION, stream.rate_numerator,
      stream.rate_denominator, nullptr));
  if (stream.framing.stride != 0)
    gst_caps_set_simple(caps.get(), "stride", G_TYPE_INT, static_cast<int>(stream.framing.stride),
                        nullptr);
  if (gst_pad_is_linked(element_->srcpad) &&
      !gst_pad_peer_query_accept_caps(element_->srcpad, caps.get()) &&
      !GST_PAD_IS_FLUSHING(element_->sinkpad)) {
    throw raw::Error("Downstream does not accept ", summary_of(caps.get()),
                     ". Put bayerpackedunpack next, and set the size and rate on the parser");
  }
  gst_pad_set_caps(element_->srcpad, caps.get());
}

// Not the base class's skipping, which takes 2 MiB of it for a lost stream.
GstFlowReturn FrameCutter::drop(GstBaseParseFrame* frame, uint64_t bytes) {
  discont_ |= GST_BUFFER_IS_DISCONT(frame->buffer);
  frame->flags |= GST_BASE_PARSE_FRAME_FLAG_DROP;
  const auto part = std::min<uint64_t>({bytes, gst_buffer_get_size(frame->buffer), G_MAXINT});
  return gst_base_parse_finish_frame(element_, frame, static_cast<gint>(part));
}

GstFlowReturn FrameCutter::deliver(GstBaseParseFrame* frame, const Timeline& stream) {
  const raw::Framing& framing = stream.framing;
  if (!gst_pad_has_current_caps(element_->srcpad))
    announce(stream);
  GstBuffer* image = gst_buffer_copy_region(frame->buffer, GST_BUFFER_COPY_MEMORY,
                                            framing.frame_offset, framing.image_bytes);
  const uint64_t number = earlier_frames_ + framing.frames_before(frame->offset);
  GST_BUFFER_PTS(image) = stream.time_of(number);
  if (GST_CLOCK_TIME_IS_VALID(stream.time_of(number + 1)))
    GST_BUFFER_DURATION(image) = stream.time_of(number + 1) - stream.time_of(number);
  GST_BUFFER_DTS(image) = GST_BUFFER_PTS(image);
  GST_BUFFER_OFFSET(image) = number;
  GST_BUFFER_OFFSET_END(image) = number + 1;
  if (std::exchange(discont_, false) || GST_BUFFER_IS_DISCONT(frame->buffer))
    GST_BUFFER_FLAG_SET(image, GST_BUFFER_FLAG_DISCONT);
  frame->out_buffer = image;
  delivered_ = true;
  return gst_base_parse_finish_frame(element_, frame, static_cast<gint>(framing.frame_size));
}

void FrameCutter::report_cut(const Timeline& stream, uint64_t offset, size_t bytes) {
  failed_ = true;
  stream.framing.check_length(delivered_ ? UINT64_MAX : offset + bytes);
  failed_ = false;
  post(element_, GST_MESSAGE_WARNING,
       raw::Error("The last frame is cut off: ", bytes, " bytes are left over, and a frame takes ",
                  stream.framing.frame_size));
}

GstFlowReturn FrameCutter::handle(GstBaseParseFrame* frame) {
  if (failed_)
    return GST_FLOW_ERROR;
  const Timeline stream = planned();
  const raw::Framing& framing = stream.framing;
  const uint64_t offset = frame->offset;
  const size_t bytes = gst_buffer_get_size(frame->buffer);
  bytes_seen_ = std::max(bytes_seen_, offset + bytes);

  // In the file's header, or within a frame after upstream has jumped.
  const uint64_t start = framing.start_of(framing.frames_before(offset));
  if (offset != start)
    return drop(frame, offset < start ? start - offset : start + framing.frame_size - offset);

  gst_base_parse_set_min_frame_size(element_, static_cast<guint>(framing.frame_size));
  if (bytes >= framing.frame_size)
    return deliver(frame, stream);
  if (GST_BASE_PARSE_DRAINING(element_))
    report_cut(stream, offset, bytes);
  return GST_FLOW_OK;
}

void FrameCutter::ensure_time(GstBuffer* buffer) const {
  if (GST_BUFFER_PTS_IS_VALID(buffer))
    return;
  if (const std::optional<Timeline> known = stream())
    GST_BUFFER_PTS(buffer) = known->time_of(GST_BUFFER_OFFSET(buffer));
}

void FrameCutter::check_at_end() {
  if (!failed_ && !delivered_ && bytes_seen_ <= settings_.file.file_offset)
    planned().framing.check_length(bytes_seen_);
}

bool FrameCutter::prepare_seek(GstEvent* seek) {
  gdouble rate = 1;
  GstFormat format = GST_FORMAT_UNDEFINED;
  gint64 start = -1;
  GstSeekFlags flags = GST_SEEK_FLAG_NONE;
  gst_event_parse_seek(seek, &rate, &format, &flags, nullptr, &start, nullptr, nullptr);
  // When bytes are pushed the base class forgets the flag, and a loop would end after one turn.
  const bool cannot_loop = counts_bytes_ && GST_PAD_MODE(element_->sinkpad) == GST_PAD_MODE_PUSH;
  if (rate < 0 || (cannot_loop && (flags & GST_SEEK_FLAG_SEGMENT) != 0))
    return false;
  const std::optional<Timeline> known = stream();
  if (!known || start < 0)
    return true;

  // Without an index entry at the frame, the base class would read its way there.
  const std::optional<int64_t> time = known->convert(format, start, GST_FORMAT_TIME);
  const std::optional<int64_t> offset =
      time ? known->convert(GST_FORMAT_TIME, *time, GST_FORMAT_BYTES) : std::nullopt;
  if (!offset)
    return false;
  const std::lock_guard lock(mutex_);
  if (indexed_offsets_.insert(*offset).second) {
    gst_base_parse_add_index_entry(
        element_, *offset, known->time_of(known->framing.frames_before(*offset)), TRUE, TRUE);
  }
  return true;
}

}  // namespace bayerpacked
