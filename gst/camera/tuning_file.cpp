// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/tuning_file.h"

#include "config.h"
#include "raw/error.h"

#ifndef HAVE_JSON_GLIB
bayerpacked::raw::Tuning bayerpacked::read_tuning_file(const std::string& /*path*/) {
  throw raw::Error("This build cannot read it, since it was made without json-glib");
}
#else
#include <algorithm>
#include <cmath>

#include "camera/tuning_entries.h"

namespace bayerpacked {
namespace {

constexpr double kLargestRatio = 16;

// As in libcamera, each colour's defaults to the common one, and that to 4096.
raw::SiteLevels black_levels_in(const Json& entry) {
  const double common = number_or(entry, "black_level", 4096, 0, UINT16_MAX);
  const auto level = [&](const char* name) {
    return std::round(number_or(entry, name, common, 0, UINT16_MAX));
  };
  return {level("black_level_r"), level("black_level_g"), level("black_level_g"),
          level("black_level_b")};
}

std::vector<raw::Light> lights_in(const Json& curve) {
  const std::vector<Json> numbers = curve.items();
  if (numbers.size() % 3 != 0) {
    throw raw::Error(curve.name(), " has ", numbers.size(),
                     " numbers, but takes threes: temperature, red over green and blue over green");
  }
  std::vector<raw::Light> lights;
  for (size_t i = 0; i < numbers.size(); i += 3) {
    const auto ratio = [&](size_t at) {
      return std::log(numbers[at].number(1 / kLargestRatio, kLargestRatio));
    };
    lights.push_back(
        {numbers[i].number(kLowestKelvin, kHighestKelvin), {ratio(i + 1), ratio(i + 2)}});
  }
  std::stable_sort(lights.begin(), lights.end(),
                   [](const auto& one, const auto& other) { return one.kelvin < other.kelvin; });
  return lights;
}

raw::LightCurve curve_in(const Json& awb) {
  const std::optional<Json> bayes = awb.find("bayes");
  const std::optional<Json> numbers = awb.find("ct_curve");
  if (!numbers || (bayes && !bayes->is_true()))
    return {};
  // This module needs the curve's gains times its sensitivities.
  const raw::Chroma shift =
      raw::chroma_for({number_or(awb, "sensitivity_r", 1, 1 / kLargestRatio, kLargestRatio),
                       number_or(awb, "sensitivity_b", 1, 1 / kLargestRatio, kLargestRatio)});
  raw::LightCurve curve{lights_in(*numbers)};
  for (raw::Light& light : curve.lights)
    light.chroma = light.chroma + shift;
  return curve;
}

std::vector<std::pair<double, raw::Matrix> > matrices_in(const Json& list) {
  std::vector<std::pair<double, raw::Matrix> > matrices;
  for (const Json& entry : list.items()) {
    const Json matrix = entry.at("ccm");
    std::vector<double> numbers;
    for (const Json& number : matrix.items())
      numbers.push_back(number.number(-HUGE_VAL, HUGE_VAL));
    matrices.emplace_back(entry.at("ct").number(kLowestKelvin, kHighestKelvin),
                          raw::checked_matrix(matrix.name(), numbers));
  }
  std::sort(matrices.begin(), matrices.end());
  return matrices;
}

// The file serves without it, since noise can be measured.
void read_noise(const Json& entry, raw::Tuning& tuning) {
  try {
    // A calibration with a dark alone leaves the slope open.
    if (tuning.defects && !entry.find("reference_slope"))
      return;
    tuning.noise = {entry.at("reference_constant").number(0, UINT16_MAX),
                    entry.at("reference_slope").number(0, UINT8_MAX)};
  } catch (const raw::Error& error) {
    tuning.noise_fault = error.what();
  }
}

// Any of these makes a tuning file too.
constexpr std::array kOtherEntries{"rpi.alsc", "rpi.noise", "rpi.decompand", "bayerpacked.defects"};

}  // namespace

raw::Tuning read_tuning_file(const std::string& path) {
  const JsonFile file(path);
  raw::Tuning tuning;
  if (const std::optional<Json> black = algorithm(file.root(), "rpi.black_level"))
    tuning.black_levels = black_levels_in(*black);
  const std::optional<Json> awb = algorithm(file.root(), "rpi.awb");
  if (awb)
    tuning.curve = curve_in(*awb);
  if (const std::optional<Json> ccm = algorithm(file.root(), "rpi.ccm"))
    tuning.matrices = matrices_in(ccm->at("ccms"));
  tuning.defects = defects_in(file.root());
  if (const std::optional<Json> noise = algorithm(file.root(), "rpi.noise"))
    read_noise(*noise, tuning);
  tuning.shading = shading_in(file.root());
  tuning.decompand = decompand_curve_in(file.root());
  const auto is_there = [&](const char* name) { return algorithm(file.root(), name).has_value(); };
  if (!tuning.black_levels && !awb && tuning.matrices.empty() &&
      std::none_of(kOtherEntries.begin(), kOtherEntries.end(), is_there)) {
    throw raw::Error("It is not a Raspberry Pi tuning file: it has none of rpi.black_level, ",
                     "rpi.awb, rpi.ccm, ", raw::joined(kOtherEntries));
  }
  return tuning;
}

}  // namespace bayerpacked
#endif
