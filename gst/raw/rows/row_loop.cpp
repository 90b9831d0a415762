// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/rows/row_loop.h"

#include <algorithm>

#include "raw/contract.h"
#include "raw/rows/page_touch.h"
#include "raw/rows/run_writer.h"

namespace bayerpacked::raw {
namespace {

// Runs end on a group of both layouts and on a Bayer pair.
size_t run_pixels_for(const Layout& input, const Layout& output) {
  size_t pixels = kMaxRunPixels;
  while (pixels % input.group_pixels != 0 || pixels % output.group_pixels != 0)
    pixels -= 2;
  return pixels;
}

}  // namespace

RowLoop::RowLoop(const Frame& input, const Crop& crop, const Frame& output,
                 std::shared_ptr<const Kernel> kernel)
    : input_(input),
      crop_(crop),
      output_(output),
      kernel_(std::move(kernel)),
      run_pixels_(run_pixels_for(*input.format.layout, *output.format.layout)),
      run_input_bytes_(input.format.layout->row_bytes(run_pixels_)),
      run_output_bytes_(output.format.layout->row_bytes(run_pixels_)),
      output_row_bytes_(output.row_bytes()) {
  set_bands(1);
}

void RowLoop::pan(const Crop& crop) {
  BAYERPACKED_EXPECT(cropped(input_, crop, *output_.format.layout) == output_);
  crop_ = crop;
}

void RowLoop::set_bands(size_t bands) {
  // A row that runs on may start and end inside a group.
  const size_t bytes =
      input_.row_bytes() + size_t{2} * input_.format.layout->group_bytes + kReadSlack;
  staged_rows_.resize(std::clamp<size_t>(bands, 1, output_.height), std::vector<uint8_t>(bytes));
}

std::pair<size_t, size_t> RowLoop::rows_of(size_t band) const {
  return {output_.height * band / bands(), output_.height * (band + 1) / bands()};
}

void RowLoop::convert_row(const Source& source, size_t y, size_t stride, size_t band,
                          RunWriter& writer, bool in_one_run) {
  const Layout& layout = *input_.format.layout;
  const Rows& rows = source.rows;
  const size_t row = crop_.top + y;
  const size_t pixel = crop_.left + (rows.run_on() ? row * input_.width : 0);
  const size_t phase = pixel % layout.group_pixels;
  const size_t offset =
      rows.offset + row * rows.stride + pixel / layout.group_pixels * layout.group_bytes;
  const size_t bytes = std::min<size_t>(layout.row_bytes(phase + output_.width), rows.end - offset);

  const Bytes onward = source.contiguous_from(offset);
  const uint8_t* group = onward.data();
  if (source.read_once || onward.size() < bytes + kReadSlack ||
      (layout.is_words() && is_odd(group) && !kernel_->reads_odd_addresses())) {
    source.copy(offset, bytes, staged_rows_[band].data());
    group = staged_rows_[band].data();
  }

  // What every kernel counts on.
  BAYERPACKED_EXPECT(y < output_.height && offset + bytes <= rows.end);
  BAYERPACKED_EXPECT(run_pixels_ <= kMaxRunPixels && run_pixels_ % 2 == 0);
  BAYERPACKED_EXPECT(!layout.is_words() || !is_odd(group) || kernel_->reads_odd_addresses());

  size_t width = output_.width;
  size_t output_bytes = output_row_bytes_;
  if (phase != 0) {
    // The row starts inside a group, which is unpacked aside. Only plain output is ever cropped.
    const size_t sample_bytes = output_.format.layout->group_bytes;
    const size_t lead = std::min(layout.group_pixels - phase, width);
    RunWords whole_group;
    kernel_->convert({group, 0, phase + lead, row, whole_group.bytes()});
    writer.copy(whole_group.bytes() + phase * sample_bytes, lead * sample_bytes);
    group += layout.group_bytes;
    width -= lead;
    output_bytes -= lead * sample_bytes;
  }
  if (in_one_run && width > 0) {
    kernel_->convert({group, 0, width, row, writer.position()});
    return;
  }
  for (size_t run = 0, x = 0; x < width; run++, x += run_pixels_) {
    touch_page_ahead<false>(onward, run * run_input_bytes_);
    writer.write(std::min(run_output_bytes_, output_bytes - run * run_output_bytes_),
                 [&](uint8_t* target) {
                   kernel_->convert({group, x, std::min(run_pixels_, width - x), row, target});
                 });
  }
  if (stride > output_row_bytes_)
    writer.zero(stride - output_row_bytes_);
}

void RowLoop::convert(const Source& source, const Target& target, size_t band) {
  const auto [first, end] = rows_of(band);
  RunWriter writer(target.data + first * target.stride, target.data + end * target.stride,
                   output_.format.layout->is_words());
  for (size_t y = first; y < end; y++)
    convert_row(source, y, target.stride, band, writer);
}

void RowLoop::read_row(const Source& source, size_t y, size_t band, uint8_t* row) {
  RunWriter writer(row, row + output_row_bytes_ + kWriteSlack, output_.format.layout->is_words());
  convert_row(source, y, output_row_bytes_, band, writer,
              kernel_->takes_whole_rows() && !is_odd(row));
}

void RowLoop::prefetch(const Source& source, size_t y, size_t first, size_t count) const {
  constexpr size_t kCacheLine = 64;
  const Layout& layout = *input_.format.layout;
  const auto bytes_of = [&](size_t pixels) {
    return static_cast<unsigned>(pixels) * layout.group_bytes / layout.group_pixels;
  };
  const size_t start =
      source.rows.offset + (crop_.top + y) * source.rows.stride + bytes_of(crop_.left + first);
  const Bytes piece = source.pieces.front();
  touch_page_ahead<false>(piece, start);
  for (size_t at = start, end = std::min(start + bytes_of(count), piece.size()); at < end;
       at += kCacheLine)
    __builtin_prefetch(&piece[at], 0, 2);
}

Bytes RowLoop::bytes_of_row(const Source& source, size_t y) const {
  const Layout& layout = *input_.format.layout;
  const Bytes piece = source.pieces.front();
  const size_t start = source.rows.offset + (crop_.top + y) * source.rows.stride +
                       crop_.left / layout.group_pixels * layout.group_bytes;
  const Bytes rest = piece.subspan(std::min(start, piece.size()));
  return rest.first(std::min<size_t>(layout.row_bytes(output_.width), rest.size()));
}

bool RowLoop::fits_in_place(const Rows& rows, size_t buffer_bytes, size_t stride) const {
  if (rows.run_on() || stride * output_.height > buffer_bytes)
    return false;
  // Bands may run at once only if each row is written over itself alone.
  return bands() == 1 || (rows.stride == stride && rows.offset == 0 && crop_.top == 0);
}

void RowLoop::convert_in_place(const Source& source, const Target& target, size_t band) {
  const bool word_for_word =
      input_.format.layout->is_words() && output_.format.layout->is_words() && crop_.left == 0;
  const auto convert_at = [&](size_t y) {
    const size_t from = source.rows.offset + (crop_.top + y) * source.rows.stride;
    const size_t to = y * target.stride;
    const bool apart = to + target.stride <= from || from + source.rows.stride <= to;
    // A row is copied aside if writing could overtake reading, or reading reach another band's
    // rows.
    Source row_source = source;
    row_source.read_once = bands() > 1 || (!apart && (!word_for_word || from != to));
    RunWriter writer(target.data + to, target.data + to + target.stride,
                     output_.format.layout->is_words());
    convert_row(row_source, y, target.stride, band, writer);
  };
  const auto spares_next_row = [&](size_t y) {
    return (y + 1) * target.stride <= source.rows.offset + (crop_.top + y + 1) * source.rows.stride;
  };

  // Once output has overtaken input it stays ahead, so the rest is safe from the bottom up.
  auto [y, end] = rows_of(band);
  for (; y < end && spares_next_row(y); y++)
    convert_at(y);
  while (end > y)
    convert_at(--end);
}

}  // namespace bayerpacked::raw
