// SPDX-License-Identifier: LGPL-2.1-or-later
// The chain into the stock demosaicer, which leaves each pixel's own colour as it was.
#include <iostream>

#include "support/pipeline.h"

namespace test {
namespace {

bool takes_16_bits() {
  return gst_registry_check_feature_version(gst_registry_get(), "bayer2rgb", 1, 24, 0);
}

// Reads channel `colour` of big-endian ARGB64, or of xRGB.
unsigned channel_at(const Bytes& picture, size_t pixel, char colour, size_t bytes) {
  const size_t at = (4 * pixel + std::string_view("argb").find(colour)) * bytes;
  return bytes == 1 ? picture.at(at) : 256 * picture.at(at) + picture.at(at + 1);
}

void check_chain(const std::string& format, size_t width) {
  context() = text(format, " at width ", width);
  const RandomFrame frame(format, width, 8);
  const TemporaryFile file(frame.bytes);
  const size_t bytes = takes_16_bits() ? 2 : 1;
  // A converting videoconvert lends bayer2rgb a pool, without which 1.24 and 1.26 lose the frame.
  Pipeline pipeline(
      text("filesrc location=", file.path(), " ! bayerpackedparse format=", format,
           " width=", width, " height=8 ! bayerpackedunpack ! bayer2rgb ! video/x-raw,format=",
           bytes == 2 ? "RGBA64_LE" : "RGBx",
           " ! videoconvert dither=none ! video/x-raw,format=", bytes == 2 ? "ARGB64_BE" : "xRGB"));
  const std::vector<Bytes> pictures = pipeline.rest();
  CHECK_EQ(pictures.size(), 1);
  const Name name(format);
  for (size_t y = 0; y < 8; y++) {
    for (size_t x = 0; x < width; x++) {
      const unsigned channel = channel_at(pictures[0], y * width + x, name.colour_at(x, y), bytes);
      // The 16-bit bayer2rgb scales by 65535/65536, which takes 1 off and so loses no sample bit.
      if (bytes == 2)
        CHECK_EQ((channel + 1) >> (16 - name.depth), frame.image.at(x, y));
      else
        CHECK_EQ(channel, frame.image.at(x, y) >> (name.depth - 8));
    }
  }
}

TEST(every_bit_that_bayer2rgb_takes_arrives_unskewed) {
  std::cout << "bayer2rgb takes " << (takes_16_bits() ? 16 : 8) << " bits" << std::endl;
  for (const std::string format :
       {"bggr14p", "gbrg14p", "grbg14fg", "rggb14fg", "rggb12p", "bggr10p"}) {
    for (const size_t width : {64, 514})
      check_chain(format, width);
  }
}

TEST(it_links_with_no_caps_filter_at_the_most_depth) {
  const RandomFrame frame("grbg14p", 64, 8);
  const TemporaryFile file(frame.bytes);
  Pipeline pipeline(
      "filesrc location=" + file.path() +
      " ! bayerpackedparse format=pgEE width=64 height=8 ! "
      "bayerpackedunpack name=unpack ! bayer2rgb ! videoconvert ! video/x-raw,format=RGB");
  CHECK_EQ(bytes_of(pipeline.next().get()).size(), 64 * 8 * 3);
  const Ref<GstCaps> caps =
      adopt(gst_pad_get_current_caps(GST_PAD(pipeline.element("unpack")->srcpads->data)));
  CHECK_EQ(field_of(caps.get(), "format"), takes_16_bits() ? "grbg16le" : "grbg");
}

}  // namespace
}  // namespace test
