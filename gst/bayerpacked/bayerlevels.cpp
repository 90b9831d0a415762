// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerlevels
 *
 * Applies black level, gain, white balance and a transfer curve to unpacked Bayer or grey.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc ! bayerpackedunpack ! bayerlevels black-level=4096 ! bayer2rgb ! \
 *     videoconvert ! autovideosink
 * ]|
 */
#include "bayerpacked/elements.h"
#include "camera/colour_properties.h"
#include "camera/frame_meta.h"
#include "filter/base.h"
#include "filter/input_properties.h"
#include "filter/raw_config.h"
#include "raw/render/levels_kernel.h"

namespace bayerpacked {
namespace {

GST_DEBUG_CATEGORY_STATIC(category);

class LevelsConverter final : public RawConverter {
 public:
  LevelsConverter(
      const ConverterSetup& setup, std::shared_ptr<ColourController> colour,
      std::unique_ptr<raw::LevelsAndCurve> constants = std::make_unique<raw::LevelsAndCurve>())
      : RawConverter(setup,
                     raw::make_levels_kernel(*setup.input.frame().format.layout,
                                             *output_frame(setup).format.layout, *constants)),
        colour_(std::move(colour)),
        constants_(std::move(constants)),
        sampler_(setup.input.frame()) {}

 private:
  void prepare(GstBuffer* input, const raw::Source& source, GstBuffer* output) override {
    const raw::FrameParams params =
        colour_->process(status(), this->input(), input, sampler_, source);
    *constants_ = {raw::make_levels(params, sampler_.format().order), params.transfer};
    replace_levels_in_meta(output, 0, UINT16_MAX);
  }

  std::shared_ptr<ColourController> colour_;
  std::unique_ptr<raw::LevelsAndCurve> constants_;  // the kernel refers to them
  raw::StatisticsSampler sampler_;
};

// Without auto-levels, the levels are exactly what the properties say, and the balance follows
// frames whether or not they have times.
const ColourPolicy kPolicy{
    .needs_auto_levels_for_meta = true, .measures_stills_alone = false, .decompands = false};

struct Levels final : RawFilterConfig {
  [[nodiscard]] std::unique_ptr<FilterConfig> copy() const override {
    return std::make_unique<Levels>(*this);
  }

  [[nodiscard]] std::vector<const raw::Layout*> layouts_for(
      const CapsFormat& caps_format) const override {
    if (!caps_format.raw_format || !is_plain(caps_format))
      return {};
    return raw::plain_layouts_for(caps_format.raw_format->layout->depth);
  }

  [[nodiscard]] std::unique_ptr<Converter> make_converter(
      const ConverterSetup& setup) const override {
    return std::make_unique<LevelsConverter>(setup, colour);
  }

  void reset() const override { colour->reset(); }
  void start_afresh() const override { colour->start_afresh(); }

  std::shared_ptr<ColourController> colour = std::make_shared<ColourController>(kPolicy);
};

}  // namespace

using GstBayerLevels = GstBayerFilter;
using GstBayerLevelsClass = GstBayerFilterClass;
G_DEFINE_TYPE(GstBayerLevels, gst_bayer_levels, filter_base_type())

static void gst_bayer_levels_class_init(GstBayerLevelsClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerlevels", 0, "Bayer levels");
  install_threads_property(klass);
  const auto colour = live_properties<Levels, ColourProperties>(
      klass, [](Levels & levels) -> auto& { return levels.colour->properties(); });
  install_level_properties(colour, kControllable);
  install_picture_properties(colour, kPolicy.defaults);
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Bayer levels", "Filter/Effect/Video",
      "Applies black level, gain, white balance and a transfer curve before demosaicing", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with(is_plain));
  add_pad_template(element, GST_PAD_SRC, caps_with(is_stock_plain));
}

static void gst_bayer_levels_init(GstBayerLevels* self) {
  filter_set_up(self, std::make_unique<Levels>(), category);
  // Its frames are for viewing, so late ones may go. The lossless filters drop none.
  gst_base_transform_set_qos_enabled(&self->parent, TRUE);
}

}  // namespace bayerpacked
