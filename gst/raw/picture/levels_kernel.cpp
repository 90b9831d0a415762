// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/picture/levels_kernel.h"

#include <algorithm>
#include <cmath>

#include "raw/develop/linear_levels.h"
#include "raw/format/plain.h"
#include "raw/picture/curve.h"
#include "raw/picture/vector_levels.h"

namespace bayerpacked::raw {
namespace {

class ScalarLevels final : public ScalarKernel {
 public:
  ScalarLevels(const Layout& input, const Layout& output, const Tone& tone)
      : input_(input), output_(output), tone_(tone) {}

  void convert(const Run& run) const override {
    if (tone_.srgb)
      convert_curved(run);
    else
      convert_linear(run);
  }

 private:
  void convert_curved(const Run& run) const {
    const LinearLevels levels = tone_.rows[run.row % 2];
    const Curve& curve = srgb_curve();
    const ShadeScale scale(output_.depth);
    for (size_t x = run.first; x < run.first + run.count; x++) {
      const int shade = curved(levels.light_of(load_sample(input_, run.source, x), x), curve);
      store_sample(output_, run.target, x - run.first, scale.of(shade));
    }
  }

  void convert_linear(const Run& run) const {
    const auto white = static_cast<float>((1U << output_.depth) - 1);
    for (size_t x = 0; x < run.count; x++) {
      const float sample = load_sample(input_, run.source, run.first + x);
      const float gain = tone_.gains.at(run.row % 2).at((run.first + x) % 2);
      const float linear = std::clamp((sample - tone_.black) * gain, 0.0F, tone_.ceiling);
      const long value = std::lrint(linear * white);
      store_sample(output_, run.target, x, static_cast<uint16_t>(value << (16 - output_.depth)));
    }
  }

  const Layout& input_;
  const Layout& output_;
  const Tone& tone_;
};

}  // namespace

std::unique_ptr<Kernel> make_levels_kernel(const Layout& input, const Layout& output,
                                           const Tone& tone, Path path) {
  if (simd::is_chosen(path))
    return simd::make_levels(input, output, tone);
  return std::make_unique<ScalarLevels>(input, output, tone);
}

}  // namespace bayerpacked::raw
