// SPDX-License-Identifier: LGPL-2.1-or-later
// The kernel's own media-controller test driver, with its side branches and its link validation.
#include <algorithm>

#include "guest/board.h"

namespace test {
namespace {

std::string media_ctl(const std::string& arguments) {
  return shell("media-ctl -d platform:vimc " + arguments);
}

std::string source_on(const char* path, const std::string& properties = "") {
  return text("v4l2packedsrc name=source device=", path, " ", properties);
}

// As the driver starts: Sensor A feeds its raw node, and through a debayer the scaler.
void reset_graph() {
  media_ctl(R"(-r -l '"Debayer A":1 -> "Scaler":0 [1]')");
  media_ctl(R"(-V '"Debayer A":0 [fmt:SRGGB8_1X8/640x480], "Scaler":0 [fmt:RGB888_1X24/640x480]')");
  // Through the sub-device, since media-ctl would carry the format on to the debayer.
  shell(
      "v4l2-ctl -d $(media-ctl -d platform:vimc -e 'Sensor A')"
      " --set-subdev-fmt pad=0,width=640,height=480,code=0x100a");
}

// Its sensor shows colour bars, of which the sixth is red and the seventh blue.
void check_bars(Pipeline& pipeline) {
  const Bytes rgb = bytes_of(pipeline.next().get());
  const size_t width = std::stoul(pipeline.output("width"));
  const uint8_t* red = &rgb.at(3 * (width * 11 / 16));
  const uint8_t* blue = &rgb.at(3 * (width * 13 / 16));
  CHECK(red[0] > 150 && std::max(red[1], red[2]) < 60);
  CHECK(blue[2] > 150 && std::max(blue[0], blue[1]) < 60);
}

constexpr const char* kDevelop = " ! bayerdevelop ! video/x-raw,format=RGB";

TEST(vimc_gives_a_picture_from_a_fresh_graph) {
  reset_graph();
  Pipeline pipeline(source_on(kVimcRawA, "auto-exposure=true") + kDevelop);
  check_bars(pipeline);
  CHECK_EQ(pipeline.output("width"), "640");
  CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "auto-exposure does nothing");
}

TEST(vimc_side_branches_are_brought_into_line) {
  reset_graph();
  const std::string wish = " ! video/x-bayer,format=grbg10le,width=320,height=240";
  const std::string before = media_ctl("-p");
  CHECK_SAYS(Pipeline(source_on(kVimcRawA, "media-setup=never") + wish).error(),
             R"("Sensor A":0 has 0x100a/640x480 but /dev/video3 has 320x240 BA10)");
  CHECK_EQ(media_ctl("-p"), before);

  Pipeline pipeline(source_on(kVimcRawA) + wish + kDevelop);
  check_bars(pipeline);
  CHECK_SAYS(pipeline.said(GST_MESSAGE_INFO), R"(set "Debayer A":0 to SGRBG10_1X10/320x240)",
             R"(disabled "Debayer A":1 -> "Scaler":0)");
}

TEST(vimc_is_not_set_up_under_a_stream_from_another_node) {
  reset_graph();
  media_ctl(
      R"(-V '"Sensor A":0 [fmt:SRGGB8_1X8/160x120], "Debayer A":1 [fmt:RGB888_1X24/160x120]')");
  shell(text("v4l2-ctl -d ", kVimcRawA, " -v width=160,height=120,pixelformat=RGGB; v4l2-ctl -d ",
             kVimcColour, " -v width=160,height=120,pixelformat=RGB3"));
  const std::string before = media_ctl("-p");
  const std::string other =
      shell(text("v4l2-ctl -d ", kVimcColour, " --stream-mmap >/run/other 2>&1 & echo $!"));
  wait_until([] { return !read_file("/run/other").empty(); });
  CHECK_SAYS(Pipeline(source_on(kVimcRawA) + " ! video/x-bayer,width=320").error(), "busy",
             kVimcColour);
  CHECK_EQ(media_ctl("-p"), before);
  shell("kill " + other);
}

}  // namespace
}  // namespace test
