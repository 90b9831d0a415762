// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerstats against sums taken here, and against faults that were put in on purpose.
#include <algorithm>
#include <numeric>
#include <random>

#include "check/developing.h"
#include "support/dumps.h"

namespace test {
namespace {

using Numbers = std::vector<double>;

double number_in(const GValue* value) {
  CHECK(value != nullptr);
  return G_VALUE_HOLDS_DOUBLE(value) ? g_value_get_double(value) : g_value_get_uint(value);
}

Numbers numbers_in(const GValue* array) {
  CHECK(array != nullptr);
  Numbers numbers;
  for (guint i = 0; i < gst_value_array_get_size(array); i++)
    numbers.push_back(number_in(gst_value_array_get_value(array, i)));
  return numbers;
}

struct Stats {
  explicit Stats(const Rig& rig) : message(rig.message(GST_MESSAGE_ELEMENT)) {
    CHECK(message && gst_message_has_name(message.get(), "bayer-stats"));
  }
  Stats(const Rig& rig, const Image& image)
      : Stats((rig.pass(read_only_buffer(words_of(image))), rig)) {}

  [[nodiscard]] const GValue* value(const char* name) const {
    return gst_structure_get_value(gst_message_get_structure(message.get()), name);
  }
  [[nodiscard]] Numbers array(const char* name) const { return numbers_in(value(name)); }
  [[nodiscard]] double number(const char* name) const { return number_in(value(name)); }

  Ref<GstMessage> message;
};

Stats stats_of(const Image& image) {
  return {Rig("bayerstats check-label=false", caps_of(image)), image};
}

Image field(size_t width, size_t height, const std::function<double(size_t x, size_t y)>& code,
            double noise, unsigned seed = 1) {
  std::mt19937 random(seed);
  std::normal_distribution<double> gaussian;
  Image image{"grbg", 12, width, height, {}};
  for (size_t i = 0; i < width * height; i++)
    image.samples.push_back(
        std::clamp(std::lround(code(i % width, i / width) + noise * gaussian(random)), 0L, 4095L));
  return image;
}

Image dark(unsigned seed = 1) {
  return field(
      200, 120, [](size_t, size_t) { return 256; }, 5, seed);
}

std::vector<Numbers> samples_by_colour(const Image& image) {
  const Name name(image.order);
  std::vector<Numbers> colours(name.is_mono() ? 1 : 4);
  for (size_t y = 0; y < image.height; y++) {
    for (size_t x = 0; x < image.width; x++) {
      const char own = name.colour_at(x, y);
      const size_t colour = own == 'r'                        ? 0
                            : own == 'b'                      ? 3
                            : name.colour_at(x + 1, y) == 'r' ? 1
                                                              : 2;
      colours[name.is_mono() ? 0 : colour].push_back(image.at(x, y));
    }
  }
  return colours;
}

void check_levels(const Stats& stats, const Image& image) {
  const std::vector<Numbers> colours = samples_by_colour(image);
  CHECK_EQ(stats.array("mean").size(), colours.size());
  CHECK_EQ(stats.number("depth"), static_cast<double>(image.depth));
  for (size_t i = 0; i < colours.size(); i++) {
    const Numbers& all = colours[i];
    const double mean = std::accumulate(all.begin(), all.end(), 0.0) / all.size();
    double squares = 0;
    Numbers histogram(256);
    for (const double sample : all) {
      squares += (sample - mean) * (sample - mean);
      histogram.at(static_cast<size_t>(sample) >> (image.depth - 8))++;
    }
    check_near(stats.array("mean")[i], mean, 1e-12);
    check_near(stats.array("deviation")[i], std::sqrt(squares / all.size()), 1e-9);
    CHECK_EQ(stats.array("min")[i], std::ranges::min(all));
    CHECK_EQ(stats.array("max")[i], std::ranges::max(all));
    CHECK_EQ(stats.array("clipped")[i],
             static_cast<double>(std::ranges::count(all, (1 << image.depth) - 1)));
    CHECK_EQ(numbers_in(gst_value_array_get_value(stats.value("histogram"), i)), histogram);
  }
}

TEST(levels_are_exact_in_every_layout_and_the_frame_passes_untouched) {
  std::mt19937 random(1);
  for (const std::string& layout : all_layouts()) {
    const std::vector<std::string> orders = orders_of(layout);
    const RandomFrame frame(orders.at(random() % orders.size()) + layout, 40 + 2 * (random() % 40),
                            9 + random() % 20, 0, random());
    const size_t left = random() % 4;
    const size_t top = random() % 3;
    context() = frame.format;
    const Rig rig(
        text("bayerstats check-label=false crop-left=1 region=<", left, ",", top, ",31,7>"),
        bayer_caps(frame.format, frame.image.width, frame.image.height));
    GstBuffer* buffer = writable_buffer(frame.bytes);
    const Ref<GstBuffer> passed = rig.pass(buffer);
    CHECK(passed.get() == buffer);
    CHECK_EQ(bytes_of(buffer), frame.bytes);
    check_levels(Stats(rig), frame.image.cropped(top, frame.image.height - top - 7, left + 1,
                                                 frame.image.width - left - 32));
  }
}

TEST(behind_the_unpacker_codes_are_the_sensors_unless_more_bits_are_used) {
  const RandomFrame frame("bggr10p", 64, 20);
  const Rig rig("bayerpackedunpack check-label=false ! bayerstats",
                bayer_caps(frame.format, 64, 20));
  rig.pass(read_only_buffer(frame.bytes));
  check_levels(Stats(rig), frame.image);
  const Rig levelled("bayerpackedunpack check-label=false ! bayerlevels ! bayerstats",
                     bayer_caps(frame.format, 64, 20));
  const Bytes words = levelled.convert(frame.bytes);
  check_levels(Stats(levelled), decode("bggr16le", 64, 20, 128, words));
}

TEST(each_kind_of_noise_is_told_from_the_others) {
  std::mt19937 random(1);
  std::normal_distribution<double> gaussian;
  Numbers lines(1200);
  std::ranges::generate(lines, [&] { return gaussian(random); });
  const Rig rig("bayerstats interval=3 check-label=false", bayer_caps("grbg12le", 600, 600));
  for (unsigned frame = 0; frame < 4; frame++) {
    const auto scene = [&](size_t x, size_t y) {
      return 300 + 20 * frame + x + y + 6 * lines[y] + 3 * lines[600 + x];
    };
    rig.pass(read_only_buffer(words_of(field(600, 600, scene, frame < 2 ? 40 : 10, frame))));
  }
  CHECK(Stats(rig).value("temporal-noise") == nullptr);
  const Stats fourth(rig);
  CHECK(!rig.message(GST_MESSAGE_ELEMENT));
  CHECK_EQ(g_value_get_uint64(fourth.value("frame")), 3);
  for (size_t colour = 0; colour < 4; colour++) {
    check_near(fourth.array("temporal-noise")[colour], 10, 0.02);
    check_near(fourth.array("row-noise")[colour], 6, 0.15);
    check_near(fourth.array("column-noise")[colour], 3, 0.15);
  }
}

TEST(outliers_and_stuck_bits_are_found) {
  Image image = dark();
  CHECK_EQ(stats_of(image).array("outliers"), Numbers{0, 0, 0, 0});
  for (const size_t at : {0, 1, 199, 201, 200 * 119, 200 * 60 + 51})
    image.samples[at] = at == 199 ? 100 : 400;
  CHECK_EQ(stats_of(image).array("outliers"), Numbers{3, 1, 1, 1});

  image = RandomFrame("rggb12le", 64, 64).image;
  for (uint16_t& sample : image.samples)
    sample = (sample | 0x20) & ~0x104;
  CHECK_EQ(stats_of(image).number("stuck-low"), 260.0);
  CHECK_EQ(stats_of(image).number("stuck-high"), 32.0);
}

TEST(focus_falls_with_blur_whatever_the_size_and_brightness) {
  const auto focus = [](double blur, size_t side, double light) {
    const auto wave = [&](size_t at) { return std::tanh(std::sin(at * 0.0785) / 0.0785 / blur); };
    return stats_of(
               field(
                   side, side,
                   [&](size_t x, size_t y) { return 256 + light * (1 + 0.8 * wave(x) * wave(y)); },
                   std::sqrt(4 + 0.3 * light)))
        .number("focus");
  };
  for (const double blur : {0.5, 1.2, 3.0}) {
    context() = text("blur ", blur);
    CHECK(focus(blur, 240, 1500) > 1.1 * focus(2.5 * blur, 240, 1500));
    check_near(focus(blur, 480, 1500), focus(blur, 240, 1500), 0.08);
    check_near(focus(blur, 240, 60), focus(blur, 240, 1500), 0.08);
  }
}

TEST(a_bad_region_is_an_error_at_the_start_and_a_warning_later) {
  const Image image = dark();
  CHECK_SAYS(Rig("bayerstats region=<150,0,60,10>", caps_of(image))
                 .refusal(read_only_buffer(words_of(image))),
             "60x10 at 150,0", "200x120");
  const Rig rig("bayerstats region=<2,2,20,20> check-label=false", caps_of(image));
  const Stats before(rig, image);
  rig.set("region", "<0,0,500,4>");
  CHECK_EQ(Stats(rig, image).array("mean"), before.array("mean"));
  CHECK_SAYS(text_of(rig.message(GST_MESSAGE_WARNING).get()), "500x4");
  const Image small = image.cropped(0, 110, 0, 190);
  rig.set_input_caps(caps_of(small));
  check_levels(Stats(rig, small), small);
}

std::string text_in(const TemporaryFile& file) {
  const Bytes bytes = read_file(file.path());
  return {bytes.begin(), bytes.end()};
}

TEST(text_from_tags_stays_text) {
  const TemporaryFile csv({});
  const TemporaryFile svg({});
  const Image image = field(
      8, 8, [](size_t x, size_t) { return 100 + x % 2; }, 0);
  const Rig rig(text("bayerstats location=", csv.path(), " report=", svg.path()), caps_of(image));
  gst_harness_push_event(rig.harness(), gst_event_new_tag(gst_tag_list_new(
                                            GST_TAG_TITLE, "=1+1,\"a\"\n<b>&\x01", nullptr)));
  rig.pass(read_only_buffer(words_of(image)));
  gst_harness_push_event(rig.harness(), gst_event_new_eos());
  const std::string rows = text_in(csv);
  CHECK_EQ(std::ranges::count(rows, '\n'), 2);
  CHECK_SAYS(rows, "frame,seconds,depth,mean-r,mean-gr,mean-gb,mean-b,", ",12,101,100,101,100,",
             R"(,"'=1+1,""a"" <b>& ")");
  CHECK_SAYS(text_in(svg), R"(>=1+1,"a" &lt;b&gt;&amp; </text>)");
}

std::string report_on(const Image& image) {
  const TemporaryFile svg({});
  Rig(text("bayerstats check-label=false report=", svg.path()), caps_of(image))
      .pass(read_only_buffer(words_of(image)));
  const std::string page = text_in(svg);
  const size_t findings = page.find("Suspicious");
  return page.substr(findings, page.find(">mean<") - findings);
}

TEST(the_report_names_what_is_suspicious_and_nothing_else) {
  const auto ramp = [](const std::function<double(double light, size_t x)>& code) {
    return field(
        600, 800, [&](size_t x, size_t y) { return code(300 + 3000 * (y + x / 600.0) / 800, x); },
        0);
  };
  CHECK_SAYS(report_on(dark()), "Nothing was found");
  const Image two_columns = field(
      200, 120, [](size_t x, size_t) { return x == 100 || x == 104 ? 500 : 256; }, 5);
  CHECK_SAYS(report_on(two_columns), "Column 100 is", "Column 104 is");
  Image hot = dark();
  hot.samples[1234] = hot.samples[4321] = 900;
  CHECK_SAYS(report_on(hot), "Hot or dead pixels: about 2 ");
  CHECK_SAYS(report_on(ramp([](double light, size_t) { return light; })), "Nothing was found");
  CHECK_SAYS(report_on(ramp([](double light, size_t) { return std::lround(light) | 8; })),
             "Bit 3 is stuck at 1");
  CHECK_SAYS(report_on(ramp([](double light, size_t) { return std::lround(light) & ~3; })),
             "really have 10 bits");
  CHECK_SAYS(report_on(ramp([](double light, size_t x) { return x == 599 ? 256 : light; })),
             "Column 599 is", "dead");
  CHECK_SAYS(report_on(ramp([](double light, size_t) { return std::min(light, 3100.0); })),
             "clip at 3100", "white-level=49600");
  CHECK_SAYS(
      report_on(ramp([](double light, size_t) { return std::min(light, 1500 + light / 4); })),
      "near code 200", "companding knee");
}

TEST(a_file_that_cannot_be_written_is_an_error) {
  CHECK_SAYS(Pipeline("fakesrc ! bayerstats report=/nonexistent/a.svg").error(),
             "/nonexistent/a.svg");
  CHECK_SAYS(Pipeline("fakesrc ! bayerstats location=/dev/full").error(),
             "Cannot write to /dev/full");
}

}  // namespace
}  // namespace test
