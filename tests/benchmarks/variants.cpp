// SPDX-License-Identifier: LGPL-2.1-or-later
// What crops, strides, outputs, sizes and threads cost.
#include "raw/simd/config.h"

#include <hwy/targets.h>

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iostream>
#include <numeric>

#include "benchmarks/measure.h"
#include "raw/format/names.h"
#include "raw/packing/factory.h"
#include "raw/rows/row_loop.h"
#include "raw/simd/cpu.h"
#include "support/pipeline.h"

namespace bench {
namespace {

namespace raw = bayerpacked::raw;

void print_ratios(const std::string& label, const std::vector<Setup>& setups) {
  std::vector<Task> tasks{copy_task(2 * kTwelveMegapixels.pixels())};
  for (const Setup& setup : setups)
    tasks.push_back(element_task(setup));
  const std::vector<double> times = medians(tasks, 31);
  std::vector<std::string> cells{label};
  for (size_t i = 1; i < times.size(); i++)
    cells.push_back(fixed(times[i] / times[0]));
  print_row(cells);
}

// The same warm frame through the element and straight through its loop.
void print_overhead() {
  const test::RandomFrame frame("rggb12p", 640, 480);
  const test::Rig rig("bayerpackedunpack", test::bayer_caps(frame.format, 640, 480));
  const test::Ref<GstBuffer> input = test::adopt(test::read_only_buffer(frame.bytes));
  const test::Ref<GstBuffer> output =
      test::adopt(gst_buffer_copy_deep(rig.pass(gst_buffer_ref(input.get())).get()));
  const bayerpacked::BufferMap map(output.get(), GST_MAP_WRITE);

  const raw::Frame packed = raw::checked_frame(raw::parse_format(frame.format), 640, 480);
  const raw::Layout& words = raw::layout_named("16le");
  raw::RowLoop loop(packed, {}, raw::cropped(packed, {}, words),
                    raw::make_unpack_kernel(packed, words));
  const raw::Bytes piece = frame.bytes;
  const raw::Source source{{&piece, 1}, raw::locate_rows(packed, piece.size())};
  const std::vector<double> times = medians({[&] { rig.pass(gst_buffer_ref(input.get())); },
                                             [&] {
                                               loop.convert(source, {map.bytes().data(), 1280});
                                             }},
                                            2001);
  std::cout << "\nAt 640x480 the element takes " << fixed(1000 * times[0], 1)
            << " microseconds a frame and its kernel " << fixed(1000 * times[1], 1) << ".\n";
}

// The median time from one frame to the next, of a file that is in the page cache, once the pools
// have their buffers.
double file_milliseconds(Size size) {
  const size_t bytes = Setup{.input = "14p", .size = size}.input_bytes();
  const test::TemporaryFile file({});
  std::ofstream writer(file.path(), std::ios::binary);
  for (uint64_t written = 0; written < uint64_t{4000} << 20; written += bytes)
    writer.write(reinterpret_cast<const char*>(cold_bytes(bytes)),
                 static_cast<std::streamsize>(bytes));
  writer.close();
  // Or writing it back would compete with the reads.
  sync();
  test::Pipeline pipeline(text(
      "filesrc location=", file.path(), " ! bayerpackedparse format=rggb14p width=", size.width,
      " height=", size.height, " ! bayerpackedunpack ! video/x-bayer,format=rggb16le"));
  std::vector<gint64> times;
  while (pipeline.next())
    times.push_back(g_get_monotonic_time());
  std::adjacent_difference(times.begin(), times.end(), times.begin());
  constexpr ptrdiff_t kFirstFrames = 4;
  times.erase(times.begin(), times.begin() + kFirstFrames);
  std::sort(times.begin(), times.end());
  return static_cast<double>(times.at(times.size() / 2)) / 1000;
}

}  // namespace

void print_variants() {
  print_heading("Variants at 4056x3040, over a memcpy of the 16-bit frame.",
                {"layout", "as above", "odd crop on all sides", "odd stride", "to 16be"});
  for (const std::string layout : {"10p", "12p", "14p", "14fg", "10ipu3", "16pisp1", "12le"}) {
    print_ratios(layout,
                 {{.input = layout},
                  {"bayerpackedunpack crop-left=3 crop-right=2 crop-top=1 crop-bottom=1", layout},
                  {.input = layout, .padding = 13},
                  {.input = layout, .output = "16be"}});
  }
}

void print_levels() {
  print_heading("bayerlevels at 4056x3040, over a memcpy of its input.",
                {"transfer", "to 16-bit", "to 8-bit", "in place"});
  for (const std::string transfer : {"srgb", "linear"}) {
    const std::string launch = "bayerlevels black-level=4096 transfer=" + transfer;
    const std::vector<Setup> setups{{launch, "16le"},
                                    {launch, "16le", ""},
                                    {.launch = launch, .input = "16le", .writable = true}};
    print_ratios(transfer, setups);
    with_avx2_only([&] { print_ratios(transfer + ", AVX2", setups); });
  }
}

void print_scaling() {
  print_heading("14p by frame size.",
                {"size", "Mpixel", "ps a pixel", "over memcpy", "from a file, ps a pixel"});
  for (const Size size : {kTwelveMegapixels, Size{8000, 6000}, Size{12648, 9488}}) {
    const std::vector<double> times =
        medians({copy_task(2 * size.pixels()), element_task({.input = "14p", .size = size})});
    const auto pixels = static_cast<double>(size.pixels());
    print_row({size.name(), fixed(pixels / 1e6, 0), fixed(times[1] * 1e9 / pixels, 0),
               fixed(times[1] / times[0]), fixed(file_milliseconds(size) * 1e9 / pixels, 0)});
  }
  print_overhead();
}

void print_threads() {
  print_heading("Threads at 4056x3040, over a memcpy of the 16-bit frame.",
                {"work", "1 thread", "2 threads"});
  const auto compare = [](const std::string& element, const std::string& layout,
                          const char* held = "") {
    print_ratios(text(element, " ", layout, held),
                 {{element, layout}, {element + " n-threads=2", layout}});
  };
  compare("bayerpackedunpack", "12p");
  compare("bayerpackedunpack", "16pisp1");
  compare("bayerlevels", "16le");
  if (raw::simd::cpu().vector_bytes > 16) {
    hwy::DisableTargets(HWY_SSE4 - 1);
    compare("bayerpackedunpack", "14fg", ", held to SSE4");
    compare("bayerpackedunpack", "16pisp1", ", held to SSE4");
    hwy::DisableTargets(0);
  }
}

}  // namespace bench
