// SPDX-License-Identifier: LGPL-2.1-or-later
// Any geometry is either an error or a frame that the kernels convert exactly, within its buffers.
#include "fuzz/choices.h"
#include "raw/format/names.h"
#include "raw/packing/factory.h"
#include "raw/rows/row_loop.h"
#include "support/test.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;

Image image_in(const raw::Frame& frame, const raw::Rows& rows, const Bytes& buffer) {
  const std::span<const uint8_t> bytes = std::span(buffer).subspan(rows.offset);
  if (!rows.run_on())
    return decode(frame.format.name(), frame.width, frame.height, rows.stride, bytes);
  Image line = decode(frame.format.name(), frame.width * frame.height, 1, 0, bytes);
  return {line.order, line.depth, frame.width, frame.height, std::move(line.samples)};
}

void convert(Choices& choose) {
  const std::string format = choose.format();
  const int64_t width = choose.number(2000);
  const raw::Frame frame = raw::checked_frame(raw::parse_format(format), width, choose.number(6));
  const size_t near =
      choose.ConsumeBool() ? frame.row_bytes() * frame.height : frame.run_on_bytes();
  const Bytes buffer =
      random_bytes(std::min<size_t>(near + choose.seldom(900) - choose.seldom(2), 100000),
                   choose.ConsumeIntegral<uint8_t>());
  std::optional<raw::StatedStride> stride;
  if (choose.ConsumeBool())
    stride = {static_cast<int64_t>(frame.row_bytes()) + choose.seldom(99) - choose.seldom(2),
              "the fuzzer"};
  const raw::Rows rows = raw::locate_rows(frame, buffer.size(), choose.seldom(40), stride);

  const bool packs = frame.format.layout->is_plain() && choose.ConsumeBool();
  const raw::Crop crop =
      packs ? raw::Crop{}
            : raw::Crop{choose.seldom(2), choose.seldom(2), choose.seldom(60), choose.seldom(60)};
  const std::string output =
      choose.one_of(packs ? lossless_packed_layouts() : outputs_for(frame.format.layout->depth));
  if (frame.format.is_mono() && output.ends_with("fg"))
    return;
  const raw::Layout& layout = raw::layout_named(output);
  const raw::Frame result = raw::cropped(frame, crop, layout);
  const size_t result_stride = result.row_bytes() + choose.seldom(400);
  const size_t result_bytes =
      raw::checked_output_bytes(result, {static_cast<int64_t>(result_stride), "the fuzzer"});
  raw::RowLoop loop(
      frame, crop, result,
      packs ? raw::make_pack_kernel(frame, layout) : raw::make_unpack_kernel(frame, layout));
  loop.set_bands(choose.seldom(4));

  // Apart on the heap, so that the sanitizer sees a read from one piece into the next.
  const auto cut = static_cast<ptrdiff_t>(std::min<size_t>(choose.seldom(5000), buffer.size()));
  const Bytes head(buffer.begin(), buffer.begin() + cut);
  const Bytes tail(buffer.begin() + cut, buffer.end());
  const std::array<raw::Bytes, 2> pieces{head, tail};
  Bytes converted(result_bytes, 0xa5);
  for (size_t band = 0; band < loop.bands(); band++)
    loop.convert({pieces, rows}, {converted.data(), result_stride}, band);
  const Image image =
      image_in(frame, rows, buffer).cropped(crop.top, crop.bottom, crop.left, crop.right);
  if (packs)
    CHECK_EQ(packing_fault(image, result.format.name(), result_stride, converted), "");
  else
    CHECK_EQ(converted, image.laid_out(output, result_stride));

  if (loop.fits_in_place(rows, buffer.size(), result_stride)) {
    Bytes shared = buffer;
    const raw::Bytes piece = shared;
    for (size_t band = 0; band < loop.bands(); band++)
      loop.convert_in_place({{&piece, 1}, rows}, {shared.data(), result_stride}, band);
    shared.resize(result_bytes);
    CHECK_EQ(shared, converted);
  }
}

}  // namespace
}  // namespace test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  test::Choices choose(data, size);
  // A layout that the vector kernels turn down is our fault, not the input's.
  CHECK(test::error_of([&] { test::convert(choose); }).find("vector kernel") == std::string::npos);
  return 0;
}
