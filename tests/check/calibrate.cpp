// SPDX-License-Identifier: LGPL-2.1-or-later
// bayercalibrate's dark and flat targets, judged by what bayerdevelop makes of their files.
#include <algorithm>

#include "check/calibrating.h"

namespace test {
namespace {

namespace fs = std::filesystem;

constexpr const char* kFlat = "target=flat black-level=4096 ";

// Corners, a 3x3 cluster, a dead pixel, both edge columns, two columns of one colour, and a row.
std::optional<double> defect_at(size_t x, size_t y) {
  if (x == 0 || x == 100 || x == 102 || x == 319 || y == 77)
    return 900;
  if ((x >= 50 && x < 53 && y >= 30 && y < 33) || (x == 1 && y == 0) || (x == 318 && y == 239))
    return 4095;
  return x == 200 && y == 150 ? std::optional(0.0) : std::nullopt;
}

SimulatedSensor noiseless(SimulatedSensor sensor) {
  sensor.read_noise = sensor.per_level = 0;
  return sensor;
}

Image upside_down(Image image) {
  std::ranges::reverse(image.samples);
  std::ranges::reverse(image.order);
  return image;
}

Bytes developed(const Image& image, const TuningFolder& folder, const std::string& more = "") {
  const Rig rig(
      text(kByHand, "red-gain=2 blue-gain=1.67 ccm=<1.0,0.0,0.0,0.0,1.0,0.0,0.0,0.0,1.0> ",
           "tuning-file=", folder.path(), " ", more),
      caps_of(image), kRgbCaps);
  Bytes picture = rig.convert(words_of(image));
  if (const Ref<GstMessage> warning = rig.message(GST_MESSAGE_WARNING))
    CHECK_EQ(text_of(warning.get()), "");
  return picture;
}

void check_at_most(int found, int most) { CHECK_EQ(std::max(found, most), most); }

// From the darkest pixel to the brightest, in the worst channel.
int unevenness_of(const Bytes& picture) {
  int worst = 0;
  for (size_t channel = 0; channel < 3; channel++) {
    int least = 255;
    int most = 0;
    for (size_t i = channel; i < picture.size(); i += 3) {
      least = std::min<int>(least, picture[i]);
      most = std::max<int>(most, picture[i]);
    }
    CHECK(most > 40 && least < 250);
    worst = std::max(worst, most - least);
  }
  return worst;
}

int largest_difference(const Bytes& one, const Bytes& other) {
  CHECK_EQ(one.size(), other.size());
  int most = 0;
  for (size_t i = 0; i < one.size(); i++)
    most = std::max(most, std::abs(one[i] - other[i]));
  return most;
}

TEST(a_dark_gives_black_noise_and_defects) {
  for (const std::string order : {"grbg", "bggr", "y"}) {
    for (const unsigned count : {1, 8}) {
      context() = text(order, ", ", count, " frames");
      const TuningFolder folder;
      const SimulatedSensor sensor{.order = order, .stuck = defect_at};
      const Calibrated dark(folder.path(), "target=dark", sensor.frames(0, count));
      const std::vector<double> black =
          order == "y" ? std::vector<double>{4096} : std::vector<double>{4000, 4096, 4096, 4176};
      CHECK_EQ(dark.list("black-levels").size(), black.size());
      for (size_t i = 0; i < black.size(); i++)
        CHECK(std::abs(dark.list("black-levels")[i] - black[i]) < 2);
      check_near(dark.number("read-noise"), 48, 0.03);
      CHECK_EQ(dark.list("defective-columns"), std::vector<double>{0, 100, 102, 319});
      CHECK_EQ(dark.list("defective-rows"), std::vector<double>{77});
      CHECK_EQ(dark.number("defective-pixels"), 12.0);
      CHECK_SAYS(dark.info, "4 columns (0, 100, 102, 319)", folder.path());
      CHECK_EQ(dark.warnings, "");
    }
  }
}

TEST(mapped_defects_are_mended_through_crops_and_flips) {
  for (const std::string order : {"grbg", "y"}) {
    const TuningFolder folder;
    const SimulatedSensor sensor{.order = order, .stuck = defect_at};
    CHECK_EQ(
        Calibrated(folder.path(), "sensor-flip=both", {upside_down(sensor.frames(0)[0])}).error,
        "");
    const Image spotted = noiseless(sensor).frames(0.5)[0];
    const Image clean = noiseless({.order = order}).frames(0.5)[0];
    const auto check = [&](const std::function<Image(const Image&)>& view,
                           const std::string& more) {
      context() = text(order, " ", more);
      check_at_most(largest_difference(developed(view(spotted), folder, more),
                                       developed(view(clean), folder, more)),
                    2);
    };
    for (const char* more :
         {"", "n-threads=3", "denoise=1", "defect-correction=true", "crop=<47,29,1,0>"})
      check(std::identity(), more);
    check(upside_down, "sensor-flip=both crop-left=4");
    check([](const Image& image) { return upside_down(image.cropped(20, 60, 40, 80)); },
          "sensor-flip=both sensor-crop=<40,20,200,160,320,240>");

    const Image part = spotted.cropped(0, 40, 0, 0);
    const Rig rig(text(kByHand, "tuning-file=", folder.path()), caps_of(part), kRgbCaps);
    CHECK(largest_difference(rig.convert(words_of(part)),
                             rig.convert(words_of(clean.cropped(0, 40, 0, 0)))) > 50);
    CHECK_SAYS(text_of(rig.message(GST_MESSAGE_WARNING).get()), "320x240", "320x200");
  }
}

TEST(a_dark_of_a_part_keeps_the_defects_elsewhere) {
  const TuningFolder folder;
  CHECK_EQ(Calibrated(folder.path(), "", SimulatedSensor{.stuck = defect_at}.frames(0)).error, "");
  CHECK_EQ(Calibrated(folder.path(), "crop-left=101", SimulatedSensor().frames(0)).error, "");
  CHECK_SAYS(folder.contents(), "\"columns\": [0, 100]");
}

TEST(a_flat_is_even_at_another_brightness) {
  const std::vector<SimulatedSensor> sensors{{.stuck = defect_at},
                                             {.order = "y"},
                                             {.corner_gain = 6},
                                             {.width = 64, .height = 48, .corner_gain = 2}};
  for (const SimulatedSensor& sensor : sensors) {
    for (const char* start : {"", R"({"rpi.alsc": {"corner_strength": 2}})"}) {
      context() = text(sensor.order, " ", sensor.width, " ", sensor.corner_gain, " ", start);
      const TuningFolder folder;
      folder.write(start);
      CHECK_EQ(Calibrated(folder.path(), "target=dark", sensor.frames(0, 4)).error, "");
      const Calibrated flat(folder.path(), "target=flat", sensor.frames(0.8, 4));
      check_near(flat.number("level"), 0.8, 0.03);
      CHECK_EQ(flat.warnings, "");
      for (const double light : {0.15, 0.5})
        check_at_most(unevenness_of(developed(noiseless(sensor).frames(light)[0], folder)), 5);
    }
  }
}

TEST(shading_is_filed_for_the_upright_sensor) {
  const SimulatedSensor sensor{.black = {256, 256, 256}};
  const Image flat = sensor.frames(0.8)[0];
  const Image later = noiseless(sensor).frames(0.4)[0];
  const TuningFolder folder;
  CHECK_EQ(Calibrated(folder.path(), text(kFlat, "sensor-flip=both"), {upside_down(flat)}).error,
           "");
  check_at_most(unevenness_of(developed(later, folder, "black-level=4096")), 5);

  const TuningFolder part;
  CHECK_SAYS(
      Calibrated(part.path(),
                 text(kFlat, "sensor-flip=both sensor-crop=<40,20,200,160,320,240> crop-left=8"),
                 {upside_down(flat.cropped(20, 60, 40, 80))})
          .warnings,
      "40% of the sensor");
  check_at_most(unevenness_of(developed(later, part, "black-level=4096 crop=<40,20,88,60>")), 5);
}

TEST(a_wide_dump_is_not_taken_for_a_raspberry_pis_crop) {
  // Its falloff has the shape of a 4:3 sensor's.
  const SimulatedSensor sensor =
      noiseless({.width = 1920, .height = 1080, .black = {256, 256, 256}});
  const TuningFolder folder;
  CHECK_EQ(Calibrated(folder.path(), kFlat, sensor.frames(0.8)).error, "");
  check_at_most(unevenness_of(developed(sensor.frames(0.4)[0], folder, "black-level=4096")), 5);
}

TEST(the_noise_comes_back_at_the_frames_gain) {
  const SimulatedSensor sensor;
  for (const unsigned count : {1, 6}) {
    const TuningFolder folder;
    CHECK_EQ(Calibrated(folder.path(), "target=dark", sensor.frames(0, count), 4).error, "");
    std::vector<Image> flickering;
    flickering.reserve(count);
    for (unsigned i = 0; i < count; i++)
      flickering.push_back(sensor.shoot([=](size_t, size_t) { return 0.7 + 0.01 * (i % 2); }, i));
    check_near(Calibrated(folder.path(), "target=flat", flickering, 4).number("shot-noise"),
               std::sqrt(16 * 0.5), 0.03);

    const Rig rig(text(kByHand, "denoise=1 post-messages=true tuning-file=", folder.path()),
                  caps_of(flickering[0]), kRgbCaps);
    GstBuffer* buffer = writable_buffer(words_of(flickering[0]));
    gst_structure_set(
        gst_custom_meta_get_structure(gst_buffer_add_custom_meta(buffer, "BayerFrameMeta")),
        "analogue-gain", G_TYPE_DOUBLE, 1.0, nullptr);
    rig.pass(buffer);
    const Ref<GstMessage> levels = rig.message(GST_MESSAGE_ELEMENT);
    for (const auto& [field, at_four] :
         {std::pair("read-noise", 48.0), {"shot-noise", std::sqrt(8)}}) {
      double found = 0;
      gst_structure_get_double(gst_message_get_structure(levels.get()), field, &found);
      check_near(found, at_four / 2, 0.03);
    }
  }
}

TEST(frames_that_do_not_suit_write_nothing) {
  const TuningFolder folder;
  const auto refusal = [&](const std::string& properties, const std::vector<Image>& frames) {
    const Calibrated run(folder.path(), properties, frames);
    CHECK_EQ(folder.files(), 0);
    return run.error;
  };
  const SimulatedSensor sensor;
  const auto lit = [&](const SimulatedSensor::Light& light) {
    return std::vector{sensor.shoot(light, 1)};
  };
  const auto spot = [](size_t x, size_t y) { return x / 8 == 9 && y / 8 == 9; };
  CHECK_SAYS(refusal("", sensor.frames(0.03)), "no dark frame", "parts differ");
  CHECK_SAYS(refusal("", SimulatedSensor{.black = {400, 600, 400}}.frames(0)), "colours");
  CHECK_SAYS(refusal("", SimulatedSensor{.order = "y", .corner_gain = 1}.frames(0.4)), "too high");
  CHECK_SAYS(refusal("", lit([](size_t x, size_t) { return x % 3 == 0 ? 0.5 : 0; })), "stripes");
  CHECK_SAYS(refusal("black-level=1024", sensor.frames(0)), "stated as 1024");
  CHECK_SAYS(refusal("", lit([&](size_t x, size_t y) { return spot(x, y) ? 0.5 : 0; })),
             "spot of light at 72,72");

  CHECK_SAYS(refusal("target=flat", sensor.frames(0.7)), "black level is not known");
  CHECK_SAYS(refusal(kFlat, sensor.frames(1.1)), "clipped in");
  CHECK_SAYS(refusal(kFlat, SimulatedSensor{.top = 3000}.frames(0.9)), "clipped below");
  CHECK_SAYS(refusal(kFlat, sensor.frames(0.05)), "too dark");
  CHECK_SAYS(refusal(kFlat, lit([](size_t x, size_t y) {
                       return (x / 20 + y / 20) % 2 != 0 ? 0.6 : 0.7;
                     })),
             "textured");
  CHECK_SAYS(refusal(kFlat, lit([](size_t x, size_t) { return x / 2 % 2 != 0 ? 0.3 : 0.7; })),
             "finely textured");
  CHECK_SAYS(refusal(kFlat, lit([&](size_t x, size_t y) { return spot(x, y) ? 0.5 : 0.7; })),
             "a mark at 7");

  const Image dark = sensor.frames(0)[0];
  CHECK_SAYS(refusal("", {}), "without a frame");
  CHECK_SAYS(refusal("", {dark, dark.cropped(0, 2, 0, 0)}), "320x240", "320x238");
  CHECK_SAYS(refusal("crop-left=300", {dark}), "20x240", "too small");
  CHECK_SAYS(refusal("temperature=50", {dark}), "temperature=50");
  CHECK_SAYS(refusal("input-format=nonsense", {dark}), "nonsense");
}

TEST(the_rest_of_the_file_stays_byte_for_byte) {
  const std::string other =
      "\"rpi.x\": {\"z\": 0.10, \"a\": \"]}\\\"\", # why [\r\n \"n\": [1e3,],}";
  const std::string black = R"("rpi.black_level": {"black_level": 1, "mine": 7})";
  for (const auto& [head, tail] : {std::pair(text("\xef\xbb\xbf{", other, ", "), text("} # end")),
                                   {text(R"({"version": 2.0, "algorithms": [{)", other, "}, {"),
                                    text(R"(], "after": 1.50})")}}) {
    const bool is_new = tail[0] == ']';
    const TuningFolder folder;
    folder.write(text(head, black, is_new ? "}," : "", tail));
    fs::permissions(folder.path(), fs::perms(0640));
    fs::create_symlink("sensor.json", folder.path("link"));
    CHECK_EQ(Calibrated(folder.path("link"), "", noiseless({}).frames(0)).error, "");
    const std::string after = folder.contents();
    CHECK(after.starts_with(head + R"("rpi.black_level": {"black_level": 4096, "mine": 7,)"));
    CHECK(after.ends_with(tail));
    CHECK_SAYS(after, "\"black_level_r\": 4000", "\"black_level_b\": 4176");
    CHECK_EQ(after.find("algorithms") != std::string::npos, is_new);
    CHECK(fs::is_symlink(folder.path("link")));
    CHECK(fs::status(folder.path()).permissions() == fs::perms(0640));
    CHECK_EQ(folder.files(), 2);
  }
}

TEST(further_lights_add_tables_and_the_same_one_replaces) {
  const TuningFolder folder;
  for (const int kelvin : {5000, 3000, 6500, 5000})
    CHECK_EQ(Calibrated(folder.path(), text(kFlat, "temperature=", kelvin),
                        SimulatedSensor().frames(0.7))
                 .number("temperature"),
             static_cast<double>(kelvin));
  const std::string file = folder.contents();
  std::string listed;
  for (size_t at = 0; (at = file.find("\"ct\":", at + 1)) != std::string::npos;)
    listed += file.substr(at + 5, 5);
  CHECK_EQ(listed, " 3000 5000 6500 3000 5000 6500");
}

TEST(a_file_that_cannot_be_used_is_left_alone) {
  const TuningFolder folder;
  for (const char* contents :
       {R"({"rpi.awb": {)", R"({"name": "no tuning"})", "[1]", "version: 1\n"}) {
    folder.write(contents);
    CHECK_SAYS(Calibrated(folder.path(), "", {}).error, folder.path(), "left as it is");
    CHECK_EQ(folder.contents(), contents);
    CHECK_EQ(folder.files(), 1);
  }
  CHECK_SAYS(Calibrated(folder.path("missing/a.json"), "", {}).error, "Cannot write", "missing");
  CHECK_SAYS(Calibrated("\"\"", "", {}).error, "Set location");
}

}  // namespace
}  // namespace test
