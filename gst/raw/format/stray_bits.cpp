// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/format/stray_bits.h"

#include <algorithm>
#include <array>
#include <bit>

#include "raw/format/plain.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kSpots = 24;
constexpr size_t kWordsPerSpot = 16;

using Sample = std::array<uint16_t, kSpots * kWordsPerSpot>;

Sample sample_words(const Frame& frame, const Crop& crop, const Source& source) {
  Layout whole_words = *frame.format.layout;
  whole_words.depth = 16;
  const Frame area = cropped(frame, crop, *frame.format.layout);
  const size_t count = std::min(kWordsPerSpot, area.width);
  Sample words{};
  for (size_t spot = 0; spot < kSpots; spot++) {
    const size_t y = crop.top + area.height * (2 * spot + 1) / (2 * kSpots);
    const size_t x = crop.left + (area.width - count) * (7 * spot % kSpots) / (kSpots - 1);
    std::array<uint8_t, 2 * kWordsPerSpot> bytes{};
    source.copy(source.rows.offset + y * source.rows.stride + 2 * x, 2 * count, bytes.data());
    for (size_t i = 0; i < count; i++)
      words.at(spot * kWordsPerSpot + i) = load_sample(whole_words, bytes.data(), i);
  }
  return words;
}

// Hardware fills the bits below a sample with zeros, or with the sample's own top bits.
bool has_filler(const Sample& words, unsigned depth, unsigned shift) {
  const auto all = [&](const auto& filler) {
    return std::all_of(words.begin(), words.end(),
                       [&](unsigned word) { return word % (1U << shift) == filler(word); });
  };
  return all([](unsigned /*word*/) { return 0U; }) ||
         all([depth](unsigned word) { return word >> depth; });
}

}  // namespace

std::optional<unsigned> fitting_shift(const Frame& frame, const Crop& crop, unsigned junk_bits,
                                      const Source& source) {
  const unsigned depth = frame.format.layout->depth;
  if (!frame.format.layout->is_words() || depth + junk_bits == 16)
    return std::nullopt;
  const Sample words = sample_words(frame, crop, source);
  const unsigned used = std::bit_width(*std::max_element(words.begin(), words.end()));
  if (used <= depth + junk_bits)
    return std::nullopt;
  // A dim scene leaves the top bits clear, so the filler says more than they do.
  unsigned shift = 16 - depth;
  while (shift > used - depth && !has_filler(words, depth, shift))
    shift--;
  return shift;
}

}  // namespace bayerpacked::raw
