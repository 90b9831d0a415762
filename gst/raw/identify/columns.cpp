// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/columns.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "raw/format/pisp.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kRowsForPhase = 24;
// In bits. An edge in the scene seldom runs straight down the whole frame, as a row's end does.
constexpr double kVisibleBreak = 0.25;
constexpr double kLikelyStart = 1;

// Close to log2(1 + value), and much quicker.
float rough_log(unsigned value) {
  return static_cast<float>(std::bit_cast<int32_t>(static_cast<float>(value + 1))) / (1 << 23) -
         127;
}

struct Column {
  float down = 0;       // the mean step to two rows below
  float across = 0;     // the mean logarithm of the step from the last sample of this colour
  float down_bits = 0;  // the same, downwards
  float level = 0;
  float still = 0;  // the share of rows that equal the row two below, but for stray low bits
  float onset = 0;  // in bits, how clearly the first row begins here
  bool junk = false;
};

// Two strides' worth of columns, so that a whole row lies within them.
class ColumnSurvey {
 public:
  ColumnSurvey(const Sampler& sampler, const Sheet& sheet, size_t group_column, size_t row_count)
      : sampler_(sampler),
        sheet_(sheet),
        period_(sampler.period()),
        origin_(sheet.from + sheet.stride + group_column -
                sheet.stride / 2 / sampler.group_bytes() * sampler.group_bytes()),
        most_(sampler.samples_in(sheet.stride)),
        columns_(sampler.samples_in(2 * sheet.stride)) {
    measure(row_count);
    mark_junk();
    find_onsets();
  }

  // The likeliest reading, and a score to compare it with those of other phases.
  [[nodiscard]] std::pair<Columns, double> best(std::optional<uint64_t> length) const {
    std::optional<size_t> first;
    double best = 0;
    for (size_t x = 0; x + most_ <= columns_.size(); x += sampler_.group_samples()) {
      const bool is_from = start_at(x) == sheet_.from;
      const bool fills_input = length && *length % sheet_.stride == start_at(x) % sheet_.stride;
      const double score = edge_at(x) + columns_[x].onset + (is_from ? kLikelyStart : 0) +
                           (fills_input ? kLikelyStart : 0);
      if ((is_from || !sheet_.starts_a_row) && (!first || score > best)) {
        first = x;
        best = score;
      }
    }
    return {first ? reading_from(*first) : Columns{}, best};
  }

 private:
  [[nodiscard]] size_t start_at(size_t x) const {
    return sheet_.from + (origin_ + sampler_.bytes_of(x) - sheet_.from) % sheet_.stride;
  }

  [[nodiscard]] float log_of(unsigned step) const {
    return rough_log(sampler_.layout().is_words() ? step : step >> (16 - sampler_.layout().depth));
  }

  void measure(size_t row_count) {
    std::vector<uint16_t> row(columns_.size());
    std::vector<uint16_t> below(columns_.size());
    const size_t range = sheet_.rows() - std::min<size_t>(sheet_.rows() - 1, 6);
    const size_t rows = std::min(row_count, range);
    const float share = 1 / static_cast<float>(rows);
    // In a packed row, the byte with a padding sample's low bits may belong to the picture.
    const unsigned ignored = sampler_.layout().coding() == Coding::packed ? 8 : 0;
    for (size_t i = 0; i < rows; i++) {
      const size_t offset = origin_ + i * range / rows * sheet_.stride;
      sampler_.read(offset, row);
      sampler_.read(offset + 2 * sheet_.stride, below);
      for (size_t x = 0; x < columns_.size(); x++) {
        const unsigned step = std::abs(row[x] - row[x < period_ ? x + period_ : x - period_]);
        Column& column = columns_[x];
        column.down += share * static_cast<float>(std::abs(row[x] - below[x]));
        column.across += share * log_of(step);
        column.down_bits += share * log_of(std::abs(row[x] - below[x]));
        column.level += share * row[x];
        column.still += (row[x] ^ below[x]) >> ignored == 0 ? share : 0;
      }
    }
  }

  void mark_junk() {
    float brightest = 0;
    for (const Column& column : columns_)
      brightest = std::max(brightest, column.level);
    const double junk_step = sampler_.junk_step(std::min(1.4 * brightest, 65535.0));
    for (Column& column : columns_)
      column.junk = column.down > junk_step && column.still < 0.5;
  }

  // A header ends where samples begin to resemble those two rows below, and so does nothing at all.
  void find_onsets() {
    constexpr size_t kSide = 12;
    constexpr float kStranger = 5;
    const size_t group = sampler_.group_bytes();
    std::vector<uint16_t> row(columns_.size());
    std::vector<uint16_t> below(columns_.size());
    for (size_t back = 0; back < 5 * sheet_.stride; back += sheet_.stride) {
      const size_t missing = back > origin_ ? (back - origin_ + group - 1) / group : 0;
      const size_t first = std::min(columns_.size(), missing * sampler_.group_samples());
      sampler_.read(origin_ + missing * group - back, std::span(row).subspan(first));
      sampler_.read(origin_ + missing * group - back + 2 * sheet_.stride,
                    std::span(below).subspan(first));
      std::vector<float> sums{0};
      for (size_t x = 0; x < columns_.size(); x++) {
        const float excess =
            log_of(std::abs(row[x] - below[x])) - log_of(static_cast<unsigned>(columns_[x].down));
        sums.push_back(sums.back() + (x < first ? kStranger : std::clamp(excess, 0.0F, kStranger)));
      }
      for (size_t x = kSide; x + kSide <= columns_.size(); x++) {
        const float fall = (2 * sums[x] - sums[x - kSide] - sums[x + kSide]) / kSide;
        // Junk resembles nothing, so its excess says nothing.
        if (fall > 1 && std::none_of(&columns_[x], &columns_[x] + kSide,
                                     [](const Column& column) { return column.junk; }))
          columns_[x].onset = std::max(columns_[x].onset, fall - 1);
      }
    }
  }

  // In bits, how much more the picture changes just before column `x` than on either side.
  [[nodiscard]] double break_at(size_t x) const {
    const auto mean = [&](size_t first) {
      double sum = 0;
      for (size_t i = first; i < first + period_; i++)
        sum += columns_[i].across;
      return sum / static_cast<double>(period_);
    };
    if (x < period_ || x + 2 * period_ > columns_.size())
      return 0;
    return mean(x) - (mean(x - period_) + mean(x + period_)) / 2;
  }

  // Padding breaks the picture at both its ends, and only one of them starts a row.
  [[nodiscard]] double edge_at(size_t x) const {
    const auto is_padding = [&](size_t at) { return columns_[at].junk || is_zero(at); };
    for (size_t i = x; i < x + std::min(most_, 2 * period_); i++) {
      if (is_padding(i))
        return std::min(0.0, break_at(x));
    }
    const bool follows_padding = (x > 0 && is_padding(x - 1)) || is_padding(x + most_ - 1);
    return break_at(x) + (x > 0 && is_padding(x - 1) ? 1 : 0) +
           (follows_padding && break_at(x) > kVisibleBreak ? 1 : 0);
  }

  [[nodiscard]] bool is_still(size_t x) const { return columns_[x].still > 0.97; }
  [[nodiscard]] bool is_zero(size_t x) const {
    const bool is_compressed = sampler_.layout().coding() == Coding::compressed;
    return is_still(x) && columns_[x].level < (sampler_.layout().is_words() ? 1 : 256) +
                                                  (is_compressed ? kPispOffset : 0);
  }

  // Clipped parts of a scene are still too, and rough ones rough, but the scene fades into them.
  [[nodiscard]] size_t end_of_picture(size_t first) const {
    const size_t last = first + most_;
    size_t end = last;
    while (end > first + 2 * period_ && (columns_[end - 1].junk || is_still(end - 1)))
      end--;
    const auto is_sudden = [&](size_t x) {
      const Column& before = columns_[x - period_];
      return is_still(x) ? before.still < 0.6 && columns_[x].across > before.across + 1
                         : columns_[x].down > 2 * before.down;
    };
    // A sample that shares a byte with the last true one is only partly junk.
    if (end > first + 2 * period_ && sampler_.layout().coding() == Coding::packed &&
        columns_[end - 1].across > columns_[end - 1 - period_].across + 1 && (end - first) % 2 != 0)
      return end - 1;
    while (end < last && !is_zero(end) && !is_sudden(end))
      end++;
    // One rough column at the edge is more often the sensor's than padding.
    if (end + 1 == last && most_ % 2 == 0 && !is_zero(end))
      return last;
    return end;
  }

  [[nodiscard]] Columns reading_from(size_t first) const {
    if (most_ <= 2 * period_)
      return {};
    const size_t end = end_of_picture(first);
    Columns found{.start = start_at(first), .samples = end - first};
    found.has_edges = found.samples < most_ || break_at(first) > kVisibleBreak;
    found.has_junk = found.samples < most_ && columns_[end].junk;
    const double share = 1 / static_cast<double>(found.samples);
    for (size_t x = first + period_; x < end; x++) {
      const bool is_uneven = std::abs(columns_[x].down_bits - columns_[x - period_].down_bits) > 1;
      found.misfits += is_uneven || columns_[x].junk ? share : 0;
      found.grain += share * (columns_[x].across - columns_[x].down_bits);
    }
    return found;
  }

  const Sampler& sampler_;
  const Sheet& sheet_;
  size_t period_;
  size_t origin_;
  size_t most_;  // samples in a stride
  std::vector<Column> columns_;
};

}  // namespace

Columns find_columns(const Sampler& sampler, const Sheet& sheet, size_t row_count,
                     std::optional<uint64_t> length) {
  if (sheet.rows() < 4)
    return {};
  std::optional<std::pair<Columns, double>> best;
  for (const PhaseFit& phase : fit_phases(sampler, sheet, kRowsForPhase)) {
    const auto reading = ColumnSurvey(sampler, sheet, phase.column, row_count).best(length);
    if (!best || reading.second > best->second)
      best = reading;
  }
  return best.value().first;
}

}  // namespace bayerpacked::raw
