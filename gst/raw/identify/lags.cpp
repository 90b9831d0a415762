// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/lags.h"

#include <algorithm>
#include <cstring>
#include <deque>
#include <utility>

#include "raw/identify/layout_fit.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kCompared = 32;
constexpr size_t kSpotsInAWindow = 8;
constexpr size_t kWindowBytes = 8192;

// From a sample to its rank, so that a dim or flat scene fills a byte as well as any.
std::vector<uint8_t> ranks_of(const Sampler& sampler, std::span<const size_t> spots) {
  std::vector<uint32_t> counts(65536);
  std::array<uint16_t, kCompared> samples{};
  for (const size_t spot : spots) {
    sampler.read(spot, samples);
    for (const uint16_t sample : samples)
      counts[sample]++;
  }
  std::vector<uint8_t> ranks(counts.size());
  const float scale = 255.0F / static_cast<float>(2 * spots.size() * kCompared);
  uint32_t below = 0;
  for (size_t value = 0; value < counts.size(); value++) {
    ranks[value] = static_cast<uint8_t>(static_cast<float>(2 * below + counts[value]) * scale);
    below += counts[value];
  }
  return ranks;
}

using Pattern = std::array<uint8_t, kCompared>;

// Checking each byte would make a sanitized search fifty times slower. The caller's copy is
// checked.
#ifdef __clang__
__attribute__((no_sanitize("address", "undefined", "coverage")))
#endif
uint32_t
distance(const uint8_t* first, const uint8_t* second) {
  int sum = 0;
  for (size_t i = 0; i < kCompared; i++)
    sum += std::abs(first[i] - second[i]);
  return sum;
}

void add_window(const Sampler& sampler, std::span<const uint8_t> ranks, size_t from,
                std::span<uint32_t> costs) {
  const size_t group = sampler.group_bytes();
  const size_t step = sampler.group_samples();
  const size_t span = std::min(kWindowBytes, costs.size());
  std::vector<size_t> spots = picture_spots(sampler, from, from + span, kSpotsInAWindow - 1);
  spots.push_back(from);
  std::vector<Pattern> patterns(spots.size());
  std::vector<uint16_t> samples(((span + costs.size()) / group + 2) * step + kCompared);
  std::vector<uint8_t> ranked(samples.size());
  const auto rank = [&](uint16_t sample) { return ranks[sample]; };
  for (size_t i = 0; i < spots.size(); i++) {
    sampler.read(spots[i], std::span(samples).first(kCompared));
    std::transform(samples.begin(), samples.begin() + kCompared, patterns[i].begin(), rank);
  }
  for (size_t phase = 0; phase < group; phase++) {
    sampler.read(from + phase, samples);
    std::transform(samples.begin(), samples.end(), ranked.begin(), rank);
    for (size_t i = 0; i < spots.size(); i++) {
      const size_t skipped = (spots[i] - from + group - 1 - phase) / group;
      const uint8_t* other = &ranked[skipped * step];
      for (size_t lag = from + phase + skipped * group - spots[i]; lag < costs.size();
           lag += group, other += step) {
        Pattern there;
        std::memcpy(there.data(), other, there.size());
        costs[lag] += distance(patterns[i].data(), there.data());
      }
    }
  }
}

}  // namespace

std::vector<uint32_t> lag_costs(const Sampler& sampler, std::span<const size_t> spots,
                                size_t windows, size_t longest) {
  std::vector<uint32_t> costs(longest + 1);
  const std::vector<uint8_t> ranks = ranks_of(sampler, spots);
  // A window is read again for each byte of a group.
  if (sampler.group_bytes() > 8)
    windows = (windows + 1) / 2;
  for (const size_t spot : spots) {
    if (windows != 0 && spot + longest + std::min(kWindowBytes, longest) < sampler.bytes().size()) {
      add_window(sampler, ranks, spot, costs);
      windows--;
    }
  }
  return costs;
}

std::vector<size_t> deepest_dips(std::span<const uint32_t> costs, size_t shortest, size_t count) {
  std::vector<std::pair<float, size_t>> dips;
  // The lags from 0.6 to 0.85 of this one that no longer lag among them undercuts.
  std::deque<size_t> cheapest;
  size_t next = 1;
  for (size_t lag = shortest; lag < costs.size(); lag++) {
    for (; next <= lag * 17 / 20; next++) {
      while (!cheapest.empty() && costs[cheapest.back()] >= costs[next])
        cheapest.pop_back();
      cheapest.push_back(next);
    }
    while (cheapest.front() < lag * 3 / 5)
      cheapest.pop_front();
    if (const uint32_t before = costs[cheapest.front()]; costs[lag] < before)
      dips.emplace_back(static_cast<float>(costs[lag]) / static_cast<float>(before), lag);
  }
  count = std::min(count, dips.size());
  std::partial_sort(dips.begin(), dips.begin() + static_cast<ptrdiff_t>(count), dips.end());
  std::vector<size_t> lags;
  for (size_t i = 0; i < count && 1 - dips[i].first > (1 - dips[0].first) / 2; i++)
    lags.push_back(dips[i].second);
  return lags;
}

}  // namespace bayerpacked::raw
