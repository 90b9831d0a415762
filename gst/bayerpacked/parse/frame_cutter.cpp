// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/parse/frame_cutter.h"

#include <algorithm>
#include <utility>

#include "bayerpacked/parse/backwards.h"
#include "bayerpacked/parse/pull.h"
#include "glue/bayer2rgb_guard.h"
#include "glue/caps.h"
#include "glue/pool.h"
#include "glue/report.h"
#include "raw/log.h"

namespace bayerpacked {
namespace {

// The bytes do not show the offset, so it comes from the input's caps, or a caps filter on either
// side. A pad that pulls has no caps.
void copy_pisp_offset(GstBaseParse* element, GstCaps* output) {
  for (const Ref<GstCaps>& caps : {adopt(gst_pad_get_current_caps(element->sinkpad)),
                                   adopt(gst_pad_peer_query_caps(element->sinkpad, nullptr)),
                                   adopt(gst_pad_peer_query_caps(element->srcpad, output))}) {
    if (!caps || gst_caps_get_size(caps.get()) == 0)
      continue;
    if (const GValue* offset =
            gst_structure_get_value(gst_caps_get_structure(caps.get(), 0), kPispOffsetField)) {
      gst_caps_set_value(output, kPispOffsetField, offset);
      return;
    }
  }
}

}  // namespace

void FrameCutter::start(const ParseSettings& settings) {
  {
    const std::lock_guard lock(mutex_);
    stream_.reset();
  }
  settings_ = settings;
  bytes_seen_ = earlier_frames_ = next_number_ = missing_bytes_ = 0;
  upstream_times_ = {};
  upstream_metas_ = {};
  first_frame_.reset();
  counts_bytes_ = true;
  delivered_ = discont_ = false;
  gst_base_parse_set_min_frame_size(element_, 1);

  failed_ = true;
  planner_.start(settings);
  failed_ = false;
  // When the base class pulls, an empty file never reaches handle().
  if (can_pull() && upstream_length() == 0)
    plan(nullptr);
}

bool FrameCutter::can_pull() const {
  const Ref<GstQuery> query = adopt(gst_query_new_scheduling());
  return gst_pad_peer_query(element_->sinkpad, query.get()) &&
         gst_query_has_scheduling_mode_with_flags(query.get(), GST_PAD_MODE_PULL,
                                                  GST_SCHEDULING_FLAG_SEEKABLE);
}

// Delivers what is left before a discontinuity or a new segment. The base class drains too, but
// only after our state has moved on to the new data.
void FrameCutter::drain() {
  if (element_->segment.rate > 0)
    gst_base_parse_drain(element_);
}

void FrameCutter::take_buffer(GstBuffer* buffer) {
  if (GST_BUFFER_IS_DISCONT(buffer))
    drain();
  upstream_times_.take_buffer(buffer);
  // In reverse, the base class reorders buffers, so their byte ranges would name the wrong frames.
  if (element_->segment.rate > 0)
    upstream_metas_.take_buffer(buffer);
}

void FrameCutter::take_segment(const GstSegment& segment, bool interrupts) {
  interrupted_ = interrupts;
  drain();
  interrupted_ = false;
  missing_bytes_ = 0;
  first_frame_.reset();
  upstream_times_ = {};
  upstream_metas_ = {};
  counts_bytes_ = segment.format == GST_FORMAT_BYTES;
  // Behind concat, a segment's `start` continues from the previous file, and so do our times. But
  // the base class counts byte offsets from the segment's `time`, so the frames between the two are
  // added.
  const std::optional<Timeline> known = stream();
  earlier_frames_ = 0;
  if (counts_bytes_ && known && segment.start > segment.time) {
    earlier_frames_ =
        known->framing.frames_before(segment.start) - known->framing.frames_before(segment.time);
    // Files whose last frames were short hold more frames than their bytes say.
    if (segment.time == 0 && !interrupts)
      earlier_frames_ = std::max(earlier_frames_, next_number_);
  }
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

Ref<GstBuffer> FrameCutter::pull(uint64_t offset, size_t bytes) const {
  const uint64_t length = upstream_length().value_or(UINT64_MAX);
  if (bytes == 0 || offset >= length)
    return adopt(gst_buffer_new());
  return pull_bytes(element_->sinkpad, offset,
                    static_cast<size_t>(std::min<uint64_t>(bytes, length - offset)));
}

bool FrameCutter::plan(GstBuffer* start) {
  const Ref<GstBuffer> nothing = adopt(gst_buffer_new());
  failed_ = true;
  const std::optional<Plan> plan = planner_.plan(
      BufferMap(start != nullptr ? start : nothing.get(), GST_MAP_READ).bytes(), upstream_length());
  if (plan && upstream_length())
    check_can_allocate(plan->framing.shortest_frame);
  failed_ = false;
  if (plan)
    adopt_stream(
        {plan->frame, plan->framing, settings_.rate_numerator, settings_.rate_denominator});
  return plan.has_value();
}

// GLib would abort. Pushed bytes are held twice, as they come and joined.
void FrameCutter::check_can_look_at(size_t bytes) {
  failed_ = true;
  check_can_allocate(std::min<uint64_t>(bytes, upstream_length().value_or(bytes)) *
                     (pulls() ? 1 : 2));
  failed_ = false;
}

bool FrameCutter::plan_with(GstBaseParseFrame* frame) {
  for (;;) {
    const size_t wanted = planner_.wanted_bytes();
    // A pipe may end long before a huge frame does, so room is asked for as its bytes come.
    constexpr size_t kFirstStep = size_t{512} << 20;
    const size_t held = pulls() ? wanted : gst_buffer_get_size(frame->buffer);
    const size_t awaited = std::min(wanted, std::max(kFirstStep, held) + held / 2);
    if (pulls() || held < wanted)
      check_can_look_at(awaited);
    const Ref<GstBuffer> start =
        pulls() ? pull(settings_.file.file_offset, wanted) : adopt(gst_buffer_ref(frame->buffer));
    if (!start)
      return false;
    if (!pulls() && gst_buffer_get_size(start.get()) < wanted &&
        (!GST_BASE_PARSE_DRAINING(element_) || interrupted_)) {
      gst_base_parse_set_min_frame_size(element_, static_cast<guint>(awaited));
      return false;
    }
    if (plan(wanted != 0 ? start.get() : nullptr))
      return true;
  }
}

void FrameCutter::adopt_stream(const Timeline& stream) {
  {
    const std::lock_guard lock(mutex_);
    stream_ = stream;
  }
  const raw::Framing& framing = stream.framing;
  BAYERPACKED_LOG(identify, info, "cutting ", stream.frame.description(),
                  " with stride=", framing.stride, " frame-size=", framing.frame_size,
                  " frame-offset=", framing.frame_offset, " file-offset=", framing.file_offset);
  if (stream.rate_numerator != 0)
    gst_base_parse_set_frame_rate(element_, stream.rate_numerator, stream.rate_denominator, 0, 0);
  const std::optional<uint64_t> length = upstream_length();
  if (const std::optional<int64_t> duration = length ? stream.duration_of(*length) : std::nullopt)
    gst_base_parse_set_duration(element_, GST_FORMAT_TIME, *duration, 0);
}

// A pipe's first frame does not wait for the second, which is looked at when it comes.
void FrameCutter::note_first_frame(Timeline stream, GstBuffer* image) {
  if (!planner_.may_find_extra_rows() || !counts_bytes_)
    return;
  first_frame_.emplace(stream.frame, stream.framing.stride, BufferMap(image, GST_MAP_READ).bytes());
  if (const Ref<GstBuffer> following =
          pulls() ? pull(stream.framing.start_of(1), first_frame_->wanted_bytes()) : nullptr)
    allow_for_extra_rows(stream, following.get());
}

void FrameCutter::allow_for_extra_rows(Timeline& stream, GstBuffer* following) {
  const size_t rows = std::exchange(first_frame_, std::nullopt)
                          .value()
                          .extra_rows(BufferMap(following, GST_MAP_READ).bytes());
  BAYERPACKED_LOG(identify, info, "the content shows ", rows, " extra rows after the first frame");
  if (rows == 0 || !stream.framing.add_stored_rows(rows, upstream_length()))
    return;
  post(element_, GST_MESSAGE_INFO,
       raw::Error("Using frame-size ", stream.framing.frame_size, ", as the content shows ", rows,
                  " more rows stored after each frame"));
  adopt_stream(stream);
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
  if (stream.frame.format.layout->coding() == raw::Coding::compressed)
    copy_pisp_offset(element_, caps.get());
  if (gst_pad_is_linked(element_->srcpad) &&
      !gst_pad_peer_query_accept_caps(element_->srcpad, caps.get()) &&
      !GST_PAD_IS_FLUSHING(element_->sinkpad)) {
    throw raw::Error("Downstream does not accept ", summary_of(caps.get()),
                     ". Put bayerpackedunpack next, and set the size and rate on the parser");
  }
  check_bayer2rgb_survives(element_->srcpad, stream.frame);
  gst_pad_set_caps(element_->srcpad, caps.get());
}

// Drops bytes as a frame. If asked to skip them, the base class would give up after 2 MiB, taking
// the stream to be unparsable.
GstFlowReturn FrameCutter::drop(GstBaseParseFrame* frame, uint64_t bytes) {
  discont_ |= GST_BUFFER_IS_DISCONT(frame->buffer);
  frame->flags |= GST_BASE_PARSE_FRAME_FLAG_DROP;
  const auto part = std::min<uint64_t>({bytes, gst_buffer_get_size(frame->buffer), G_MAXINT});
  return gst_base_parse_finish_frame(element_, frame, static_cast<gint>(part));
}

GstFlowReturn FrameCutter::deliver(GstBaseParseFrame* frame, Timeline stream, uint64_t number) {
  Ref<GstBuffer> image = adopt(stream.image_in(frame->buffer, earlier_frames_ + number));
  const raw::Frame fitted = planner_.fitted_to(stream.frame, stream.framing.stride, image.get());
  const bool is_deeper = std::exchange(stream.frame, fitted) != fitted;
  if (is_deeper)
    adopt_stream(stream);
  if (!delivered_ && number == 0)
    note_first_frame(stream, image.get());
  if (is_deeper || !gst_pad_has_current_caps(element_->srcpad))
    announce(stream);
  else if (gst_pad_check_reconfigure(element_->srcpad))
    check_bayer2rgb_survives(element_->srcpad, stream.frame);
  const size_t bytes = std::min(stream.framing.frame_size, gst_buffer_get_size(frame->buffer));
  if (!pulls()) {
    missing_bytes_ += stream.framing.frame_size - bytes;
    upstream_metas_.apply(stream.framing, gst_buffer_get_size(frame->buffer), image.get());
  }
  frame->out_buffer = image.release();
  if (std::exchange(discont_, false) || GST_BUFFER_IS_DISCONT(frame->buffer))
    GST_BUFFER_FLAG_SET(frame->out_buffer, GST_BUFFER_FLAG_DISCONT);
  next_number_ = earlier_frames_ + number + 1;
  delivered_ = true;
  return gst_base_parse_finish_frame(element_, frame, static_cast<gint>(bytes));
}

GstFlowReturn FrameCutter::handle_last(GstBaseParseFrame* frame, const Timeline& stream,
                                       uint64_t number) {
  if (interrupted_)
    return GST_FLOW_OK;
  const raw::Framing& framing = stream.framing;
  const size_t bytes = gst_buffer_get_size(frame->buffer);
  const uint64_t length = framing.start_of(number) + bytes;
  failed_ = true;
  if (!delivered_)
    framing.check_length(stream.frame, length);
  failed_ = false;
  // After a break, only this frame's own length means anything.
  const std::string remark =
      framing.remark_on_end(missing_bytes_ == 0 ? length : framing.file_offset + bytes);
  if (!remark.empty())
    post(element_, GST_MESSAGE_WARNING, raw::Error(remark));
  return bytes >= framing.shortest_frame ? deliver(frame, stream, number) : GST_FLOW_OK;
}

GstFlowReturn FrameCutter::handle(GstBaseParseFrame* frame) {
  if (failed_)
    return GST_FLOW_ERROR;
  const uint64_t offset = frame->offset + missing_bytes_;
  const size_t bytes = gst_buffer_get_size(frame->buffer);
  bytes_seen_ = std::max(bytes_seen_, offset + bytes);
  if (!stream() && !pulls() && offset < settings_.file.file_offset)
    return drop(frame, settings_.file.file_offset - offset);
  // Only a flush leaves a puller without a plan. Pushed input may just need more bytes.
  if (!stream() && !plan_with(frame))
    return pulls() ? GST_FLOW_FLUSHING : GST_FLOW_OK;
  Timeline stream = this->stream().value();
  if (element_->segment.rate < 0 && pulls()) {
    if (!gst_pad_has_current_caps(element_->srcpad))
      announce(stream);
    return play_backwards(element_, stream, upstream_length().value_or(0));
  }
  const raw::Framing& framing = stream.framing;
  if (first_frame_ && offset == framing.start_of(1) &&
      (bytes >= framing.frame_size || GST_BASE_PARSE_DRAINING(element_)))
    allow_for_extra_rows(stream, frame->buffer);

  // In the file's header, or within a frame after upstream has jumped.
  const uint64_t number = framing.frames_before(offset);
  const uint64_t start = framing.start_of(number);
  if (offset != start)
    return drop(frame, offset < start ? start - offset : start + framing.frame_size - offset);

  // Upstream's times are kept only until a seek. That goes by our own times, and upstream's might
  // lie outside its segment.
  if (counts_bytes_ && earlier_frames_ == 0 && element_->segment.start == 0 &&
      !GST_CLOCK_TIME_IS_VALID(element_->segment.stop))
    upstream_times_.take_frame(framing, number, bytes);
  gst_base_parse_set_min_frame_size(element_, static_cast<guint>(framing.frame_size));
  if (bytes >= framing.frame_size)
    return deliver(frame, stream, number);
  return GST_BASE_PARSE_DRAINING(element_) ? handle_last(frame, stream, number) : GST_FLOW_OK;
}

void FrameCutter::settle_time(GstBuffer* buffer) const {
  const std::optional<Timeline> known = stream();
  if (!known)
    return;
  if (!GST_BUFFER_PTS_IS_VALID(buffer))
    GST_BUFFER_PTS(buffer) = known->time_of(GST_BUFFER_OFFSET(buffer));
  upstream_times_.apply(*known, buffer);
}

void FrameCutter::check_at_end() {
  if (failed_ || delivered_ || bytes_seen_ > settings_.file.file_offset)
    return;
  if (!stream())
    plan(nullptr);
  const Timeline known = stream().value();
  known.framing.check_length(known.frame, bytes_seen_);
}

}  // namespace bayerpacked
