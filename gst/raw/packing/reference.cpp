// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/packing/reference.h"

#include <algorithm>
#include <array>
#include <cstring>

#include "raw/format/fields.h"
#include "raw/format/pisp.h"
#include "raw/format/plain.h"

namespace bayerpacked::raw {
namespace {

class PlainUnpacker final : public ScalarKernel {
 public:
  PlainUnpacker(const Layout& input, const Layout& output, unsigned junk_bits)
      : input_with_junk_(input), output_(output), mask_(top_bits(input.depth)) {
    input_with_junk_.depth += junk_bits;
  }

  void convert(const Run& run) const override {
    for (size_t x = 0; x < run.count; x++) {
      store_sample(output_, run.target, x,
                   load_sample(input_with_junk_, run.source, run.first + x) & mask_);
    }
  }

 private:
  Layout input_with_junk_;
  const Layout& output_;
  uint16_t mask_;
};

class FieldUnpacker final : public ScalarKernel {
 public:
  FieldUnpacker(Format input, const Layout& output)
      : rows_{pixel_group(*input.layout, colour_at(input.order, 0, 0)),
              pixel_group(*input.layout, colour_at(input.order, 0, 1))},
        output_(output) {}

  void convert(const Run& run) const override {
    const Group& group = rows_.at(run.row % 2);
    const uint8_t* bytes = run.source + run.first / group.samples.size() * group.bytes;
    size_t index = 0;
    for (size_t x = 0; x < run.count; x++) {
      const SampleFields& sample = group.samples[index];
      store_sample(output_, run.target, x,
                   static_cast<uint16_t>(sample.high.read(bytes) << 8 | sample.low.read(bytes)));
      if (++index == group.samples.size()) {
        index = 0;
        bytes += group.bytes;
      }
    }
  }

 private:
  std::array<Group, 2> rows_;
  const Layout& output_;
};

int pisp_level(uint32_t word, size_t index) {
  const auto bits = [word](size_t first, unsigned count) {
    return static_cast<int>(word >> first & ((1U << count) - 1));
  };
  const int mode = bits(0, 2);
  if (mode == 3) {
    const int pair = bits(2 + 15 * (index / 2), 15);
    return index % 2 == 0 ? 16 * (pair / 2816) + pair % 16 : pair % 2816 / 16;
  }
  const int a = bits(2, 9);
  const int b = bits(11, 7);
  const bool bright = mode == 2 && a >= 384;
  const int second = bright ? a : a + std::max(0, 64 - b);
  const int third = bright ? 384 + b : a + std::max(0, b - 64);
  const auto base = [mode](int level) { return std::clamp(level - 64, 0, mode == 2 ? 384 : 512); };
  return std::array{base(second) + bits(18, 7), second, third, base(third) + bits(25, 7)}.at(index);
}

uint16_t pisp_sample(uint32_t word, size_t index) {
  const int level = pisp_level(word, index);
  const std::array by_mode{std::max(16 * level, 32 * level - 5120), 64 * level, 128 * level,
                           std::max(256 * level, 512 * level - 24064)};
  return static_cast<uint16_t>(std::min(by_mode.at(word % 4) + kPispOffset, 65535));
}

class PispDecoder final : public ScalarKernel {
 public:
  explicit PispDecoder(const Layout& output) : output_(output) {}

  void convert(const Run& run) const override {
    for (size_t x = 0; x < run.count; x++) {
      // Of a group's two words the first has the even pixels and the second the odd ones.
      const size_t pixel = run.first + x;
      const uint8_t* bytes = run.source + pixel / 8 * 8 + pixel % 2 * 4;
      const uint32_t word = bytes[0] | bytes[1] << 8 | bytes[2] << 16 | uint32_t{bytes[3]} << 24;
      store_sample(output_, run.target, x, pisp_sample(word, pixel % 8 / 2));
    }
  }

 private:
  const Layout& output_;
};

class FieldPacker final : public ScalarKernel {
 public:
  FieldPacker(const Frame& input, const Layout& output)
      : input_(input), output_(output), group_(stored_group(output)) {}

  void convert(const Run& run) const override {
    std::memset(run.target, 0, output_.row_bytes(run.count));
    uint8_t* bytes = run.target;
    size_t index = 0;
    const auto append = [&](unsigned value) {
      const unsigned top = value << (16 - output_.depth);
      group_.samples[index].high.write(bytes, static_cast<uint8_t>(top >> 8));
      group_.samples[index].low.write(bytes, static_cast<uint8_t>(top));
      if (++index == group_.samples.size()) {
        index = 0;
        bytes += group_.bytes;
      }
    };
    const auto value_at = [&](size_t x) -> unsigned {
      return load_sample(*input_.format.layout, run.source, x) >> (16 - output_.depth);
    };

    for (size_t x = run.first; x < run.first + run.count; x++) {
      append(value_at(x));
      if (output_.packing->full_green &&
          colour_at(input_.format.order, x, run.row) != Colour::green) {
        const size_t left = x > 0 ? x - 1 : x + 1;
        const size_t right = x + 1 < input_.width ? x + 1 : x - 1;
        append((value_at(left) + value_at(right) + 1) / 2);
      }
    }
  }

 private:
  Frame input_;
  const Layout& output_;
  Group group_;
};

}  // namespace

std::unique_ptr<Kernel> make_scalar_unpacker(const Frame& input, const Layout& output,
                                             unsigned junk_bits) {
  const Layout& layout = *input.format.layout;
  if (layout.is_plain())
    return std::make_unique<PlainUnpacker>(layout, output, junk_bits);
  if (layout.coding() == Coding::compressed)
    return std::make_unique<PispDecoder>(output);
  return std::make_unique<FieldUnpacker>(input.format, output);
}

std::unique_ptr<Kernel> make_scalar_packer(const Frame& input, const Layout& output) {
  return std::make_unique<FieldPacker>(input, output);
}

}  // namespace bayerpacked::raw
