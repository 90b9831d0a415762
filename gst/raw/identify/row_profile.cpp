// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/row_profile.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "raw/identify/lags.h"
#include "raw/identify/thresholds.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kPartSamples = 48;
constexpr size_t kShortestPeriod = 8;
constexpr size_t kMostRegisterRows = 32;

double mean_step(Samples first, Samples second) {
  unsigned sum = 0;
  for (size_t i = 0; i < first.size(); i++)
    sum += std::abs(first[i] - second[i]);
  return static_cast<double>(sum) / static_cast<double>(first.size());
}

}  // namespace

bool is_filler(Bytes row) {
  if (row[0] != 0xff && repeats_a_byte(row))
    return true;
  size_t others = 0;
  const size_t part = row.size() / 7 + 1;
  for (size_t at = 0; at < row.size() && others <= row.size() / 8; at += part) {
    const Bytes some = row.subspan(at, std::min(part, row.size() - at));
    others += std::accumulate(some.begin(), some.end(), 0U,
                              [](unsigned sum, uint8_t byte) { return sum + (byte != 0 ? 1 : 0); });
  }
  return others <= row.size() / 8;
}

bool is_text(Bytes bytes) {
  size_t steps = 0;
  size_t spaces = 0;
  for (size_t at = 0; at < bytes.size(); at++) {
    const bool is_space = bytes[at] == ' ' || (bytes[at] >= '\t' && bytes[at] <= '\r');
    if (!is_space && (bytes[at] < ' ' || bytes[at] > '~'))
      return false;
    spaces += is_space ? 1 : 0;
    steps += at >= 2 ? std::abs(bytes[at] - bytes[at - 2]) : 0;
  }
  return spaces > bytes.size() / 100 && steps > kLeastStepInText * bytes.size();
}

RowProfile::RowProfile(const Sampler& sampler, const RowWindow& window, size_t rows) {
  const size_t row_bytes = sampler.bytes_of(window.samples);
  const size_t size = sampler.bytes().size();
  const size_t period = sampler.period();
  if (window.start + row_bytes > size || window.samples <= period)
    return;
  rows_.resize(std::min(rows, (size - window.start - row_bytes) / window.stride + 1));
  const size_t count = std::min(kPartSamples, window.samples);
  std::array<std::vector<uint16_t>, 3> recent;
  recent.fill(std::vector<uint16_t>(kParts * count));
  for (size_t y = 0; y < rows_.size(); y++) {
    const size_t offset = window.start + y * window.stride;
    Row& row = rows_[y];
    row.blank = is_filler(sampler.bytes().subspan(offset, row_bytes)) ||
                is_text(sampler.bytes().subspan(offset, row_bytes));
    for (size_t part = 0; part < kParts; part++) {
      const size_t groups =
          (window.samples - count) * part / (kParts - 1) / sampler.group_samples();
      const std::span samples = std::span(recent.at(y % 3)).subspan(part * count, count);
      sampler.read(offset + groups * sampler.group_bytes(), samples);
      const double across = mean_step(samples.first(count - period), samples.subspan(period));
      row.across += across / kParts;
      row.flat[part] =
          across == 0 || repeats_a_byte(sampler.bytes().subspan(
                             offset + groups * sampler.group_bytes(), sampler.bytes_of(count)));
      if (y >= 2) {
        const double down =
            mean_step(samples, Samples(recent.at((y - 2) % 3)).subspan(part * count, count));
        rows_[y - 2].downs.at(part) = static_cast<float>(down);
        rows_[y - 2].down += down / kParts;
      }
      row.means.at(part) = std::accumulate(samples.begin(), samples.end(), 0U) / count;
      row.level += static_cast<double>(row.means.at(part)) / kParts;
    }
    if (y >= 1)
      row.from_above = mean_step(recent.at(y % 3), recent.at((y - 1) % 3));
    if (y >= 2)
      rows_[y - 2].down_bits = sampler.bits_between(recent.at(y % 3), recent.at((y - 2) % 3));
  }
  mark_junk(sampler);
  mark_registers();
}

// Whether row `y` has nothing to do with the picture in the row two away, all along its length.
bool RowProfile::is_foreign(size_t y, size_t neighbour) const {
  const Row& between = rows_[std::min(y, neighbour)];
  const Row& within = rows_[neighbour > y ? neighbour : neighbour - 2];
  size_t parts = 0;
  for (size_t part = 0; part < kParts; part++) {
    const bool is_filled = rows_[y].flat[part] && !rows_[neighbour].flat[part];
    parts +=
        is_filled || between.downs.at(part) > kRegisterContrast * within.downs.at(part) ? 1 : 0;
  }
  return is_picture(neighbour) && !rows_[neighbour].flat[kParts - 1] && parts + 1 >= kParts;
}

// A sensor's embedded data is a few rows above or below the picture, each some values and then a
// filler. Rows that end at the picture's brightest level are clipped sky.
void RowProfile::mark_registers() {
  unsigned brightest = 0;
  for (const Row& row : rows_) {
    if (!row.junk && !row.flat[kParts - 1])
      brightest =
          std::max<unsigned>(brightest, *std::max_element(row.means.begin(), row.means.end()));
  }
  const auto ends_in_filler = [&](size_t y) {
    return rows_[y].flat[kParts - 1] && rows_[y].means.back() < brightest;
  };
  for (size_t first = 0, end = 0; first < rows(); first = end + 1) {
    for (end = first; end < rows() && (ends_in_filler(end) || !is_picture(end));)
      end++;
    const auto count = static_cast<size_t>(std::count_if(
        rows_.begin() + static_cast<ptrdiff_t>(first), rows_.begin() + static_cast<ptrdiff_t>(end),
        [](const Row& row) { return !row.blank && !row.junk && !row.flat.all(); }));
    if (count == 0 || count > kMostRegisterRows || (first < 4 && end + 4 > rows()) ||
        (first > 0 && (first < 4 || !is_foreign(first, first - 2))) ||
        (end + 4 <= rows() && !is_foreign(end - 1, end + 1)))
      continue;
    for (Row& row : std::span(rows_).subspan(first, end - first)) {
      row.registers = !row.junk;
      row.junk = true;
    }
  }
}

void RowProfile::mark_junk(const Sampler& sampler) {
  std::vector<double> steps;
  double brightest = 0;
  for (const Row& row : rows_) {
    if (row.blank)
      continue;
    steps.push_back(row.across);
    brightest = std::max<double>(brightest, *std::max_element(row.means.begin(), row.means.end()));
  }
  std::sort(steps.begin(), steps.end());
  const double smooth = steps.empty() ? 0 : steps[std::min<size_t>(steps.size() / 4, 64)];
  const double junk_step = kJunkRowFactor * sampler.junk_step(brightest);
  const auto roughness = [&](size_t y) {
    const double above = y >= 2 ? rows_[y - 2].down : rows_[y].down;
    return std::min({rows_[y].across, above, y > 0 ? rows_[y].from_above : above,
                     y + 2 < rows() ? rows_[y].down : above});
  };
  for (size_t y = 0; y < rows(); y++) {
    // A scene gets rough gradually, whereas junk begins from one row to the next.
    const bool may_be_junk =
        y < 2 || !is_picture(y - 1) || rows_[y].across > kJunkRowContrast * rows_[y - 2].across;
    rows_[y].junk = may_be_junk && roughness(y) > std::max(kJunkRowContrast * smooth, junk_step);
  }
  // Text and tables in a header are less rough than noise. They count as junk if the roughness
  // stops abruptly where they end.
  size_t header = 0;
  while (header < rows() &&
         (!is_picture(header) ||
          roughness(header) > std::max(kHeaderContrast * smooth, junk_step / kHeaderStepDivisor)))
    header++;
  for (size_t y = 0; y < header && header + 1 < rows() &&
                     rows_[header - 1].across > kHeaderContrast * rows_[header + 1].across;
       y++)
    rows_[y].junk = true;
}

size_t RowProfile::next(size_t y, bool picture) const {
  while (y < rows() && is_picture(y) != picture)
    y++;
  return std::min(y, rows());
}

double RowProfile::break_at(size_t y) const {
  if (y < 4 || y + 4 > rows())
    return 0;
  const auto pair = [&](size_t first) {
    return (rows_[first].down_bits + rows_[first + 1].down_bits) / 2;
  };
  return pair(y - 2) - (pair(y - 4) + pair(y)) / 2;
}

std::vector<size_t> RowProfile::breaks(size_t from, size_t to, size_t count) const {
  std::vector<size_t> found;
  for (size_t y = std::max<size_t>(from, 1); y < to; y++) {
    if (break_at(y) > std::max({0.0, break_at(y - 1), break_at(y + 1)}))
      found.push_back(y);
  }
  std::stable_sort(found.begin(), found.end(),
                   [&](size_t a, size_t b) { return break_at(a) > break_at(b); });
  found.resize(std::min(count, found.size()));
  return found;
}

std::vector<size_t> RowProfile::periods() const {
  constexpr size_t kComparedRows = 128;
  std::vector<uint32_t> costs(rows() * 2 / 3);
  for (size_t lag = 1; lag < costs.size(); lag++) {
    for (size_t i = 0; i < kComparedRows; i++) {
      const size_t y = i * (rows() - costs.size()) / kComparedRows;
      for (size_t part = 0; part < kParts; part++)
        costs[lag] += std::abs(rows_[y].means[part] - rows_[y + lag].means[part]);
    }
  }
  return deepest_minima(costs, kShortestPeriod, 4);
}

}  // namespace bayerpacked::raw
