// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/survey.h"

#include <cmath>
#include <numeric>

#include "raw/control/noise_meter.h"
#include "raw/error.h"

namespace bayerpacked::raw {
namespace {

// The rows that a pixel's neighbours lie in, and the pixels that each has beyond its sides.
constexpr size_t kRows = 5;
constexpr size_t kMargin = 2;
// Equal codes in a row would wait for each other's count, so each colour has two tables. They are
// a little longer than needed, which puts them in different sets of the cache.
constexpr size_t kTables = 8;
constexpr size_t kTableGap = 48;
// An outlier is beyond its neighbours by their range and this many deviations of the noise.
constexpr double kOutlierDeviations = 4;
// Focus takes no more than this share of the steps for noise, since fine texture looks the same.
constexpr double kMostNoiseShare = 0.9;

// The nearest line of the same colour, on the other side at the frame's edge.
size_t like_line(size_t line, bool before, size_t size) {
  const bool has_before = line >= 2;
  const bool has_after = line + 2 < size;
  if (has_before && (before || !has_after))
    return line - 2;
  return has_after ? line + 2 : line;
}

// From second differences, in which an even slope of the light is lost.
double noise_between(const std::vector<double>& means) {
  double squares = 0;
  for (size_t i = 2; i < means.size(); i++)
    squares += std::pow(means[i - 1] - (means[i - 2] + means[i]) / 2, 2) / 1.5;
  return means.size() > 2 ? std::sqrt(squares / static_cast<double>(means.size() - 2)) : 0;
}

double total_of(const std::vector<float>& values, size_t first = 0, size_t step = 1) {
  double total = 0;
  for (size_t i = first; i < values.size(); i += step)
    total += values[i];
  return total;
}

struct Moments {
  explicit Moments(size_t count) : sums(count), squares(count) {}

  ColumnMoments columns() { return {sums.data(), squares.data()}; }
  [[nodiscard]] double variance(double count, size_t first = 0, size_t step = 1) const {
    return std::max(
        total_of(squares, first, step) / count - std::pow(total_of(sums, first, step) / count, 2),
        0.0);
  }

  std::vector<float> sums;
  std::vector<float> squares;
};

size_t lines_of_parity(size_t size, size_t parity) { return (size + 1 - parity) / 2; }

}  // namespace

struct Surveyor::Sums {
  explicit Sums(const Frame& frame)
      : rows(frame.height),
        columns{std::vector<uint32_t>(frame.width), std::vector<uint32_t>(frame.width)},
        changes{Moments(frame.width), Moments(frame.width)},
        cells{std::vector<float>(frame.width / 2), std::vector<float>(frame.width / 2)},
        cell_moments(frame.width / 2),
        steps(frame.width / 2) {}

  // The root of the mean squared step between cells, over what it would be if they were shuffled.
  [[nodiscard]] double focus() const {
    const size_t across = steps.size();
    const size_t down = rows.size() / 2;
    if (across < 2 || down < 2)
      return 0;
    const double variance = cell_moments.variance(static_cast<double>(across * down));
    const double fine = total_of(steps) / static_cast<double>(4 * (across - 1) * (down - 1));
    const double of_noise = std::min(4 * noise * noise, kMostNoiseShare * std::min(fine, variance));
    return variance > 0 ? std::sqrt((fine - of_noise) / (variance - of_noise)) : 0;
  }

  // Rough, and known beforehand.
  double level = 0;
  double noise = 0;

  std::vector<ParitySums> rows;
  // These three are by the row's parity, and `cells` by that of the row of cells.
  std::array<std::vector<uint32_t>, 2> columns;
  std::array<Moments, 2> changes;
  std::array<std::vector<float>, 2> cells;
  Moments cell_moments;
  std::vector<float> steps;
  std::array<uint64_t, 4> outliers{};
};

Surveyor::Surveyor(const Frame& frame, const Crop& crop, unsigned junk_bits, unsigned depth)
    : sampler_(frame, crop, junk_bits),
      survey_{{sampler_.format(), sampler_.width(), sampler_.height()},
              std::min(depth, frame.format.layout->depth)},
      rows_(kRows * (sampler_.width() + 2 * kMargin)),
      last_(sampler_.width() * sampler_.height()) {
  if (!frame.format.is_mono() && sampler_.is_empty()) {
    throw Error("A Bayer region of ", sampler_.width(), "x", sampler_.height(),
                " lacks a colour: it takes at least 2x2 pixels");
  }
  survey_.colours.resize(frame.format.is_mono() ? 1 : 4);
}

size_t Surveyor::colour_of(size_t site) const {
  return survey_.colours.size() == 1 ? 0 : site ^ red_site(survey_.frame.format.order);
}

uint16_t* Surveyor::row(size_t y) {
  return &rows_[y % kRows * (sampler_.width() + 2 * kMargin) + kMargin];
}

unsigned Surveyor::read_row(const Source& source, size_t y) {
  const size_t width = sampler_.width();
  uint16_t* codes = row(y);
  const unsigned bits =
      kernels_.to_codes(sampler_.read_row(source, y, 0), width, 16 - survey_.depth, codes);
  for (size_t x = 0; x < std::min(kMargin, width); x++) {
    (codes - kMargin)[x] = codes[like_line(x, true, width)];
    codes[width - 1 - x + kMargin] = codes[like_line(width - 1 - x, false, width)];
  }
  return bits;
}

// Counting leaves memory idle, so meanwhile it asks for what is needed next.
void Surveyor::count_codes(size_t y, Bytes next_input) {
  constexpr size_t kRun = 32;
  const uint16_t* codes = row(y);
  const size_t pitch = counts_.size() / kTables;
  uint32_t* first = &counts_[y % 2 * 4 * pitch];
  const std::array tables{first, first + pitch, first + 2 * pitch, first + 3 * pitch};
  const size_t width = sampler_.width();
  size_t x = 0;
  for (; x + kRun <= width; x += kRun) {
    __builtin_prefetch(&last_[y * width + x], 1);
    if (2 * x < next_input.size())
      __builtin_prefetch(&next_input[2 * x]);
#pragma GCC unroll 32
    for (size_t i = 0; i < kRun; i++)
      tables[i % 4][codes[x + i]]++;
  }
  for (; x < width; x++)
    tables[x % 4][codes[x]]++;
}

void Surveyor::sum_cells(size_t y, Sums& sums) {
  const float* above = y > 1 ? sums.cells[(y / 2 + 1) % 2].data() : nullptr;
  kernels_.sum_cells({row(y - 1), row(y)}, sums.steps.size(), static_cast<float>(4 * sums.level),
                     above, sums.cells[y / 2 % 2].data(), sums.cell_moments.columns(),
                     sums.steps.data());
}

void Surveyor::count_outliers(size_t y, Sums& sums) {
  const size_t height = sampler_.height();
  const auto margin =
      static_cast<uint16_t>(std::clamp<double>(kOutlierDeviations * sums.noise, 2, UINT16_MAX));
  const ParitySums found = kernels_.count_outliers(
      {row(like_line(y, true, height)), row(y), row(like_line(y, false, height))}, sampler_.width(),
      margin);
  for (size_t x = 0; x < 2; x++)
    sums.outliers[y % 2 * 2 + x] += found[x];
}

// False if the samples have more bits than they were counted at.
bool Surveyor::take_sums(const Source& source, Sums& sums) {
  const size_t width = sampler_.width();
  const size_t height = sampler_.height();
  const unsigned code = 65536 >> survey_.depth;
  if (!sampler_.is_empty()) {
    const Statistics& statistics = sampler_.sample(source);
    const double level = statistics.level_percentile(0.5);
    const double darkest = std::min(statistics.level_percentile(0.002), UINT16_MAX - 1U);
    const std::optional<MeasuredNoise> noise =
        measure_noise(sampler_, source, {.black_levels = same_for_all(darkest)});
    sums.level = level / code;
    sums.noise =
        noise ? std::sqrt(noise->model.variance_at(std::max(level - darkest, 0.0))) / code : 0;
  }
  counts_.assign(kTables * ((1 << survey_.depth) + kTableGap), 0);
  unsigned bits = 0;
  for (size_t y = 0; y < height + kMargin; y++) {
    if (y < height) {
      bits |= read_row(source, y);
      count_codes(y, y + 1 < height ? sampler_.bytes_of_row(source, y + 1) : Bytes());
      sums.rows[y] = kernels_.sum(row(y), width, sums.columns[y % 2].data());
      kernels_.compare(row(y), width, &last_[y * width], sums.changes[y % 2].columns());
      if (y % 2 == 1)
        sum_cells(y, sums);
    }
    if (y >= kMargin)
      count_outliers(y - kMargin, sums);
  }
  return bits % code == 0;
}

void Surveyor::find_levels(std::optional<unsigned> white) {
  const unsigned codes = 1 << survey_.depth;
  for (ColourSurvey& colour : survey_.colours) {
    colour = {std::move(colour.counts)};
    colour.counts.assign(codes, 0);
  }
  for (size_t table = 0; table < kTables; table++) {
    std::vector<uint64_t>& counts = survey_.colours[colour_of(table / 4 * 2 + table % 2)].counts;
    std::transform(counts.begin(), counts.end(), &counts_[table * (codes + kTableGap)],
                   counts.begin(), std::plus());
  }
  const unsigned clipped_from = white.value_or(UINT16_MAX) >> (16 - survey_.depth);
  survey_.stuck_low = survey_.stuck_high = codes - 1;
  for (ColourSurvey& colour : survey_.colours) {
    uint64_t count = 0;
    uint64_t sum = 0;
    for (unsigned code = 0; code < codes; code++) {
      if (colour.counts[code] == 0)
        continue;
      colour.min = count == 0 ? code : colour.min;
      colour.max = code;
      colour.clipped += code >= clipped_from ? colour.counts[code] : 0;
      count += colour.counts[code];
      sum += colour.counts[code] * code;
      survey_.stuck_low &= ~code;
      survey_.stuck_high &= code;
    }
    colour.mean = static_cast<double>(sum) / static_cast<double>(count);
    double squares = 0;
    for (unsigned code = colour.min; code <= colour.max; code++)
      squares +=
          static_cast<double>(colour.counts[code]) * (code - colour.mean) * (code - colour.mean);
    colour.deviation = std::sqrt(squares / static_cast<double>(count));
  }
}

// Mono has the mean variance of its four sites.
void Surveyor::find_noise(const Sums& sums) {
  const size_t width = sampler_.width();
  const size_t height = sampler_.height();
  const double sites =
      survey_.colours.size() == 1 ? std::min<double>(width, 2) * std::min<double>(height, 2) : 1;
  const auto add = [sites](double& noise, double more) {
    noise = std::hypot(noise, more / std::sqrt(sites));
  };
  for (size_t site = 0; site < 4; site++) {
    const auto across = static_cast<double>(lines_of_parity(width, site % 2));
    const auto down = static_cast<double>(lines_of_parity(height, site / 2));
    if (across * down == 0)
      continue;
    ColourSurvey& colour = survey_.colours[colour_of(site)];
    std::vector<double> means;
    for (size_t y = site / 2; y < height; y += 2)
      means.push_back(sums.rows[y][site % 2] / across);
    add(colour.row_noise, noise_between(means));
    means.clear();
    for (size_t x = site % 2; x < width; x += 2)
      means.push_back(sums.columns[site / 2][x] / down);
    add(colour.column_noise, noise_between(means));
    colour.outliers += sums.outliers[site];
    if (has_last_) {
      double noise = colour.temporal_noise.value_or(0);
      add(noise, std::sqrt(sums.changes[site / 2].variance(across * down, site % 2, 2) / 2));
      colour.temporal_noise = noise;
    }
  }
}

const Survey& Surveyor::survey(const Source& source, std::optional<unsigned> white) {
  Sums sums(survey_.frame);
  if (!take_sums(source, sums)) {
    survey_.depth = survey_.frame.format.layout->depth;
    has_last_ = false;
    sums = Sums(survey_.frame);
    take_sums(source, sums);
  }
  find_levels(white);
  find_noise(sums);
  survey_.focus = sums.focus();
  survey_.row_means.clear();
  for (const auto [even, odd] : sums.rows)
    survey_.row_means.push_back((static_cast<double>(even) + odd) /
                                static_cast<double>(sampler_.width()));
  survey_.column_means.clear();
  for (size_t x = 0; x < sampler_.width(); x++)
    survey_.column_means.push_back((static_cast<double>(sums.columns[0][x]) + sums.columns[1][x]) /
                                   static_cast<double>(sampler_.height()));
  has_last_ = true;
  return survey_;
}

void Surveyor::remember(const Source& source) {
  for (size_t y = 0; y < sampler_.height(); y++)
    kernels_.to_codes(sampler_.read_row(source, y, 0), sampler_.width(), 16 - survey_.depth,
                      &last_[y * sampler_.width()]);
  has_last_ = true;
}

}  // namespace bayerpacked::raw
