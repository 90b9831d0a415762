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
#include <mutex>

#include "bayerpacked/elements.h"
#include "bayerpacked/filter/base.h"
#include "glue/property.h"
#include "raw/develop/grey_world.h"

namespace bayerpacked {
namespace {

GST_DEBUG_CATEGORY_STATIC(category);

// How far the automatic gains move towards each new frame's.
constexpr double kFollowRate = 0.1;
constexpr double kMaxGain = 1024;

enum WhiteBalance : gint { kAuto, kManual };
enum Transfer : gint { kSrgb, kLinear };
enum Property : guint {
  kBlackLevel = 1,
  kWhiteLevel,
  kGain,
  kWhiteBalance,
  kRedGain,
  kBlueGain,
  kTransfer
};

class Levels final : public Operation {
 public:
  [[nodiscard]] std::vector<const raw::Layout*> outputs(
      const Label& label, const FilterSettings& /*settings*/) const override {
    if (!label.meaning || !is_plain(label))
      return {};
    return raw::plain_layouts_for(label.meaning->layout->depth);
  }

  std::unique_ptr<raw::Kernel> make_kernel(const raw::Frame& input, const raw::Layout& output,
                                           const FilterSettings& /*settings*/) override {
    return raw::make_levels_kernel(*input.format.layout, output, tone_);
  }

  void prepare(const raw::Frame& input, const raw::Source& source) override {
    const std::lock_guard lock(mutex_);
    if (white_balance_ == kAuto)
      follow(raw::grey_world(input, source, range_));
    tone_ = raw::make_tone(input.format, range_, gain_, balance(), transfer_ == kSrgb);
  }

  void reset() override {
    const std::lock_guard lock(mutex_);
    measured_.reset();
  }

  void set(guint id, const GValue* value) {
    const std::lock_guard lock(mutex_);
    if (id == kBlackLevel || id == kWhiteLevel) {
      (id == kBlackLevel ? range_.black : range_.white) = g_value_get_uint(value);
    } else if (id == kRedGain || id == kBlueGain) {
      (id == kRedGain ? manual_.red : manual_.blue) = g_value_get_double(value);
    } else if (id == kGain) {
      gain_ = g_value_get_double(value);
    } else if (id == kTransfer) {
      transfer_ = g_value_get_enum(value);
    } else {
      white_balance_ = g_value_get_enum(value);
      if (white_balance_ == kManual)
        measured_.reset();
    }
  }

  void get(guint id, GValue* value) const {
    const std::lock_guard lock(mutex_);
    if (id == kBlackLevel || id == kWhiteLevel)
      g_value_set_uint(value, id == kBlackLevel ? range_.black : range_.white);
    else if (id == kRedGain || id == kBlueGain)
      g_value_set_double(value, id == kRedGain ? balance().red : balance().blue);
    else if (id == kGain)
      g_value_set_double(value, gain_);
    else
      g_value_set_enum(value, id == kTransfer ? transfer_ : white_balance_);
  }

 private:
  [[nodiscard]] raw::Balance balance() const { return measured_.value_or(manual_); }

  void follow(const std::optional<raw::Balance>& latest) {
    if (latest && measured_) {
      measured_->red += kFollowRate * (latest->red - measured_->red);
      measured_->blue += kFollowRate * (latest->blue - measured_->blue);
    } else if (latest) {
      measured_ = latest;
    }
  }

  mutable std::mutex mutex_;
  raw::Range range_;
  double gain_ = 1;
  gint white_balance_ = kAuto;
  gint transfer_ = kSrgb;
  raw::Balance manual_;
  std::optional<raw::Balance> measured_;
  raw::Tone tone_;  // the streaming thread's
};

GType white_balance_type() {
  static constexpr auto kValues =
      std::to_array<GEnumValue>({{kAuto, "Make the frame grey on average", "auto"},
                                 {kManual, "Use red-gain and blue-gain", "manual"},
                                 {}});
  static const GType type = register_enum("GstBayerLevelsWhiteBalance", kValues.data());
  return type;
}

GType transfer_type() {
  static constexpr auto kValues =
      std::to_array<GEnumValue>({{kSrgb, "The sRGB curve, for display", "srgb"},
                                 {kLinear, "None, for measurement", "linear"},
                                 {}});
  static const GType type = register_enum("GstBayerLevelsTransfer", kValues.data());
  return type;
}

void set_property(GObject* self, guint id, const GValue* value, GParamSpec* /*spec*/) noexcept {
  static_cast<Levels&>(filter_operation(self)).set(id, value);
}

void get_property(GObject* self, guint id, GValue* value, GParamSpec* /*spec*/) noexcept {
  static_cast<Levels&>(filter_operation(self)).get(id, value);
}

void install_properties(GObjectClass* klass) {
  klass->set_property = set_property;
  klass->get_property = get_property;
  const auto install = [klass](guint id, GParamSpec* spec) {
    g_object_class_install_property(klass, id, spec);
  };
  install_black_level(klass, kBlackLevel, kControllable);
  install(kWhiteLevel, g_param_spec_uint("white-level", "White level",
                                         "Where the sensor clips, on the 16-bit scale, if that is "
                                         "below its highest code",
                                         1, G_MAXUINT16, G_MAXUINT16, kControllable));
  install(kGain, g_param_spec_double("gain", "Gain", "Brightness, as a factor on linear light", 0,
                                     kMaxGain, 1, kControllable));
  install(kWhiteBalance, g_param_spec_enum("white-balance", "White balance",
                                           "Where the red and blue gains come from",
                                           white_balance_type(), kAuto, kControllable));
  install(kRedGain,
          g_param_spec_double("red-gain", "Red gain",
                              "Red's gain over green's, for manual white balance; reads "
                              "back the gain in use",
                              raw::kMinChannelGain, raw::kMaxChannelGain, 1, kControllable));
  install(kBlueGain,
          g_param_spec_double("blue-gain", "Blue gain",
                              "Blue's gain over green's, for manual white balance; reads "
                              "back the gain in use",
                              raw::kMinChannelGain, raw::kMaxChannelGain, 1, kControllable));
  install(kTransfer, g_param_spec_enum("transfer", "Transfer", "The curve that is applied last",
                                       transfer_type(), kSrgb, kControllable));
}

}  // namespace

using GstBayerLevels = GstBayerFilter;
using GstBayerLevelsClass = GstBayerFilterClass;
G_DEFINE_TYPE(GstBayerLevels, gst_bayer_levels, gst_bayer_filter_get_type())

static void gst_bayer_levels_class_init(GstBayerLevelsClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerlevels", 0, "Bayer levels");
  install_properties(G_OBJECT_CLASS(klass));
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Bayer levels", "Filter/Effect/Video",
      "Applies black level, gain, white balance and a transfer curve before demosaicing", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with(is_plain));
  add_pad_template(element, GST_PAD_SRC, caps_with(is_stock_plain));
}

static void gst_bayer_levels_init(GstBayerLevels* self) {
  filter_set_up(self, std::make_unique<Levels>(), category);
}

}  // namespace bayerpacked
