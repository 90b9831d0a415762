// SPDX-License-Identifier: LGPL-2.1-or-later
// A real dark frame, from 10x-Engineers/Infinite-ISP_TuningTool, whose last column is defective.
// It is other people's data and so not in this project; BAYERPACKED_CAPTURES names the folder.
#include "check/calibrating.h"

namespace test {
namespace {

TEST(its_bad_last_column_is_found) {
  const TuningFolder folder;
  const Bytes dump = read_file(text(g_getenv("BAYERPACKED_CAPTURES"), "/unknown/f.raw"));
  const Calibrated dark(folder.path(), "target=dark", {decode("bggr12le", 1920, 1080, 3840, dump)});
  CHECK_EQ(dark.list("defective-columns"), std::vector<double>{1919});
  CHECK(dark.list("defective-rows").empty());
  CHECK_SAYS(dark.warnings, "cut off at code 0");
}

}  // namespace
}  // namespace test
