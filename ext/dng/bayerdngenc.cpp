// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerdngenc
 *
 * Turns each Bayer or grey frame, packed or not, into one DNG file.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc num-buffers=5 ! bayerdngenc compression=lossless ! \
 *     multifilesink location=frame%03d.dng
 * ]|
 */
#include "camera/colour_properties.h"
#include "camera/frame_meta.h"
#include "config.h"
#include "dng/decode/bayerdngdec.h"
#include "dng/dng_converter.h"
#include "dng/dng_file.h"
#include "filter/base.h"
#include "filter/input_properties.h"
#include "glue/pool.h"

namespace bayerpacked::dng {

// Not a GstVideoEncoder, which takes every Bayer frame for one of unknown layout.
struct GstBayerDngEnc {
  GstBayerFilter parent;
  Encoder* encoder;  // which the filter's configuration owns
};

using GstBayerDngEncClass = GstBayerFilterClass;
G_DEFINE_TYPE_WITH_CODE(GstBayerDngEnc, gst_bayer_dng_enc,
                        register_filter_base("GstBayerDngFilter"),
                        G_IMPLEMENT_INTERFACE(GST_TYPE_TAG_SETTER, nullptr))

namespace {

GST_DEBUG_CATEGORY_STATIC(category);

constexpr const char* kDngMedia = "image/x-adobe-dng";

struct DngConfig final : FilterConfig {
  DngConfig() { input.check_label = true; }

  [[nodiscard]] std::unique_ptr<FilterConfig> copy() const override {
    return std::make_unique<DngConfig>(*this);
  }

  [[nodiscard]] OutputKind output_kind() const override { return OutputKind::files; }

  [[nodiscard]] std::vector<const CapsFormat*> outputs(
      const CapsFormat& caps_format) const override {
    static const CapsFormat file{kDngMedia, ""};
    if (is_ordinary_video(caps_format) && !caps_format.raw_format && !input.format)
      return {};
    return {&file};
  }

  void choose_pool(GstQuery* query, const raw::Frame& frame) const override {
    require_pool(query, largest_file(stored_frame(frame, input.crop)));
  }

  [[nodiscard]] std::unique_ptr<Converter> make_converter(
      const ConverterSetup& setup) const override {
    return std::make_unique<DngConverter>(setup, encoder);
  }

  void reset() const override { encoder->forget_colour(); }
  void start_afresh() const override { encoder->colour.start_afresh(); }

  std::shared_ptr<Encoder> encoder = std::make_shared<Encoder>();
};

Encoder& encoder_of(gpointer self) { return *static_cast<GstBayerDngEnc*>(self)->encoder; }

GstBaseTransformClass& parent() {
  return *GST_BASE_TRANSFORM_CLASS(gst_bayer_dng_enc_parent_class);
}

void take_note_of(GstBaseTransform* self, GstEvent* event) {
  Sequence& sequence = encoder_of(self).sequence;
  switch (GST_EVENT_TYPE(event)) {
    case GST_EVENT_STREAM_START:
      sequence = {};
      encoder_of(self).forget_colour();
      break;
    case GST_EVENT_FLUSH_STOP:
      sequence.snapshot_taken = false;
      break;
    case GST_EVENT_SEGMENT:
      sequence.time_coder.start_segment();
      break;
    case GST_EVENT_TAG: {
      GstTagList* tags = nullptr;
      gst_event_parse_tag(event, &tags);
      sequence.tags.receive(GST_TAG_SETTER(self), tags);
      break;
    }
    default:
      break;
  }
}

gboolean sink_event(GstBaseTransform* self, GstEvent* event) {
  attempt(self, [&] { take_note_of(self, event); });
  return parent().sink_event(self, event);
}

gboolean stop(GstBaseTransform* self) {
  encoder_of(self).sequence = {};
  encoder_of(self).color_matrix_setting.release();
  return parent().stop(self);
}

// The base class asks again after each push, so the snapshot's own buffer is answered with EOS.
GstFlowReturn generate_output(GstBaseTransform* self, GstBuffer** output) {
  Encoder& encoder = encoder_of(self);
  if (encoder.sequence.snapshot_taken &&
      encoder.settings.with([](const EncoderSettings& settings) { return settings.snapshot; })) {
    gst_clear_buffer(&self->queued_buf);
    return GST_FLOW_EOS;
  }
  return parent().generate_output(self, output);
}

// Here a gain of 0 means that it is measured, and either may be so alone.
void visit_gains(GObject* self, const Properties<raw::Balance>::Visitor& visit) {
  Encoder& encoder = encoder_of(self);
  encoder.settings.with([&](EncoderSettings& own) {
    visit(own.gains);
    encoder.colour.properties().with([gains = own.gains](ColourProperties& colour) {
      raw::ColourSettings& settings = colour.settings;
      const auto fixed = [](double gain) {
        return gain != 0 ? std::max(gain, raw::kMinChannelGain) : 1;
      };
      settings.manual_balance = {fixed(gains.red), fixed(gains.blue)};
      settings.fixes_red = gains.red != 0;
      settings.fixes_blue = gains.blue != 0;
      settings.white_balance = settings.fixes_red && settings.fixes_blue
                                   ? raw::WhiteBalance::manual
                                   : raw::WhiteBalance::automatic;
    });
  });
}

void install_properties(GObjectClass* klass) {
  const Properties<ColourProperties> colour(klass, [](GObject* self, const auto& visit) {
    encoder_of(self).colour.properties().with(visit);
  });
  install_level_properties(colour, kWhilePlaying);
  install_calibration_properties(colour);
  install_decompand_property(colour);

  const Properties<EncoderSettings> own(
      klass, [](GObject* self, const auto& visit) { encoder_of(self).settings.with(visit); });
  static constexpr auto kCompressions = std::to_array<GEnumValue>(
      {{0, "One word or byte a sample", "none"}, {1, "Tiles of lossless JPEG", "lossless"}, {}});
  own.add(g_param_spec_enum("compression", "Compression", "How the samples are stored",
                            register_enum("GstBayerDngCompression", kCompressions.data()), 0,
                            kWhilePlaying),
          &EncoderSettings::compression);
  own.add(numbers_spec(
              "color-matrix", "Colour matrix",
              "Nine numbers, row by row, from XYZ to the camera's RGB under D65 (empty = from the "
              "ccm and the balance)",
              kWhilePlaying),
          &EncoderSettings::color_matrix);
  const Properties<raw::Balance> gains(klass, visit_gains);
  gains.add(
      g_param_spec_double("red-gain", "Red gain",
                          "Red's gain over green's, stored as the white balance (0 = measure it)",
                          0, raw::kMaxChannelGain, 0, kWhilePlaying),
      &raw::Balance::red);
  gains.add(
      g_param_spec_double("blue-gain", "Blue gain",
                          "Blue's gain over green's, stored as the white balance (0 = measure it)",
                          0, raw::kMaxChannelGain, 0, kWhilePlaying),
      &raw::Balance::blue);
  own.add(g_param_spec_boolean("snapshot", "Snapshot", "End the stream after one frame", FALSE,
                               kWhilePlaying),
          &EncoderSettings::snapshot);
}

}  // namespace

static void gst_bayer_dng_enc_class_init(GstBayerDngEncClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerdngenc", 0, "DNG encoder");
  register_capture_tags();
  install_properties(G_OBJECT_CLASS(klass));
  install_threads_property(klass);
  install_input_properties(klass);

  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(element, "DNG encoder", "Codec/Encoder/Image",
                                        "Turns each raw Bayer or grey frame into one DNG file",
                                        kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with_any_format());
  add_pad_template(element, GST_PAD_SRC, adopt(gst_caps_new_empty_simple(kDngMedia)));

  klass->parent.sink_event = sink_event;
  klass->parent.stop = stop;
  klass->parent.generate_output = generate_output;
}

static void gst_bayer_dng_enc_init(GstBayerDngEnc* self) {
  auto config = std::make_unique<DngConfig>();
  self->encoder = config->encoder.get();
  filter_set_up(self, std::move(config), category);
}

static gboolean plugin_init(GstPlugin* plugin) {
  bayerpacked::start_logging();
  bayerpacked::register_frame_meta();
  return gst_element_register(plugin, "bayerdngenc", GST_RANK_NONE, gst_bayer_dng_enc_get_type()) &&
         gst_element_register(plugin, "bayerdngdec", GST_RANK_NONE, gst_bayer_dng_dec_get_type());
}

}  // namespace bayerpacked::dng

GST_PLUGIN_DEFINE(GST_VERSION_MAJOR, GST_VERSION_MINOR, bayerdng,
                  "Writes and reads raw Bayer frames as DNG", bayerpacked::dng::plugin_init,
                  VERSION, "LGPL", PACKAGE, ORIGIN)
