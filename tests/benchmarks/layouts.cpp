// SPDX-License-Identifier: LGPL-2.1-or-later
// The main table: every layout against memcpy, the floor, a plain loop and LibRaw.
#include <algorithm>

#include "benchmarks/measure.h"
#include "benchmarks/plain_loops.h"
#include "benchmarks/streaming.h"
#ifdef HAVE_LIBRAW
#include "support/libraw.h"
#endif

namespace bench {
namespace {

// A plain loop that gave other samples would be no rival.
void check_plain_loop(const std::string& layout) {
  test::RandomFrame frame("rggb" + layout, 600, 2, 4);
  std::vector<uint16_t> words(1200);
  for (size_t y = 0; y < 2; y++)
    plain_loop_for(layout)(&frame.bytes[y * frame.stride], 600, y == 1, &words[600 * y]);
  for (uint16_t& word : words)
    word >>= 16 - frame.image.depth;
  CHECK_EQ(words, frame.image.samples);
}

Task plain_loop_task(const Setup& setup) {
  check_plain_loop(setup.input);
  auto out = std::make_shared<std::vector<uint16_t>>(setup.size.pixels());
  return [out, size = setup.size, bytes = setup.input_bytes(), loop = plain_loop_for(setup.input)] {
    const uint8_t* frame = cold_bytes(bytes);
    for (size_t y = 0; y < size.height; y++)
      loop(frame + y * (bytes / size.height), size.width, y % 2 == 1, &(*out)[y * size.width]);
  };
}

Task libraw_task([[maybe_unused]] const Setup& setup) {
#ifdef HAVE_LIBRAW
  if (const auto layout = test::libraw_layout(setup.input, setup.size.width)) {
    return [reader = std::make_shared<LibRaw>(), size = setup.size, layout = *layout] {
      test::libraw_unpack(*reader, cold_bytes(layout.stride * size.height), size.width, size.height,
                          layout);
    };
  }
#endif
  return {};
}

// Empty unless the CPU has something wider to hold back.
Task avx2_task(const Setup& setup) {
  Task task;
  with_avx2_only([&] { task = element_task(setup); });
  return task;
}

// The same reads and writes, and no work between them.
Task floor_task(const Setup& setup) {
  const size_t row_bytes = 2 * setup.size.width;
  return [out = aligned_bytes(row_bytes * setup.size.height + 128), rows = setup.size.height,
          row_bytes, bytes = setup.input_bytes()] {
    read_and_write(cold_bytes(bytes), bytes, out.get(), row_bytes * rows);
  };
}

// Each task's time over memcpy's, or 0 for an empty one.
std::vector<double> ratios_of(Size size, const std::vector<Task>& rivals) {
  std::vector<Task> tasks{copy_task(2 * size.pixels())};
  std::copy_if(rivals.begin(), rivals.end(), std::back_inserter(tasks),
               [](const Task& task) { return !!task; });
  const std::vector<double> times = medians(tasks, 21);
  std::vector<double> ratios;
  ratios.reserve(rivals.size());
  for (size_t next = 1; const Task& rival : rivals)
    ratios.push_back(rival ? times[next++] / times[0] : 0);
  return ratios;
}

void print_ratios(const std::string& layout, const std::vector<double>& ratios) {
  std::vector<std::string> cells{layout.empty() ? "8-bit" : layout};
  for (const double ratio : ratios)
    cells.push_back(ratio > 0 ? fixed(ratio) : "");
  print_row(cells);
}

std::vector<std::string> timed_layouts() {
  std::vector<std::string> layouts = test::lossless_packed_layouts();
  layouts.insert(layouts.end(), {"16pisp1", "12le", "12be", ""});
  return layouts;
}

}  // namespace

void print_layouts() {
  print_heading("Unpacking 4056x3040, over a memcpy of the 16-bit frame.",
                {"layout", "ours", "floor", "over the floor", "plain loop", "LibRaw"});
  for (const std::string& layout : timed_layouts()) {
    const Setup setup{.input = layout};
    std::vector<double> ratios = ratios_of(setup.size, {element_task(setup), floor_task(setup)});
    ratios.push_back(ratios[0] / ratios[1]);
    for (const double ratio : ratios_of(setup.size, {plain_loop_task(setup), libraw_task(setup)}))
      ratios.push_back(ratio);
    print_ratios(layout, ratios);
  }
}

void print_other_work() {
  print_heading("Other work, over a memcpy of the 16-bit frame.",
                {"layout", "1920x1080", "to 8-bit", "pack", "pack AVX2"});
  const std::vector<std::string>& packable = test::lossless_packed_layouts();
  for (const std::string& layout : timed_layouts()) {
    const bool packs = std::find(packable.begin(), packable.end(), layout) != packable.end();
    const Setup pack{.launch = "bayerpackedpack", .input = "16le", .output = layout};
    std::vector<double> ratios = ratios_of(
        kTwelveMegapixels, {layout.empty() ? Task() : element_task({.input = layout, .output = ""}),
                            packs ? element_task(pack) : Task(), packs ? avx2_task(pack) : Task()});
    ratios.insert(ratios.begin(),
                  ratios_of(kFullHd, {element_task({.input = layout, .size = kFullHd})})[0]);
    print_ratios(layout, ratios);
  }
}

}  // namespace bench
