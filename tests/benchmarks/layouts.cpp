// SPDX-License-Identifier: LGPL-2.1-or-later
// The main table: every layout against memcpy, a plain loop and LibRaw.
#include <algorithm>

#include "benchmarks/measure.h"
#include "benchmarks/plain_loops.h"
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

// Adds the first task's time and rate, then every task's ratio to memcpy.
void add_cells(std::vector<std::string>& cells, Size size, const std::vector<Task>& rivals) {
  std::vector<Task> tasks{copy_task(2 * size.pixels())};
  std::copy_if(rivals.begin(), rivals.end(), std::back_inserter(tasks),
               [](const Task& task) { return !!task; });
  const std::vector<double> times = medians(tasks, 15);
  cells.push_back(fixed(times[1]));
  cells.push_back(fixed(static_cast<double>(size.pixels()) / times[1] / 1e6, 1));
  size_t next = 1;
  for (const Task& rival : rivals)
    cells.push_back(rival ? fixed(times[next++] / times[0]) : "");
}

}  // namespace

void print_layouts() {
  print_heading(
      "Each layout. Columns without a unit are times over that of a memcpy of the 16-bit frame.",
      {"layout", "1920x1080 ms", "Gpixel/s", "ratio", "plain loop", "LibRaw", "4056x3040 ms",
       "Gpixel/s", "ratio", "plain loop", "LibRaw", "AVX2", "to 8-bit", "pack", "pack AVX2"});
  std::vector<std::string> layouts = test::lossless_packed_layouts();
  const size_t packable = layouts.size();
  layouts.insert(layouts.end(), {"16pisp1", "12le", "12be", ""});
  for (size_t i = 0; i < layouts.size(); i++) {
    const std::string& layout = layouts[i];
    std::vector<std::string> cells{layout.empty() ? "8-bit" : layout};
    const Setup small{.input = layout, .size = kFullHd};
    add_cells(cells, small.size, {element_task(small), plain_loop_task(small), libraw_task(small)});
    const Setup large{.input = layout};
    const Setup pack{.launch = "bayerpackedpack", .input = "16le", .output = layout};
    add_cells(
        cells, large.size,
        {element_task(large), plain_loop_task(large), libraw_task(large), avx2_task(large),
         layout.empty() ? Task() : element_task({.input = layout, .output = ""}),
         i < packable ? element_task(pack) : Task(), i < packable ? avx2_task(pack) : Task()});
    print_row(cells);
  }
}

}  // namespace bench
