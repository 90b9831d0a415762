// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/decode/file_stream.h"

#include "camera/frame_meta.h"
#include "glue/frame_caps.h"
#include "glue/report.h"

namespace bayerpacked::dng {
namespace {

constexpr unsigned kMostThreads = 32;
// The largest frame in words, and half as much again for previews.
constexpr uint64_t kLargestFile = 3 * raw::kMaxPixels;

uint64_t bytes_upstream(GstPad* sink) {
  gint64 bytes = 0;
  return gst_pad_peer_query_duration(sink, GST_FORMAT_BYTES, &bytes) && bytes > 0 ? bytes : 0;
}

// A source of one file knows its length, or like a pipe at least its address.
bool reads_one_file(GstPad* sink) {
  if (bytes_upstream(sink) != 0)
    return true;
  const Ref<GstQuery> query = adopt(gst_query_new_uri());
  gchar* address = nullptr;
  if (gst_pad_peer_query(sink, query.get()))
    gst_query_parse_uri(query.get(), &address);
  const Ref<gchar> owned = adopt(address);
  const std::string_view uri = address != nullptr ? address : "";
  return uri.starts_with("file:") || uri.starts_with("fd:") || uri.starts_with("http");
}

void check_length(uint64_t bytes) {
  if (bytes > kLargestFile) {
    throw raw::Error("The file has at least ", bytes, " bytes, but no DNG of more than ",
                     kLargestFile, " is read");
  }
}

std::optional<Description::Fraction> rate_in(GstEvent* event) {
  GstCaps* caps = nullptr;
  gst_event_parse_caps(event, &caps);
  Description::Fraction rate;
  if (!gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate", &rate.first,
                                  &rate.second))
    return std::nullopt;
  return rate.first > 0 ? rate : Description::Fraction{0, 1};
}

}  // namespace

GstFlowReturn FileStream::receive(GstBuffer* buffer) {
  if (!run_.is_one_file)
    run_.is_one_file = !has_upstream_times_ && reads_one_file(sink_);
  if (!*run_.is_one_file)
    return decode_in_sequence(buffer);
  const BufferMap map(buffer, GST_MAP_READ);
  gather(map.bytes());
  return GST_FLOW_OK;
}

void FileStream::gather(raw::Bytes piece) {
  std::vector<uint8_t>& pieces = run_.pieces;
  const bool had_header = pieces.size() >= kTiffHeaderBytes;
  check_length(uint64_t{pieces.size()} + piece.size());
  pieces.insert(pieces.end(), piece.begin(), piece.end());
  if (had_header || pieces.size() < kTiffHeaderBytes)
    return;
  check_tiff_header(pieces);
  const uint64_t length = bytes_upstream(sink_);
  check_length(length);
  check_can_allocate(length);
  pieces.reserve(static_cast<size_t>(length));
}

Decoded FileStream::decode(raw::Bytes file) {
  const unsigned wanted = threads;
  return decoder_.decode(file,
                         std::min(wanted != 0 ? wanted : g_get_num_processors(), kMostThreads));
}

GstFlowReturn FileStream::decode_in_sequence(GstBuffer* file) {
  if (GST_BUFFER_FLAG_IS_SET(file, GST_BUFFER_FLAG_GAP) && gst_buffer_get_size(file) == 0)
    return GST_FLOW_OK;
  std::optional<Decoded> decoded;
  try {
    const BufferMap map(file, GST_MAP_READ);
    decoded = decode(map.bytes());
  } catch (const ResourceError&) {
    throw;
  } catch (const raw::Error& error) {
    // The other files will be of the same kind.
    if (!run_.has_frame && dynamic_cast<const Unsupported*>(&error) != nullptr)
      throw;
    warn(element_, {"File ", error.where()}, ++run_.files, " of the sequence is skipped. ",
         error.what());
    run_.last_fault = error;
    run_.follows_on = false;
    return GST_FLOW_OK;
  }
  return push(std::move(*decoded), file);
}

GstClockTime FileStream::time_of(uint64_t file) const {
  if (run_.rate.first == 0)
    return run_.first_time;
  return run_.first_time + gst_util_uint64_scale(file - run_.first_file,
                                                 GST_SECOND * run_.rate.second, run_.rate.first);
}

// A skipped file keeps its place in time.
void FileStream::stamp(GstBuffer* frame, GstBuffer* input, Rate rate) {
  if (rate != run_.rate && run_.has_frame) {
    run_.first_time = time_of(run_.files);
    run_.first_file = run_.files;
  }
  run_.rate = rate;
  if (input != nullptr && has_upstream_times_ && GST_BUFFER_PTS_IS_VALID(input)) {
    GST_BUFFER_PTS(frame) = GST_BUFFER_PTS(input);
    GST_BUFFER_DURATION(frame) = GST_BUFFER_DURATION(input);
  } else if (rate.first != 0) {
    GST_BUFFER_PTS(frame) = time_of(run_.files);
    GST_BUFFER_DURATION(frame) = time_of(run_.files + 1) - GST_BUFFER_PTS(frame);
  }
  GST_BUFFER_OFFSET(frame) = run_.files;
  GST_BUFFER_OFFSET_END(frame) = ++run_.files;
  if (!std::exchange(run_.follows_on, true) || (input != nullptr && GST_BUFFER_IS_DISCONT(input)))
    GST_BUFFER_FLAG_SET(frame, GST_BUFFER_FLAG_DISCONT);
  run_.has_frame = true;
}

bool FileStream::negotiate(const Decoded& decoded, Rate rate) {
  const Ref<GstCaps> caps = caps_for_peer(source_, decoded.frame, rate);
  const Ref<GstCaps> current = adopt(gst_pad_get_current_caps(source_));
  if (current && gst_caps_is_equal(current.get(), caps.get()))
    return true;
  if (gst_pad_is_linked(source_) && !gst_pad_peer_query_accept_caps(source_, caps.get())) {
    if (GST_PAD_IS_FLUSHING(source_))
      return false;
    throw raw::Error("Downstream does not accept the DNG's ", summary_of(caps.get()),
                     ". For a picture put bayerdevelop next, and for another depth "
                     "bayerpackedunpack");
  }
  if (const std::optional<raw::SensorCrop>& area = decoded.description.shot.active_area)
    gst_pad_push_event(source_, new_active_area_event(*area));
  gst_pad_push_event(source_, gst_event_new_caps(caps.get()));
  return true;
}

// A stream's tags replace all before them, so ours and upstream's go together.
void FileStream::send_tags(Ref<GstTagList> tags) {
  if (upstream_tags_)
    gst_tag_list_insert(tags.get(), upstream_tags_.get(), GST_TAG_MERGE_KEEP);
  if (sent_tags_ && gst_tag_list_is_equal(sent_tags_.get(), tags.get()))
    return;
  sent_tags_ = std::move(tags);
  gst_pad_push_event(source_, gst_event_new_tag(gst_tag_list_ref(sent_tags_.get())));
}

GstFlowReturn FileStream::push(Decoded decoded, GstBuffer* input) {
  const Description& description = decoded.description;
  if (!description.faults.empty() && !std::exchange(warned_of_tags_, true))
    warn(element_, "Some of the DNG's tags are ignored: ", description.faults);
  const Rate rate = rate_in_caps_.value_or(description.frame_rate.value_or(Rate{0, 1}));
  if (!negotiate(decoded, rate))
    return GST_FLOW_FLUSHING;
  for (Ref<GstEvent>& event : std::exchange(held_, {}))
    gst_pad_push_event(source_, event.release());
  send_tags(tags_of(description));
  stamp(decoded.buffer.get(), input, rate);
  return gst_pad_push(source_, decoded.buffer.release());
}

void FileStream::finish() {
  if (run_.is_one_file.value_or(false) && !run_.has_frame) {
    const GstFlowReturn flow = push(decode(std::exchange(run_.pieces, {})), nullptr);
    // The source is past hearing of it, and for an error a message has been posted.
    if (flow == GST_FLOW_NOT_LINKED || flow == GST_FLOW_NOT_NEGOTIATED)
      GST_ELEMENT_FLOW_ERROR(element_, flow);
  }
  if (run_.has_frame)
    return;
  if (run_.last_fault) {
    throw raw::Error({"None of the ", run_.last_fault->where()}, run_.files,
                     " file(s) could be read. ", run_.last_fault->what());
  }
  // A seek past the end of a timed stream leaves nothing to read, and is no fault.
  if (!has_upstream_times_)
    throw raw::Error("This is not a DNG: the input is empty");
}

bool FileStream::receive(Ref<GstEvent> event) {
  GstTagList* tags = nullptr;
  switch (GST_EVENT_TYPE(event.get())) {
    case GST_EVENT_CAPS:
      rate_in_caps_ = rate_in(event.get());
      return true;
    case GST_EVENT_STREAM_START:
      upstream_tags_.reset();
      warned_of_tags_ = false;
      [[fallthrough]];
    case GST_EVENT_FLUSH_STOP:
      run_ = {};
      has_own_segment_ = false;
      sent_tags_.reset();
      held_.clear();
      return gst_pad_push_event(source_, event.release());
    case GST_EVENT_SEGMENT:
      take_segment(std::move(event));
      return true;
    case GST_EVENT_TAG:
      gst_event_parse_tag(event.get(), &tags);
      if (gst_tag_list_get_scope(tags) != GST_TAG_SCOPE_STREAM)
        break;
      upstream_tags_.reset(gst_tag_list_ref(tags));
      return true;
    case GST_EVENT_EOS: {
      const bool finished = attempt(element_, [&] { finish(); });
      return gst_pad_push_event(source_, event.release()) && finished;
    }
    default:
      break;
  }
  return pass_on(std::move(event));
}

void FileStream::take_segment(Ref<GstEvent> event) {
  const GstSegment* segment = nullptr;
  gst_event_parse_segment(event.get(), &segment);
  has_upstream_times_ = segment->format == GST_FORMAT_TIME;
  if (has_upstream_times_) {
    pass_on(std::move(event));
  } else if (!std::exchange(has_own_segment_, true)) {
    GstSegment own;
    gst_segment_init(&own, GST_FORMAT_TIME);
    Ref<GstEvent> replacement = adopt(gst_event_new_segment(&own));
    gst_event_set_seqnum(replacement.get(), gst_event_get_seqnum(event.get()));
    pass_on(std::move(replacement));
  }
}

bool FileStream::pass_on(Ref<GstEvent> event) {
  // Flushing starts from another thread, and is not serialised.
  const bool is_serialized =
      (gst_event_type_get_flags(GST_EVENT_TYPE(event.get())) & GST_EVENT_TYPE_SERIALIZED) != 0;
  if (!is_serialized || (held_.empty() && gst_pad_has_current_caps(source_)))
    return gst_pad_push_event(source_, event.release());
  if (GST_EVENT_TYPE(event.get()) != GST_EVENT_GAP)
    held_.push_back(std::move(event));
  return true;
}

void FileStream::stop() {
  decoder_ = {};
  run_ = {};
  rate_in_caps_.reset();
  held_.clear();
  upstream_tags_.reset();
  sent_tags_.reset();
  has_upstream_times_ = has_own_segment_ = warned_of_tags_ = false;
}

}  // namespace bayerpacked::dng
