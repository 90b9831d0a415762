// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/frame_check.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numeric>

#include "raw/identify/columns.h"
#include "raw/identify/thresholds.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kSampledFrames = 16;
constexpr size_t kLeastRows = 8;
constexpr size_t kStretches = 64;
constexpr size_t kStretchBytes = 64;
constexpr size_t kSeamRows = 96;
constexpr size_t kRowsForColumns = 24;

// By the difference of two bytes plus 255. Computing it would mispredict a branch on each zero.
constexpr auto kBitsOfStep = [] {
  std::array<uint8_t, 511> bits{};
  for (unsigned step = 0; step < 256; step++)
    bits.at(255 + step) = bits.at(255 - step) = static_cast<uint8_t>(std::bit_width(step));
  return bits;
}();

}  // namespace

// Bytes, unlike samples, give the same figure if the frame starts a little off.
double detail_in(const Sampler& sampler, const RowWindow& window, size_t rows, size_t aside) {
  rows -= rows % 2;
  const size_t row_bytes = sampler.bytes_of(window.samples);
  const size_t length = std::min(kStretchBytes, row_bytes / 3 + 1);
  const Bytes bytes = sampler.bytes().subspan(window.start);
  const auto bits = [&](size_t a, size_t b) { return kBitsOfStep[255 + bytes[a] - bytes[b]]; };
  std::array<std::pair<size_t, size_t>, kStretches> places;
  for (size_t i = 0; i < kStretches; i++) {
    const size_t y = i * (rows - 2) / kStretches;
    const size_t far = (y + rows * 3 / 16 * 2) % rows;
    const size_t x = scattered(i, row_bytes - length);
    const size_t here = y * window.stride + x;
    const size_t there = far * window.stride + (x >= aside ? x - aside : x + aside);
    places.at(i) = {here, there};
    for (const size_t at : {here, there, here + 2 * window.stride})
      sampler.prefetch(window.start + at, length);
  }
  int sum = 0;
  for (const auto& [here, there] : places) {
    for (size_t at = 0; at < length; at++)
      sum += bits(here + at, there + at) - bits(here + at, here + at + 2 * window.stride);
  }
  return sum / static_cast<double>(kStretches * length);
}

FrameSeries::FrameSeries(const Sampler& sampler, const RowWindow& first, size_t height,
                         size_t frame_size)
    : sampler_(sampler), first_(first), height_(height), frame_size_(frame_size) {
  const size_t least = first.start + kLeastRows * first.stride;
  if (height < kLeastRows || frame_size == 0 || sampler.bytes().size() < least)
    return;
  count_ = (sampler.bytes().size() - least) / frame_size + 1;
  const size_t sampled = std::min(count_, kSampledFrames);
  std::vector<std::pair<size_t, double>> details;
  double best = 0;
  for (size_t i = 0; i < sampled; i++) {
    const size_t frame = i * (count_ - 1) / std::max<size_t>(1, sampled - 1);
    const double detail = details.emplace_back(frame, detail_of(frame)).second;
    if (rows_of(frame) == height && detail > kClearlyMoreDetail * best) {
      best = detail;
      best_lit_ = frame;
    }
  }
  least_detail_ = best > kLeastDetail ? kLitShareOfDetail * best : -HUGE_VAL;
  // Parts of one frame, such as an object and its background, are lit and unlit in turn.
  size_t changes = 0;
  for (size_t i = 1; i < details.size(); i++)
    changes +=
        (details[i].second > least_detail_) != (details[i - 1].second > least_detail_) ? 1 : 0;
  least_detail_ = changes > 2 ? -HUGE_VAL : least_detail_;
  for (const auto& [frame, detail] : details) {
    if (detail > least_detail_)
      lit_.push_back(frame);
    else if (rows_of(frame) == height)
      has_unlit_ = true;
  }
}

RowWindow FrameSeries::window_of(size_t frame) const {
  return {first_.start + frame * frame_size_, first_.stride, first_.samples};
}

size_t FrameSeries::rows_of(size_t frame) const {
  const size_t size = sampler_.bytes().size();
  return std::min(height_, (size - std::min(size, window_of(frame).start)) / first_.stride);
}

std::vector<size_t> FrameSeries::lit_pairs() const {
  std::vector<size_t> frames = lit_;
  if (!has_unlit_) {
    frames.resize(count_);
    std::iota(frames.begin(), frames.end(), 0);
  }
  std::erase_if(frames, [&](size_t frame) {
    return (frame > 0 && rows_of(frame + 1) < height_) ||
           ((frame == 0 || has_unlit_) && !is_lit(frame + 1));
  });
  return frames;
}

bool FrameSeries::is_lit(size_t frame) const {
  return frame < count_ &&
         (lit_.size() == std::min(count_, kSampledFrames) || detail_of(frame) > least_detail_);
}

double FrameSeries::detail_of(size_t frame) const {
  // Upright bars are a picture too.
  const size_t cell = sampler_.bytes_of(std::lcm(sampler_.group_samples(), sampler_.period()));
  return detail_in(sampler_, window_of(frame), rows_of(frame),
                   sampler_.bytes_of(first_.samples) / 3 / cell * cell);
}

// In bits, how much more a row's start differs from the end of the row above than from what follows
// it. Tight rows that are read from a wrong column have no seam there.
double FrameSeries::seam_in(size_t frame) const {
  const RowWindow window = window_of(frame);
  const size_t period = sampler_.period();
  const size_t skipped = (window.samples - 2 * period) / sampler_.group_samples();
  std::vector<uint16_t> start(2 * period);
  std::vector<uint16_t> end(window.samples - skipped * sampler_.group_samples());
  const unsigned shift = sampler_.bits_below();
  const auto bits = [&](int a, int b) { return std::log2(1 + (std::abs(a - b) >> shift)); };
  std::vector<double> seams(period);
  for (size_t i = 0; i < kSeamRows; i++) {
    const size_t above = window.start + scattered(i, rows_of(frame) - 1) * window.stride;
    sampler_.read(above + skipped * sampler_.group_bytes(), end);
    sampler_.read(above + window.stride, start);
    for (size_t x = 0; x < period; x++) {
      const size_t last = end.size() - period + x;
      seams[x] += bits(start[x], end[last]) -
                  (bits(start[x], start[x + period]) + bits(end[last], end[last - period])) / 2;
    }
  }
  return *std::min_element(seams.begin(), seams.end()) / kSeamRows;
}

bool FrameSeries::drifts() const {
  if (lit_.empty() || lit_.back() == 0 || first_.samples < 2 * sampler_.period())
    return false;
  const size_t last = lit_.back();
  if (sampler_.samples_in(first_.stride) > first_.samples) {
    const size_t from = window_of(last).start;
    const Columns found = find_columns(
        sampler_, {from, from + rows_of(last) * first_.stride, first_.stride}, kRowsForColumns);
    return found.has_edges && found.start != from;
  }
  // The rows seen of a frame that is cut short may have a fainter seam than the whole.
  const FrameSeries top(sampler_, first_, rows_of(last), 0);
  const double expected = top.seam_in(0);
  const double seam = seam_in(last);
  if (lit_.front() != 0)
    return seam < kFaintSeam;
  return expected > kVisibleBreak && seam < std::min(kLeastShareOfSeam * expected, kClearSeam);
}

bool FrameSeries::ends_in_junk() const {
  size_t last = count_ - std::min<size_t>(count_, 1);
  last -= last > 0 && rows_of(last) < height_ ? 1 : 0;
  if (last == 0)
    return false;
  const auto bits_of_last_rows = [&](size_t frame) {
    const size_t row_bytes = sampler_.bytes_of(first_.samples);
    const size_t length = std::min(kPatchBytes, row_bytes);
    double bits = 0;
    for (size_t i = 0; i < kLeastRows; i++) {
      const size_t x = scattered(i, row_bytes - length) / sampler_.group_bytes();
      bits += sampler_.bits_a_byte(window_of(frame).start + (height_ - 1 - i % 2) * first_.stride +
                                       x * sampler_.group_bytes(),
                                   length);
    }
    return bits / kLeastRows;
  };
  return bits_of_last_rows(last) > kNoiseBits && bits_of_last_rows(best_lit_) < kNoiseBits - 0.5;
}

}  // namespace bayerpacked::raw
