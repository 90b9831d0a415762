// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/chart.h"

#include <algorithm>
#include <cmath>

#include "raw/calibrate/chart_finder.h"
#include "raw/calibrate/light_temperature.h"
#include "raw/control/shading_grid.h"
#include "raw/control/shading_tables.h"
#include "raw/error.h"

namespace bayerpacked::raw {
namespace {

// Sensors stop being linear a little below the top code.
constexpr double kClippedFrom = 0.97;
constexpr size_t kMostClipped = 3;
constexpr double kMostUnlikenessIfClipped = 0.6;
// In CIE76. Real charts in even light fit within 3 to 5.
constexpr double kDoubtfulError = 8;
constexpr double kMostError = 15;
// Real sensors' matrices stay below 3.
constexpr double kLargestEntry = 6;
// As shares of white.
constexpr double kDoubtfulFlare = 0.015;
// A tuning file takes ratios to green of up to 16.
constexpr double kMostChroma = 2.7;

double tenths(double value) { return std::round(10 * value) / 10; }

std::string property_of(const Corners& corners) {
  std::string list;
  for (const Point corner : corners)
    list +=
        text(list.empty() ? "" : ",", std::lround(corner.real()), ",", std::lround(corner.imag()));
  return "corners=<" + list + ">";
}

Corners corners_from(const std::vector<double>& numbers, const CellImage& image) {
  if (numbers.size() != 8) {
    throw SettingError("corners takes 8 numbers, not ", numbers.size(),
                       ": x and y of the centres of dark skin, bluish green, black and white");
  }
  Corners corners;
  for (size_t i = 0; i < corners.size(); i++) {
    corners[i] = {numbers[2 * i], numbers[2 * i + 1]};
    if (image.at(corners[i]) == nullptr) {
      throw SettingError("corners has ", numbers[2 * i], ",", numbers[2 * i + 1],
                         ", which is outside the frame of ", 2 * image.width, "x",
                         2 * image.height);
    }
  }
  return corners;
}

bool shows_chart(const std::optional<ChartReading>& reading) {
  return reading && unlikeness_to_chart(reading->colours) < kMostUnlikeness;
}

[[noreturn]] void refuse_corners(const Corners& given, const CellImage& image) {
  const std::optional<Corners> found = find_chart(image);
  const auto is_given = [&](Point corner) {
    return std::any_of(given.begin(), given.end(), [&](Point each) {
      return std::abs(each - corner) < std::abs((*found)[1] - (*found)[0]) / 10;
    });
  };
  const bool is_shuffled = found && std::all_of(found->begin(), found->end(), is_given);
  throw SettingError(property_of(given),
                     is_shuffled ? " are in the wrong order"
                                 : " are not on a chart, to judge by the colours there",
                     ". They are the centres of dark skin, bluish green, black and white",
                     found ? ". There is a chart at " + property_of(*found) : "");
}

double peak_of(const Triple& colour) { return std::max({colour[0], colour[1], colour[2]}); }

// Some sensors clip below the top code. Then several patches share the frame's highest level, or
// white has it and is too little above the next grey: it should be 1.6 times as far above black.
double clipping_level(const ChartReading& reading, double brightest, double white) {
  const double level = 0.995 * brightest;
  const auto count = std::count_if(reading.highs.begin(), reading.highs.end(),
                                   [&](const Triple& high) { return peak_of(high) >= level; });
  const auto above_black = [&](size_t patch) {
    return peak_of(reading.colours[patch]) - peak_of(reading.colours.back());
  };
  const bool is_ceiling =
      count > 1 || above_black(kWhitePatch) < 1.4 * above_black(kWhitePatch + 1);
  return is_ceiling ? std::min(level, kClippedFrom * white) : kClippedFrom * white;
}

std::vector<PatchSample> unclipped(const ChartReading& reading, double limit,
                                   const SiteLevels& black, std::vector<std::string>& doubts) {
  std::vector<PatchSample> samples;
  std::vector<const char*> clipped;
  for (size_t patch = 0; patch < kPatches; patch++) {
    const auto [red, green, blue] = reading.colours[patch];
    if (peak_of(reading.highs[patch]) >= limit) {
      clipped.push_back(patch_name(patch));
    } else {
      samples.push_back(
          {patch, {red - black[0], green - (black[1] + black[2]) / 2, blue - black[3]}, {1, 1, 1}});
    }
  }
  if (clipped.size() > kMostClipped) {
    throw Error(clipped.size(), " of the chart's patches are clipped (", joined(clipped),
                "), and at most ", kMostClipped, " can be left out. Lower the exposure");
  }
  if (!clipped.empty())
    doubts.push_back(text("Left out as clipped: ", joined(clipped), ". Less exposure is better"));
  return samples;
}

std::pair<Corners, ChartReading> locate(const CellImage& image, const std::vector<double>& given,
                                        double white) {
  const std::optional<Corners> corners =
      given.empty() ? find_chart(image) : corners_from(given, image);
  const std::optional<ChartReading> reading = corners ? read_chart(image, *corners) : std::nullopt;
  if (corners && reading && shows_chart(reading))
    return {*corners, *reading};
  // Heavy clipping hides the chart's colours, and is then the fault to name.
  if (reading && unlikeness_to_chart(reading->colours) < kMostUnlikenessIfClipped) {
    std::vector<std::string> unused;
    unclipped(*reading, kClippedFrom * white, {}, unused);
  }
  if (corners && !given.empty())
    refuse_corners(*corners, image);
  throw Error(
      "Found no chart in the frame. Show all 24 patches of a ColorChecker, evenly lit, not ",
      "clipped and at least 10 pixels each, or set corners");
}

void shade(std::vector<PatchSample>& samples, const ChartReading& reading,
           const ShadingGrid& grid) {
  for (PatchSample& sample : samples) {
    const Point centre = reading.centres[sample.patch];
    const ShadingGains gains = grid.gains_at(centre.real(), centre.imag());
    sample.shading = {gains[0], gains[1], gains[2]};
  }
}

// Flare passes for black, so black is held below the frame's shadows and what other lights gave.
ChartFit fit_with_black(const std::vector<PatchSample>& samples, const ChartRequest& request,
                        double darkest) {
  if (request.black)
    return fit_chart(samples, 0);
  const ChartFit fit = fit_chart(samples, std::nullopt);
  const LightCurve& curve = request.tuning.curve;
  const double kelvin = request.kelvin.value_or(estimate_kelvin(fit.light, curve));
  const bool has_others = std::any_of(curve.lights.begin(), curve.lights.end(),
                                      [&](const Light& light) { return light.kelvin != kelvin; });
  const double most =
      std::min(darkest, has_others ? request.fitted_black.value_or(darkest) : darkest);
  return fit.black >= 0 && fit.black <= most ? fit
                                             : fit_chart(samples, std::clamp(fit.black, 0.0, most));
}

// Whatever the matrix, the red patch is redder than the blue one.
void check_order(const ChartReading& reading, Order order) {
  constexpr size_t kBluePatch = 12;
  constexpr size_t kRedPatch = 14;
  const Triple& red = reading.colours[kRedPatch];
  const Triple& blue = reading.colours[kBluePatch];
  if (red[0] < blue[0] && red[2] > blue[2]) {
    throw Error("The chart's red and blue are swapped, so the Bayer order is ",
                order_name(order_at(order, 1, 1)), " and not ", order_name(order));
  }
}

void check_fit(const ChartFit& fit) {
  if (!std::all_of(fit.matrix.begin(), fit.matrix.end(),
                   [](double entry) { return std::abs(entry) < kLargestEntry; }) ||
      !(determinant(fit.matrix) > 0.1) ||
      !(std::max(std::abs(fit.light.red), std::abs(fit.light.blue)) < kMostChroma)) {
    throw Error("The chart has too little colour for a matrix. Check the Bayer order, that the ",
                "light is white, and that the lens blocks infrared");
  }
  if (!(fit.after.mean < kMostError)) {
    throw Error("No matrix fits the chart: the mean error stays at ", tenths(fit.after.mean),
                ", and ", kMostError, " is the most allowed. Check the Bayer order and the black ",
                "level, and that the light is even and the camera applies no curve");
  }
}

void add_doubts(const ChartRequest& request, ChartCalibration& result) {
  const ChartFit& fit = result.fit;
  if (fit.after.mean > kDoubtfulError) {
    result.doubts.push_back(text("The chart fits poorly, with a mean error of ",
                                 tenths(fit.after.mean), ". Light it evenly and without glare"));
  }
  if (std::abs(fit.flare) > kDoubtfulFlare) {
    result.doubts.push_back(text("The chart's shadows are too ", fit.flare > 0 ? "light" : "dark",
                                 " by ", tenths(100 * std::abs(fit.flare)),
                                 "% of white, which the matrix ignores. ",
                                 fit.flare > 0 ? "That is flare, or the black level is too low"
                                               : "The black level may be too high"));
  }
  if (const Light* other = out_of_order({result.kelvin, fit.light}, request.tuning.curve)) {
    result.doubts.push_back(text("This light of ", result.kelvin, " K looks no ",
                                 result.kelvin < other->kelvin ? "warmer" : "cooler",
                                 " than the file's light of ", other->kelvin,
                                 " K, so one of the temperatures is wrong"));
  }
}

std::string summary_of(const ChartRequest& request, const ChartCalibration& result) {
  const ChartFit& fit = result.fit;
  const auto ratio = [](double chroma) { return std::round(1000 * std::exp(chroma)) / 1000; };
  return text(
      request.corners.empty() ? "Found the chart at " : "Read the chart at ",
      property_of(result.corners), ". The light is ", request.kelvin ? "" : "estimated at ",
      result.kelvin, " K, with red at ", ratio(fit.light.red), " and blue at ",
      ratio(fit.light.blue), " of green. ",
      request.black
          ? ""
          : text("With no dark frame, the black level is fitted: ", std::lround(fit.black), ". "),
      "The mean error (CIE76) is ", tenths(fit.after.mean), " and the worst ",
      tenths(fit.after.worst), ", in ", patch_name(fit.after.worst_patch),
      "; with a typical matrix they were ", tenths(fit.before.mean), " and ",
      tenths(fit.before.worst));
}

}  // namespace

ChartCalibration calibrate_chart(const MeanFrame& frame, const ChartRequest& request) {
  if (frame.format.is_mono())
    throw Error("A chart calibrates colour, and ", frame.format.name(), " is monochrome");
  CellImage image(frame);
  const auto [corners, reading] = locate(image, request.corners, request.white);
  check_order(reading, frame.format.order);
  ChartCalibration result{corners, 0, {}};
  // Averaged, so that neither noise nor a defect is the brightest or the darkest.
  image.halve();
  std::vector<PatchSample> samples =
      unclipped(reading, clipping_level(reading, image.brightest(), request.white),
                request.black.value_or(SiteLevels{}), result.doubts);
  image.halve();
  const double darkest = image.darkest(0.001);
  const auto fit = [&] {
    result.fit = fit_with_black(samples, request, darkest);
    result.kelvin =
        request.kelvin.value_or(estimate_kelvin(result.fit.light, request.tuning.curve));
  };
  fit();
  // The tables depend on the light, so they need a first fit.
  if (const ShadingTables* tables = request.tuning.shading.get()) {
    if (!tables->fault.empty())
      throw Error("The file's shading tables cannot be used: ", tables->fault);
    check_fit(result.fit);
    shade(samples, reading,
          shading_over(*tables, result.kelvin, frame.metadata, frame.width, frame.height));
    fit();
  }
  check_fit(result.fit);
  add_doubts(request, result);
  result.summary = summary_of(request, result);
  return result;
}

}  // namespace bayerpacked::raw
