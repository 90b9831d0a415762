// SPDX-License-Identifier: LGPL-2.1-or-later
// The frame meta of captured frames, checked against how bright each frame really is.
#include <cmath>
#include <numeric>
#include <optional>
#include <set>

#include "guest/board.h"

namespace test {
namespace {

// Slow enough that an emulated machine loses no frame.
constexpr const char* kUnpacked =
    " ! video/x-bayer,framerate=10/1 ! bayerpackedunpack ! video/x-bayer,format=rggb16le ! queue";
// The test sensor's: 12 MHz over 2000 pixels.
constexpr double kLinesPerNanosecond = 6000 / 1e9;

struct Stated {
  std::optional<uint64_t> nanoseconds;
  std::optional<double> gain;
};

Stated stated_on(GstBuffer* frame) {
  GstCustomMeta* meta = gst_buffer_get_custom_meta(frame, "BayerFrameMeta");
  CHECK(meta != nullptr);
  CHECK_EQ(gst_buffer_get_n_meta(frame, meta->meta.info->api), 1U);
  const GstStructure* fields = gst_custom_meta_get_structure(meta);
  // No driver says this.
  CHECK(!gst_structure_has_field(fields, "white-level"));
  Stated stated;
  if (guint64 time = 0; gst_structure_get_uint64(fields, "exposure-time", &time))
    stated.nanoseconds = time;
  if (double gain = 0; gst_structure_get_double(fields, "analogue-gain", &gain))
    stated.gain = gain;
  return stated;
}

// Lines times gain, from the brightness of a frame taken in `light` (256 is the usual).
double sensitivity_of(GstBuffer* words, double light) {
  const auto mean_at = [](unsigned lines) {
    const Image image = scene("rggb", 0, {.lines = lines});
    return 64 * std::accumulate(image.samples.begin(), image.samples.end(), 0.0) /
           static_cast<double>(image.samples.size());
  };
  static const double dark = mean_at(0);
  static const double per_line = (mean_at(100) - dark) / 100;
  return (mean_of(words) - dark) / per_line * 256 / light;
}

// Checks the next frames, and returns how many have no exposure time or no gain.
struct Checker {
  int check(Pipeline& pipeline, int frames) {
    int incomplete = 0;
    for (int i = 0; i < frames; i++) {
      const Ref<GstBuffer> frame = pipeline.next();
      const auto [nanoseconds, gain] = stated_on(frame.get());
      if (!nanoseconds || !gain) {
        incomplete++;
        continue;
      }
      const double stated = static_cast<double>(*nanoseconds) * kLinesPerNanosecond * *gain;
      const double real = sensitivity_of(frame.get(), light);
      context() = text("frame ", frame->offset, " states ", stated, " and shows ", real);
      CHECK(std::abs(stated - real) < 0.02 * real + 32 / light);
      seen.emplace(*nanoseconds, *gain);
    }
    return incomplete;
  }

  // Frames may wait in the queue, so it is not known how many come before a change shows.
  int check_until_new_values(Pipeline& pipeline) {
    int incomplete = 0;
    const size_t before = seen.size();
    for (int i = 0; seen.size() == before; i++) {
      CHECK(i < 300);
      incomplete += check(pipeline, 1);
    }
    return incomplete;
  }

  double light = 256;
  std::set<std::pair<uint64_t, double>> seen{};
};

TEST(the_meta_is_true_of_each_frame_under_auto_exposure) {
  const Board board(kCfe);
  board.set_light(16);
  Pipeline pipeline(board.source("auto-exposure=true") + kUnpacked);
  Checker checker{.light = 16};
  CHECK(checker.check(pipeline, 20) <= 4);
  CHECK(checker.seen.size() > 2);
  CHECK(checker.seen.rbegin()->second > 1);
}

TEST(the_meta_is_true_of_each_frame_when_extra_controls_change) {
  Pipeline pipeline(Board(kCfe).source("extra-controls=c,exposure=30") + kUnpacked);
  Checker checker;
  int incomplete = checker.check(pipeline, 3);
  for (const char* controls :
       {"exposure=60", "analogue_gain=128", "exposure=15,analogue_gain=192"}) {
    set_controls(pipeline, controls);
    incomplete += checker.check_until_new_values(pipeline);
  }
  // The imx219's gain acts a frame before its exposure.
  if (checker.seen.contains({10000000, 4})) {
    incomplete += checker.check_until_new_values(pipeline);
    checker.seen.erase({10000000, 4});
  }
  // A write that straddles the end of a frame leaves one in doubt.
  CHECK(incomplete < 3);
  CHECK(checker.seen ==
        decltype(checker.seen)({{5000000, 1}, {10000000, 1}, {10000000, 2}, {2500000, 4}}));
}

TEST(the_meta_is_never_wrong_when_another_program_sets_the_exposure) {
  const Board board(kCfe);
  Pipeline pipeline(board.source("extra-controls=c,exposure=30") + kUnpacked);
  Checker checker;
  checker.check(pipeline, 2);
  for (const int lines : {90, 12}) {
    board.set_control(V4L2_CID_EXPOSURE, lines);
    checker.check_until_new_values(pipeline);
  }
  CHECK(checker.seen == decltype(checker.seen)({{5000000, 1}, {15000000, 1}, {2000000, 1}}));
}

TEST(the_meta_is_fresh_on_buffers_that_come_from_a_pool_again) {
  Pipeline pipeline(Board(kCfe).source("extra-controls=c,exposure=30") +
                    " ! video/x-bayer,framerate=10/1");
  // With these held, the source copies into its pool.
  std::vector<Ref<GstBuffer>> held;
  held.reserve(4);
  for (int i = 0; i < 4; i++)
    held.push_back(pipeline.next());
  CHECK(stated_on(pipeline.next().get()).nanoseconds == 5000000U);
  set_controls(pipeline, "exposure=60");
  for (int i = 0; stated_on(pipeline.next().get()).nanoseconds != 10000000U; i++)
    CHECK(i < 300);
  for (int i = 0; i < 6; i++) {
    const Ref<GstBuffer> copy = pipeline.next();
    CHECK(copy->pool != nullptr);
    CHECK(stated_on(copy.get()).nanoseconds == 10000000U);
  }
  CHECK(stated_on(held.front().get()).nanoseconds == 5000000U);
}

TEST(the_meta_leaves_out_what_is_not_known) {
  // This sensor's gain law is not in the table.
  const Stated board =
      stated_on(Pipeline(Board(kImx7).source("extra-controls=c,exposure=60")).next().get());
  CHECK(board.nanoseconds == 10000000U && !board.gain);
  const Stated lone = stated_on(Pipeline(Camera(kDiscrete).source()).next().get());
  CHECK(!lone.nanoseconds && !lone.gain);
}

}  // namespace
}  // namespace test
