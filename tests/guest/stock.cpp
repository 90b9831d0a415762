// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerpackedunpack behind the stock v4l2src.
#include "guest/camera.h"

namespace test {
namespace {

// vivid's colour bars, without the counters that make each frame differ.
std::string steady(const char* element, const char* path) {
  return text(element, " name=source device=", path,
              " io-mode=mmap extra-controls=c,osd_text_mode=2");
}

TEST(v4l2src_reaches_bayer2rgb_with_no_caps_filter) {
  Pipeline pipeline(
      text("v4l2src num-buffers=1 device=", kVivid, " ! bayerpackedunpack ! bayer2rgb"));
  const size_t bytes = bytes_of(pipeline.next().get()).size();
  CHECK_EQ(bytes, 4 * std::stoul(pipeline.output("width")) * std::stoul(pipeline.output("height")));
}

// v4l2src says nothing of a Bayer stride, and this camera's frame size does not give it away.
TEST(v4l2srcs_padded_bayer_is_an_error_until_the_stride_is_given) {
  const Camera camera(kDiscrete);
  const std::string launch =
      text("v4l2src device=", camera.path(),
           " ! video/x-bayer,format=bggr,width=320,height=24 ! bayerpackedunpack");
  CHECK_SAYS(Pipeline(launch).error(), "8067", "stride");
  const Ref<GstBuffer> frame = Pipeline(launch + " stride=336").next();
  CHECK_EQ(bytes_of(frame.get()), camera.frame("bggr", 320, 24, frame->offset).laid_out(""));
}

TEST(v4l2src_hears_of_size_and_rate_with_the_crop_added) {
  for (const char* path : {kVivid, kVividMultiplanar}) {
    Pipeline pipeline(steady("v4l2src", path) +
                      " ! bayerpackedunpack crop-left=1 crop-right=3 crop-top=5 ! bayer2rgb ! "
                      "video/x-raw,format=RGBx,width=316,height=175,framerate=15/1");
    const Bytes picture = bytes_of(pipeline.next().get());
    // The sixth of the eight bars is red, and the seventh blue.
    const uint8_t* row = &picture.at(size_t{4} * 316 * 90);
    CHECK(row[880] > 150 && row[881] < 30 && row[882] < 30);
    CHECK(row[1040] < 30 && row[1041] < 30 && row[1042] > 150);
  }
}

TEST(v4l2srcs_padded_rows_are_unpacked_exactly) {
  const Camera camera(kDiscrete);
  Pipeline pipeline(text(
      "v4l2src device=", camera.path(),
      " ! video/x-raw,format=YUY2,width=320,height=24 ! bayerpackedunpack input-format=grbg10p"));
  const Ref<GstBuffer> frame = pipeline.next();
  CHECK_EQ(bytes_of(frame.get()), camera.frame("grbg10p", 512, 24, frame->offset).laid_out("16le"));
}

TEST(swapping_the_sources_is_a_change_of_one_word) {
  for (const char* path : {kVivid, kVividMultiplanar}) {
    const std::string rest =
        " ! video/x-bayer,format=grbg,width=320,height=180 ! bayerpackedunpack";
    const Bytes stock = bytes_of(Pipeline(steady("v4l2src", path) + rest).next().get());
    CHECK_EQ(bytes_of(Pipeline(steady("v4l2packedsrc", path) + rest).next().get()), stock);
  }
}

}  // namespace
}  // namespace test
