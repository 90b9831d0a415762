// SPDX-License-Identifier: LGPL-2.1-or-later
// Where the noise that denoising reckons with comes from: frames that are partly free of it, and a
// tuning file's profile.
#include "check/developing.h"
#include "support/dumps.h"

namespace test {
namespace {

constexpr size_t kSide = 256;

Image noisy_scene() { return with_pedestal(through_camera(leaves(kSide, kSide, 2)), 4, 64); }

// What the element reports after this frame, for a sample 4096 above black on the 16-bit scale.
double deviation_after(const Rig& rig, const Image& image, double analogue_gain = 0) {
  GstBuffer* frame = read_only_buffer(words_of(image));
  if (analogue_gain > 0) {
    GstCustomMeta* meta = gst_buffer_add_custom_meta(frame, "BayerFrameMeta");
    gst_structure_set(gst_custom_meta_get_structure(meta), "analogue-gain", G_TYPE_DOUBLE,
                      analogue_gain, nullptr);
  }
  rig.pass(frame);
  const auto levels = adopt(property_of<GstStructure*>(rig, "levels"));
  double read = 0;
  double shot = 0;
  CHECK(gst_structure_get_double(levels.get(), "read-noise", &read));
  CHECK(gst_structure_get_double(levels.get(), "shot-noise", &shot));
  return std::hypot(read, shot * 64);
}

// That of noisy_scene().
const double kDeviation = 16 * std::sqrt(4 * 256 + 64);

std::string launch(const std::string& properties) {
  return text(kByHand, "black-level=4096 ", properties);
}

double measured_in(const Image& image) {
  return deviation_after(Rig(launch("denoise=1"), caps_of(image), kRgbCaps), image);
}

TEST(a_border_a_mask_or_early_clipping_does_not_hide_the_noise) {
  for (const uint16_t code : {257, 1000, 3700}) {
    Image image = noisy_scene();
    std::fill_n(image.samples.begin(), 100 * kSide, code);
    context() = text("code ", code);
    check_near(measured_in(image), kDeviation, 0.25);
  }
}

TEST(the_detail_of_a_drawing_is_not_noise) {
  Image bars_and_snow = noisy_scene();
  for (size_t i = 0; i < 160 * kSide; i++)
    bars_and_snow.samples[i] = 500 + 500 * (i / kSide / 40);
  CHECK_EQ(measured_in(bars_and_snow), 0.0);

  Image strokes = noisy_scene();
  for (size_t i = 0; i < strokes.samples.size(); i++)
    strokes.samples[i] = i < 128 * kSide && (i % kSide + i / kSide) % 11 == 0 ? 500 : 3000;
  CHECK_EQ(measured_in(strokes), 0.0);
}

TEST(measured_noise_follows_a_step_of_the_gain_at_once) {
  const Image scene = through_camera(leaves(kSide, kSide, 2));
  const Rig rig(launch("denoise=1"), caps_of(scene) + ",framerate=25/1", kRgbCaps);
  deviation_after(rig, with_pedestal(scene, 1, 4), 1);
  check_near(deviation_after(rig, noisy_scene(), 4), kDeviation, 0.25);
}

Bytes tuning_with(const std::string& profile) {
  const std::string file = R"({"rpi.noise": )" + profile + "}";
  return {file.begin(), file.end()};
}

// In libcamera, the deviation is (constant + slope x root of level) x root of gain.
TEST(a_profile_follows_the_gain_in_the_meta_and_without_one_the_noise_is_measured) {
  const TemporaryFile file(tuning_with(R"({"reference_constant": 20, "reference_slope": 2.5})"));
  const Image image = noisy_scene();
  const Rig rig(launch("denoise=1 tuning-file=" + file.path()), caps_of(image), kRgbCaps);
  for (const double gain : {1, 16, 4})
    check_near(deviation_after(rig, image, gain), (20 + 2.5 * 64) * std::sqrt(gain), 0.1);
  check_near(deviation_after(rig, image), kDeviation, 0.25);
  CHECK(rig.message(GST_MESSAGE_WARNING) == nullptr);
}

TEST(a_faulty_profile_is_named_once_and_the_noise_is_measured) {
  const TemporaryFile file(tuning_with(R"({"reference_constant": 0, "reference_slope": -1})"));
  const Image image = noisy_scene();
  for (const std::string filter : {"denoise=1", "sharpness=1"}) {
    const Rig rig(launch(filter + " tuning-file=" + file.path()), caps_of(image), kRgbCaps);
    for (int frame = 0; frame < 2; frame++)
      check_near(deviation_after(rig, image, 1), kDeviation, 0.25);
    const Ref<GstMessage> warning = rig.message(GST_MESSAGE_WARNING);
    CHECK(warning != nullptr);
    CHECK(text_of(warning.get()).find("rpi.noise.reference_slope is -1") != std::string::npos);
    CHECK(rig.message(GST_MESSAGE_WARNING) == nullptr);
  }
}

}  // namespace
}  // namespace test
