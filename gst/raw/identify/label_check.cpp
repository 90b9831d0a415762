// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/label_check.h"

#include <algorithm>
#include <bitset>

#include "raw/error.h"
#include "raw/identify/columns.h"
#include "raw/identify/pixels.h"
#include "raw/identify/stride.h"

namespace bayerpacked::raw {
namespace {

constexpr Effort kEffort{.spots = 128, .windows = 4, .longest_lag = 32768};
constexpr size_t kLayoutSpots = 24;
constexpr size_t kRowsForLayout = 8;
constexpr size_t kRowsForColumns = 24;
// In bits a byte.
constexpr double kClearlyCheaper = 0.3;
// In bits a sample.
constexpr double kClearlyCloser = 0.1;
constexpr double kNoiseless = 0.5;
constexpr double kClearCoherence = 0.15;
constexpr size_t kEndRows = 8;
constexpr size_t kMostExtraRows = 256;

// The label's, unless the rows clearly line up at another.
std::optional<size_t> stride_of_content(const Sampler& sampler, const Frame& label, size_t stride) {
  StrideFinder finder(sampler, kEffort);
  size_t found = stride;
  if (!finder.lines_up(stride)) {
    std::vector<size_t> hints =
        Frame{{Order::rggb, &sampler.layout()}, label.width, 1}.likely_strides();
    const std::vector<size_t> strides = finder.strides(hints);
    // A generated pattern may repeat exactly, on a slant or rows later.
    if (!strides.empty() && finder.bits(strides[0]) < finder.bits(stride) - kClearlyCloser &&
        (finder.bits(strides[0]) > kNoiseless ||
         std::find(hints.begin(), hints.end(), strides[0]) != hints.end()))
      found = strides[0];
  }
  return finder.coherence(found) > kClearCoherence ? std::optional(found) : std::nullopt;
}

Format format_in(const Frame& label, const Layout& layout, const Reading& reading, Bytes bytes) {
  const Order order =
      label.format.is_mono() && layout.packing->full_green ? Order::rggb : label.format.order;
  const Frame frame{{order, &narrowest_like(layout)}, reading.width, bytes.size() / reading.stride};
  return {order, &layout_keeping_all_bits(frame, bytes, reading.stride)};
}

}  // namespace

bool is_varied(Bytes bytes) {
  std::bitset<256> seen;
  for (const size_t spot : lively_spots(bytes, 0, bytes.size(), kLayoutSpots)) {
    for (const uint8_t byte : bytes.subspan(spot, kSpotBytes))
      seen.set(byte);
  }
  return seen.count() >= 40;
}

std::optional<Reading> read_against_label(const Frame& label, size_t stride, bool stride_is_guess,
                                          Bytes start) {
  const Bytes bytes = start.first(std::min(start.size(), kLabelCheckBytes));
  if (stride == 0 || stride > bytes.size() || !is_varied(bytes))
    return std::nullopt;
  std::vector<LayoutFit> fits = likely_layouts(bytes, kLayoutSpots);
  if (fits.front().bits > kNoiseBits)
    return std::nullopt;
  const std::optional<size_t> found = stride_of_content(fits.front().sampler, label, stride);
  if (!found || *found < stride / 8 || bytes.size() / *found < 2 * kEndRows)
    return std::nullopt;

  const Sheet sheet{0, bytes.size(), *found, true};
  const double unaligned_bits = fits.front().bits;
  fits.insert(fits.begin(), {{bytes, *label.format.layout}, 0});
  for (LayoutFit& fit : fits)
    fit.bits = fit_phases(fit.sampler, sheet, kRowsForLayout).front().bits;
  fits.front().bits -= kClearlyCheaper;
  const auto best =
      std::min_element(fits.begin(), fits.end(),
                       [](const LayoutFit& a, const LayoutFit& b) { return a.bits < b.bits; });
  const bool same_layout = best == fits.begin();
  if (same_layout && *found == stride)
    return Reading{label.format, label.width, stride, false};

  const Sampler& sampler = best->sampler;
  const Columns columns = find_columns(sampler, sheet, kRowsForColumns);
  // A slanted pattern lines up at a wrong stride, but its rows do not end there.
  if (columns.is_poor() || (same_layout && !columns.has_edges) ||
      (!same_layout && best->bits > unaligned_bits + 1))
    return std::nullopt;
  Reading reading{label.format,
                  columns.samples / sampler.period() * 2 + columns.samples % sampler.period() % 2,
                  *found, true};
  if (!same_layout)
    reading.format = format_in(label, sampler.layout(), reading, bytes);
  const std::vector<size_t> likely = label.likely_strides();
  const bool holds_the_width = *found >= label.row_bytes() &&
                               (reading.width <= label.width + label.format.layout->group_pixels ||
                                std::find(likely.begin(), likely.end(), *found) != likely.end());
  if (same_layout && holds_the_width) {
    reading.width = label.width;
    reading.contradicts_label = !stride_is_guess;
  }
  return reading;
}

std::string contradiction(const Frame& label, const Reading& reading) {
  return text("The content does not look like ", label.description(),
              ", but like format=", reading.format.name(), " width=", reading.width,
              " stride=", reading.stride);
}

FrameEnds::FrameEnds(const Frame& frame, size_t stride, Bytes image)
    : frame_(frame), stride_(stride) {
  if (stride == 0 || frame.height < 2 * kEndRows || image.size() / stride < frame.height)
    return;
  for (const size_t first : {size_t{0}, frame.height - kEndRows}) {
    const Bytes rows = image.subspan(first * stride, kEndRows * stride);
    rows_.insert(rows_.end(), rows.begin(), rows.end());
  }
}

size_t FrameEnds::wanted_bytes() const {
  return rows_.empty() ? 0 : (std::min(kMostExtraRows, frame_.height / 2) + kEndRows) * stride_;
}

size_t FrameEnds::extra_rows(Bytes following) const {
  constexpr size_t kEnd = 2 * kEndRows;
  const bool input_ends = following.size() < wanted_bytes();
  std::vector<uint8_t> bytes = rows_;
  bytes.insert(
      bytes.end(), following.begin(),
      following.begin() + static_cast<ptrdiff_t>(std::min(following.size(), wanted_bytes())));
  if (rows_.empty() || !is_varied(rows_))
    return 0;
  const Sampler sampler(bytes, *frame_.format.layout);
  const RowProfile profile(sampler, {0, stride_, sampler.samples_in(frame_.row_bytes())}, SIZE_MAX);
  const size_t blank_at_top = profile.next(0, true);
  if (profile.rows() <= kEnd || blank_at_top >= kEndRows / 2 ||
      profile.next(kEndRows, false) < kEnd || picture_spots(sampler, 0, rows_.size(), 8).size() < 4)
    return 0;
  const size_t gap = profile.next(kEnd, true) - kEnd;
  if (kEnd + gap == profile.rows())
    return input_ends && following.size() % stride_ == 0 ? gap : 0;
  if (gap > blank_at_top)
    return gap - blank_at_top;

  // The extra rows go on with the picture, and the next frame starts as this one did.
  std::vector<uint16_t> first(sampler.samples_in(frame_.row_bytes()));
  std::vector<uint16_t> other(first.size());
  const auto bits_from_top = [&](size_t y) {
    sampler.read(2 * stride_, first);
    sampler.read((y + 2) * stride_, other);
    return sampler.bits_between(first, other);
  };
  const std::vector<size_t> breaks = profile.breaks(kEnd, profile.rows(), 1);
  if (!breaks.empty() && profile.break_at(breaks[0]) > std::max(0.7, 3 * profile.break_at(kEnd)) &&
      bits_from_top(breaks[0]) < bits_from_top(kEnd) - 0.5)
    return breaks[0] - kEnd;
  const bool goes_on = profile.rows() >= kEnd + 4 && profile.break_at(kEnd) < 0.3 &&
                       bits_from_top(kEnd) > bits_from_top(2) + 0.5;
  return input_ends && goes_on && following.size() % stride_ == 0 ? profile.rows() - kEnd : 0;
}

}  // namespace bayerpacked::raw
