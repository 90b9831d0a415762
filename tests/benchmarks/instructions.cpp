// SPDX-License-Identifier: LGPL-2.1-or-later
// Converts a small frame in each way between two calls of a marker, so that an emulator's trace
// can be counted. Prints what each stretch was.
#include <iostream>

#include "benchmarks/plain_loops.h"
#include "raw/develop/levels_kernel.h"
#include "raw/format/names.h"
#include "raw/packing/factory.h"
#include "raw/rows/row_loop.h"
#include "support/oracle.h"

extern "C" [[gnu::noinline]] void trace_marker() { asm volatile("" ::: "memory"); }

namespace {

namespace raw = bayerpacked::raw;

constexpr size_t kWidth = 1920;
constexpr size_t kHeight = 8;

template <typename Work>
void trace(const std::string& row, std::string_view column, const Work& work) {
  // Once beforehand, for ORC to compile and the linker to bind.
  work();
  trace_marker();
  work();
  trace_marker();
  std::cout << row << "\t" << column << "\t" << kWidth * kHeight << "\n";
}

template <typename MakeKernel>
void trace_kernels(const std::string& row, const std::string& from, const std::string& to,
                   const MakeKernel& make) {
  const raw::Frame input = raw::checked_frame(raw::parse_format("rggb" + from), kWidth, kHeight);
  const raw::Frame output = raw::cropped(input, {}, raw::layout_named(to));
  const test::Bytes bytes = test::random_bytes(input.row_bytes() * kHeight, 1);
  const raw::Bytes piece = bytes;
  const raw::Source source{{&piece, 1}, raw::locate_rows(input, bytes.size())};
  test::Bytes target(output.row_bytes() * kHeight);
  for (const raw::Path path : {raw::Path::fastest, raw::Path::scalar}) {
    raw::RowLoop loop(input, {}, output, make(input, *output.format.layout, path));
    trace(row, loop.kernel().path(), [&] {
      loop.convert(source, {target.data(), output.row_bytes()});
    });
  }
}

void trace_all() {
  for (const std::string layout :
       {"10p", "12p", "14p", "12lsb", "14lsb", "10fg", "14fg", "10cru", "16pisp1", "12le"}) {
    trace_kernels(layout, layout, "16le",
                  [](const raw::Frame& input, const raw::Layout& output, raw::Path path) {
                    return raw::make_unpack_kernel(input, output, 0, path);
                  });
    const size_t stride = test::Name("rggb" + layout).row_bytes(kWidth);
    const test::Bytes bytes = test::random_bytes(stride * kHeight + 4, 1);
    std::vector<uint16_t> words(kWidth);
    const bench::PlainLoop loop = bench::plain_loop_for(layout);
    trace(layout, "plain loop", [&] {
      for (size_t y = 0; y < kHeight; y++)
        loop(&bytes[y * stride], kWidth, y % 2 == 1, words.data());
    });
  }
  trace_kernels("pack 12p", "16le", "12p", raw::make_pack_kernel);
  const raw::Tone tone = raw::make_tone(raw::parse_format("rggb16le"), {}, 1, {}, true);
  trace_kernels("levels", "16le", "16le",
                [&](const raw::Frame& input, const raw::Layout& output, raw::Path path) {
                  return raw::make_levels_kernel(*input.format.layout, output, tone, path);
                });
}

}  // namespace

int main() {
  try {
    trace_all();
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << "\n";
    return 1;
  }
}
