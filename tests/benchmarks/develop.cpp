// SPDX-License-Identifier: LGPL-2.1-or-later
// bayerdevelop against the stock bayer2rgb, the chain through it, and OpenCV.
#include <malloc.h>

#include "benchmarks/measure.h"
#include "support/picture_model.h"
#include "support/pipeline.h"
#ifdef HAVE_OPENCV
#include <opencv2/imgproc.hpp>
#endif

namespace bench {
namespace {

// With a pool, as a video sink or an encoder gives one.
Task video_task(const std::string& launch, const std::string& layout, Size size,
                const std::string& format) {
  auto rig = std::make_shared<test::Rig>(launch, "", "video/x-raw,format=" + format);
  rig->offer_pool(nullptr, format == "NV12" ? 3 * size.pixels() / 2 : 4 * size.pixels());
  rig->set_input_caps(test::bayer_caps("rggb" + layout, size.width, size.height));
  Task task = [rig, bytes = Setup{.input = layout, .size = size}.input_bytes()] {
    rig->pass(cold_buffer(bytes));
  };
  task();
  return task;
}

Task opencv_task([[maybe_unused]] Size size, [[maybe_unused]] bool to_yuv) {
#ifdef HAVE_OPENCV
  cv::setNumThreads(1);
  return [size, to_yuv, rgb = cv::Mat(), yuv = cv::Mat()]() mutable {
    const cv::Mat mosaic(static_cast<int>(size.height), static_cast<int>(size.width), CV_8U,
                         cold_bytes(size.pixels()));
    cv::cvtColor(mosaic, rgb, cv::COLOR_BayerBG2BGRA);
    if (to_yuv)
      cv::cvtColor(rgb, yuv, cv::COLOR_BGRA2YUV_I420);
  };
#else
  return {};
#endif
}

void print_developed(Size size, bool held_to_avx2) {
  std::vector<std::string> names{"bayer2rgb alone, 8-bit"};
  std::vector<Task> tasks{video_task("bayer2rgb", "", size, "BGRx")};
  const auto add = [&](const std::string& name, const std::string& launch,
                       const std::string& to_yuv) {
    names.push_back(name);
    for (const std::string layout : {"10p", "12p"}) {
      tasks.push_back(video_task(launch, layout, size, "BGRx"));
      tasks.push_back(video_task(launch + to_yuv, layout, size, "NV12"));
    }
  };
  add("unpack, levels, bayer2rgb",
      "bayerpackedunpack ! bayerlevels ! video/x-bayer,format=rggb ! bayer2rgb", " ! videoconvert");
  for (const std::string setting : {"method=bilinear", "method=directional", "binning=2"})
    add(text("`", setting, "`"), "bayerdevelop " + setting, "");
  const std::string tables = test::shading_tuning();
  const test::TemporaryFile tuning({tables.begin(), tables.end()});
  const std::string shaded = "bayerdevelop tuning-file=" + tuning.path();
  add("shading and defects", shaded + " defect-correction=true", "");
  add("`enhance=true`", "bayerdevelop enhance=true", "");
  add("`enhance=true` and shading", shaded + " enhance=true", "");
  const size_t ours = tasks.size();
  if (opencv_task(size, false))
    tasks.insert(tasks.end(), {opencv_task(size, false), opencv_task(size, true)});

  const std::vector<double> times = medians(tasks, size.pixels() > kFullHd.pixels() ? 11 : 41);
  print_heading(text(size.name(), held_to_avx2 ? " held to AVX2" : "", ", over the ",
                     fixed(times[0]), " ms of the stock 8-bit bayer2rgb."),
                {"work", "10p to BGRx", "10p to NV12", "12p to BGRx", "12p to NV12"});
  const auto ratio = [&](size_t i) { return fixed(times[i] / times[0]); };
  for (size_t row = 1, i = 1; row < names.size(); row++, i += 4)
    print_row({names[row], ratio(i), ratio(i + 1), ratio(i + 2), ratio(i + 3)});
  if (tasks.size() > ours)
    print_row(
        {"OpenCV bilinear, from 8-bit, to BGRA or I420", ratio(ours), ratio(ours + 1), "", ""});
}

// The heap that a running element holds beyond its one output frame.
std::string kib_beyond_output(const std::string& launch, Size size) {
  const auto in_use = [] { return mallinfo2().uordblks + mallinfo2().hblkhd; };
  const size_t before = in_use();
  const Task task = video_task(launch, "12p", size, "BGRx");
  return text((in_use() - before - 4 * size.pixels()) / 1024);
}

}  // namespace

void print_stats() {
  std::vector<Task> tasks{video_task("bayer2rgb", "", kTwelveMegapixels, "BGRx")};
  for (const char* layout : {"10p", "12p", "14p"})
    tasks.push_back(element_task(
        {.launch = "bayerstats post-messages=false", .input = layout, .output = layout}));
  const std::vector<double> times = medians(tasks, 11);
  print_heading(
      text("bayerstats at ", kTwelveMegapixels.name(), ", over the stock 8-bit bayer2rgb."),
      {"10p", "12p", "14p"});
  print_row({fixed(times[1] / times[0]), fixed(times[2] / times[0]), fixed(times[3] / times[0])});
}

void print_develop() {
  for (const Size size : {kFullHd, kTwelveMegapixels}) {
    print_developed(size, false);
    with_avx2_only([&] { print_developed(size, true); });
  }
  print_heading("Memory beyond the output, with the test harness.",
                {"size", "KiB", "with `enhance=true`"});
  for (const Size size : {kFullHd, Size{1920, 8640}, kTwelveMegapixels})
    print_row({size.name(), kib_beyond_output("bayerdevelop", size),
               kib_beyond_output("bayerdevelop enhance=true", size)});
}

}  // namespace bench
