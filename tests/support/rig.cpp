// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/rig.h"

namespace test {

std::string bayer_caps(const std::string& format, size_t width, size_t height) {
  return text("video/x-bayer,format=(string)", format, ",width=", width, ",height=", height,
              ",framerate=25/1");
}

std::string raw_caps(const std::string& format, size_t width, size_t height) {
  return text("video/x-raw,format=", format, ",width=", width, ",height=", height,
              ",framerate=25/1");
}

std::string stock_caps(const std::string& order, const std::string& layout) {
  if (order != "y")
    return "video/x-bayer,format=" + order + layout;
  if (layout.starts_with("16"))
    return layout == "16le" ? "video/x-raw,format=GRAY16_LE" : "video/x-raw,format=GRAY16_BE";
  return layout.empty() ? "video/x-raw,format=GRAY8" : "";
}

GstBuffer* writable_buffer(const Bytes& bytes) {
  return bytes.empty() ? gst_buffer_new() : gst_buffer_new_memdup(bytes.data(), bytes.size());
}

GstBuffer* read_only_buffer(const Bytes& bytes) {
  gpointer copy = g_memdup2(bytes.data(), bytes.size());
  return gst_buffer_new_wrapped_full(GST_MEMORY_FLAG_READONLY, copy, bytes.size(), 0, bytes.size(),
                                     copy, g_free);
}

GstBuffer* split_buffer(const Bytes& bytes, size_t pieces) {
  GstBuffer* buffer = gst_buffer_new();
  for (size_t i = 0; i < pieces; i++) {
    const size_t start = bytes.size() * i / pieces;
    const size_t end = bytes.size() * (i + 1) / pieces;
    buffer = gst_buffer_append(buffer, gst_buffer_new_memdup(&bytes[start], end - start));
  }
  return buffer;
}

GstBuffer* with_video_meta(GstBuffer* buffer, guint width, guint height, gint stride,
                           gsize offset) {
  std::array<gsize, GST_VIDEO_MAX_PLANES> offsets{offset};
  std::array<gint, GST_VIDEO_MAX_PLANES> strides{stride};
  gst_buffer_add_video_meta_full(buffer, GST_VIDEO_FRAME_FLAG_NONE, GST_VIDEO_FORMAT_ENCODED, width,
                                 height, 1, offsets.data(), strides.data());
  return buffer;
}

Bytes bytes_of(GstBuffer* buffer) {
  Bytes bytes(gst_buffer_get_size(buffer));
  if (!bytes.empty())
    CHECK_EQ(gst_buffer_extract(buffer, 0, bytes.data(), bytes.size()), bytes.size());
  return bytes;
}

const uint8_t* address_of(GstBuffer* buffer) {
  return bayerpacked::Map(gst_buffer_peek_memory(buffer, 0), GST_MAP_READ).bytes().data();
}

std::string field_of(const GstCaps* caps, const char* name) {
  CHECK(caps != nullptr && !gst_caps_is_empty(caps));
  const GValue* value = gst_structure_get_value(gst_caps_get_structure(caps, 0), name);
  return value != nullptr ? adopt(gst_value_serialize(value)).get() : "";
}

std::string text_of(GstMessage* message) {
  CHECK(message != nullptr);
  GError* error = nullptr;
  CHECK(gst_structure_get(gst_message_get_structure(message), "gerror", G_TYPE_ERROR, &error,
                          nullptr));
  return adopt(error)->message;
}

Rig::Rig(const std::string& launch, const std::string& input_caps, const std::string& output_caps)
    : bus_(gst_bus_new()) {
  GError* error = nullptr;
  const Ref<GstElement> element = adopt(GST_ELEMENT(
      gst_object_ref_sink(launch.find('!') == std::string::npos
                              ? gst_parse_launch(launch.c_str(), &error)
                              : gst_parse_bin_from_description(launch.c_str(), TRUE, &error))));
  CHECK(error == nullptr);
  gst_element_set_bus(element.get(), bus_.get());
  harness_ = gst_harness_new_with_element(element.get(), "sink", "src");
  if (!output_caps.empty())
    gst_harness_set_sink_caps_str(harness_, output_caps.c_str());
  if (!input_caps.empty())
    set_input_caps(input_caps);
}

Rig::~Rig() {
  gst_harness_teardown(harness_);
  gst_bus_set_flushing(bus_.get(), TRUE);
}

// Not gst_harness_set_src_caps(), which aborts when the caps are refused.
void Rig::set_input_caps(const std::string& caps) const {
  const Ref<GstCaps> parsed = adopt(gst_caps_from_string(caps.c_str()));
  gst_harness_push_event(harness_, gst_event_new_caps(parsed.get()));
  GstSegment segment;
  gst_segment_init(&segment, GST_FORMAT_TIME);
  gst_harness_push_event(harness_, gst_event_new_segment(&segment));
}

void Rig::set(const char* property, const std::string& value) const {
  CHECK(g_object_class_find_property(G_OBJECT_GET_CLASS(element()), property) != nullptr);
  gst_util_set_object_arg(G_OBJECT(element()), property, value.c_str());
}

void offer_pool(GstPad* sink, GstBufferPool* pool, guint size) {
  using Offer = std::pair<GstBufferPool*, guint>;
  const auto answer = [](GstPad* /*pad*/, GstPadProbeInfo* info, gpointer data) {
    GstQuery* query = GST_PAD_PROBE_INFO_QUERY(info);
    if (GST_QUERY_TYPE(query) != GST_QUERY_ALLOCATION)
      return GST_PAD_PROBE_OK;
    gst_query_add_allocation_pool(query, static_cast<Offer*>(data)->first,
                                  static_cast<Offer*>(data)->second, 0, 0);
    return GST_PAD_PROBE_HANDLED;
  };
  gst_pad_add_probe(sink, GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM, answer, new Offer(pool, size),
                    [](gpointer data) { delete static_cast<Offer*>(data); });
}

Ref<GstBuffer> Rig::pass(GstBuffer* input) const {
  const GstFlowReturn flow = gst_harness_push(harness_, input);
  if (const Ref<GstMessage> error = message(GST_MESSAGE_ERROR))
    fail(__FILE__, __LINE__, text_of(error.get()));
  CHECK_EQ(flow, GST_FLOW_OK);
  Ref<GstBuffer> output = adopt(gst_harness_try_pull(harness_));
  CHECK(output != nullptr);
  return output;
}

std::string Rig::refusal(GstBuffer* input) const {
  CHECK(gst_harness_push(harness_, input) <= GST_FLOW_NOT_NEGOTIATED);
  CHECK_EQ(gst_harness_buffers_in_queue(harness_), 0);
  return text_of(message(GST_MESSAGE_ERROR).get());
}

std::string Rig::output(const char* field) const {
  return field_of(adopt(gst_pad_get_current_caps(harness_->sinkpad)).get(), field);
}

Ref<GstMessage> Rig::message(GstMessageType type) const {
  while (GstMessage* posted = gst_bus_pop(bus_.get()))
    unread_.emplace_back(posted);
  for (Ref<GstMessage>& each : unread_) {
    if (each && (GST_MESSAGE_TYPE(each.get()) & type) != 0)
      return std::move(each);
  }
  return nullptr;
}

}  // namespace test
