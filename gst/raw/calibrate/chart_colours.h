// SPDX-License-Identifier: LGPL-2.1-or-later
// The 24 patches of a ColorChecker, row by row from dark skin.
#pragma once

#include <array>
#include <cstddef>

namespace bayerpacked::raw {

constexpr size_t kChartColumns = 6;
constexpr size_t kChartRows = 4;
constexpr size_t kPatches = kChartColumns * kChartRows;
constexpr size_t kWhitePatch = 18;  // the greys follow it

using Triple = std::array<double, 3>;
using PatchColours = std::array<Triple, kPatches>;

const char* patch_name(size_t patch);
// In linear sRGB.
const PatchColours& published_colours();
// CIE L*a*b* under D65.
Triple lab_of(const Triple& linear_srgb);

// The share of the colours' variance that no linear camera would see on the chart. It is near 0 on
// a chart, whatever the light and the black level, and near 1 elsewhere.
double unlikeness_to_chart(const PatchColours& colours);
// Real charts give 0.01 in even light and 0.08 in uneven, and this leaves room for clipping.
constexpr double kMostUnlikeness = 0.2;

}  // namespace bayerpacked::raw
