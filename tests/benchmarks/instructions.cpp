// SPDX-License-Identifier: LGPL-2.1-or-later
// Converts a small frame in each way between two calls of a marker, so that an emulator's trace
// can be counted. Prints what each stretch was.
#include <algorithm>
#include <iostream>

#include "benchmarks/plain_loops.h"
#include "raw/control/decompand_curve.h"
#include "raw/control/settings.h"
#include "raw/control/shading_grid.h"
#include "raw/error.h"
#include "raw/format/names.h"
#include "raw/jpeg/frame_decoder.h"
#include "raw/jpeg/frame_encoder.h"
#include "raw/packing/factory.h"
#include "raw/packing/words.h"
#include "raw/render/curve.h"
#include "raw/render/levels_kernel.h"
#include "raw/render/renderer.h"
#include "support/oracle.h"

extern "C" [[gnu::noinline]] void trace_marker() { asm volatile("" ::: "memory"); }

namespace {

namespace raw = bayerpacked::raw;

constexpr size_t kWidth = 1920;
constexpr size_t kHeight = 32;
// Slow code needs few rows to show its cost.
constexpr size_t kScalarRows = 4;
// What one of four threads takes of a 1080p frame.
constexpr size_t kBandHeight = 270;

// Only rows with this in their name are traced.
const char* wanted = "";

// Made once, since the emulator logs this too.
raw::Bytes noise(size_t bytes) {
  static const test::Bytes all = test::random_bytes(2 * kWidth * kBandHeight, 1);
  return raw::Bytes(all).first(bytes);
}

uint8_t* room() {
  static test::Bytes all(4 * kWidth * kBandHeight);
  return all.data();
}

template <typename Work>
void trace(const std::string& row, std::string_view column, const Work& work,
           size_t rows = kHeight) {
  if (row.find(wanted) == std::string::npos)
    return;
  // Once beforehand, for ORC to compile.
  if (column.starts_with("ORC"))
    work();
  trace_marker();
  work();
  trace_marker();
  std::cout << row << "\t" << column << "\t" << kWidth << "\t" << rows << "\n";
}

template <typename MakeKernel>
void trace_kernels(const std::string& row, const std::string& from, const std::string& to,
                   const MakeKernel& make) {
  for (const raw::Path path : {raw::Path::fastest, raw::Path::scalar}) {
    const size_t rows = path == raw::Path::scalar ? kScalarRows : kHeight;
    const raw::Frame input =
        raw::checked_frame(raw::parse_format("rggb" + from), kWidth, static_cast<int64_t>(rows));
    const raw::Frame output = raw::cropped(input, {}, raw::layout_named(to));
    const raw::Bytes piece = noise(input.row_bytes() * rows);
    const raw::Source source{{&piece, 1}, raw::locate_rows(input, piece.size())};
    raw::RowLoop loop(input, {}, output, make(input, *output.format.layout, path));
    trace(
        row, loop.kernel().path(),
        [&] {
          loop.convert(source, {room(), output.row_bytes()});
        },
        rows);
  }
}

void trace_layout(const std::string& layout) {
  const std::string row = layout.empty() ? "8-bit" : layout;
  trace_kernels(row, layout, "16le",
                [](const raw::Frame& input, const raw::Layout& output, raw::Path path) {
                  return raw::make_unpack_kernel(input, output, 0, path);
                });
  const size_t stride = test::Name("rggb" + layout).row_bytes(kWidth);
  const raw::Bytes bytes = noise(stride * kHeight);
  std::vector<uint16_t> words(kWidth);
  const auto trace_loop = [&](std::string_view column, bench::PlainLoop loop, size_t rows) {
    trace(
        row, column,
        [&] {
          for (size_t y = 0; y < rows; y++)
            loop(&bytes[y * stride], kWidth, y % 2 == 1, words.data());
        },
        rows);
  };
  trace_loop("plain loop", bench::plain_loop_for(layout), 2 * kScalarRows);
  trace_loop("plain scalar", bench::loop_without_vectors_for(layout), kScalarRows);
  if (!raw::layout_named(layout).is_plain())
    return;
  const raw::WordConverter orc(raw::layout_named(layout), raw::layout_named("16le"));
  trace(row, "ORC alone", [&] {
    for (size_t y = 0; y < kHeight; y++)
      orc.convert(&bytes[y * stride], kWidth, reinterpret_cast<uint8_t*>(words.data()));
  });
}

raw::FrameParams usual_params() {
  return {.black_levels = raw::same_for_all(4096),
          .gain = 1.5,
          .balance = {1.9, 1.5},
          .matrix = raw::kTypicalMatrix,
          .noise = {1e4, 30}};
}

void trace_develop(const std::string& layout, raw::Demosaicing method, raw::Pixels pixels,
                   const std::string& with = "", const raw::FrameParams& params = usual_params()) {
  const raw::Frame input =
      raw::checked_frame(raw::parse_format("rggb" + layout), kWidth, kBandHeight);
  const raw::Bytes piece = noise(input.row_bytes() * kBandHeight);
  const raw::Source source{{&piece, 1}, raw::locate_rows(input, piece.size())};
  const bool is_nv12 = pixels == raw::Pixels::nv12;
  raw::Renderer renderer({input, {}, 0, method, 1, {pixels, false, false, 0.2126, 0.0722, false}},
                         1);
  const raw::Planes planes{
      {{room(), is_nv12 ? kWidth : 4 * kWidth}, {room() + kWidth * kBandHeight, kWidth}}};
  renderer.prepare(params);
  trace(
      raw::text(method == raw::Demosaicing::bilinear ? "bilinear " : "directional ", layout, " to ",
                is_nv12 ? "NV12" : "RGBx", with),
      renderer.path(),
      [&] {
        renderer.prepare(params);
        renderer.render(source, planes, 0);
      },
      kBandHeight);
}

void trace_enhancement() {
  const auto trace_with = [](const std::string& name, const raw::FrameParams& params) {
    trace_develop("12p", raw::Demosaicing::directional, raw::Pixels::nv12, " with " + name, params);
  };
  raw::FrameParams params = usual_params();
  const std::vector<std::pair<std::string, raw::Enhancement>> enhancements{
      {"defects", {.corrects_defects = true}},
      {"denoise", {.denoise = 1}},
      {"sharpness", {.sharpness = 1}},
      {"tone", {.contrast = 1.3, .tone_mapping = 1}},
      {"enhance", raw::kEnhanced}};
  for (const auto& [name, enhancement] : enhancements) {
    params.enhancement = enhancement;
    trace_with(name, params);
  }
  raw::ShadingGrid grid{{32, 0, 32.0 / kWidth}, {32, 0, 8.0 / kBandHeight}};
  grid.gains.fill(raw::ShadingGains{2, 1.5, 1.7F, 1});
  params = usual_params();
  params.shading = &grid;
  trace_with("shading", params);
  const raw::DecompandCurve curve(
      {{0, 0}, {16368, 1023}, {40944, 4095}, {55280, 32767}, {63472, 65535}}, 12);
  params = usual_params();
  params.decompanding = {&curve, curve.range()};
  trace_with("four knees", params);
}

void trace_lossless() {
  const raw::Frame input = raw::checked_frame(raw::parse_format("rggb12p"), kWidth, kBandHeight);
  // Noise of about six bits, as in a real frame.
  test::Bytes bytes(input.row_bytes() * kBandHeight);
  std::ranges::transform(noise(bytes.size()), bytes.begin(), [i = 0](uint8_t byte) mutable {
    return i++ % 3 == 2 ? byte : 64 + byte % 4;
  });
  const raw::Bytes piece = bytes;
  const raw::Source source{{&piece, 1}, raw::locate_rows(input, piece.size())};
  const auto in_turn = [](const auto& job) { job(0); };
  raw::jpeg::FrameEncoder encoder(input, {}, 0, 1);
  test::Bytes file(encoder.encode(source, "", in_turn));
  const auto encode = [&] {
    encoder.encode(source, "", in_turn);
    encoder.copy_to(file);
  };
  encode();
  trace("lossless encoding from 12p", "C++", encode, kBandHeight);
  std::array<raw::jpeg::Decoder, 1> decoders;
  trace(
      "lossless decoding", "C++",
      [&] {
        raw::jpeg::RecordedFrame(file).decode({room(), 2 * kWidth}, decoders, in_turn);
      },
      kBandHeight);
}

void trace_all() {
  // What is made once must not count.
  room();
  raw::curve_for(raw::Transfer::srgb);
  for (const std::string& layout : test::lossless_packed_layouts())
    trace_layout(layout);
  for (const char* layout : {"16pisp1", "12le", "12be", ""})
    trace_layout(layout);
  trace_kernels("pack 12p", "16le", "12p", raw::make_pack_kernel);
  const raw::LevelsAndCurve constants{raw::make_levels({}, raw::Order::rggb)};
  trace_kernels("levels", "16le", "16le",
                [&](const raw::Frame& input, const raw::Layout& output, raw::Path path) {
                  return raw::make_levels_kernel(*input.format.layout, output, constants, path);
                });
  for (const raw::Demosaicing method :
       {raw::Demosaicing::bilinear, raw::Demosaicing::directional}) {
    trace_develop("10p", method, raw::Pixels::nv12);
    trace_develop("12p", method, raw::Pixels::nv12);
    trace_develop("12p", method, raw::Pixels::rgb32);
  }
  trace_enhancement();
  trace_lossless();
}

}  // namespace

int main(int argc, char** argv) {
  wanted = argc > 1 ? argv[1] : "";
  try {
    trace_all();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
