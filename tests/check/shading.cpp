// SPDX-License-Identifier: LGPL-2.1-or-later
// Lens shading, on tuning files made here and frames shaded by a model in floating point.
#include <algorithm>

#include "check/developing.h"

namespace test {
namespace {

constexpr size_t kWidth = 256;
constexpr size_t kHeight = 192;
constexpr double kBlack = 4096 / 65535.0;
constexpr const char* kCommon = R"("rpi.black_level": {"black_level": 4096},
  "rpi.awb": {"ct_curve": [3000, 0.8, 0.4, 6000, 0.4, 0.8]})";

// Of a place on the sensor, with both sides from 0 to 1.
using Surface = std::function<double(double u, double v)>;

// Off the middle and lopsided, so that a wrong flip or crop shows.
double falloff(double u, double v) {
  return 1 + 3.2 * (std::pow(u - 0.42, 2) + std::pow((v - 0.6) * 0.75, 2));
}
double warm_red(double u, double /*v*/) { return 1.4 + 0.7 * u; }
double cold_red(double /*u*/, double v) { return 0.9 + 0.3 * v; }
double any_blue(double u, double v) { return 2 - 0.3 * u * v; }

struct Lens {
  size_t columns = 16;
  size_t rows = 12;
  double luminance_strength = 0.8;

  [[nodiscard]] double entry(const Surface& surface, double column, double row) const {
    return surface((column + 0.5) / static_cast<double>(columns),
                   (row + 0.5) / static_cast<double>(rows));
  }

  [[nodiscard]] std::vector<double> entries(const Surface& surface) const {
    std::vector<double> all;
    for (size_t row = 0; row < rows; row++) {
      for (size_t column = 0; column < columns; column++)
        all.push_back(entry(surface, static_cast<double>(column), static_cast<double>(row)));
    }
    return all;
  }

  [[nodiscard]] std::string table(const Surface& surface) const {
    return "[" + bayerpacked::raw::joined(entries(surface)) + "]";
  }

  [[nodiscard]] std::string file() const {
    return text("{", kCommon, R"(, "rpi.alsc": {"luminance_strength": )", luminance_strength,
                R"(, "luminance_lut": )", table(falloff),
                R"(, "calibrations_Cr": [{"ct": 3000, "table": )", table(warm_red),
                R"(}, {"ct": 6000, "table": )", table(cold_red),
                R"(}], "calibrations_Cb": [{"ct": 4000, "table": )", table(any_blue), "}]}}");
  }

  // As a table of it gives it.
  [[nodiscard]] double between_entries(const Surface& surface, double u, double v) const {
    const auto place = [](double share, size_t cells) {
      return std::clamp(share * static_cast<double>(cells) - 0.5, 0.0,
                        static_cast<double>(cells - 1));
    };
    const double x = place(u, columns);
    const double y = place(v, rows);
    const auto in_row = [&](double row) {
      return std::lerp(entry(surface, std::floor(x), row), entry(surface, std::ceil(x), row),
                       x - std::floor(x));
    };
    return std::lerp(in_row(std::floor(y)), in_row(std::ceil(y)), y - std::floor(y));
  }

  [[nodiscard]] std::array<Surface, 3> gains(double kelvin) const {
    const double cold = std::clamp((kelvin - 3000) / 3000, 0.0, 1.0);
    const auto red = [cold](double u, double v) {
      return std::lerp(warm_red(u, v), cold_red(u, v), cold);
    };
    const auto green = [strength = luminance_strength](double u, double v) {
      return 1 + (falloff(u, v) - 1) * strength;
    };
    const auto times_green = [&](auto colour) {
      return [=, least = std::ranges::min(entries(colour))](double u, double v) {
        return green(u, v) * colour(u, v) / least;
      };
    };
    return {times_green(red), green, times_green(any_blue)};
  }
};

// A frame of an even field.
struct Shot {
  Lens lens{};
  std::string order = "rggb";
  double kelvin = 4500;  // the curve's middle, which is the nearest to gains of 1
  Rgb light{0.4, 0.4, 0.4};
  // Where the frame's left, top, right and bottom edges lie on the sensor.
  std::array<double, 4> edges{0, 0, 1, 1};
  size_t height = kHeight;
  double black = kBlack;

  [[nodiscard]] Image image() const {
    const std::array<Surface, 3> gains = lens.gains(kelvin);
    return photographed(order, 16, kWidth, height, [&](size_t x, size_t y) {
      const double u = std::lerp(edges[0], edges[2], (static_cast<double>(x) + 0.5) / kWidth);
      const double v = std::lerp(edges[1], edges[3],
                                 (static_cast<double>(y) + 0.5) / static_cast<double>(height));
      Rgb samples{};
      for (size_t i = 0; i < 3; i++) {
        const size_t colour = order == "y" ? 1 : i;
        const double seen = light.at(colour) / lens.between_entries(gains.at(colour), u, v);
        samples.at(i) = black + (1 - black) * std::min(seen, 1.0);
      }
      return samples;
    });
  }
};

TemporaryFile file_of(const std::string& contents) {
  return TemporaryFile({contents.begin(), contents.end()});
}

std::string by_hand(const TemporaryFile& file, const std::string& more = "") {
  return text("bayerdevelop auto-levels=false white-balance=manual ccm=", listed(kIdentity),
              " tuning-file=", file.path(), " ", more);
}

// In 8-bit steps, over all the bytes.
double worst_error(const Bytes& picture, double light) {
  const auto [least, most] = std::ranges::minmax(picture);
  const double expected = 255 * srgb_from_linear(light);
  return std::max(expected - least, most - expected);
}

void check_even(const Bytes& picture, double light = 0.4) {
  context() += text(": off by ", worst_error(picture, light));
  CHECK(worst_error(picture, light) < 2);
}

Bytes developed(const std::string& launch, const Image& image, const char* caps = kRgbCaps) {
  return Rig(context() = launch, caps_of(image), caps).convert(words_of(image));
}

GstBuffer* with_meta(const Image& image, const std::string& fields) {
  GstBuffer* buffer = read_only_buffer(words_of(image));
  const auto copy = [](GQuark name, const GValue* value, gpointer target) -> gboolean {
    gst_structure_id_set_value(static_cast<GstStructure*>(target), name, value);
    return TRUE;
  };
  gst_structure_foreach(
      adopt(gst_structure_new_from_string(("m," + fields).c_str())).get(), copy,
      gst_custom_meta_get_structure(gst_buffer_add_custom_meta(buffer, "BayerFrameMeta")));
  return buffer;
}

std::string warning_of(const Rig& rig) {
  const Ref<GstMessage> message = rig.message(GST_MESSAGE_WARNING);
  return message ? text_of(message.get()) : "";
}

TEST(a_shaded_field_comes_out_even_with_every_order_method_and_binning) {
  for (const Lens& lens : {Lens{}, Lens{32, 32, 1}}) {
    const TemporaryFile file = file_of(lens.file());
    for (const char* order : {"rggb", "grbg", "gbrg", "bggr", "y"}) {
      const Image image = Shot{lens, order}.image();
      for (const char* way : {"", "method=bilinear", "binning=2", "binning=4"})
        check_even(developed(by_hand(file, way), image));
      CHECK(worst_error(developed(by_hand(file, "lens-shading=0"), image), 0.4) > 40);
    }
  }
}

TEST(it_serves_every_output_and_any_number_of_threads) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image image = Shot{}.image();
  const double grey = srgb_from_linear(0.4);
  for (const char* format : {"NV12", "I420"}) {
    const std::string caps = text("video/x-raw,colorimetry=bt709,format=", format);
    const Bytes picture = developed(by_hand(file), image, caps.c_str());
    for (size_t i = 0; i < picture.size(); i++)
      CHECK(std::abs(picture[i] - (i < kWidth * kHeight ? 16 + 219 * grey : 128)) < 2);
    CHECK_EQ(developed(by_hand(file, "n-threads=5"), image, caps.c_str()), picture);
  }
  const Bytes wide =
      developed(by_hand(file), Shot{.order = "y"}.image(), "video/x-raw,format=GRAY16_LE");
  for (size_t i = 0; i < wide.size(); i += 2)
    check_near(wide[i] | wide[i + 1] << 8, 65535 * grey, 0.001);
}

TEST(the_tables_follow_the_temperature_while_playing) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Rig rig(by_hand(file, "white-balance=temperature"), caps_of(Shot{}.image()), kRgbCaps);
  for (const double kelvin : {3000, 5000, 2500, 7000, 3600}) {
    // Red halves and blue doubles along the curve, which is straight in reciprocal temperature.
    const double along = std::exp2((1 / kelvin - 1 / 3000.0) / (1 / 6000.0 - 1 / 3000.0));
    const Rgb grey{0.8 / along, 1, 0.4 * along};
    rig.set("temperature", context() = text(kelvin));
    const Shot shot{.kelvin = kelvin, .light = {0.3 * grey[0], 0.3, 0.3 * grey[2]}};
    check_even(rig.convert(words_of(shot.image())), 0.3 * std::ranges::max(grey));
  }
}

TEST(the_strength_changes_while_playing) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image flat = photographed("y", 16, kWidth, kHeight, [](size_t, size_t) {
    const double sample = kBlack + (1 - kBlack) * 0.2;
    return Rgb{sample, sample, sample};
  });
  const Rig rig(by_hand(file), caps_of(flat), kRgbCaps);
  const double corner = Lens{}.between_entries(Lens{}.gains(0)[1], 1, 0);
  for (const double strength : {1.0, 0.0, 0.5, 1.0}) {
    rig.set("lens-shading", text(strength));
    const double expected = srgb_from_linear(0.2 * std::lerp(1, corner, strength));
    check_colour(rgb_at(rig.convert(words_of(flat)), kWidth, kWidth - 1, 0),
                 {expected, expected, expected});
  }
}

TEST(clipped_highlights_stay_white_in_the_corners) {
  const Image clipped = Shot{.light = {9, 9, 9}}.image();
  const auto halved = [](double u, double v) { return falloff(u, v) / 2; };
  for (const std::string& contents :
       {Lens{}.file(), text(R"({"rpi.alsc": {"luminance_lut": )", Lens{}.table(halved), "}}")}) {
    const TemporaryFile file = file_of(contents);
    for (const char* way : {"", "method=bilinear", "binning=2"}) {
      for (const double gain : {1.0, 0.5, 8.0}) {
        const std::string more = text(way, " red-gain=1.8 blue-gain=1.5 gain=", gain);
        const Bytes picture = developed(by_hand(file, more), clipped);
        CHECK_EQ(picture, Bytes(picture.size(), picture[0]));
        CHECK(worst_error(picture, std::min(gain, 1.0)) < 1);
      }
    }
  }
}

TEST(balance_and_gain_are_measured_on_the_corrected_frame_and_hold_still) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image image = Shot{.kelvin = 3000, .light = {0.16, 0.2, 0.08}}.image();
  const Rig rig("bayerdevelop tuning-file=" + file.path(), caps_of(image), kRgbCaps);
  Bytes first;
  for (size_t frame = 0; frame < 20; frame++) {
    GstBuffer* buffer = read_only_buffer(words_of(image));
    buffer->pts = frame * 40 * GST_MSECOND;
    const Bytes picture = rig.convert(buffer);
    check_near(property_of(rig, "red-gain"), 1.25, 0.01);
    check_near(property_of(rig, "blue-gain"), 2.5, 0.01);
    check_even(picture, 0.8);
    first = frame == 0 ? picture : first;
    for (size_t i = 0; i < picture.size(); i++)
      CHECK(std::abs(picture[i] - first[i]) <= 1);
  }
  CHECK_EQ(warning_of(rig), "");
}

// The sensor clips in the middle. The corners, though brighter than white, still tell the light.
TEST(clipping_is_judged_on_the_sensors_own_values) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image image = Shot{.kelvin = 3000, .light = {1.12, 1.4, 0.56}}.image();
  for (const char* way : {"", "white-balance=region grey-region=<100,0,156,100>"}) {
    const Rig rig(text("bayerdevelop tuning-file=", file.path(), " ", way), caps_of(image));
    rig.pass(read_only_buffer(words_of(image)));
    check_near(property_of(rig, "red-gain"), 1.25, 0.015);
    check_near(property_of(rig, "blue-gain"), 2.5, 0.015);
  }
}

TEST(mono_is_not_stretched_under_the_tables) {
  const TemporaryFile file =
      file_of(text(R"({"rpi.alsc": {"luminance_lut": )", Lens{}.table(falloff), "}}"));
  const Image image = Shot{.lens = {.luminance_strength = 1}, .order = "y", .black = 0}.image();
  const auto [least, most] =
      std::ranges::minmax(developed("bayerdevelop tuning-file=" + file.path(), image));
  context() = text(int{least}, " to ", int{most});
  CHECK(least > 240 && most - least < 2);
}

TEST(our_crops_are_followed_wherever_they_are_made_and_as_they_pan) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image image = Shot{}.image();
  const Rig rig(by_hand(file, "crop=<101,31,27,61>"), caps_of(image), kRgbCaps);
  for (const char* crop : {"<101,31,27,61>", "<1,91,127,1>", "<128,0,0,92>"}) {
    rig.set("crop", context() = crop);
    check_even(rig.convert(words_of(image)));
  }
  for (const char* before : {"bayerpackedunpack crop=<96,30,0,2> ! ",
                             "bayerpackedunpack crop=<64,0,0,60> ! bayerpackedpack ! "
                             "bayerpackedunpack crop-left=32 ! "}) {
    const Rig chain(context() = before + by_hand(file, "crop-right=32"), caps_of(image), kRgbCaps);
    for (const auto make : {read_only_buffer, writable_buffer, read_only_buffer})
      check_even(chain.convert(make(words_of(image))));
    CHECK_EQ(warning_of(chain), "");
  }
}

TEST(the_modes_crop_and_flips_come_from_the_meta_or_from_properties) {
  const TemporaryFile file = file_of(Lens{}.file());
  const std::string crop =
      "crop-left=1000,crop-top=300,crop-width=2800,crop-height=1500,sensor-width=4000,"
      "sensor-height=3000";
  for (const auto& [flip, fields, edges] :
       std::vector<std::tuple<std::string, std::string, std::array<double, 4>>>{
           {"none", "", {0.25, 0.1, 0.95, 0.6}},
           {"horizontal", ",horizontal-flip=true", {0.95, 0.1, 0.25, 0.6}},
           {"vertical", ",horizontal-flip=false,vertical-flip=true", {0.25, 0.6, 0.95, 0.1}},
           {"both", ",horizontal-flip=1,vertical-flip=1", {0.95, 0.6, 0.25, 0.1}}}) {
    const Image image = Shot{.edges = edges}.image();
    const Rig told("bayerpackedunpack crop-left=32 ! " + by_hand(file, "crop-top=40"),
                   caps_of(image), kRgbCaps);
    context() = flip;
    check_even(told.convert(with_meta(image, crop + fields)));
    const Rig set(by_hand(file, "sensor-crop=<1000,300,2800,1500,4000,3000> sensor-flip=" + flip),
                  caps_of(image), kRgbCaps);
    check_even(set.convert(with_meta(image, crop + ",crop-left=0,horizontal-flip=true")));
    CHECK(worst_error(developed(by_hand(file), image), 0.4) > 10);
  }
}

TEST(a_frame_that_is_not_of_the_sensors_shape_gets_one_warning) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image wide = Shot{.height = 144}.image();
  const Rig rig(by_hand(file), caps_of(wide));
  for (const char* expected : {"256x144", ""}) {
    rig.pass(read_only_buffer(words_of(wide)));
    const std::string warning = warning_of(rig);
    if (*expected != 0)
      CHECK_SAYS(warning, expected, "1.3 to 1", "sensor-crop=");
    else
      CHECK_EQ(warning, "");
  }
  for (const char* more : {"sensor-crop=<0,24,256,144,256,192>", "lens-shading=0"}) {
    const Rig quiet(by_hand(file, more), caps_of(wide));
    quiet.pass(read_only_buffer(words_of(wide)));
    CHECK_EQ(warning_of(quiet), "");
  }
}

TEST(full_hd_from_a_squarer_sensor_is_taken_for_the_imx219s_crop_and_says_so) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image image{photographed("rggb", 16, 1920, 1080, [](size_t, size_t) {
    return Rgb{0.2, 0.2, 0.2};
  })};
  const Rig rig(by_hand(file, "binning=4"), caps_of(image), kRgbCaps);
  const Bytes guessed = rig.convert(words_of(image));
  CHECK_SAYS(warning_of(rig), "1920x1080 at 680,692 of 3280x2464", "sensor-crop=");
  rig.set("sensor-crop", "<680,692,1920,1080,3280,2464>");
  CHECK_EQ(rig.convert(words_of(image)), guessed);
  rig.set("sensor-crop", "<0,0,1920,1080,1920,1080>");
  CHECK(rig.convert(words_of(image)) != guessed);
}

TEST(a_wrong_sensor_crop_is_refused_or_held_back) {
  const TemporaryFile file = file_of(Lens{}.file());
  const Image image = Shot{}.image();
  const Rig rig(by_hand(file), caps_of(image), kRgbCaps);
  check_even(rig.convert(with_meta(image, "crop-left=100,crop-top=0,crop-width=10")));
  CHECK_SAYS(warning_of(rig), "BayerFrameMeta", "crop-height");
  for (const auto& [value, says] : {std::pair("<0,0,64,48>", "6 numbers"),
                                    std::pair("<10,0,64,48,64,48>", "64x48 at 10,0 of 64x48")}) {
    rig.set("sensor-crop", value);
    check_even(rig.convert(words_of(image)));
    CHECK_SAYS(warning_of(rig), "sensor-crop", says);
  }
}

TEST(corner_strength_stands_for_a_table_by_the_cosine_law) {
  const TemporaryFile file = file_of(R"({"rpi.alsc": {"corner_strength": 2.25}})");
  // libcamera puts the corner at the root of 16 x 12 / 2 cells from the middle.
  const Surface gain = [](double u, double v) {
    const double tangent =
        std::hypot(16 * (u - 0.5), 12 * (v - 0.5)) / std::sqrt(96) / std::sqrt(2);
    return std::pow(std::cos(std::atan(tangent)), -4);
  };
  const Image image = photographed("y", 16, kWidth, kHeight, [&](size_t x, size_t y) {
    const double seen = 0.4 / Lens{}.between_entries(gain, (static_cast<double>(x) + 0.5) / kWidth,
                                                     (static_cast<double>(y) + 0.5) / kHeight);
    return Rgb{seen, seen, seen};
  });
  check_even(developed(by_hand(file, "black-level=0"), image));
}

TEST(a_malformed_table_is_an_error_that_names_it_but_only_where_it_would_be_used) {
  const std::string good = Lens{}.table(falloff);
  const Image image = Shot{}.image();
  const TemporaryFile sound = file_of(Lens{}.file());
  for (const auto& [entry, says] : std::vector<std::pair<std::string, std::string>>{
           {R"("luminance_lut": [1, 2, 3])", "rpi.alsc.luminance_lut has 3 numbers"},
           {R"("luminance_lut": 1)", "rpi.alsc.luminance_lut is not a list"},
           {R"("luminance_lut": )" + Lens{}.table([](double, double) { return 0; }),
            "rpi.alsc.luminance_lut[0] is 0"},
           {text(R"("luminance_lut": )", good, R"(, "calibrations_Cb": [{"ct": 3000, "table": )",
                 Lens{32, 32}.table(falloff), "}]"),
            "rpi.alsc.calibrations_Cb[0].table has 1024 numbers"},
           {text(R"("calibrations_Cr": [{"ct": 5000, "table": )", good,
                 R"(}, {"ct": 3000, "table": )", good, "}]"),
            "rpi.alsc.calibrations_Cr[1].ct is 3000 after 5000"},
           {R"("calibrations_Cr": [{"ct": 5000}])", "rpi.alsc.calibrations_Cr[0] has no table"},
           {R"("corner_strength": 0.5)", "rpi.alsc.corner_strength is 0.5"}}) {
    const TemporaryFile file = file_of(text("{", kCommon, R"(, "rpi.alsc": {)", entry, "}}"));
    const Rig starting("bayerdevelop", caps_of(image));
    starting.set("tuning-file", file.path());
    CHECK_SAYS(starting.refusal(read_only_buffer(words_of(image))), says, file.path());

    const Rig playing(by_hand(sound), caps_of(image), kRgbCaps);
    const Bytes before = playing.convert(words_of(image));
    playing.set("tuning-file", file.path());
    CHECK_EQ(playing.convert(words_of(image)), before);
    CHECK_SAYS(warning_of(playing), says);

    CHECK_EQ(developed(by_hand(file, "lens-shading=0"), image),
             developed(by_hand(sound, "lens-shading=0"), image));
  }
}

#ifdef HAVE_BAYERDNG
TEST(a_dngs_balance_is_the_same_with_and_without_tables) {
  const Image image = Shot{.light = {0.3, 0.4, 0.2}}.image();
  const auto balance_with = [&](const std::string& contents) {
    const TemporaryFile file = file_of(contents);
    const Rig rig("bayerdngenc tuning-file=" + file.path(), caps_of(image));
    rig.pass(read_only_buffer(words_of(image)));
    return text(property_of(rig, "red-gain"), " ", property_of(rig, "blue-gain"));
  };
  const std::string plain = balance_with(text("{", kCommon, "}"));
  CHECK_EQ(balance_with(Lens{}.file()), plain);
  CHECK_EQ(balance_with(text("{", kCommon, R"(, "rpi.alsc": {"luminance_lut": [1]}})")), plain);
}
#endif

}  // namespace
}  // namespace test
