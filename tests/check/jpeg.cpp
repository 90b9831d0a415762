// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerjpegenc and bayerjpegdec, frame by frame.
#include <algorithm>
#include <random>

#include "check/developing.h"
#include "support/dumps.h"
#include "support/plain_jpeg.h"

namespace test {
namespace {

constexpr const char* kEncoder = "bayerjpegenc check-label=false ";
constexpr const char* kJpegCaps = "image/jpeg,framerate=25/1";

std::string own_layout(const Image& image) {
  return image.depth == 8 ? "" : text(image.depth, "le");
}

Bytes encoded(const Image& image, const std::string& properties = "") {
  return Rig(kEncoder + properties,
             bayer_caps(image.order + own_layout(image), image.width, image.height))
      .convert(image.laid_out(own_layout(image)));
}

void check_decodes_to(const Bytes& file, const Image& image, unsigned threads = 1) {
  const Rig rig(text("bayerjpegdec n-threads=", threads), kJpegCaps);
  CHECK_EQ(rig.convert(file), image.laid_out(own_layout(image)));
  CHECK_EQ(rig.output("width"), text(image.width));
  CHECK_EQ(rig.output("height"), text(image.height));
  if (!Name(image.order).is_mono())
    CHECK_EQ(rig.output("format"), image.order + own_layout(image));
}

// As docs/recording.md says.
void check_arrangement(const Bytes& file, const Image& image) {
  const Image grey = read_lossless_jpeg(file);
  const auto place = [&](size_t at, size_t size) {
    return Name(image.order).is_mono() ? at : at / 2 + at % 2 * ((size + 1) / 2);
  };
  std::vector<uint16_t> samples;
  for (size_t i = 0; i < image.samples.size(); i++) {
    const size_t x = place(i % image.width, image.width);
    const size_t y = place(i / image.width, image.height);
    samples.push_back(grey.height == image.height
                          ? grey.at(x, y) << (image.depth - grey.depth)
                          : grey.at(x, y) << 8 | grey.at(x, y + image.height));
  }
  CHECK_EQ(samples, image.samples);
}

Image scene(size_t width, size_t height) {
  return with_pedestal(through_camera(leaves(width, height, 1)), 0.5, 4);
}

TEST(noise_in_every_layout_comes_back_exactly) {
  std::mt19937 random(1);
  for (const std::string& layout : all_layouts()) {
    const std::vector<std::string> orders = orders_of(layout);
    const RandomFrame frame(orders.at(random() % orders.size()) + layout, 4 + 2 * (random() % 90),
                            2 + random() % 30, 0, random());
    const size_t left = random() % 4;
    const size_t top = random() % 2;
    context() = frame.format;
    const Bytes file = Rig(text(kEncoder, "crop-left=", left, " crop-top=", top),
                           bayer_caps(frame.format, frame.image.width, frame.image.height))
                           .convert(frame.bytes);
    check_arrangement(file, frame.image.cropped(top, 0, left, 0));
    check_decodes_to(file, frame.image.cropped(top, 0, left, 0));
  }
}

TEST(any_depth_size_and_number_of_threads_gives_the_same_samples) {
  constexpr auto kSizes = std::to_array<std::pair<size_t, size_t>>(
      {{1, 1}, {1, 9}, {2, 2}, {7, 1}, {1001, 403}, {32768, 6}, {3, 32768}});
  std::mt19937 random(2);
  for (const unsigned depth : {8, 10, 12, 14, 16}) {
    for (const auto& [width, height] : kSizes) {
      Image image{orders_of("").at(random() % 5), depth, width, height, {}};
      // From flat to noise, with a jump over the whole range here and there.
      const unsigned noise = 1 << random() % (depth + 1);
      for (size_t i = 0; i < width * height; i++)
        image.samples.push_back(
            random() % 500 == 0 ? (1 << depth) - 1 : (i / width + random() % noise) % (1 << depth));
      context() = text(image.order, depth, " ", width, "x", height);
      const Bytes file = encoded(image);
      CHECK_EQ(encoded(image, "n-threads=3"), file);
      check_arrangement(file, image);
      check_decodes_to(file, image, 1 + random() % 3);
    }
  }
}

TEST(a_difference_of_32768_is_avoided_by_splitting_bytes) {
  const Image image{"rggb", 16, 4, 2, {0, 1, 32768, 7, 65535, 3, 2, 1}};
  CHECK_EQ(read_lossless_jpeg(encoded(image)).height, 4);
  check_arrangement(encoded(image), image);
  check_decodes_to(encoded(image), image);
}

TEST(zero_low_bits_cost_nothing_and_one_sample_may_use_them) {
  const Image narrow = scene(256, 192);
  Image wide = narrow;
  wide.depth = 16;
  for (uint16_t& sample : wide.samples)
    sample <<= 4;
  CHECK_EQ(encoded(wide).size(), encoded(narrow).size());
  CHECK(encoded(narrow).size() < 9 * narrow.samples.size() / 8);
  check_decodes_to(encoded(wide), wide);
  wide.samples[101 * 256 + 7] |= 2;
  check_decodes_to(encoded(wide), wide);
}

TEST(a_frame_does_not_depend_on_the_one_before) {
  const Image noise = RandomFrame("rggb12le", 64, 64).image;
  Image black = noise;
  std::ranges::fill(black.samples, 0);
  const Rig rig(kEncoder, caps_of(noise));
  for (const Image& image : {black, noise, scene(64, 64), black})
    CHECK_EQ(rig.convert(words_of(image)), encoded(image));
}

TEST(the_meta_is_in_the_bytes) {
  const Image image = scene(32, 32);
  GstBuffer* frame = read_only_buffer(words_of(image));
  const Ref<GstStructure> sent = adopt(
      gst_structure_from_string("BayerFrameMeta,exposure-time=(guint64)33333333,analogue-gain=1.1,"
                                "black-level=(uint)4096,vertical-flip=true,mine=<1.5,-2e-9>",
                                nullptr));
  GstStructure* fields =
      gst_custom_meta_get_structure(gst_buffer_add_custom_meta(frame, "BayerFrameMeta"));
  for (gint i = 0; i < gst_structure_n_fields(sent.get()); i++) {
    const char* name = gst_structure_nth_field_name(sent.get(), i);
    gst_structure_set_value(fields, name, gst_structure_get_value(sent.get(), name));
  }
  const Bytes file = Rig(text(kEncoder, "crop-left=4"), caps_of(image)).convert(frame);
  const Ref<GstBuffer> back = Rig("bayerjpegdec", kJpegCaps).pass(read_only_buffer(file));
  CHECK(gst_structure_is_equal(
      gst_custom_meta_get_structure(gst_buffer_get_custom_meta(back.get(), "BayerFrameMeta")),
      sent.get()));
  guint left = 0;
  gst_structure_get_uint(
      gst_custom_meta_get_structure(gst_buffer_get_custom_meta(back.get(), "BayerCropMeta")),
      "left", &left);
  CHECK_EQ(left, 4);
}

TEST(damage_to_any_byte_is_reported_and_the_frame_skipped) {
  const Image image = scene(16, 12);
  const Bytes file = encoded(image);
  const Rig rig("bayerjpegdec", kJpegCaps);
  for (size_t at = 0; at < 2 * file.size(); at++) {
    Bytes damaged = file;
    if (at < file.size())
      damaged[at] ^= 1 << at % 8;
    else
      damaged.resize(std::max<size_t>(at - file.size(), 1));
    context() = text("byte ", at);
    CHECK_EQ(gst_harness_push(rig.harness(), read_only_buffer(damaged)), GST_FLOW_OK);
    CHECK_EQ(gst_harness_buffers_received(rig.harness()), 0);
    CHECK_SAYS(text_of(rig.message(GST_MESSAGE_WARNING).get()), "Skipping the frame");
  }
  CHECK_EQ(rig.convert(file), words_of(image));
}

TEST(lossy_input_is_asked_for_only_where_there_is_no_other) {
  const Rig rig(kEncoder, "");
  const auto asked_of = [&](const std::string& formats) {
    const Ref<GstCaps> offer =
        adopt(gst_caps_from_string(("video/x-bayer,width=64,height=8,format=" + formats).c_str()));
    return field_of(adopt(gst_pad_peer_query_caps(rig.harness()->srcpad, offer.get())).get(),
                    "format");
  };
  CHECK_EQ(asked_of("{rggb16pisp1,rggb16le}"), "rggb16le");
  CHECK_EQ(asked_of("rggb16pisp1"), "rggb16pisp1");
}

TEST(grey_goes_to_stock_elements_and_to_the_unpacker) {
  const Image image = RandomFrame("y16le", 16, 8).image;
  for (const std::string next : {"videoconvert", "bayerpackedunpack check-label=false"})
    CHECK_EQ(Rig("bayerjpegdec ! " + next, kJpegCaps, "video/x-raw,format=GRAY16_LE")
                 .convert(encoded(image)),
             words_of(image));
}

TEST(an_ordinary_jpeg_is_an_error_that_says_so) {
  CHECK_SAYS(Pipeline("videotestsrc num-buffers=2 ! jpegenc ! bayerjpegdec").error(),
             "None of the 2 frames", "not a frame of bayerjpegenc");
}

TEST(a_consumer_that_takes_no_mosaic_is_an_error_that_names_the_cure) {
  CHECK_SAYS(
      Pipeline(
          "videotestsrc num-buffers=2 ! video/x-bayer ! bayerjpegenc ! bayerjpegdec ! videoconvert")
          .error(),
      "Put bayerdevelop");
}

}  // namespace
}  // namespace test
