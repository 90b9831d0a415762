// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdngenc's files, as LibRaw reads them.
#include <cmath>

#include "support/libraw.h"
#include "support/rig.h"

namespace test {
namespace {

constexpr size_t kWidth = 802;
constexpr size_t kHeight = 34;

std::string order_in(LibRaw& reader) {
  if (reader.imgdata.idata.filters == 0)
    return "y";
  std::string order;
  for (int site = 0; site < 4; site++)
    order += g_ascii_tolower(
        std::string_view(reader.imgdata.idata.cdesc).at(reader.COLOR(site / 2, site % 2)));
  return order;
}

// A grey scene as a sensor with weak red and blue sees it.
Bytes greenish() {
  Image image{"rggb", 12, kWidth, kHeight, {}};
  for (size_t i = 0; i < kWidth * kHeight; i++)
    image.samples.push_back(256 + std::array{500, 1000, 800}.at(i % 2 + i / kWidth % 2));
  return image.laid_out("12le");
}

std::string greenish_caps() { return bayer_caps("rggb12le", kWidth, kHeight); }

bool near(double value, double expected) { return std::abs(value - expected) < 0.002; }

TEST(every_order_and_depth_reads_back_and_renders_without_a_warning) {
  for (const std::string& layout : plain_layouts()) {
    for (const std::string& order : orders_of(layout)) {
      const RandomFrame frame(context() = order + layout, kWidth, kHeight, 7);
      const Rig rig("bayerdngenc", bayer_caps(frame.format, kWidth, kHeight));
      Bytes file = rig.convert(split_buffer(frame.bytes, 3));
      const std::unique_ptr<LibRaw> reader = libraw_open(file);
      CHECK_EQ(libraw_samples(*reader), frame.image.samples);
      CHECK_EQ(order_in(*reader), order);
      CHECK_EQ(reader->imgdata.color.maximum, (1 << frame.image.depth) - 1);
      CHECK_EQ(reader->dcraw_process(), static_cast<int>(LIBRAW_SUCCESS));
      CHECK_EQ(reader->imgdata.process_warnings, 0);
    }
  }
}

TEST(it_follows_the_unpacker_with_grey_too) {
  const RandomFrame frame("y10p", kWidth, kHeight);
  Bytes file = Rig("bayerpackedunpack ! bayerdngenc", bayer_caps(frame.format, kWidth, kHeight))
                   .convert(frame.bytes);
  CHECK_EQ((Image{"y", 16, kWidth, kHeight, libraw_samples(*libraw_open(file))}.laid_out("16le")),
           frame.image.laid_out("16le"));
}

TEST(by_default_grey_opens_as_grey) {
  Bytes file = Rig("bayerdngenc black-level=4096", greenish_caps()).convert(greenish());
  const std::unique_ptr<LibRaw> reader = libraw_open(file);
  CHECK_EQ(reader->imgdata.color.black + reader->imgdata.color.cblack[0], 256);
  reader->imgdata.params.use_camera_wb = 1;
  CHECK_EQ(reader->dcraw_process(), static_cast<int>(LIBRAW_SUCCESS));
  const uint16_t* pixel = reader->imgdata.image[kWidth * kHeight / 2 + 100];
  CHECK(pixel[1] > 10000 && near(1.0 * pixel[0] / pixel[1], 1) &&
        near(1.0 * pixel[2] / pixel[1], 1));
}

TEST(gains_and_matrix_are_stored) {
  Bytes file = Rig("bayerdngenc red-gain=1.5 blue-gain=2.5 "
                   "color-matrix=<0.7,-0.1,0,-0.4,1.2,0.2,-0.1,0.2,1>",
                   greenish_caps())
                   .convert(greenish());
  const std::unique_ptr<LibRaw> reader = libraw_open(file);
  const libraw_colordata_t& colour = reader->imgdata.color;
  CHECK(near(colour.cam_mul[0] / colour.cam_mul[1], 1.5) &&
        near(colour.cam_mul[2] / colour.cam_mul[1], 2.5));
  CHECK(near(colour.dng_color[0].colormatrix[0][1], -0.1) &&
        near(colour.dng_color[0].colormatrix[1][0], -0.4));
  CHECK(near(colour.dng_color[0].colormatrix[2][2], 1));
}

TEST(settings_that_cannot_work_are_errors) {
  CHECK_SAYS(Rig("bayerdngenc color-matrix=<6461,0,0,0,1,0,0,0,1>", greenish_caps())
                 .refusal(greenish().size()),
             "6461", "10000");
  CHECK_SAYS(Rig("bayerdngenc color-matrix=<1,2,3,2,4,6,0,0,1>", greenish_caps())
                 .refusal(greenish().size()),
             "determinant is 0");
  CHECK_SAYS(Rig("bayerdngenc color-matrix=<1.0,2.0>", greenish_caps()).refusal(greenish().size()),
             "9", "not 2");
  CHECK_SAYS(Rig("bayerdngenc black-level=65535", greenish_caps()).refusal(greenish().size()),
             "65535", "65520");
}

TEST(make_model_and_date_come_from_tags) {
  const Rig rig("bayerdngenc", greenish_caps());
  gst_harness_push_event(rig.harness(), gst_event_new_tag(gst_tag_list_new_from_string(
                                            "taglist,device-manufacturer=Acme,device-model=Old,"
                                            "datetime=(datetime)2024-02-29T13:14:15Z")));
  gst_tag_setter_add_tags(GST_TAG_SETTER(rig.element()), GST_TAG_MERGE_REPLACE,
                          GST_TAG_DEVICE_MODEL, "Mk2", nullptr);
  Bytes file = rig.convert(greenish());
  const std::unique_ptr<LibRaw> reader = libraw_open(file);
  CHECK_EQ(std::string(reader->imgdata.idata.make), "Acme");
  CHECK_EQ(std::string(reader->imgdata.idata.model), "Mk2");
  CHECK_SAYS(std::string(file.begin(), file.end()), "2024:02:29 13:14:15");
  CHECK(reader->imgdata.other.timestamp != 0);

  gst_tag_setter_add_tags(GST_TAG_SETTER(rig.element()), GST_TAG_MERGE_REPLACE,
                          GST_TAG_DEVICE_MODEL, std::string(9000, 'x').c_str(), nullptr);
  file = rig.convert(greenish());
  CHECK_EQ(libraw_samples(*libraw_open(file)).size(), kWidth * kHeight);
}

TEST(a_file_does_not_depend_on_what_its_buffer_held) {
  const Rig rig("bayerdngenc", bayer_caps("rggb", 23, 23));
  const Bytes frame = random_bytes(529, 1);
  Ref<GstBuffer> first = rig.pass(read_only_buffer(frame));
  const Bytes expected = bytes_of(first.get());
  gst_buffer_memset(first.get(), 0, 0xee, expected.size());
  first.reset();
  // So that the time code starts again.
  gst_harness_push_event(rig.harness(), gst_event_new_stream_start("again"));
  CHECK_EQ(rig.convert(frame), expected);
}

}  // namespace
}  // namespace test
