// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/packing/pack_tables.h"

#include <algorithm>
#include <span>

#include "raw/error.h"

namespace bayerpacked::raw::simd {
namespace {

constexpr size_t kBlockWords = kBlockBytes / 2;
constexpr size_t kBlockLanes = kBlockBytes / 4;
constexpr size_t kMaxSteps = 32;
constexpr uint8_t kZeroByte = 0x80;

std::pair<unsigned, unsigned> byte_range(const SampleFields& sample) {
  return std::minmax({sample.high.first, sample.high.second, sample.low.first, sample.low.second});
}

// Routes byte `from` of a block to byte `to` of the vector, in the first table with that free.
void add_pick(std::span<Table<uint8_t>> picks, size_t& in_use, size_t from, size_t to) {
  for (size_t i = 0; i < picks.size(); i++) {
    if (picks[i].at(to) == kZeroByte) {
      picks[i].at(to) = static_cast<uint8_t>(from);
      in_use = std::max(in_use, i + 1);
      return;
    }
  }
  throw Error("More than ", picks.size(), " fields share a byte, too many for the vector kernel");
}

void pick_word(Table<uint8_t>& table, size_t to, size_t from) {
  table.at(2 * to) = static_cast<uint8_t>(2 * from);
  table.at(2 * to + 1) = static_cast<uint8_t>(2 * from + 1);
}

template <typename Step>
void keep_one_if_alike(std::vector<Step>& steps) {
  if (std::equal(steps.begin() + 1, steps.end(), steps.begin()))
    steps.resize(1);
}

class Planner {
 public:
  Planner(const Layout& layout, Colour first, size_t vector_bytes)
      : group_(stored_group(layout)),
        lead_(first == Colour::green ? 0 : 1),
        vector_bytes_(vector_bytes) {
    cycle_.depth = layout.depth;
    cycle_.full_green = layout.packing->full_green;
    do {
      if (cycle_.gathers.size() == kMaxSteps)
        throw_unfit();
      plan_step();
    } while (next_ % group_.samples.size() != 0);
    keep_one_if_alike(cycle_.gathers);
    keep_one_if_alike(cycle_.scatters);
  }

  [[nodiscard]] const PackCycle& cycle() const { return cycle_; }

 private:
  [[noreturn]] void throw_unfit() const {
    throw Error("A layout with ", group_.samples.size(), " samples in ", group_.bytes,
                " bytes is too interwoven for the vector kernel");
  }

  // The two pixels whose mean is a stored sample.
  [[nodiscard]] std::pair<size_t, size_t> pixels_of(size_t sample) const {
    if (!cycle_.full_green)
      return {sample, sample};
    const size_t green = (sample + lead_) / 3 * 2;
    const size_t place = (sample + lead_) % 3;
    return place == 2 ? std::pair(green, green + 2) : std::pair(green + place, green + place);
  }

  // An extra green reaches further back than the sample before it.
  [[nodiscard]] size_t first_pixel(size_t sample) const {
    return std::min(pixels_of(sample).first, pixels_of(sample + 1).first);
  }

  [[nodiscard]] size_t first_byte(size_t sample) const {
    return byte_range(group_.at(sample)).first;
  }

  // The most samples that fit a block which starts at these places, and share no byte with others.
  [[nodiscard]] size_t samples_for_block(size_t pixel, size_t byte) const {
    size_t most = 0;
    size_t last_byte = 0;
    // Blocks start afresh at regular places, or the steps might never return to the first.
    const size_t period = cycle_.full_green || kBlockWords % group_.samples.size() == 0
                              ? 3 * kBlockWords
                              : group_.samples.size();
    for (size_t count = 1; count <= std::min(kBlockWords, period - next_ % period); count++) {
      if (pixels_of(next_ + count - 1).second >= pixel + kBlockWords)
        break;
      last_byte = std::max<size_t>(last_byte, byte_range(group_.at(next_ + count - 1)).second);
      if (last_byte < first_byte(next_ + count) && first_byte(next_ + count) <= byte + kBlockBytes)
        most = count;
    }
    if (most == 0)
      throw_unfit();
    return most;
  }

  void plan_sample(ScatterStep& step, size_t block, size_t word, size_t start_byte) {
    const auto place = [&](const Field& field, Table<uint16_t>& shift,
                           std::span<Table<uint8_t>> picks, size_t& in_use) {
      shift.at(block * kBlockWords + word) = static_cast<uint16_t>(256U >> field.shift);
      add_pick(picks, in_use, 2 * word + 1, block * kBlockBytes + field.first - start_byte);
      if (field.spans_two_bytes())
        add_pick(picks, in_use, 2 * word, block * kBlockBytes + field.second - start_byte);
    };
    const SampleFields sample = group_.at(next_++);
    place(sample.high, step.high_shift, step.high_picks, cycle_.high_picks);
    if (sample.low.mask != 0)
      place(sample.low, step.low_shift, step.low_picks, cycle_.low_picks);
  }

  // Both ends of a block's data are brought into place by whole 32-bit lanes.
  void plan_block(GatherStep& gather, ScatterStep& step, size_t block, size_t step_pixel,
                  size_t step_byte) {
    const size_t source_lane = (first_pixel(next_) - step_pixel) / 2;
    const size_t target_lane = (first_byte(next_) - step_byte) / 4;
    const bool shares_lane = (first_byte(next_) - step_byte) % 4 != 0;
    for (size_t i = 0; i < kBlockLanes; i++) {
      gather.spread.at(block * kBlockLanes + i) = static_cast<uint32_t>(source_lane + i);
      Table<uint32_t>& table = i == 0 && shares_lane ? step.overlap : step.join;
      table.at(target_lane + i) = static_cast<uint32_t>(block * kBlockLanes + i);
    }
    step.overlap_mask.at(target_lane) = shares_lane ? UINT32_MAX : 0;
    step.overlaps |= shares_lane;

    const size_t pixel = step_pixel + 2 * source_lane;
    const size_t byte = step_byte + 4 * target_lane;
    const size_t count = samples_for_block(pixel, byte);
    for (size_t i = 0; i < count; i++) {
      const auto [left, right] = pixels_of(next_);
      pick_word(gather.left, block * kBlockWords + i, left - pixel);
      pick_word(gather.right, block * kBlockWords + i, right - pixel);
      plan_sample(step, block, cycle_.full_green ? i : left - pixel, byte);
    }
  }

  void plan_step() {
    GatherStep gather{};
    ScatterStep step{};
    for (Table<uint8_t>& picks : step.high_picks)
      picks.fill(kZeroByte);
    for (Table<uint8_t>& picks : step.low_picks)
      picks.fill(kZeroByte);
    const size_t pixel = first_pixel(next_);
    const size_t byte = first_byte(next_);
    for (size_t block = 0; block < vector_bytes_ / kBlockBytes; block++)
      plan_block(gather, step, block, pixel, byte);
    gather.advance = static_cast<unsigned>(2 * (first_pixel(next_) - pixel));
    step.advance = static_cast<unsigned>(first_byte(next_) - byte);
    cycle_.gathers.push_back(gather);
    cycle_.scatters.push_back(step);
  }

  Group group_;
  size_t lead_;
  size_t vector_bytes_;
  size_t next_ = 0;  // the first stored sample that no block has yet
  PackCycle cycle_;
};

}  // namespace

PackCycle plan_pack(const Layout& layout, Colour first, size_t vector_bytes) {
  return Planner(layout, first, vector_bytes).cycle();
}

}  // namespace bayerpacked::raw::simd
