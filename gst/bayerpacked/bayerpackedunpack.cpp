// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerpackedunpack
 *
 * Converts packed raw frames to the Bayer or grey that stock elements take.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc ! bayerpackedunpack ! bayer2rgb ! videoconvert ! autovideosink
 * ]|
 */
#include <algorithm>

#include "bayerpacked/elements.h"
#include "bayerpacked/filter/base.h"
#include "glue/property.h"
#include "raw/format/names.h"

namespace bayerpacked {
namespace {

GST_DEBUG_CATEGORY_STATIC(category);

class Unpack final : public Operation {
 public:
  [[nodiscard]] std::vector<const raw::Layout*> outputs(
      const Label& label, const FilterSettings& settings) const override {
    // Ordinary video is raw sensor data only if the user says so.
    if (label.media == kRawMedia && !settings.input.format)
      return {};
    const std::optional<raw::Format> format =
        settings.input.format ? settings.input.format : label.meaning;
    std::vector<const raw::Layout*> list =
        raw::plain_layouts_for(format ? format->layout->depth : 16);
    if (format && keeps_samples(settings)) {
      std::stable_partition(list.begin(), list.end(),
                            [&](const raw::Layout* layout) { return layout == format->layout; });
    }
    return list;
  }

  std::unique_ptr<raw::Kernel> make_kernel(const raw::Frame& input, const raw::Layout& output,
                                           const FilterSettings& settings) override {
    return raw::make_unpack_kernel(input, output, settings.junk_bits);
  }

  [[nodiscard]] bool keeps_samples(const FilterSettings& settings) const override {
    return settings.junk_bits == 0;
  }
};

enum Property : guint {
  kInputFormat = 1,
  kInputWidth,
  kStride,
  kSampleShift,
  kCropTop,
  kCropBottom,
  kCropLeft,
  kCropRight,
};

unsigned& number_in(FilterSettings& settings, guint id) {
  const std::array fields{&settings.input.width, &settings.input.stride, &settings.junk_bits,
                          &settings.crop.top,    &settings.crop.bottom,  &settings.crop.left,
                          &settings.crop.right};
  return *fields.at(id - kInputWidth);
}

void set_input_format(FilterSettings& settings, const std::optional<std::string>& text) {
  settings.input_format_text = text;
  settings.input_format_fault.clear();
  settings.input.format.reset();
  try {
    if (text && !text->empty())
      settings.input.format = raw::parse_format(*text);
  } catch (const raw::Error& error) {
    settings.input_format_fault = error.what();
  }
}

void set_property(GObject* self, guint id, const GValue* value, GParamSpec* /*spec*/) noexcept {
  filter_change(self, [&](FilterSettings& settings) {
    if (id == kInputFormat)
      set_input_format(settings, optional_string(value));
    else
      number_in(settings, id) = g_value_get_uint(value);
  });
}

void get_property(GObject* self, guint id, GValue* value, GParamSpec* /*spec*/) noexcept {
  FilterSettings settings = filter_settings(self);
  if (id == kInputFormat)
    set_optional_string(value, settings.input_format_text);
  else
    g_value_set_uint(value, number_in(settings, id));
}

void install_properties(GObjectClass* klass) {
  klass->set_property = set_property;
  klass->get_property = get_property;
  g_object_class_install_property(
      klass, kInputFormat,
      g_param_spec_string("input-format", "Input format",
                          "What the bytes really are when the caps say otherwise: a caps name, a "
                          "fourcc, or a V4L2, libcamera or GenICam name",
                          nullptr, kUntilReady));
  install_unsigned(
      klass, kInputWidth, "input-width", "Input width",
      "The real width in pixels (0 = from the caps, or as many as a mislabelled row holds)",
      kUntilReady);
  install_unsigned(klass, kStride, "stride", "Stride",
                   "Bytes from one input row to the next (0 = from the video meta, the caps or the "
                   "buffer's size)",
                   kWhilePlaying);
  install_unsigned(klass, kSampleShift, "sample-shift", "Sample shift",
                   "Junk bits below the sample in each 16-bit word of the input", kWhilePlaying,
                   15);
  install_unsigned(klass, kCropTop, "crop-top", "Crop top",
                   "Rows to remove at the top; an odd number changes the Bayer order",
                   kControllable);
  install_unsigned(klass, kCropBottom, "crop-bottom", "Crop bottom", "Rows to remove at the bottom",
                   kControllable);
  install_unsigned(klass, kCropLeft, "crop-left", "Crop left",
                   "Columns to remove at the left; an odd number changes the Bayer order",
                   kControllable);
  install_unsigned(klass, kCropRight, "crop-right", "Crop right", "Columns to remove at the right",
                   kControllable);
}

}  // namespace

using GstBayerPackedUnpack = GstBayerFilter;
using GstBayerPackedUnpackClass = GstBayerFilterClass;
G_DEFINE_TYPE(GstBayerPackedUnpack, gst_bayer_packed_unpack, gst_bayer_filter_get_type())

static void gst_bayer_packed_unpack_class_init(GstBayerPackedUnpackClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerpackedunpack", 0, "Packed Bayer unpacker");
  install_properties(G_OBJECT_CLASS(klass));
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Packed Bayer unpacker", "Filter/Converter/Video",
      "Converts packed raw sensor frames to 16-bit, own-depth or 8-bit Bayer or grey", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with([](const Label& /*label*/) { return true; }));
  add_pad_template(element, GST_PAD_SRC, caps_with(is_stock_plain));
}

static void gst_bayer_packed_unpack_init(GstBayerPackedUnpack* self) {
  filter_set_up(self, std::make_unique<Unpack>(), category);
}

}  // namespace bayerpacked
