// SPDX-License-Identifier: LGPL-2.1-or-later
// How often and how quickly a dump is identified.
#include <algorithm>
#include <iostream>

#include "benchmarks/measure.h"
#include "benchmarks/photos.h"
#include "raw/format/names.h"
#include "raw/identify/label_check.h"
#include "support/dumps.h"

namespace bench {

namespace raw = bayerpacked::raw;

void print_identify_speed() {
  print_heading("Reading a 4056x3040 frame's content, in milliseconds.",
                {"layout", "memcpy", "identify", "true label", "false label"});
  const test::Photo photo = test::leaves(1014, 760, 1);
  for (const std::string layout : {"10p", "12p", "14fg", "10ipu3", "16pisp1", "12le"}) {
    const test::Dump dump({.format = "rggb" + layout,
                           .width = kTwelveMegapixels.width,
                           .height = kTwelveMegapixels.height,
                           .sensor{.zoom = 4}},
                          photo);
    const auto check = [&](const std::string& label) {
      const raw::Frame frame = raw::checked_frame(raw::parse_format(label), kTwelveMegapixels.width,
                                                  kTwelveMegapixels.height);
      return [&, frame] { raw::read_against_label(frame, frame.row_bytes(), false, dump.bytes); };
    };
    std::vector<std::string> row{layout};
    for (const double time : medians({copy_task(2 * kTwelveMegapixels.pixels()),
                                      [&] { raw::identify(dump.bytes, dump.bytes.size(), {}); },
                                      check(dump.plan.format), check("rggb14p")},
                                     5))
      row.push_back(fixed(time, 1));
    print_row(row);
  }
}

bool print_identify_rate(const std::string& folder, unsigned seed) {
  constexpr size_t kDumps = 600;
  std::vector<test::Photo> photos;
  for (const std::filesystem::path& file : photos_in(folder))
    photos.push_back(photo_in(file));
  if (photos.empty())
    return false;
  const std::vector<std::string> layouts = test::all_layouts();
  std::mt19937 random(seed);
  test::Tally tally;
  for (size_t i = 0; i < kDumps; i++) {
    const test::Photo& photo = photos[random() % photos.size()];
    test::DumpPlan plan =
        test::random_plan(layouts[i % layouts.size()], i % 7 == 0 ? 1500 : 800, random);
    // A small photograph, mirrored again and again, would really be several frames.
    plan.sensor.zoom = std::max(
        plan.sensor.zoom, static_cast<double>(plan.height) / static_cast<double>(photo.height));
    if (const std::string remark = tally.add({plan, photo, i}); !remark.empty())
      std::cerr << i << " " << remark << "\n";
  }
  print_heading("Dumps identified.", {"dumps", "right", "of those, with a warning",
                                      "wrong, with a warning or error", "silently wrong"});
  print_row({text(tally.dumps), text(tally.right), text(tally.right_with_warning),
             text(tally.dumps - tally.right - tally.silently_wrong), text(tally.silently_wrong)});
  return true;
}

}  // namespace bench
