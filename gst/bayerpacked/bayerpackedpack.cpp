// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerpackedpack
 *
 * Packs Bayer or grey frames into the layout that downstream's caps name.
 *
 * |[
 * gst-launch-1.0 videotestsrc num-buffers=10 ! video/x-bayer,format=rggb ! bayerpackedpack ! \
 *     video/x-bayer,format=rggb12p ! filesink location=frames.raw
 * ]|
 */
#include "bayerpacked/elements.h"
#include "bayerpacked/filter/base.h"
#include "glue/property.h"

namespace bayerpacked {
namespace {

GST_DEBUG_CATEGORY_STATIC(category);

class Pack final : public Operation {
 public:
  [[nodiscard]] std::vector<const raw::Layout*> outputs(
      const Label& label, const FilterSettings& /*settings*/) const override {
    if (!label.meaning || !is_plain(label))
      return {};
    const unsigned depth = label.meaning->layout->depth;
    std::vector<const raw::Layout*> list;
    for (const raw::Layout& layout : raw::layouts()) {
      if (layout.coding() == raw::Coding::packed &&
          (depth == 8 || depth == 16 || depth == layout.depth))
        list.push_back(&layout);
    }
    return list;
  }

  std::unique_ptr<raw::Kernel> make_kernel(const raw::Frame& input, const raw::Layout& output,
                                           const FilterSettings& /*settings*/) override {
    return raw::make_pack_kernel(input, output);
  }
};

enum Property : guint { kStrideAlign = 1 };

void set_property(GObject* self, guint /*id*/, const GValue* value, GParamSpec* /*spec*/) noexcept {
  filter_change(self,
                [&](FilterSettings& settings) { settings.stride_align = g_value_get_uint(value); });
}

void get_property(GObject* self, guint /*id*/, GValue* value, GParamSpec* /*spec*/) noexcept {
  g_value_set_uint(value, filter_settings(self).stride_align);
}

bool is_packed_losslessly(const Label& label) {
  return label.meaning && label.meaning->layout->coding() == raw::Coding::packed && is_own(label);
}

}  // namespace

using GstBayerPackedPack = GstBayerFilter;
using GstBayerPackedPackClass = GstBayerFilterClass;
G_DEFINE_TYPE(GstBayerPackedPack, gst_bayer_packed_pack, gst_bayer_filter_get_type())

static void gst_bayer_packed_pack_class_init(GstBayerPackedPackClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerpackedpack", 0, "Packed Bayer packer");
  GObjectClass* object = G_OBJECT_CLASS(klass);
  object->set_property = set_property;
  object->get_property = get_property;
  g_object_class_install_property(
      object, kStrideAlign,
      g_param_spec_uint("stride-align", "Stride alignment",
                        "Pad each row with zeros to a multiple of this many bytes, unless "
                        "downstream's caps give a stride",
                        1, raw::kMaxStrideAlign, 1, kWhilePlaying));
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Packed Bayer packer", "Filter/Converter/Video",
      "Packs Bayer or grey frames into the layout that downstream's caps name", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with(is_plain));
  add_pad_template(element, GST_PAD_SRC, caps_with(is_packed_losslessly));
}

static void gst_bayer_packed_pack_init(GstBayerPackedPack* self) {
  filter_set_up(self, std::make_unique<Pack>(), category);
}

}  // namespace bayerpacked
