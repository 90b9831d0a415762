// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerdngenc
 *
 * Turns each unpacked Bayer or grey frame into one DNG file.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc num-buffers=5 ! bayerpackedunpack ! bayerdngenc black-level=4096 ! \
 *     multifilesink location=frame%03d.dng
 * ]|
 */
#include <gst/base/gstbasetransform.h>
#include <gst/video/video.h>

#include "config.h"
#include "dng/tags.h"
#include "glue/input.h"
#include "glue/locked.h"
#include "glue/pool.h"
#include "glue/report.h"
#include "glue/sensor_properties.h"
#include "raw/develop/grey_world.h"

namespace bayerpacked::dng {

struct EncoderSettings {
  unsigned black_level = 0;
  std::vector<double> matrix;
  raw::Balance gains{0, 0};  // 0 is measured from each frame
};

struct EncoderState {
  Locked<EncoderSettings> settings;

  // The streaming thread's.
  std::optional<Input> input;
  raw::Rows rows;
  Ref<GstTagList> stream_tags;
};

// Not a GstVideoEncoder, which takes every Bayer frame for one of unknown layout.
struct GstBayerDngEnc {
  GstBaseTransform parent;
  EncoderState* state;
};

using GstBayerDngEncClass = GstBaseTransformClass;
G_DEFINE_TYPE_WITH_CODE(GstBayerDngEnc, gst_bayer_dng_enc, GST_TYPE_BASE_TRANSFORM,
                        G_IMPLEMENT_INTERFACE(GST_TYPE_TAG_SETTER, nullptr))

namespace {

GST_DEBUG_CATEGORY_STATIC(category);

constexpr const char* kDngMedia = "image/x-adobe-dng";

EncoderState& state_of(gpointer self) { return *static_cast<GstBayerDngEnc*>(self)->state; }

GstBaseTransformClass& parent() {
  return *GST_BASE_TRANSFORM_CLASS(gst_bayer_dng_enc_parent_class);
}

// The other pad's template, with the size and rate of `caps`.
GstCaps* transform_caps(GstBaseTransform* self, GstPadDirection direction, GstCaps* caps,
                        GstCaps* wanted) {
  const Ref<GstCaps> other = adopt(
      gst_pad_get_pad_template_caps(direction == GST_PAD_SINK ? self->srcpad : self->sinkpad));
  Ref<GstCaps> result = adopt(gst_caps_new_empty());
  for (guint i = 0; i < gst_caps_get_size(caps); i++) {
    GstCaps* each = gst_caps_copy(other.get());
    for (const char* field : {"width", "height", "framerate"}) {
      if (const GValue* value = gst_structure_get_value(gst_caps_get_structure(caps, i), field))
        gst_caps_set_value(each, field, value);
    }
    result.reset(gst_caps_merge(result.release(), each));
  }
  return wanted != nullptr ? gst_caps_intersect_full(wanted, result.get(), GST_CAPS_INTERSECT_FIRST)
                           : result.release();
}

// With nothing linked the base class offers the input's own caps.
GstCaps* fixate_caps(GstBaseTransform* self, GstPadDirection direction, GstCaps* caps,
                     GstCaps* offered) {
  if (gst_pad_is_linked(self->srcpad))
    return gst_caps_fixate(offered);
  gst_caps_unref(offered);
  return gst_caps_fixate(transform_caps(self, direction, caps, nullptr));
}

gboolean set_caps(GstBaseTransform* self, GstCaps* caps, GstCaps* /*output*/) {
  return attempt(self, [&] {
    const Input input(caps);
    if (!input.frame().format.layout->is_plain())
      throw raw::Error(input.frame().description(),
                       " is packed. Put bayerpackedunpack before this element");
    state_of(self).input = input;
  });
}

gboolean decide_allocation(GstBaseTransform* self, GstQuery* query) {
  return attempt(
             self,
             [&] { require_pool(query, largest_file(state_of(self).input.value().frame())); }) &&
         parent().decide_allocation(self, query);
}

gboolean propose_allocation(GstBaseTransform* /*self*/, GstQuery* /*decided*/, GstQuery* query) {
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  return TRUE;
}

gboolean sink_event(GstBaseTransform* self, GstEvent* event) {
  Ref<GstTagList>& tags = state_of(self).stream_tags;
  if (GST_EVENT_TYPE(event) == GST_EVENT_STREAM_START) {
    tags.reset();
  } else if (GST_EVENT_TYPE(event) == GST_EVENT_TAG) {
    GstTagList* added = nullptr;
    gst_event_parse_tag(event, &added);
    tags.reset(gst_tag_list_merge(tags.get(), added, GST_TAG_MERGE_REPLACE));
  }
  return parent().sink_event(self, event);
}

// The pool, which allocates, is not touched until the input is known to hold a frame.
GstFlowReturn prepare_output_buffer(GstBaseTransform* self, GstBuffer* input, GstBuffer** output) {
  EncoderState& state = state_of(self);
  if (!attempt(self, [&] { state.rows = state.input.value().rows_in(input); }))
    return GST_FLOW_ERROR;
  return parent().prepare_output_buffer(self, input, output);
}

Metadata metadata_for(GstBaseTransform* self, const raw::Frame& frame, const raw::Source& source) {
  EncoderState& state = state_of(self);
  const EncoderSettings settings = state.settings.copy();

  Metadata metadata{.black_level = settings.black_level};
  if (!settings.matrix.empty())
    metadata.matrix = checked_matrix(settings.matrix);
  if (settings.gains.red == 0 || settings.gains.blue == 0)
    metadata.balance =
        raw::grey_world(frame, source, {.black = settings.black_level}).value_or(raw::Balance{});
  if (settings.gains.red != 0)
    metadata.balance.red = std::max(settings.gains.red, raw::kMinChannelGain);
  if (settings.gains.blue != 0)
    metadata.balance.blue = std::max(settings.gains.blue, raw::kMinChannelGain);

  GstTagSetter* setter = GST_TAG_SETTER(self);
  const Ref<GstTagList> tags =
      adopt(gst_tag_list_merge(gst_tag_setter_get_tag_list(setter), state.stream_tags.get(),
                               gst_tag_setter_get_tag_merge_mode(setter)));
  take_origin(tags.get(), metadata);
  return metadata;
}

GstFlowReturn transform(GstBaseTransform* self, GstBuffer* input, GstBuffer* output) {
  return guarded(self, GST_FLOW_ERROR, [&] {
    const raw::Frame& frame = state_of(self).input.value().frame();
    const MappedSource mapped(input, state_of(self).rows);
    const size_t bytes = write(frame, mapped.source(), metadata_for(self, frame, mapped.source()),
                               BufferMap(output, GST_MAP_WRITE).bytes());
    gst_buffer_set_size(output, static_cast<gssize>(bytes));
    GST_CAT_LOG_OBJECT(category, self, "Wrote %" G_GSIZE_FORMAT " bytes", bytes);
    return GST_FLOW_OK;
  });
}

void finalize(GObject* self) {
  delete &state_of(self);
  G_OBJECT_CLASS(gst_bayer_dng_enc_parent_class)->finalize(self);
}

void install_properties(GObjectClass* klass) {
  const Properties<EncoderSettings> properties(
      klass, [](GObject* self, const auto& visit) { state_of(self).settings.with(visit); });
  properties.add(black_level_spec(kWhilePlaying), &EncoderSettings::black_level);
  properties.add(
      numbers_spec(
          "color-matrix", "Colour matrix",
          "Nine numbers, row by row, from XYZ to the camera's RGB under D65 (empty = an sRGB "
          "camera)",
          kWhilePlaying),
      &EncoderSettings::matrix);
  properties.add(
      g_param_spec_double(
          "red-gain", "Red gain",
          "Red's gain over green's, stored as the white balance (0 = measure each frame)", 0,
          raw::kMaxChannelGain, 0, kWhilePlaying),
      &EncoderSettings::gains, &raw::Balance::red);
  properties.add(
      g_param_spec_double(
          "blue-gain", "Blue gain",
          "Blue's gain over green's, stored as the white balance (0 = measure each frame)", 0,
          raw::kMaxChannelGain, 0, kWhilePlaying),
      &EncoderSettings::gains, &raw::Balance::blue);
}

}  // namespace

static void gst_bayer_dng_enc_class_init(GstBayerDngEncClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerdngenc", 0, "DNG encoder");
  install_properties(G_OBJECT_CLASS(klass));
  G_OBJECT_CLASS(klass)->finalize = finalize;
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "DNG encoder", "Codec/Encoder/Image",
                                        "Turns each unpacked Bayer or grey frame into one DNG file",
                                        kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with(is_plain));
  add_pad_template(element, GST_PAD_SRC, adopt(gst_caps_new_empty_simple(kDngMedia)));
  klass->transform_caps = transform_caps;
  klass->fixate_caps = fixate_caps;
  klass->set_caps = set_caps;
  klass->decide_allocation = decide_allocation;
  klass->propose_allocation = propose_allocation;
  klass->sink_event = sink_event;
  klass->prepare_output_buffer = prepare_output_buffer;
  klass->transform = transform;
}

static void gst_bayer_dng_enc_init(GstBayerDngEnc* self) { self->state = new EncoderState; }

static gboolean plugin_init(GstPlugin* plugin) {
  return gst_element_register(plugin, "bayerdngenc", GST_RANK_NONE, gst_bayer_dng_enc_get_type());
}

}  // namespace bayerpacked::dng

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, bayerdng, "Writes raw Bayer frames as DNG",
                  bayerpacked::dng::plugin_init, VERSION, "LGPL", PACKAGE, ORIGIN)
