// SPDX-License-Identifier: LGPL-2.1-or-later
// Packing where there is no vector unit, and at the edges of rows where there is one. Like
// unpacking, it goes over a run once for each place in a group.
#include <algorithm>

#include "raw/packing/places.h"
#include "raw/packing/scalar.h"
#include "raw/packing/scalar_words.h"
#include "raw/packing/words.h"

namespace bayerpacked::raw {
namespace {

// Little-endian words, whose samples are `up` bits below the top.
struct Samples {
  const uint8_t* words;
  size_t count;
  int up;
};

// Adds the first of every `step` samples to zeroed groups.
template <Place::Kind kKind>
void pack_place(const Place place, const Samples samples, size_t step, uint8_t* to,
                size_t group_bytes) {
  constexpr std::endian kOrder = Place::order_of(kKind);
  const uint32_t mask = std::rotl(place.mask, static_cast<int>(place.rotation));
  const int rotation = static_cast<int>(place.rotation) + samples.up;
  const uint8_t* from = samples.words;
  to += place.offset;
#pragma GCC unroll 8
  for (size_t groups = (samples.count + step - 1) / step; groups > 0;
       groups--, from += 2 * step, to += group_bytes) {
    const uint32_t word = load_little(from);
    store_four<kOrder>(to, load_four<kOrder>(to) | (std::rotl(word, rotation) & mask));
    if constexpr (kKind == Place::beside_high_byte)
      to[place.high_byte] = static_cast<uint8_t>(word >> (8 - samples.up));
  }
}

class PlacePacker final : public ScalarKernel {
 public:
  PlacePacker(const Frame& input, const Layout& output)
      : width_(input.width),
        output_(output),
        reader_(*input.format.layout),
        rows_{plan_for(colour_at(input.format.order, 0, 0)),
              plan_for(colour_at(input.format.order, 0, 1))} {}

  void convert(const Run& run) const override {
    const Plan& plan = rows_[run.row % 2];
    // With the pixel on either side, which an extra green may need.
    const size_t before = run.first > 0 ? 1 : 0;
    const size_t after = run.first + run.count < width_ ? 1 : 0;
    RunWords spare;
    const uint8_t* words =
        reader_.words(run.source, run.first - before, before + run.count + after, spare) +
        2 * before;
    std::memset(run.target, 0, output_.row_bytes(run.count));
    pack(plan.pixels, {words, run.count, reader_.up()}, run.target);
    if (output_.packing->full_green) {
      RunWords greens;
      pack(plan.extra_greens, average_greens(run, words, plan.green_first, greens), run.target);
    }
  }

 private:
  struct Plan {
    std::vector<Place> pixels;
    std::vector<Place> extra_greens;
    bool green_first;
  };

  [[nodiscard]] Plan plan_for(Colour first) const {
    Plan plan{{}, {}, first == Colour::green};
    const Group group = stored_group(output_);
    for (size_t index = 0; index < group.samples.size(); index++) {
      const bool is_extra = output_.packing->full_green && is_extra_green(index, first);
      (is_extra ? plan.extra_greens : plan.pixels).push_back(place_of(group.samples[index]));
    }
    return plan;
  }

  // One for each red or blue pixel of the run. At a row's end the one neighbour counts twice.
  Samples average_greens(const Run& run, const uint8_t* words, bool green_first,
                         RunWords& greens) const {
    const int up = reader_.up();
    const int down = 16 - static_cast<int>(output_.depth);
    const auto value_at = [=](const uint8_t* word) {
      return static_cast<uint16_t>(load_little(word) << up) >> down;
    };
    size_t count = 0;
    for (size_t x = green_first ? 1 : 0; x < run.count; x += 2, count++) {
      const uint8_t* word = words + 2 * x;
      const int left = value_at(run.first + x > 0 ? word - 2 : word + 2);
      const int right = value_at(run.first + x + 1 < width_ ? word + 2 : word - 2);
      store_little(greens.bytes() + 2 * count, (left + right + 1) / 2);
    }
    return {greens.bytes(), count, down};
  }

  void pack(const std::vector<Place>& places, Samples samples, uint8_t* target) const {
    constexpr std::array kLoops{pack_place<Place::little>, pack_place<Place::big>,
                                pack_place<Place::beside_high_byte>};
    for (size_t i = 0; i < std::min(places.size(), samples.count); i++) {
      kLoops[places[i].kind](places[i], {samples.words + 2 * i, samples.count - i, samples.up},
                             places.size(), target, output_.group_bytes);
    }
  }

  size_t width_;
  const Layout& output_;
  WordReader reader_;
  std::array<Plan, 2> rows_;  // only Full-G differs between even and odd rows
};

}  // namespace

std::unique_ptr<Kernel> make_scalar_packer(const Frame& input, const Layout& output) {
  return std::make_unique<PlacePacker>(input, output);
}

}  // namespace bayerpacked::raw
