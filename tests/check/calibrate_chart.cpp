// SPDX-License-Identifier: LGPL-2.1-or-later
// bayercalibrate target=chart, on a simulated sensor.
#include <complex>
#include <random>

#include "calibrating_chart.h"
#include "developing.h"

namespace test {
namespace {

using Point = std::complex<double>;

constexpr size_t kWidth = 320;
constexpr size_t kHeight = 240;
constexpr Point kMiddle{160, 120};
constexpr double kBlack = 200;  // of 12 bits
// The sensor's view of linear sRGB, and its inverse.
constexpr Matrix kMixing{0.7, 0.2, 0.1, 0.1, 0.7, 0.2, 0.2, 0.1, 0.7};
constexpr Matrix kUnmixing{47 / 31.0,  -13 / 31.0, -3 / 31.0, -3 / 31.0, 47 / 31.0,
                           -13 / 31.0, -13 / 31.0, -3 / 31.0, 47 / 31.0};
constexpr Rgb kWarm{0.8, 1, 0.4};
constexpr Rgb kCool{0.45, 1, 0.7};

struct Shot {
  Rgb light = kWarm;
  double step = 36;  // pixels from one patch to the next
  double degrees = 0;
  bool is_mirrored = false;
  double tilt = 0;
  double barrel = 0;
  double exposure = 0.8;
  double flare = 0;
  double ceiling = 4095;
  double falloff = 0;  // the gain that the right edge needs, less 1
  bool has_chart = true;

  // In columns and rows from dark skin.
  [[nodiscard]] Point on_chart(Point pixel) const {
    Point place = (pixel - kMiddle) / step * std::polar(1.0, degrees * M_PI / 180);
    place *= (1 + barrel * std::norm(place)) / (1 + tilt * place.real());
    return (is_mirrored ? std::conj(place) : place) + Point(2.5, 1.5);
  }

  [[nodiscard]] Rgb surface(Point pixel) const {
    const Point place = on_chart(pixel);
    const double column = std::round(place.real());
    const double row = std::round(place.imag());
    if (!has_chart || column < 0 || column > 5 || row < 0 || row > 3)
      return {0.2, 0.2, 0.2};
    if (std::max(std::abs(place.real() - column), std::abs(place.imag() - row)) > 0.42)
      return {0.02, 0.02, 0.02};
    Rgb colour = kChartPatches.at(static_cast<size_t>(6 * row + column));
    for (double& value : colour)
      value = linear_from_srgb(value / 255);
    return applied(kMixing, colour);
  }

  [[nodiscard]] Bytes frame() const {
    Image image{"rggb", 12, kWidth, kHeight, {}};
    std::mt19937 random(1);
    std::normal_distribution<double> noise;
    for (size_t y = 0; y < kHeight; y++) {
      for (size_t x = 0; x < kWidth; x++) {
        const size_t colour = x % 2 + y % 2;
        const Point pixel(static_cast<double>(x), static_cast<double>(y));
        const double level = (surface(pixel).at(colour) + flare) * light.at(colour) * exposure *
                             (4095 - kBlack) / (1 + falloff * pixel.real() / kWidth);
        image.samples.push_back(static_cast<uint16_t>(std::lround(
            std::min(kBlack + level + noise(random) * std::sqrt(4 + level / 4), ceiling))));
      }
    }
    return words_of(image);
  }
};

std::string source_of(const TemporaryFile& dump, const char* format = "rggb12le") {
  return text("filesrc location=", dump.path(), " ! bayerpackedparse format=", format,
              " width=", kWidth, " height=", kHeight);
}

ChartRun shoot(const Shot& shot, const TemporaryFile& tuning, const std::string& properties = "",
               const char* format = "rggb12le") {
  const TemporaryFile dump(shot.frame());
  return calibrate_chart(source_of(dump, format), tuning, properties);
}

Bytes bytes_of(const std::string& words) { return {words.begin(), words.end()}; }

void check_recovered(const ChartRun& run, const Rgb& light, double within = 0.02) {
  check_near(run.number("red-gain"), 1 / light[0], within / 2);
  check_near(run.number("blue-gain"), 1 / light[2], within / 2);
  for (size_t i = 0; i < 9; i++)
    check_near(run.number("ccm", i), kUnmixing.at(i), within / std::abs(kUnmixing.at(i)));
}

// With nothing set but the file, at the exposure that the second grey gives.
void check_picture(const Shot& shot, const TemporaryFile& tuning, const char* properties = "") {
  const TemporaryFile dump(shot.frame());
  Pipeline pipeline(text(source_of(dump), " ! bayerdevelop tuning-file=", tuning.path(), " ",
                         properties, " ! ", kRgbCaps));
  const Bytes picture = pipeline.rest().at(0);
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  const auto light_of = [&](size_t patch) {
    Rgb mean{};
    for (size_t i = 0; i < 300; i++) {
      mean.at(i % 3) += linear_from_srgb(rgb_at(picture, kWidth, 65 + 36 * (patch % 6) + i / 3 % 10,
                                                61 + 36 * (patch / 6) + i / 30)
                                             .at(i % 3)) /
                        100;
    }
    return mean;
  };
  const double gain = linear_from_srgb(200 / 255.0) / light_of(19)[1];
  for (size_t patch = 0; patch < 24; patch++) {
    for (size_t c = 0; c < 3; c++) {
      const double expected = linear_from_srgb(kChartPatches.at(patch).at(c) / 255);
      check_near(gain * light_of(patch).at(c), expected, 0.04 + 0.01 / expected);  // for noise
    }
  }
}

double blue_gain(const Shot& shot, const TemporaryFile& tuning, const char* properties) {
  const TemporaryFile dump(shot.frame());
  Pipeline pipeline(text(source_of(dump), " ! bayerdevelop name=develop tuning-file=",
                         tuning.path(), " ", properties, " ! ", kRgbCaps));
  pipeline.rest();
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  double gain = 0;
  g_object_get(pipeline.element("develop").get(), "blue-gain", &gain, nullptr);
  return gain;
}

TEST(the_matrix_the_light_and_black_are_recovered) {
  const TemporaryFile tuning({});
  const ChartRun run = shoot({}, tuning);
  check_recovered(run, kWarm);
  check_near(run.number("fitted-black-level"), 16 * kBlack, 0.01);
  CHECK(run.number("mean-error") < 0.5 && run.number("mean-error-before") > 3);
  CHECK_SAYS(run.info, "estimated at");
  CHECK_EQ(run.warnings, "");
  check_picture({}, tuning);
}

TEST(flare_does_not_bend_the_matrix) {
  const TemporaryFile tuning({});
  const ChartRun run = shoot({.flare = 0.04}, tuning, "black-level=3200");
  check_recovered(run, kWarm);
  check_near(run.number("flare"), 0.04, 0.05);
  CHECK_SAYS(run.warnings, "flare");
  check_picture({}, tuning);
}

TEST(the_files_black_and_shading_come_first) {
  std::string table;
  for (size_t i = 0; i < 192; i++)
    table += text(i > 0 ? "," : "", 1 + 0.5 * (static_cast<double>(i % 16) + 0.5) / 16);
  const TemporaryFile tuning(bytes_of(R"({"rpi.black_level": {"black_level": 3200},
      "rpi.awb": {"sensitivity_r": 1.2}, "rpi.alsc": {"luminance_lut": [)" +
                                      table + "]}}"));
  const ChartRun run = shoot({.falloff = 0.5}, tuning);
  check_recovered(run, kWarm);
  CHECK(!gst_structure_has_field(run.numbers.get(), "fitted-black-level"));
  check_picture({.falloff = 0.5}, tuning);
}

TEST(lights_add_points_and_the_same_one_replaces_its_own) {
  const TemporaryFile tuning({});
  check_recovered(shoot({.light = {0.5, 1, 0.6}}, tuning, "temperature=6000"), {0.5, 1, 0.6});
  CHECK_SAYS(shoot({.light = kCool}, tuning, "temperature=6000").info, "replaces");
  const double warm = shoot({}, tuning).number("temperature");
  CHECK(warm > 2000 && warm < 3500);
  CHECK_EQ(shoot({.exposure = 0.5}, tuning).number("temperature"), warm);
  // Between two lights the balance is an estimate.
  check_near(blue_gain({}, tuning, ""), 1 / kWarm[2], 0.05);
  check_near(blue_gain({.light = kCool}, tuning, ""), 1 / kCool[2], 0.05);
  check_picture({}, tuning, text("white-balance=temperature temperature=", warm).c_str());
  check_picture({.light = kCool}, tuning, "white-balance=temperature temperature=6000");
  // As warm as the first, but greener.
  CHECK(shoot({.light = {0.7, 1, 0.35}}, tuning).number("temperature") != warm);
  CHECK_SAYS(shoot({}, tuning, "temperature=9000").warnings, "one of the temperatures is wrong");
}

TEST(one_light_gives_other_temperatures_a_typical_slope) {
  const TemporaryFile tuning(bytes_of(R"({"rpi.black_level": {"black_level": 3200},
      "rpi.awb": {"ct_curve": [2850, 0.8, 0.4]}})"));
  const double blue = blue_gain({}, tuning, "white-balance=temperature temperature=7600");
  check_near(blue, 1.25, 0.01);  // a typical sensor's blue doubles from 2850 K to 7600 K
}

TEST(the_chart_is_found_however_it_lies) {
  for (const Shot& shot : std::vector<Shot>{{.degrees = 180},
                                            {.step = 30, .degrees = 90, .is_mirrored = true},
                                            {.step = 26, .degrees = 225, .tilt = 0.06},
                                            {.step = 40, .barrel = 0.015},
                                            {.step = 12, .degrees = 20},
                                            {.step = 10}}) {
    context() = text(shot.step, " pixels at ", shot.degrees, " degrees");
    const TemporaryFile tuning({});
    const ChartRun found = shoot(shot, tuning);
    check_recovered(found, kWarm, shot.step < 20 ? 0.08 : 0.02);
    std::string corners;
    for (size_t i = 0; i < 4; i++) {
      const Point corner(found.number("corners", 2 * i), found.number("corners", 2 * i + 1));
      CHECK(std::abs(shot.on_chart(corner) - Point(i % 3 == 0 ? 0 : 5, i < 2 ? 0 : 3)) < 0.2);
      corners += text(i > 0 ? "," : "", corner.real(), ",", corner.imag());
    }
    check_recovered(shoot(shot, tuning, "corners=<" + corners + ">"), kWarm, 0.08);
  }
}

TEST(a_clipped_white_is_left_out) {
  for (const Shot& shot : {Shot{.exposure = 1.3}, {.ceiling = 2300}}) {
    const TemporaryFile tuning({});
    const ChartRun run = shoot(shot, tuning);
    check_recovered(run, kWarm);
    CHECK_SAYS(run.warnings, "clipped: white.");
  }
}

TEST(what_does_not_suit_is_refused_and_writes_nothing) {
  const Bytes before = bytes_of(R"({"rpi.black_level": {"black_level": 3200}})");
  const TemporaryFile tuning(before);
  const std::string right = "corners=<70,66,250,66,250,174,70,174>";
  CHECK_SAYS(shoot({.has_chart = false}, tuning).error, "no chart");
  CHECK_SAYS(shoot({.has_chart = false}, tuning, right).error, "not on a chart");
  CHECK_SAYS(shoot({}, tuning, "corners=<106,66,286,66,286,174,106,174>").error, "not on a chart");
  CHECK_SAYS(shoot({}, tuning, "corners=<9,9,9,9,9,9,9,9>").error, "There is a chart at");
  CHECK_SAYS(shoot({}, tuning, "corners=<250,174,70,174,70,66,250,66>").error, "wrong order");
  CHECK_SAYS(shoot({}, tuning, "corners=<70,66,250,66,70,174,250,174>").error, "wrong order");
  CHECK_SAYS(shoot({}, tuning, "corners=<70,66,350,66,250,174,70,174>").error, "outside the frame");
  CHECK_SAYS(shoot({}, tuning, "corners=<70,66>").error, "8 numbers");
  CHECK_SAYS(shoot({.exposure = 2.4}, tuning).error, "patches are clipped");
  CHECK_SAYS(shoot({.exposure = 6}, tuning, right).error, "patches are clipped");
  CHECK_SAYS(shoot({}, tuning, "", "y12le").error, "monochrome");
  CHECK_SAYS(shoot({}, tuning, "", "bggr12le").error, "order is rggb");
  CHECK_SAYS(shoot({}, tuning, "", "grbg12le").error, "Bayer order");
  CHECK_EQ(read_file(tuning.path()), before);
}

}  // namespace
}  // namespace test
