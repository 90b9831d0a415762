// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/rig.h"

namespace test {
namespace {

std::string plain_caps(const std::string& order, const std::string& layout, size_t width,
                       size_t height) {
  const std::string stock = stock_caps(order, layout);
  return stock.empty() ? bayer_caps(order + layout, width, height)
                       : text(stock, ",width=", width, ",height=", height, ",framerate=25/1");
}

TEST(every_layout_from_every_input_on_both_paths) {
  for (const std::string& layout : lossless_packed_layouts()) {
    for (const std::string& order : orders_of(layout)) {
      const std::string format = order + layout;
      for (const std::string& input : outputs_for(Name(format).depth)) {
        context() = text(input, " to ", format);
        const RandomFrame frame(order + input, 54, 4, 110);
        const Rig rig("bayerpackedpack", plain_caps(order, input, 54, 4),
                      "video/x-bayer,format=(string)" + format);
        const size_t stride = Name(format).row_bytes(54);
        CHECK_EQ(packing_fault(frame.image, format, stride, rig.convert(frame.bytes)), "");
        CHECK_EQ(
            packing_fault(frame.image, format, stride, rig.convert(writable_buffer(frame.bytes))),
            "");
        CHECK_EQ(rig.output("stride"), text(stride));
      }
    }
  }
}

TEST(full_g_has_the_mean_of_the_neighbours_in_the_row) {
  const Rig rig("bayerpackedpack", bayer_caps("bggr", 4, 2), "video/x-bayer,format=bggr8fg");
  CHECK_EQ(rig.convert(Bytes{1, 10, 2, 21, 30, 3, 50, 4}),
           Bytes{1, 10, 10, 2, 16, 21, 30, 3, 40, 50, 4, 50});
}

TEST(rows_are_padded_with_zeros_as_asked) {
  const RandomFrame frame("rggb16le", 100, 4);
  const Rig rig("bayerpackedpack stride-align=64", bayer_caps(frame.format, 100, 4),
                "video/x-bayer,format=rggb12p");
  CHECK_EQ(packing_fault(frame.image, "rggb12p", 192, rig.convert(frame.bytes)), "");
  rig.set("stride-align", "4");
  CHECK_EQ(packing_fault(frame.image, "rggb12p", 152, rig.convert(frame.bytes)), "");
  gst_harness_set_sink_caps_str(rig.harness(), "video/x-bayer,format=rggb12p,stride=171");
  CHECK_EQ(packing_fault(frame.image, "rggb12p", 171, rig.convert(frame.bytes)), "");
}

TEST(own_depth_input_keeps_its_depth) {
  CHECK_EQ(Rig("bayerpackedpack", bayer_caps("grbg12le", 8, 2)).output("format"), "grbg12p");
}

TEST(pack_then_unpack_returns_the_input) {
  for (const std::string& layout : lossless_packed_layouts()) {
    const std::string plain = layout == "8fg" ? "" : layout.substr(0, 2) + "le";
    const Bytes input = RandomFrame("gbrg" + plain, 1302, 5).image.laid_out(plain);
    const Rig rig("bayerpackedpack stride-align=16 ! capsfilter caps=video/x-bayer,format=gbrg" +
                      layout + " ! bayerpackedunpack",
                  bayer_caps("gbrg" + plain, 1302, 5), stock_caps("gbrg", plain));
    CHECK_EQ(rig.convert(input), input);
  }
}

}  // namespace
}  // namespace test
