// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/control/bad_lines.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace bayerpacked::raw {
namespace {

// With the line itself, so that a slope or a step leaves nothing over.
constexpr size_t kWindow = 7;
// In median steps between lines, each of which is about one deviation of Gaussian noise.
constexpr double kLeastSteps = 10;

}  // namespace

double median_of(std::span<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

std::vector<BadLine> find_bad_lines(std::span<const double> means, size_t period,
                                    double least_offset) {
  if (means.size() < kWindow * period)
    return {};
  std::vector<double> steps;
  for (size_t i = period; i < means.size(); i++)
    steps.push_back(std::abs(means[i] - means[i - period]));
  const double limit = std::max(least_offset, kLeastSteps * median_of(steps));

  std::vector<BadLine> lines;
  for (size_t i = 0; i < means.size(); i++) {
    const size_t like = (means.size() - i % period + period - 1) / period;
    const size_t first = std::min(i / period - std::min(i / period, kWindow / 2), like - kWindow);
    std::array<double, kWindow> window{};
    std::array<double, kWindow - 1> slopes{};
    for (size_t k = 0; k < kWindow; k++)
      window[k] = means[(first + k) * period + i % period];
    for (size_t k = 0; k < slopes.size(); k++)
      slopes[k] = std::abs(window[k + 1] - window[k]);
    const double offset = means[i] - median_of(window);
    // At the frame's ends the window is off centre, and amid detail every line differs.
    // Two bad lines spoil four of the six steps.
    std::ranges::sort(slopes);
    if (std::abs(offset) > limit + kLeastSteps * slopes[1])
      lines.push_back({i, offset});
  }
  return lines;
}

}  // namespace bayerpacked::raw
