// SPDX-License-Identifier: LGPL-2.1-or-later
#include <cstring>

#include "raw/format/fields.h"
#include "raw/format/plain.h"
#include "raw/packing/scalar.h"

namespace bayerpacked::raw {
namespace {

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

std::unique_ptr<Kernel> make_scalar_packer(const Frame& input, const Layout& output) {
  return std::make_unique<FieldPacker>(input, output);
}

}  // namespace bayerpacked::raw
