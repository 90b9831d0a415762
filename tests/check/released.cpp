// SPDX-License-Identifier: LGPL-2.1-or-later
// What users stored with a release must open, whole, in every later one.
#include "support/pipeline.h"

namespace test {
namespace {

TEST(a_gdp_recording_of_format_version_1_plays_back_exactly) {
  Pipeline pipeline("filesrc location=\"" RELEASED_FOLDER
                    "/clip.gdp\" ! gdpdepay ! bayerpackedunpack ! video/x-bayer,format=grbg");
  const Bytes recorded = read_file(RELEASED_FOLDER "/clip.grbg8");
  constexpr ptrdiff_t kFrame = 36 * 8;
  CHECK_EQ(recorded.size(), 3 * kFrame);
  std::vector<Bytes> expected;
  for (auto start = recorded.begin(); start != recorded.end(); start += kFrame)
    expected.emplace_back(start, start + kFrame);
  CHECK_EQ(pipeline.rest(), expected);
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
}

}  // namespace
}  // namespace test
