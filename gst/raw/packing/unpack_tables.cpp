// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/packing/unpack_tables.h"

#include <algorithm>
#include <optional>
#include <span>

#include "raw/error.h"

namespace bayerpacked::raw::simd {
namespace {

constexpr size_t kBlockWords = kBlockBytes / 2;

unsigned lowest_byte(std::span<const Field> words) {
  unsigned lowest = words.front().first;
  for (const Field& word : words)
    lowest = std::min({lowest, word.first, word.second});
  return lowest;
}

// Empty when some block's bytes lie too far apart.
std::optional<Window> window_for(std::span<const Field> words) {
  Window window{};
  window.offset = lowest_byte(words);
  const size_t vector_bytes = 2 * words.size();
  for (size_t block = 0; block < vector_bytes / kBlockBytes; block++) {
    const size_t lane =
        (lowest_byte(words.subspan(block * kBlockWords, kBlockWords)) - window.offset) / 4;
    for (size_t i = 0; i < 4; i++)
      window.spread.at(4 * block + i) =
          static_cast<uint32_t>(std::min(lane + i, vector_bytes / 4 - 1));

    const size_t start = window.offset + 4 * lane;
    const size_t end = std::min(start + kBlockBytes, window.offset + vector_bytes);
    for (size_t i = block * kBlockWords; i < (block + 1) * kBlockWords; i++) {
      if (std::max(words[i].first, words[i].second) >= end)
        return std::nullopt;
      window.pick.at(2 * i) = static_cast<uint8_t>(words[i].second - start);
      window.pick.at(2 * i + 1) = static_cast<uint8_t>(words[i].first - start);
      window.low_byte_shift.at(2 * i) = static_cast<uint8_t>(words[i].shift);
      window.shift.at(i) = static_cast<uint16_t>(1U << words[i].shift);
    }
  }
  return window;
}

// Empty unless the method suits every sample.
std::vector<Field> words_for(std::span<const SampleFields> samples, Method method) {
  std::vector<Field> words;
  for (const auto& [high, low] : samples) {
    if (method == Method::two_windows) {
      words.insert(words.end(), {low, high});
      continue;
    }
    const bool one_run = low.shift == high.shift && (high.shift == 0 || low.first == high.second);
    if (low.spans_two_bytes() || (method == Method::one_run ? !one_run : high.spans_two_bytes()))
      return {};
    words.push_back({high.first, low.first, low.shift});
  }
  return words;
}

std::optional<UnpackStep> step_for(std::span<const SampleFields> samples, Method method) {
  const std::vector<Field> words = words_for(samples, method);
  if (words.empty())
    return std::nullopt;
  UnpackStep step{};
  for (size_t i = 0; i < words.size() / samples.size(); i++) {
    const std::optional<Window> window =
        window_for(std::span(words).subspan(i * samples.size(), samples.size()));
    if (!window)
      return std::nullopt;
    step.windows.at(i) = *window;
  }
  return step;
}

std::optional<UnpackCycle> cycle_for(const Group& group, size_t lanes, Method method) {
  UnpackCycle cycle{{}, method, group.samples.front().low.mask};
  size_t phase = 0;
  do {
    std::vector<SampleFields> samples;
    for (size_t lane = 0; lane < lanes; lane++)
      samples.push_back(group.at(phase + lane));
    std::optional<UnpackStep> step = step_for(samples, method);
    if (!step)
      return std::nullopt;
    step->advance = static_cast<unsigned>((phase + lanes) / group.samples.size() * group.bytes);
    cycle.steps.push_back(*step);
    phase = (phase + lanes) % group.samples.size();
  } while (phase != 0);
  return cycle;
}

}  // namespace

UnpackCycle plan_unpack(const Group& group, size_t vector_bytes) {
  for (const Method method : {Method::one_run, Method::split_word, Method::two_windows}) {
    if (std::optional<UnpackCycle> cycle = cycle_for(group, vector_bytes / 2, method))
      return std::move(*cycle);
  }
  throw Error("A layout with ", group.samples.size(), " samples in ", group.bytes,
              " bytes is too sparse for the vector kernel");
}

}  // namespace bayerpacked::raw::simd
