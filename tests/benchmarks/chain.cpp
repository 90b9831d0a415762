// SPDX-License-Identifier: LGPL-2.1-or-later
// The chain into bayer2rgb, which decides what a kernel's own time cannot.
#include <chrono>

#include "benchmarks/measure.h"
#include "benchmarks/streaming.h"
#include "raw/format/names.h"
#include "raw/packing/factory.h"
#include "raw/rows/row_loop.h"

namespace bench {
namespace {

namespace raw = bayerpacked::raw;
using test::Ref;
using test::Rig;

std::string bayer2rgb_layout() {
  return gst_registry_check_feature_version(gst_registry_get(), "bayer2rgb", 1, 24, 0) ? "16le"
                                                                                       : "";
}

// With a pool, as a video sink gives it one.
std::shared_ptr<Rig> demosaicer(Size size) {
  auto rig = std::make_shared<Rig>("bayer2rgb", "", "video/x-raw,format=RGBx");
  rig->offer_pool(nullptr, 4 * size.pixels());
  rig->set_input_caps(test::bayer_caps("rggb" + bayer2rgb_layout(), size.width, size.height));
  return rig;
}

void print_shares(Size size, bool with_levels) {
  const std::string last = bayer2rgb_layout();
  const Setup setup{.input = "12p", .size = size};
  const Rig unpack("bayerpackedunpack", test::bayer_caps("rggb12p", size.width, size.height),
                   test::stock_caps("rggb", with_levels ? "16le" : last));
  const Rig levels("bayerlevels", test::bayer_caps("rggb16le", size.width, size.height),
                   test::stock_caps("rggb", last));
  const std::shared_ptr<Rig> demosaic = demosaicer(size);
  const std::array<const Rig*, 3> stages{&unpack, with_levels ? &levels : nullptr, demosaic.get()};

  constexpr int kFrames = 40;
  std::array<double, 3> times{};
  for (int frame = -2; frame < kFrames; frame++) {
    Ref<GstBuffer> buffer = test::adopt(cold_buffer(setup.input_bytes()));
    for (size_t i = 0; i < stages.size(); i++) {
      const auto start = std::chrono::steady_clock::now();
      if (stages.at(i) != nullptr)
        buffer = stages.at(i)->pass(buffer.release());
      if (frame >= 0)
        times.at(i) +=
            std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
                .count() /
            kFrames;
    }
  }
  const double total = times[0] + times[1] + times[2];
  const auto share = [&](size_t i) {
    return stages.at(i) != nullptr ? fixed(100 * times.at(i) / total, 0) + "%" : "";
  };
  print_row({size.name(), fixed(total), share(0), share(1), share(2)});
}

enum class Way : uint8_t { ordinary, streaming, in_place, rows_copied_first };

// Each run is made in the first-level cache and then sent past the others.
void convert_streaming(const raw::RowLoop& loop, const uint8_t* frame, size_t stride,
                       uint8_t* target) {
  const raw::Frame& output = loop.output();
  alignas(64) std::array<uint8_t, 2 * raw::kMaxRunPixels + raw::kWriteSlack> run;
  for (size_t y = 0; y < output.height; y++) {
    for (size_t x = 0; x < output.width; x += raw::kMaxRunPixels) {
      const size_t count = std::min(raw::kMaxRunPixels, output.width - x);
      loop.kernel().convert({frame + y * stride, x, count, y, run.data()});
      stream_copy(run.data(), count * output.format.layout->group_bytes, target);
      target += count * output.format.layout->group_bytes;
    }
  }
}

// 12p in rows sized for 16 bits, so that it fits in place.
Task chain_task(Size size, Way way, const std::shared_ptr<Rig>& demosaic, uint8_t* reused) {
  const raw::Frame input =
      raw::checked_frame(raw::parse_format("rggb12p"), static_cast<int64_t>(size.width),
                         static_cast<int64_t>(size.height));
  const raw::Layout& layout = raw::layout_named(bayer2rgb_layout());
  const raw::Frame output = raw::cropped(input, {}, layout);
  auto loop = std::make_shared<raw::RowLoop>(input, raw::Crop{}, output,
                                             raw::make_unpack_kernel(input, layout));
  const size_t bytes = output.stock_stride() * size.height;
  return [=] {
    uint8_t* frame = cold_bytes(2 * size.pixels());
    const raw::Bytes piece(frame, 2 * size.pixels());
    const raw::Source source{
        {&piece, 1}, raw::locate_rows(input, piece.size()), way == Way::rows_copied_first};
    const raw::Target target{way == Way::in_place ? frame : reused, output.stock_stride()};
    if (way == Way::in_place)
      loop->convert_in_place(source, target);
    else if (way == Way::streaming)
      convert_streaming(*loop, frame, source.rows.stride, target.data);
    else
      loop->convert(source, target);
    demosaic->pass(gst_buffer_new_wrapped_full(GST_MEMORY_FLAG_READONLY, target.data, bytes, 0,
                                               bytes, nullptr, nullptr));
  };
}

}  // namespace

void print_chain() {
  print_heading(text("12p through the chain, with a ", bayer2rgb_layout().empty() ? 8 : 16,
                     "-bit bayer2rgb."),
                {"size", "ms", "bayerpackedunpack", "bayerlevels", "bayer2rgb"});
  for (const Size size : {kFullHd, kTwelveMegapixels}) {
    print_shares(size, false);
    print_shares(size, true);
  }
}

void print_choices() {
  print_heading(text("Unpacking and the ", bayer2rgb_layout().empty() ? 8 : 16,
                     "-bit bayer2rgb together, over the time with ordinary stores."),
                {"size", "streaming stores", "in place", "rows copied first"});
  // Rows of whole cache lines, the best case for streaming.
  for (const Size size : {Size{640, 480}, kFullHd, Size{4032, 3040}, Size{8000, 6000}}) {
    const std::shared_ptr<uint8_t> reused = aligned_bytes(2 * size.pixels());
    const std::shared_ptr<Rig> demosaic = demosaicer(size);
    std::vector<Task> tasks;
    for (const Way way : {Way::ordinary, Way::streaming, Way::in_place, Way::rows_copied_first})
      tasks.push_back(chain_task(size, way, demosaic, reused.get()));
    const std::vector<double> times = medians(tasks, 31);
    print_row({size.name(), fixed(times[1] / times[0]), fixed(times[2] / times[0]),
               fixed(times[3] / times[0])});
  }
}

}  // namespace bench
