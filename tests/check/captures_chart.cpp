// SPDX-License-Identifier: LGPL-2.1-or-later
// bayercalibrate target=chart on real cameras' frames, in the folder BAYERPACKED_CAPTURES.
#include "calibrating_chart.h"

namespace test {
namespace {

std::string source_of(const char* name, const std::string& frame) {
  return text("filesrc location=\"", g_getenv("BAYERPACKED_CAPTURES"), "/", name,
              "\" ! bayerpackedparse ", frame);
}

TEST(calibration_brings_the_chart_nearer) {
  const std::string source = source_of("unknown/e.raw", kChartFrame);
  for (const char* corners : {"", "corners=<579,444,1290,444,1290,864,579,864>"}) {
    const TemporaryFile tuning({});
    CHECK_EQ(calibrate_chart(source, tuning, corners).error, "");
    Pipeline pipeline(
        text(source, " ! bayerdevelop tuning-file=", tuning.path(), " ! video/x-raw,format=RGB"));
    const Bytes picture = pipeline.rest().at(0);
    CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
    double error = HUGE_VAL;
    for (int percent = 70; percent <= 140; percent += 2)
      error = std::min(error, chart_error(picture, percent / 100.0));
    g_print("Mean CIE76 error, calibrated: %.1f\n", error);
    CHECK(error < 6);
  }
}

TEST(charts_are_found_where_there_are_any) {
  const TemporaryFile outdoors({});
  const ChartRun small =
      calibrate_chart(source_of("unknown/g.raw", "format=grbg width=2592 height=1536"), outdoors);
  CHECK(std::hypot(small.number("corners", 0) - 1648, small.number("corners", 1) - 682) < 8);
  CHECK(small.number("mean-error") < 4);
  const TemporaryFile canon({});
  const ChartRun passport =
      calibrate_chart(source_of("canon550d_colorchart_14bit.dng",
                                "format=rggb14msb width=1888 height=1182 file-offset=1536"),
                      canon, "crop-top=26 crop-left=152");
  CHECK(std::abs(passport.number("fitted-black-level") - 4 * 2056) < 32);
  CHECK(passport.number("mean-error") < 4.5);
  for (const char* name :
       {"unpacked14_rggb_768x512_rose.u16le", "gige10_rggb_1006x758_s1509.raw", "unknown/d.raw",
        "companded12_grbg_1920x1024_road.u16le", "mipi10_bggr_1920x1080_s2400_imx219.raw"})
    CHECK_SAYS(calibrate_chart(source_of(name, "format=auto"), canon).error, "no chart");
}

}  // namespace
}  // namespace test
