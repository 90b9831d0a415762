// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerdevelop
 *
 * Makes a picture of raw frames, packed or not: levels, white balance, demosaicing and colour in
 * one pass.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc ! bayerdevelop ! autovideosink
 * ]|
 */
#include <utility>

#include "bayerpacked/develop/enhance_properties.h"
#include "bayerpacked/develop/jpeg_consumers.h"
#include "bayerpacked/develop/masked_borders.h"
#include "bayerpacked/develop/picture_caps.h"
#include "bayerpacked/develop/picture_converter.h"
#include "bayerpacked/develop/shading_properties.h"
#include "bayerpacked/elements.h"
#include "camera/colour_properties.h"
#include "filter/base.h"
#include "filter/input_properties.h"

namespace bayerpacked {
namespace {

GST_DEBUG_CATEGORY_STATIC(category);

const ColourPolicy kPolicy{.defaults = {.auto_levels = true, .corrects_shading = true}};

struct Masked {
  bool is_cropped = true;
  raw::Crop borders;

  bool operator==(const Masked&) const = default;
};

struct Develop final : FilterConfig {
  Develop() { input.check_label = true; }

  // The masked borders join the crop only in a copy, so the properties read back what was set.
  [[nodiscard]] std::unique_ptr<FilterConfig> copy() const override {
    auto other = std::make_unique<Develop>(*this);
    const raw::Crop borders = std::exchange(other->masked.borders, {});
    raw::Crop& crop = other->input.crop;
    if (masked.is_cropped) {
      crop = {crop.top + borders.top, crop.bottom + borders.bottom, crop.left + borders.left,
              crop.right + borders.right};
    }
    return other;
  }
  void check() const override { colour->check(); }
  void check_input(const Input& frames) const override {
    raw::checked_mosaic(frames.frame(), frames.crop());
  }

  [[nodiscard]] std::vector<const CapsFormat*> outputs(
      const CapsFormat& caps_format) const override {
    if (is_ordinary_video(caps_format) && !caps_format.raw_format && !input.format)
      return {};
    return picture_formats();
  }
  [[nodiscard]] std::vector<const CapsFormat*> ranked_outputs(const CapsFormat& /*caps_format*/,
                                                              GstPad* source) const override {
    return picture_formats_for(adopt(gst_pad_peer_query_caps(source, nullptr)).get(),
                               adopt(gst_pad_get_current_caps(source)).get());
  }
  [[nodiscard]] OutputKind output_kind() const override { return OutputKind::pictures; }
  [[nodiscard]] int64_t scaled(int64_t side) const override {
    return raw::binned(side, static_cast<unsigned>(settings.binning));
  }
  void fixate(GstStructure* output, GstPad* source) const override {
    choose_colorimetry(output, adopt(gst_pad_get_current_caps(source)).get(),
                       settings.transfer == raw::Transfer::srgb, feeds_only_jpeg(source));
  }
  [[nodiscard]] std::string remark_on(const GstStructure* output, GstPad* source) const override {
    return jpeg_conflict(output, source);
  }
  void choose_pool(GstQuery* query, const raw::Frame& /*input*/) const override {
    require_video_pool(query);
  }

  [[nodiscard]] std::unique_ptr<Converter> make_converter(
      const ConverterSetup& setup) const override {
    return std::make_unique<PictureConverter>(setup, settings, colour);
  }

  void reset() const override { colour->reset(); }
  void start_afresh() const override { colour->start_afresh(); }

  DevelopSettings settings;
  Masked masked;
  std::shared_ptr<ColourController> colour = std::make_shared<ColourController>(kPolicy);
};

// Of all the colour settings only the curve is latched, because the caps state it.
void visit_colour(GObject* self, const Properties<ColourProperties>::Visitor& visit) {
  filter_edit(self, [&](FilterConfig& config) {
    auto& develop = static_cast<Develop&>(config);
    const raw::Transfer transfer = develop.colour->properties().with([&](ColourProperties& colour) {
      visit(colour);
      return colour.settings.transfer;
    });
    const bool changed = std::exchange(develop.settings.transfer, transfer) != transfer;
    develop.revision += changed ? 1 : 0;
    return changed;
  });
}

void install_properties(GObjectClass* klass) {
  static constexpr auto kMethods =
      std::to_array<GEnumValue>({{0, "Along edges: sharp, with little false colour", "directional"},
                                 {1, "The mean of the neighbours: faster and softer", "bilinear"},
                                 {}});
  static constexpr auto kBinnings =
      std::to_array<GEnumValue>({{1, "Full size", "1"},
                                 {2, "Half the width and height", "2"},
                                 {4, "A quarter of each", "4"},
                                 {}});
  install_threads_property(klass);
  const Properties<DevelopSettings> own = latched_properties(klass, &Develop::settings);
  own.add(
      g_param_spec_enum("method", "Method", "How each pixel's missing colours are found",
                        register_enum("GstBayerDevelopMethod", kMethods.data()), 0, kWhilePlaying),
      &DevelopSettings::method);
  own.add(g_param_spec_enum(
              "binning", "Binning", "The side of the blocks that are averaged into one pixel",
              register_enum("GstBayerDevelopBinning", kBinnings.data()), 1, kWhilePlaying),
          &DevelopSettings::binning);
  install_input_properties(klass);
  latched_properties(klass, &Develop::masked)
      .add(g_param_spec_boolean("crop-masked", "Crop masked borders",
                                "Leave out what lies beyond the active area in the frame's meta, "
                                "before any other crop",
                                TRUE, kWhilePlaying),
           &Masked::is_cropped);
  const Properties<ColourProperties> colour(klass, visit_colour);
  install_level_properties(colour, kControllable);
  install_picture_properties(colour, kPolicy.defaults);
  install_calibration_properties(colour);
  install_decompand_property(colour);
  install_enhance_properties(colour);
  install_shading_properties(colour);
}

}  // namespace

struct GstBayerDevelop {
  GstBayerFilter parent;
  MaskedBorders borders;
};

using GstBayerDevelopClass = GstBayerFilterClass;
G_DEFINE_TYPE(GstBayerDevelop, gst_bayer_develop, filter_base_type())

namespace {

GstBaseTransformClass& parent() {
  return *GST_BASE_TRANSFORM_CLASS(gst_bayer_develop_parent_class);
}

MaskedBorders& borders_of(gpointer self) { return static_cast<GstBayerDevelop*>(self)->borders; }

void take_borders(GstBaseTransform* self, const std::optional<raw::Crop>& changed) {
  if (!changed)
    return;
  filter_edit(self, [&](FilterConfig& config) {
    static_cast<Develop&>(config).masked.borders = *changed;
    return true;
  });
}

gboolean sink_event(GstBaseTransform* self, GstEvent* event) {
  take_borders(self, borders_of(self).after(event));
  return parent().sink_event(self, event);
}

GstFlowReturn submit_input_buffer(GstBaseTransform* self, gboolean discont, GstBuffer* buffer) {
  take_borders(self, borders_of(self).before(buffer));
  return parent().submit_input_buffer(self, discont, buffer);
}

}  // namespace

static void gst_bayer_develop_class_init(GstBayerDevelopClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerdevelop", 0, "Bayer developer");
  install_properties(G_OBJECT_CLASS(klass));
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Bayer developer", "Filter/Converter/Video",
      "Makes RGB, YUV or grey pictures of raw sensor frames, packed or not", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with_any_format());
  add_pad_template(element, GST_PAD_SRC, picture_caps());
  klass->parent.sink_event = sink_event;
  klass->parent.submit_input_buffer = submit_input_buffer;
}

static void gst_bayer_develop_init(GstBayerDevelop* self) {
  std::construct_at(&self->borders);
  filter_set_up(self, std::make_unique<Develop>(), category);
  // As on videoconvert, frames that are too late to be shown are not made.
  gst_base_transform_set_qos_enabled(GST_BASE_TRANSFORM(self), TRUE);
}

}  // namespace bayerpacked
