// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/packing/unpack_tables.h"

#include <algorithm>
#include <optional>
#include <span>

#include "raw/error.h"
#include "raw/rows/kernel.h"

namespace bayerpacked::raw::simd {
namespace {

constexpr size_t kBlockWords = kBlockBytes / 2;

unsigned lowest_byte(std::span<const Field> words) {
  unsigned lowest = words.front().first;
  for (const Field& word : words)
    lowest = std::min({lowest, word.first, word.second});
  return lowest;
}

// False when the words' bytes lie too far apart.
bool fill_block(Window& window, size_t block, std::span<const Field> words, unsigned start) {
  window.offsets.at(block) = start;
  for (size_t i = block * kBlockWords; const Field& word : words) {
    if (std::max(word.first, word.second) >= start + kBlockBytes)
      return false;
    window.pick.at(2 * i) = static_cast<uint8_t>(word.second - start);
    window.pick.at(2 * i + 1) = static_cast<uint8_t>(word.first - start);
    window.low_byte_shift.at(2 * i) = static_cast<uint8_t>(word.shift);
    window.shift.at(i++) = static_cast<uint16_t>(1U << word.shift);
  }
  return true;
}

// For a block's samples: the first window's words, then any second's. Empty unless the method
// suits every sample.
std::vector<Field> words_for(std::span<const SampleFields> samples, Method method) {
  std::vector<Field> words;
  for (const auto& [high, low] : samples) {
    if (method == Method::two_windows) {
      words.insert(words.end(), {low, high});
    } else if (method == Method::two_fields) {
      words.insert(words.begin() + std::ssize(words) / 2, high);
      words.push_back(low);
    } else {
      const bool one_run = low.shift == high.shift && (high.shift == 0 || low.first == high.second);
      if (low.spans_two_bytes() || (method == Method::one_run ? !one_run : high.spans_two_bytes()))
        return {};
      words.push_back({high.first, low.first, low.shift});
    }
  }
  return words;
}

std::optional<UnpackStep> step_for(std::span<const SampleFields> samples, Method method) {
  UnpackStep step{};
  for (size_t block = 0; block < samples.size() / kBlockWords; block++) {
    const std::vector<Field> words =
        words_for(samples.subspan(block * kBlockWords, kBlockWords), method);
    if (words.empty())
      return std::nullopt;
    for (size_t i = 0; i < words.size() / kBlockWords; i++) {
      const auto part = std::span(words).subspan(i * kBlockWords, kBlockWords);
      if (!fill_block(step.windows.at(i), block, part,
                      lowest_byte(method == Method::two_fields ? words : part)))
        return std::nullopt;
    }
  }
  return step;
}

std::optional<UnpackCycle> cycle_for(const Group& group, size_t lanes, Method method) {
  UnpackCycle cycle{{}, method, group.samples.front().low.mask};
  size_t phase = 0;
  do {
    std::vector<SampleFields> samples(lanes);
    for (size_t lane = 0; lane < lanes; lane++)
      samples[lane] = group.at(phase + lane);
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
  for (const Method method :
       {Method::one_run, Method::split_word, Method::two_fields, Method::two_windows}) {
    // NEON has no quick high half of a product.
    if (kIsArm && method == Method::two_fields)
      continue;
    if (std::optional<UnpackCycle> cycle = cycle_for(group, vector_bytes / 2, method))
      return std::move(*cycle);
  }
  throw Error("A layout with ", group.samples.size(), " samples in ", group.bytes,
              " bytes is too sparse for the vector kernel");
}

}  // namespace bayerpacked::raw::simd
