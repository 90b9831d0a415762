// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/columns.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "raw/format/pisp.h"
#include "raw/identify/thresholds.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kRowsForPhase = 24;

// Close to log2(1 + value), and much quicker: a float's bits, read as an integer, are a scaled log.
float rough_log(unsigned value) {
  const auto number = static_cast<float>(static_cast<int32_t>(value + 1));
  return static_cast<float>(std::bit_cast<int32_t>(number)) / (1 << 23) - 127;
}

struct Column {
  float down = 0;       // the mean step to two rows below
  float across = 0;     // the mean logarithm of the step from the last sample of this colour
  float down_bits = 0;  // the same, downwards
  float level = 0;
  // The share of rows that equal the row two below, ignoring the low bits of packed samples.
  float constant_share = 0;
  float onset = 0;  // in bits, how clearly the first row begins here
  bool junk = false;
  bool clipped = false;  // constant, at a code beyond which no varying column lies
};

// Statistics of each column over many rows. It spans two strides, so that one whole row lies within
// it wherever rows start.
class ColumnSurvey {
 public:
  ColumnSurvey(const Sampler& sampler, const SearchWindow& window, size_t group_column,
               size_t row_count)
      : sampler_(sampler),
        window_(window),
        period_(sampler.period()),
        origin_(window.from + window.stride + group_column -
                window.stride / 2 / sampler.group_bytes() * sampler.group_bytes()),
        stride_samples_(sampler.samples_in(window.stride)),
        columns_(sampler.samples_in(2 * window.stride)) {
    measure(row_count);
    mark_junk();
    mark_clipped();
    find_onsets();
  }

  // The likeliest reading, and a score to compare it with those of other phases.
  [[nodiscard]] std::pair<Columns, double> best(std::optional<uint64_t> length) const {
    std::optional<size_t> first;
    double best = 0;
    for (size_t x = 0; x + stride_samples_ <= columns_.size(); x += sampler_.group_samples()) {
      const bool is_from = start_at(x) == window_.from;
      const bool fills_input = length && *length % window_.stride == start_at(x) % window_.stride;
      const double score = edge_at(x) + columns_[x].onset + (is_from ? kLikelyStart : 0) +
                           (fills_input ? kLikelyStart : 0);
      if ((is_from || !window_.starts_a_row) && (!first || score > best)) {
        first = x;
        best = score;
      }
    }
    return {first ? columns_from(*first) : Columns{}, best};
  }

 private:
  [[nodiscard]] size_t start_at(size_t x) const {
    return window_.from + (origin_ + sampler_.bytes_of(x) - window_.from) % window_.stride;
  }

  [[nodiscard]] float log_of(unsigned step) const {
    return rough_log(step >> sampler_.bits_below());
  }

  void measure(size_t row_count) {
    const size_t count = columns_.size();
    std::vector<uint16_t> row(count);
    std::vector<uint16_t> below(count);
    std::vector<uint16_t> beside(count);
    const size_t range = window_.rows() - std::min<size_t>(window_.rows() - 1, 6);
    const size_t rows = std::min(row_count, range);
    const float share = 1 / static_cast<float>(rows);
    // In a packed row, the byte with a padding sample's low bits may belong to the picture.
    const unsigned ignored = sampler_.layout().coding() == Coding::packed ? 8 : 0;
    const unsigned unused = sampler_.bits_below();
    // One array and one loop for each figure, so that the compiler can vectorise them.
    std::vector<float> down(count);
    std::vector<float> across(count);
    std::vector<float> down_bits(count);
    std::vector<float> level(count);
    std::vector<float> constant_share(count);
    const auto add = [&](std::vector<float>& sums, const std::vector<uint16_t>& other, auto value) {
      for (size_t x = 0; x < count; x++)
        sums[x] += share * static_cast<float>(value(row[x], other[x]));
    };
    const auto step_bits = [unused](int a, int b) { return rough_log(std::abs(a - b) >> unused); };
    for (size_t i = 0; i < rows; i++) {
      const size_t offset = origin_ + i * range / rows * window_.stride;
      sampler_.read(offset, row);
      sampler_.read(offset + 2 * window_.stride, below);
      if (count >= 2 * period_) {
        std::copy_n(&row[period_], period_, beside.begin());
        std::copy_n(row.begin(), count - period_, &beside[period_]);
      }
      add(down, below, [](int a, int b) { return std::abs(a - b); });
      add(across, beside, step_bits);
      add(down_bits, below, step_bits);
      add(level, below, [](int a, int) { return a; });
      add(constant_share, below, [ignored](int a, int b) { return (a ^ b) >> ignored == 0; });
    }
    for (size_t x = 0; x < count; x++)
      columns_[x] = {down[x], across[x], down_bits[x], level[x], constant_share[x]};
  }

  void mark_junk() {
    float brightest = 0;
    for (const Column& column : columns_)
      brightest = std::max(brightest, column.level);
    const double junk_step = sampler_.junk_step(std::min(kColumnHeadroom * brightest, 65535.0));
    for (Column& column : columns_)
      column.junk = column.down > junk_step && column.constant_share < kJunkColumnShare;
  }

  void mark_clipped() {
    float darkest = 65535;
    float brightest = 0;
    for (size_t x = 0; x < columns_.size(); x++) {
      if (!columns_[x].junk && !is_constant(x)) {
        darkest = std::min(darkest, columns_[x].level);
        brightest = std::max(brightest, columns_[x].level);
      }
    }
    // The rest of a group that the row only begins is constant too, but not its next samples.
    const auto is_extreme = [&](size_t x) {
      return is_constant(x) && !is_zero(x) &&
             (columns_[x].level >= brightest || columns_[x].level <= darkest);
    };
    for (size_t x = 0; x < columns_.size(); x++)
      columns_[x].clipped =
          is_extreme(x) && ((x >= period_ && is_extreme(x - period_)) ||
                            (x + period_ < columns_.size() && is_extreme(x + period_)));
  }

  // Finds where the first row begins: the column from which samples resemble those two rows below.
  // Before it lies a header, or the start of the input, which counts as unrelated bytes.
  void find_onsets() {
    constexpr size_t kSide = 12;

    const size_t group = sampler_.group_bytes();
    std::vector<uint16_t> row(columns_.size());
    std::vector<uint16_t> below(columns_.size());
    for (size_t back = 0; back < 5 * window_.stride; back += window_.stride) {
      const size_t missing = back > origin_ ? (back - origin_ + group - 1) / group : 0;
      const size_t first = std::min(columns_.size(), missing * sampler_.group_samples());
      sampler_.read(origin_ + missing * group - back, std::span(row).subspan(first));
      sampler_.read(origin_ + missing * group - back + 2 * window_.stride,
                    std::span(below).subspan(first));
      std::vector<float> sums{0};
      for (size_t x = 0; x < columns_.size(); x++) {
        const float excess =
            log_of(std::abs(row[x] - below[x])) - log_of(static_cast<unsigned>(columns_[x].down));
        sums.push_back(sums.back() +
                       (x < first ? kUnrelatedBits : std::clamp(excess, 0.0F, kUnrelatedBits)));
      }
      for (size_t x = kSide; x + kSide <= columns_.size(); x++) {
        const float fall = (2 * sums[x] - sums[x - kSide] - sums[x + kSide]) / kSide;
        // In junk columns the steps are always large, so a fall there marks no first row.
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
    for (size_t i = x; i < x + std::min(stride_samples_, 2 * period_); i++) {
      if (is_padding(i))
        return std::min(0.0, break_at(x));
    }
    // A clipped band has two edges too, and nothing in them says which starts the row.
    if (x > 0 && columns_[x].clipped != columns_[x - 1].clipped && !is_padding(x - 1))
      return std::min(break_at(x), kLikelyStart);
    const bool follows_padding =
        (x > 0 && is_padding(x - 1)) || is_padding(x + stride_samples_ - 1);
    return break_at(x) + (x > 0 && is_padding(x - 1) ? 1 : 0) +
           (follows_padding && break_at(x) > kVisibleBreak ? 1 : 0);
  }

  [[nodiscard]] bool is_constant(size_t x) const {
    return columns_[x].constant_share > kConstantColumnShare;
  }
  [[nodiscard]] bool is_zero(size_t x) const {
    const bool is_compressed = sampler_.layout().coding() == Coding::compressed;
    return is_constant(x) && columns_[x].level < (sampler_.layout().is_words() ? 1 : 256) +
                                                     (is_compressed ? kPispOffset : 0);
  }

  [[nodiscard]] bool is_sudden(size_t x) const {
    const Column& before = columns_[x - period_];
    return is_constant(x) ? before.constant_share < kVaryingColumnShare &&
                                columns_[x].across > before.across + 1
                          : columns_[x].down > 2 * before.down;
  }

  // Padding is constant or junk. Flat or rough parts of a scene look the same, but the scene fades
  // into those, so only columns that are zero, or begin suddenly and are not clipped, are padding.
  [[nodiscard]] size_t end_of_picture(size_t first) const {
    const size_t last = first + stride_samples_;
    size_t end = last;
    while (end > first + 2 * period_ && (columns_[end - 1].junk || is_constant(end - 1)))
      end--;
    // A black last column still has noise in its low bits, and completes a pair.
    if (end < last && (end - first) % 2 != 0 && sampler_.layout().coding() == Coding::packed &&
        is_zero(end) && columns_[end].level > 0)
      return end + 1;
    // A sample that shares a byte with the last true one is only partly junk.
    if (end > first + 2 * period_ && sampler_.layout().coding() == Coding::packed && period_ == 2 &&
        columns_[end - 1].across > columns_[end - 1 - period_].across + 1 && (end - first) % 2 != 0)
      return end - 1;
    while (end < last && !is_zero(end) && (columns_[end].clipped || !is_sudden(end)))
      end++;
    // One rough column at the edge is more often the sensor's than padding.
    if (end + 1 == last && stride_samples_ % 2 == 0 && !is_zero(end))
      return last;
    return end;
  }

  // end_of_picture() prefers an even width where a rough sample leaves a choice.
  [[nodiscard]] size_t odd_reading(size_t first, size_t end) const {
    const size_t samples = end - first;
    if (sampler_.layout().coding() != Coding::packed || period_ != 2 || samples % 2 != 0)
      return 0;
    if (samples < stride_samples_ && !columns_[end].junk)
      return is_constant(end) ? 0 : samples + 1;
    // The last sample may be made of junk, and of the zeros that fill the row's last byte.
    const bool is_padded = sampler_.bytes_of(samples) < window_.stride;
    const bool is_rough = columns_[end - 1].across > columns_[end - 1 - period_].across + 1;
    return (is_padded && is_rough) || (columns_[end - 1].junk && !columns_[end - 2].junk)
               ? samples - 1
               : 0;
  }

  [[nodiscard]] Columns columns_from(size_t first) const {
    if (stride_samples_ <= 2 * period_)
      return {};
    const size_t end = end_of_picture(first);
    Columns found{.start = start_at(first), .samples = end - first};
    found.has_edges = found.samples < stride_samples_ || break_at(first) > kVisibleBreak;
    found.has_junk = found.samples < stride_samples_ && columns_[end].junk;
    found.samples_if_odd = odd_reading(first, end);
    found.samples_before_junk = found.samples;
    while (found.samples_before_junk < stride_samples_ &&
           !columns_[first + found.samples_before_junk].junk)
      found.samples_before_junk++;
    size_t band = end;
    while (band > first + 2 * period_ && columns_[band - 1].clipped)
      band--;
    // Padding repeats one byte, and the top code of 10 to 14 bits in a word does not.
    const auto code = static_cast<unsigned>(std::lround(columns_[end - 1].level));
    if (band < end && end == first + stride_samples_ && is_sudden(band) &&
        (!sampler_.layout().is_words() || code >> 8 == (code & 0xff)))
      found.samples_before_clipping = band - first;
    const double share = 1 / static_cast<double>(found.samples);
    for (size_t x = first + period_; x < end; x++) {
      const bool is_uneven = std::abs(columns_[x].down_bits - columns_[x - period_].down_bits) > 1;
      found.outlier_share += is_uneven || columns_[x].junk ? share : 0;
      found.anisotropy += share * (columns_[x].across - columns_[x].down_bits);
    }
    return found;
  }

  const Sampler& sampler_;
  const SearchWindow& window_;
  size_t period_;
  size_t origin_;
  size_t stride_samples_;  // samples in a stride
  std::vector<Column> columns_;
};

}  // namespace

Columns find_columns(const Sampler& sampler, const SearchWindow& window, size_t row_count,
                     std::optional<uint64_t> length) {
  if (window.rows() < 4)
    return {};
  std::optional<std::pair<Columns, double>> best;
  for (const PhaseFit& phase : fit_phases(sampler, window, kRowsForPhase)) {
    const auto reading = ColumnSurvey(sampler, window, phase.column, row_count).best(length);
    if (!best || reading.second > best->second)
      best = reading;
  }
  return best.value().first;
}

}  // namespace bayerpacked::raw
