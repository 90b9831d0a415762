// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/chart_colours.h"

#include <algorithm>
#include <cmath>

#include "raw/calibrate/normal_equations.h"

namespace bayerpacked::raw {
namespace {

struct Patch {
  const char* name;
  Triple srgb;
};

// The sRGB values that the chart's maker, X-Rite, publishes for the ColorChecker Classic.
constexpr std::array<Patch, kPatches> kChart{{
    {"dark skin", {115, 82, 68}},     {"light skin", {194, 150, 130}},
    {"blue sky", {98, 122, 157}},     {"foliage", {87, 108, 67}},
    {"blue flower", {133, 128, 177}}, {"bluish green", {103, 189, 170}},
    {"orange", {214, 126, 44}},       {"purplish blue", {80, 91, 166}},
    {"moderate red", {193, 90, 99}},  {"purple", {94, 60, 108}},
    {"yellow green", {157, 188, 64}}, {"orange yellow", {224, 163, 46}},
    {"blue", {56, 61, 150}},          {"green", {70, 148, 73}},
    {"red", {175, 54, 60}},           {"yellow", {231, 199, 31}},
    {"magenta", {187, 86, 149}},      {"cyan", {8, 133, 161}},
    {"white", {243, 243, 242}},       {"neutral 8", {200, 200, 200}},
    {"neutral 6.5", {160, 160, 160}}, {"neutral 5", {122, 122, 121}},
    {"neutral 3.5", {85, 85, 85}},    {"black", {52, 52, 52}},
}};

// From linear sRGB to X, Y and Z, each over white's.
constexpr std::array<Triple, 3> kToXyz{
    {{0.4339, 0.3762, 0.1899}, {0.2126, 0.7152, 0.0722}, {0.0177, 0.1095, 0.8728}}};

double unexplained_share(const PatchColours& colours, size_t channel) {
  const PatchColours& published = published_colours();
  // Or the few bright patches would decide alone.
  const auto weight = [&](size_t i) { return 1 / (published[i][channel] + 0.1); };
  NormalEquations<4> camera;
  NormalEquations<1> level;
  for (size_t i = 0; i < kPatches; i++) {
    camera.add({published[i][0], published[i][1], published[i][2], 1}, colours[i][channel],
               weight(i));
    level.add({1}, colours[i][channel], weight(i));
  }
  const auto [red, green, blue, black] = camera.solved();
  const double mean = level.solved()[0];
  double left = 0;
  double all = 0;
  for (size_t i = 0; i < kPatches; i++) {
    const double expected =
        red * published[i][0] + green * published[i][1] + blue * published[i][2] + black;
    left += weight(i) * std::pow(colours[i][channel] - expected, 2);
    all += weight(i) * std::pow(colours[i][channel] - mean, 2);
  }
  return all > 1 && red + green + blue > 0 ? left / all : 1;
}

}  // namespace

const char* patch_name(size_t patch) { return kChart.at(patch).name; }

const PatchColours& published_colours() {
  static const PatchColours colours = [] {
    PatchColours linear{};
    for (size_t i = 0; i < 3 * kPatches; i++) {
      const double value = kChart[i / 3].srgb[i % 3] / 255;
      linear[i / 3][i % 3] =
          value <= 0.04045 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    }
    return linear;
  }();
  return colours;
}

Triple lab_of(const Triple& linear_srgb) {
  Triple roots{};
  std::transform(kToXyz.begin(), kToXyz.end(), roots.begin(), [&](const Triple& row) {
    const double value =
        row[0] * linear_srgb[0] + row[1] * linear_srgb[1] + row[2] * linear_srgb[2];
    return value > 0.008856 ? std::cbrt(value) : 7.787 * value + 16.0 / 116;
  });
  return {116 * roots[1] - 16, 500 * (roots[0] - roots[1]), 200 * (roots[1] - roots[2])};
}

double unlikeness_to_chart(const PatchColours& colours) {
  double sum = 0;
  for (size_t channel = 0; channel < 3; channel++)
    sum += unexplained_share(colours, channel);
  return sum / 3;
}

}  // namespace bayerpacked::raw
