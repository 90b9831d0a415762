// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerdngdec
 *
 * Reads the raw samples of one DNG file, or of a sequence of them.
 *
 * |[
 * gst-launch-1.0 filesrc location=shot.dng ! bayerdngdec ! bayerdevelop ! pngenc ! \
 *     filesink location=shot.png
 * ]|
 */
#include "dng/decode/bayerdngdec.h"

#include <gst/tag/tag.h>

#include "dng/decode/file_stream.h"
#include "glue/caps.h"
#include "glue/property.h"
#include "glue/report.h"

namespace bayerpacked::dng {

// Not a GstVideoDecoder, which cannot describe Bayer output, nor a GstBaseParse, which must be told
// where a file ends.
struct GstBayerDngDec {
  GstElement parent;
  FileStream* stream;
};

using GstBayerDngDecClass = GstElementClass;
G_DEFINE_TYPE(GstBayerDngDec, gst_bayer_dng_dec, GST_TYPE_ELEMENT)

namespace {

FileStream& stream_of(gpointer self) { return *static_cast<GstBayerDngDec*>(self)->stream; }

GstFlowReturn chain(GstPad* /*pad*/, GstObject* self, GstBuffer* buffer) {
  const Ref<GstBuffer> owned = adopt(buffer);
  return guarded(self, GST_FLOW_ERROR, [&] { return stream_of(self).receive(buffer); });
}

gboolean sink_event(GstPad* /*pad*/, GstObject* self, GstEvent* event) {
  return guarded(self, false, [&] { return stream_of(self).receive(adopt(event)); });
}

// Times that we have made up mean nothing to the source.
gboolean source_event(GstPad* pad, GstObject* self, GstEvent* event) {
  if (GST_EVENT_TYPE(event) != GST_EVENT_SEEK || stream_of(self).has_upstream_times())
    return gst_pad_event_default(pad, self, event);
  gst_event_unref(event);
  return FALSE;
}

gboolean source_query(GstPad* pad, GstObject* self, GstQuery* query) {
  if (GST_QUERY_TYPE(query) != GST_QUERY_SEEKING || stream_of(self).has_upstream_times())
    return gst_pad_query_default(pad, self, query);
  GstFormat format = GST_FORMAT_UNDEFINED;
  gst_query_parse_seeking(query, &format, nullptr, nullptr, nullptr);
  gst_query_set_seeking(query, format, FALSE, -1, -1);
  return TRUE;
}

GstStateChangeReturn change_state(GstElement* self, GstStateChange change) {
  const GstStateChangeReturn result =
      GST_ELEMENT_CLASS(gst_bayer_dng_dec_parent_class)->change_state(self, change);
  if (change == GST_STATE_CHANGE_PAUSED_TO_READY)
    stream_of(self).stop();
  return result;
}

void finalize(GObject* self) {
  delete &stream_of(self);
  G_OBJECT_CLASS(gst_bayer_dng_dec_parent_class)->finalize(self);
}

bool is_output(const CapsFormat& caps_format) {
  return is_plain(caps_format) && (is_own(caps_format) || is_stock_plain(caps_format)) &&
         caps_format.raw_format->layout->coding() != raw::Coding::big_endian;
}

GstPad* new_pad(GstBayerDngDec* self, const char* name) {
  return gst_pad_new_from_template(gst_element_get_pad_template(&self->parent, name), name);
}

}  // namespace

static void gst_bayer_dng_dec_class_init(GstBayerDngDecClass* klass) {
  // Despite its name, this registers the tags of a capture too.
  gst_tag_register_musicbrainz_tags();
  install_property(
      G_OBJECT_CLASS(klass),
      g_param_spec_uint("n-threads", "Threads",
                        "Maximum number of threads to share a frame (0 = one for each CPU)", 0,
                        G_MAXINT, 1, kWhilePlaying),
      [](GObject* self, const GValue* value) { stream_of(self).threads = g_value_get_uint(value); },
      [](GObject* self, GValue* value) { g_value_set_uint(value, stream_of(self).threads); });
  gst_element_class_set_static_metadata(klass, "DNG decoder", "Codec/Decoder/Image",
                                        "Reads the raw Bayer or grey samples of DNG files",
                                        kAuthor);
  // typefind takes a DNG for a TIFF.
  add_pad_template(klass, GST_PAD_SINK,
                   adopt(gst_caps_from_string("image/x-adobe-dng; image/tiff")));
  add_pad_template(klass, GST_PAD_SRC, caps_with(is_output));
  klass->change_state = change_state;
  G_OBJECT_CLASS(klass)->finalize = finalize;
}

static void gst_bayer_dng_dec_init(GstBayerDngDec* self) {
  GstPad* sink = new_pad(self, "sink");
  gst_pad_set_chain_function(sink, chain);
  gst_pad_set_event_function(sink, sink_event);
  GstPad* source = new_pad(self, "src");
  gst_pad_set_event_function(source, source_event);
  gst_pad_set_query_function(source, source_query);
  gst_pad_use_fixed_caps(source);
  self->stream = new FileStream(&self->parent, sink, source);
  gst_element_add_pad(&self->parent, sink);
  gst_element_add_pad(&self->parent, source);
}

}  // namespace bayerpacked::dng
