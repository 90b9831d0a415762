// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/framing.h"
#include "raw/format/names.h"
#include "support/oracle.h"
#include "support/test.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

raw::Frame frame(const std::string& format, int64_t width, int64_t height) {
  return raw::checked_frame(raw::parse_format(format), width, height);
}

TEST(row_sizes_follow_the_formulas) {
  for (const std::string& layout : all_layouts()) {
    const Name name("rggb" + layout);
    const size_t step = name.packing == "fg" ? 2 : 1;
    for (size_t width = step; width <= 200; width += step) {
      context() = text(layout, " ", width);
      CHECK_EQ(raw::layout_named(layout).row_bytes(width), name.row_bytes(width));
      const size_t held = raw::layout_named(layout).width_in(width);
      CHECK(name.row_bytes(held) <= width && name.row_bytes(held + step) > width);
    }
  }
}

TEST(the_limits_are_exact) {
  CHECK_EQ(frame("rggb14fg", 32768, 16384).row_bytes(), 86016);
  CHECK_SAYS(error_of([] { frame("rggb10p", 32769, 1); }), "32769x1", "32768");
  CHECK_SAYS(error_of([] { frame("rggb10p", 4, 0); }), "4x0");
  CHECK_SAYS(error_of([] { frame("rggb10p", 32768, 16385); }), "536903680", "536870912");
  CHECK_SAYS(error_of([] { frame("rggb10fg", 5, 2); }), "even", "5");
  CHECK_EQ(raw::checked_extent(frame("rggb", 1, 2), {2147483646, ""}), 2147483647);
  CHECK_SAYS(error_of([] {
               raw::checked_extent(frame("rggb", 2, 2), {2147483646, ""});
             }),
             "2147483648", "2147483647");
  CHECK_SAYS(error_of([] {
               raw::checked_extent(frame("rggb", 2, 9), {INT64_MAX, ""});
             }),
             "2147483647");
}

TEST(the_last_row_needs_no_padding) {
  const raw::StatedStride stride{16, "a test"};
  CHECK_EQ(raw::locate_rows(frame("rggb10p", 8, 3), 45, 3, stride).end, 45);
  CHECK_SAYS(error_of([&] { raw::locate_rows(frame("rggb10p", 8, 3), 44, 3, stride); }), "44", "45",
             "a test");
}

TEST(a_file_gives_its_stride_away) {
  // 4056 pixels take 5070 bytes, which align to 5072, 5088 and 5120.
  const raw::Framing framing = raw::plan_framing(frame("pRAA", 4056, 3040), {}, 3 * 5088 * 3040);
  CHECK_EQ(framing.stride, 5088);
  CHECK(!framing.doubtful);
}

TEST(a_missing_last_padding_is_assumed_only_where_nothing_else_explains_the_length) {
  const auto stride = [](int64_t width, int64_t height, uint64_t length) {
    return raw::plan_framing(frame("pRAA", width, height), {}, length).stride;
  };
  CHECK_EQ(stride(4056, 3040, 3 * 5088 * 3040 - 18), 5088);
  // Four frames of stride 6 would do, less a byte, but nothing else.
  CHECK_EQ(stride(4, 2, 47), 6);
  // Strides of 8, 16 and 32 would all do.
  CHECK_EQ(stride(4, 1, 37), 5);
  // Three frames of stride 8 would do, but so would a tight file that ends after a row.
  CHECK_EQ(stride(4, 2, 45), 5);
  // A frame-size leaves room for a trailer.
  CHECK_EQ(raw::plan_framing(frame("pRAA", 4, 2), {.frame_size = 13}, 13).stride, 5);
}

TEST(a_frame_size_gives_the_stride_away) {
  const raw::Framing framing =
      raw::plan_framing(frame("y12gige", 200, 220), {.frame_size = 71040}, std::nullopt);
  CHECK_EQ(framing.stride, 320);
  CHECK_EQ(framing.image_bytes, 70400);
}

TEST(settings_that_contradict_each_other_are_errors) {
  const auto plan = [](raw::FileSettings settings) {
    return error_of([&] { raw::plan_framing(frame("pRAA", 8, 4), settings, 1000); });
  };
  CHECK_SAYS(plan({.stride = 9}), "9", "10 bytes");
  CHECK_SAYS(plan({.stride = 10, .frame_size = 45, .frame_offset = 6}), "45", "46");
  CHECK_SAYS(plan({.frame_size = 39}), "39", "40");
  CHECK_SAYS(plan({.frame_offset = INT32_MAX}), "2147483687", "2147483647");
  CHECK_SAYS(plan({.file_offset = INT64_MAX}), "1000", "9223372036854775807");
}

}  // namespace
}  // namespace test
