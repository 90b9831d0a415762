// SPDX-License-Identifier: LGPL-2.1-or-later
// Small patches all over the frame are filtered for fine diagonal detail, of which scenes have the
// least. Texture can only add to that, so the model is the line that the quietest patches lie on.
#include "raw/control/noise_meter.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "raw/packing/scalar_words.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kPatchesPerSide = 24;
constexpr size_t kPatchWidth = 24;
constexpr size_t kPatchHeight = 8;

// The filter is 1, -2, 0, 2, -1 both ways. It passes two thirds of the highest frequency, but not
// the highest itself, where a mosaic carries its colour.
constexpr size_t kFilterSide = 5;
constexpr float kFilterGain = 10;

float filtered(const float* first, size_t step) {
  return first[0] - first[4 * step] + 2 * (first[3 * step] - first[step]);
}

using Patch = std::array<uint16_t, kPatchWidth * kPatchHeight>;

struct Reading {
  float level;
  float variance;
};

struct Readings {
  [[nodiscard]] std::span<Reading> taken() { return std::span(all).first(count); }

  // Then what its other patches hold is detail. But one flat colour beside grain is a border, a
  // privacy mask, or a sensor that clips below its white level.
  [[nodiscard]] bool are_of_a_drawing() const {
    const bool is_masked = darkest_noiseless == brightest_noiseless && grainy > count / 2;
    return noiseless > count / 3 && !is_masked;
  }

  std::array<Reading, kPatchesPerSide * kPatchesPerSide> all;
  size_t count = 0;
  size_t grainy = 0;     // of those taken, the ones in which most samples differ from the next
  size_t noiseless = 0;  // lit patches, that is
  uint16_t darkest_noiseless = UINT16_MAX;
  uint16_t brightest_noiseless = 0;
};

size_t site_of(size_t i) { return i / kPatchWidth % 2 * 2 + i % 2; }

// Each colour is divided by its mean, so that texture of one hue has no mosaic pattern in it.
Reading reading_of(const Patch& patch, const std::array<float, 4>& black) {
  std::array<float, 4> levels{};
  for (size_t i = 0; i < patch.size(); i++)
    levels[site_of(i)] += patch[i];
  for (size_t site = 0; site < 4; site++)
    levels[site] = std::max(levels[site] * 4 / patch.size() - black[site], 0.0F);
  // It keeps a dark colour's noise from being all that is seen.
  const float floor = 256 + 0.1F * std::ranges::max(levels);
  std::array<float, 4> scales{};
  float weights = 0;
  float level = 0;
  for (size_t site = 0; site < 4; site++) {
    scales[site] = 1 / (levels[site] + floor);
    weights += scales[site] * scales[site];
    level += scales[site] * scales[site] * levels[site];
  }
  std::array<float, kPatchWidth * kPatchHeight> values;
  for (size_t i = 0; i < values.size(); i++)
    values[i] = (patch[i] - black[site_of(i)]) * scales[site_of(i)];
  constexpr size_t kRows = kPatchHeight - kFilterSide + 1;
  std::array<float, kPatchWidth * kRows> down;
  for (size_t i = 0; i < down.size(); i++)
    down[i] = filtered(&values[i], kPatchWidth);
  std::array<float, kPatchWidth - kFilterSide + 1> sizes{};
  for (size_t y = 0; y < kRows; y++) {
    for (size_t x = 0; x < sizes.size(); x++)
      sizes[x] += std::abs(filtered(&down[y * kPatchWidth + x], 1));
  }
  const float mean =
      std::accumulate(sizes.begin(), sizes.end(), 0.0F) / (sizes.size() * kRows * kFilterGain);
  // Gaussian noise has this variance for its mean size.
  const float variance = mean * mean * std::numbers::pi_v<float> / 2 / (weights / 4);
  return {level / weights, std::max(variance, 1.0F / 12)};
}

// Both across and down, since a drawn line or ramp repeats itself in one of them.
bool is_grainy(const Patch& patch) {
  constexpr size_t kDown = 2 * kPatchWidth;
  unsigned changes = 0;
  for (size_t i = 0; i < patch.size() - kDown; i++)
    changes += static_cast<unsigned>(patch[i] != patch[i + 2]) &
               static_cast<unsigned>(patch[i] != patch[i + kDown]);
  return changes > (patch.size() - kDown) / 2;
}

void take_reading(const Patch& patch, const FrameParams& params, Format format,
                  Readings& readings) {
  std::array<float, 4> black{};
  for (size_t site = 0; site < 4; site++)
    black[site] = static_cast<float>(params.black_at(format.order, site));
  const auto [least, most] = std::ranges::minmax(patch);
  // Clipping hides noise, and zeros far below black are rows beside the picture.
  if (most >= params.clipped_from() || (least == 0 && params.black_level() > kUsualBlack / 2) ||
      most == 0)
    return;
  bool is_constant = true;
  for (size_t i = 0; is_constant && i < patch.size(); i++)
    is_constant = patch[i] == patch[i / kPatchWidth % 2 * kPatchWidth + i % 2];
  if (!is_constant) {
    readings.all[readings.count++] = reading_of(patch, black);
    readings.grainy += is_grainy(patch) ? 1 : 0;
  } else if (most > params.black_level()) {
    readings.noiseless++;
    readings.darkest_noiseless = std::min(readings.darkest_noiseless, most);
    readings.brightest_noiseless = std::max(readings.brightest_noiseless, most);
  }
}

size_t start_of_patch(size_t index, size_t count, size_t room) {
  return room * (2 * index + 1) / (2 * count) / 2 * 2;
}

void read_patches(StatisticsSampler& sampler, const Source& source, const FrameParams& params,
                  Readings& readings) {
  const size_t columns = std::min(sampler.width() / kPatchWidth, kPatchesPerSide);
  const size_t rows = std::min(sampler.height() / kPatchHeight, kPatchesPerSide);
  std::array<Patch, kPatchesPerSide> patches;
  for (size_t row = 0; row < rows; row++) {
    const size_t top = start_of_patch(row, rows, sampler.height() - kPatchHeight);
    for (size_t y = 0; y < kPatchHeight; y++) {
      const uint16_t* samples = sampler.read_row(source, top + y, 0);
      for (size_t column = 0; column < columns; column++) {
        const uint16_t* first =
            samples + start_of_patch(column, columns, sampler.width() - kPatchWidth);
        for (size_t x = 0; x < kPatchWidth; x++)
          patches[column][y * kPatchWidth + x] =
              load_little(reinterpret_cast<const uint8_t*>(first + x));
      }
    }
    for (size_t column = 0; column < columns; column++) {
      sampler.to_light(patches[column]);
      take_reading(patches[column], params, sampler.format(), readings);
    }
  }
}

// The natural logarithm of a flat patch's variance stays this close to its mean, as a rule.
constexpr float kScatter = 0.35F;
// A patch well below the line counts this much against it.
constexpr int kPenalty = 4;
// The levels at which shot noise may equal read noise. Where the frame cannot tell, the first wins.
constexpr std::array<float, 9> kCrossings{256, 128, 512, 64, 1024, 32, 2048, 8192, 65536};

struct Fit {
  ptrdiff_t score = PTRDIFF_MIN;
  NoiseModel model{};
};

Fit fit_with(float crossing, std::span<const Reading> readings) {
  std::array<float, kPatchesPerSide * kPatchesPerSide> room;
  const std::span logs = std::span(room).first(readings.size());
  std::ranges::transform(readings, logs.begin(), [crossing](Reading reading) {
    return std::log(reading.variance / (reading.level + crossing));
  });
  std::ranges::sort(logs);
  Fit best;
  auto below = logs.begin();
  auto first = logs.begin();
  auto last = logs.begin();
  std::span<float> agreeing;
  for (const float centre : logs.first((logs.size() + 1) / 2)) {
    const auto advance = [&](auto& from, float to) {
      from = std::find_if(from, logs.end(), [to](float value) { return value >= to; });
    };
    advance(below, centre - 2 * kScatter);
    advance(first, centre - kScatter);
    advance(last, centre + kScatter);
    if (const ptrdiff_t score = last - first - kPenalty * (below - logs.begin());
        score > best.score) {
      best.score = score;
      agreeing = {first, last};
    }
  }
  const double slope = std::exp(std::accumulate(agreeing.begin(), agreeing.end(), 0.0) /
                                static_cast<double>(agreeing.size()));
  best.model = {slope * crossing, slope};
  return best;
}

}  // namespace

std::optional<MeasuredNoise> measure_noise(StatisticsSampler& sampler, const Source& source,
                                           const FrameParams& params) {
  Readings readings;
  read_patches(sampler, source, params, readings);
  if (readings.are_of_a_drawing())
    return MeasuredNoise{{}, {0, params.white_level - params.black_level()}};
  if (readings.count == 0)
    return std::nullopt;
  const std::span taken = readings.taken();
  Fit best;
  for (const float crossing : kCrossings) {
    const Fit fit = fit_with(crossing, taken);
    if (fit.score - static_cast<ptrdiff_t>(taken.size() / 100) > best.score ||
        crossing == kCrossings[0])
      best = fit;
  }
  std::ranges::sort(taken, {}, &Reading::level);
  return MeasuredNoise{best.model,
                       {taken[taken.size() / 8].level, taken[taken.size() * 7 / 8].level}};
}

}  // namespace bayerpacked::raw
