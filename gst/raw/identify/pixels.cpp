// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/pixels.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <numbers>
#include <numeric>

#include "raw/identify/stride.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kTileSide = 16;
constexpr size_t kTiles = 400;

// Means of a tile's pixels by their row and column modulo 4. The window fades, so that a slope or
// an edge adds little to their differences.
using TileMeans = std::array<std::array<double, 4>, 4>;

TileMeans tile_means(const Sampler& sampler, const Strip& strip, size_t x, size_t y, size_t side,
                     bool green_first) {
  std::array<double, kTileSide> window{};
  for (size_t i = 0; i < side; i++)
    window.at(i) = std::pow(
        std::sin(std::numbers::pi * (static_cast<double>(i) + 0.5) / static_cast<double>(side)), 4);
  const size_t period = sampler.period();
  std::array<uint16_t, kTileSide / 2 * 3> samples{};
  TileMeans means{};
  for (size_t row = 0; row < side; row++) {
    sampler.read(strip.start + (y + row) * strip.stride +
                     x / sampler.group_samples() * sampler.group_bytes(),
                 samples);
    // Full-G's extra green follows the red or blue.
    const size_t second = period == 3 && green_first == (row % 2 == 1) ? 2 : 1;
    for (size_t i = 0; i < side; i++)
      means.at(row % 4).at(i % 4) +=
          window.at(row) * window.at(i) * samples.at(i / 2 * period + i % 2 * second);
  }
  return means;
}

// Sums over tiles of the square roots of differences, so that no few tiles decide.
struct Contrasts {
  double within_green = 0;
  double within_other = 0;  // red from blue
  double green_from_other = 0;
  double texture = 0;  // between pixels of one colour, for comparison
  double green_excess = 0;
};

Contrasts contrasts_of(const Sampler& sampler, const Strip& strip, size_t height,
                       bool green_first) {
  const size_t side = std::min({kTileSide, height, strip.samples * 2 / sampler.period()}) / 4 * 4;
  const size_t step = std::max<size_t>(1, std::lcm(sampler.group_samples(), sampler.period()));
  Contrasts sums;
  for (size_t tile = 0; side != 0 && tile < kTiles; tile++) {
    const size_t x = scattered(tile, strip.samples - side * sampler.period() / 2) / step * step;
    const TileMeans means =
        tile_means(sampler, strip, x, (height - side) * tile / kTiles / 2 * 2, side, green_first);
    const auto colour = [&](size_t row, size_t column) {
      return means.at(row).at(column) + means.at(row).at(column + 2) +
             means.at(row + 2).at(column) + means.at(row + 2).at(column + 2);
    };
    const size_t green = green_first ? 0 : 1;
    const double excess =
        (colour(0, green) + colour(1, 1 - green) - colour(0, 1 - green) - colour(1, green)) / 2;
    sums.within_green += std::sqrt(std::abs(colour(0, green) - colour(1, 1 - green)));
    sums.within_other += std::sqrt(std::abs(colour(0, 1 - green) - colour(1, green)));
    sums.green_from_other += std::sqrt(std::abs(excess));
    sums.green_excess += std::copysign(std::sqrt(std::abs(excess)), excess);
    sums.texture += std::sqrt(std::abs(means[0][0] + means[2][2] - means[0][2] - means[2][0]) *
                              std::numbers::sqrt2);
  }
  return sums;
}

}  // namespace

OrderFit fit_order(const Sampler& sampler, const Strip& strip, size_t height) {
  const Contrasts rggb = contrasts_of(sampler, strip, height, false);
  const Contrasts grbg = contrasts_of(sampler, strip, height, true);
  // Where red and blue are equal too, green is the brighter.
  const bool is_brighter_first = grbg.green_excess > rggb.green_excess;
  const double against_brighter = is_brighter_first
                                      ? grbg.within_green / (rggb.within_green + 1e-9)
                                      : rggb.within_green / (grbg.within_green + 1e-9);
  const bool is_close = against_brighter > 0.9 && against_brighter < 1.5;
  const bool green_first = is_brighter_first == (against_brighter < 1.5);
  const Contrasts& best = green_first ? grbg : rggb;
  const Order order = green_first ? Order::grbg : Order::rggb;
  const double colour =
      std::max(best.within_other / (best.within_green + 1e-9),
               best.green_from_other / (std::max(best.texture, best.within_green) + 1e-9));
  const bool greens_differ = best.within_green > 3 * best.texture + 1;
  if (colour < 1.2 && !sampler.layout().packing->full_green)
    return {Order::mono, colour > 1.12 ? std::optional(order) : std::nullopt, greens_differ};
  if (colour < 1.3)
    return {order, Order::mono, colour < 1.2};
  return {order, is_close ? std::optional(order_at(order, 1, 0)) : std::nullopt,
          greens_differ && colour < 1.6};
}

bool low_bits_are_misplaced(const Sampler& sampler, const Strip& strip, size_t height) {
  if (sampler.layout().coding() != Coding::packed)
    return false;
  std::vector<uint16_t> row(strip.samples);
  double whole = 0;
  double high = 0;
  for (size_t i = 0; i < 32; i++) {
    sampler.read(strip.start + scattered(i, height) * strip.stride, row);
    for (size_t x = sampler.period(); x < row.size(); x++) {
      // Only small steps can tell, and both sums must be over the same ones.
      const double step = row[x] - row[x - sampler.period()];
      const double high_step = (row[x] & 0xff00) - (row[x - sampler.period()] & 0xff00);
      if (std::abs(step + high_step) < 2 * 1024) {
        whole += step * step;
        high += high_step * high_step;
      }
    }
  }
  return whole > 1.02 * high && high > 0;
}

size_t rows_run_together(const Sampler& sampler, const Strip& strip, size_t height) {
  size_t parts = 1;
  std::vector<uint16_t> row(strip.samples);
  std::vector<uint16_t> below(strip.samples);
  while (sampler.layout().packing->may_run_on && parts < 4 && strip.samples % (2 * parts) == 0 &&
         height > 1) {
    const size_t width = strip.samples / (2 * parts);
    SlopeCorrelation beside;
    SlopeCorrelation under;
    for (size_t i = 0; i < 64; i++) {
      const size_t offset = strip.start + scattered(i, height - 1) * strip.stride;
      sampler.read(offset, row);
      sampler.read(offset + strip.stride, below);
      beside.add(Samples(row).first(width), Samples(row).subspan(width, width));
      under.add(row, below);
    }
    if (width % sampler.group_samples() == 0 || beside.value() < std::max(0.2, 0.7 * under.value()))
      break;
    parts *= 2;
  }
  return parts;
}

const Layout& layout_keeping_all_bits(const Frame& frame, Bytes rows, size_t stride) {
  const Layout* layout = frame.format.layout;
  if (!layout->is_words() || layout->depth == 16)
    return *layout;
  uint64_t all = 0;
  for (size_t y = 0; y < frame.height && y * stride < rows.size(); y++) {
    const Bytes row =
        rows.subspan(y * stride, std::min(frame.row_bytes(), rows.size() - y * stride));
    uint64_t words = 0;
    size_t at = 0;
    for (; at + sizeof words <= row.size(); at += sizeof words) {
      std::memcpy(&words, &row[at], sizeof words);
      all |= words;
    }
    std::memcpy(&words, row.data() + at, row.size() - at);
    all |= words;
  }
  const auto bytes = std::bit_cast<std::array<uint8_t, sizeof all>>(all);
  unsigned high = 0;
  for (size_t i = layout->coding() == Coding::big_endian ? 0 : 1; i < bytes.size(); i += 2)
    high |= bytes.at(i);
  const unsigned depth = std::max<unsigned>(layout->depth, round_up(8 + std::bit_width(high), 2));
  return *std::find_if(layouts().begin(), layouts().end(), [&](const Layout& each) {
    return each.coding() == layout->coding() && each.depth == depth;
  });
}

}  // namespace bayerpacked::raw
