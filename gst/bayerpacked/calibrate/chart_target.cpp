// SPDX-License-Identifier: LGPL-2.1-or-later
// target=chart: a matrix, a point on the white balance curve and, if need be, a black level.
#include <cmath>

#include "bayerpacked/calibrate/calibration.h"
#include "raw/calibrate/chart.h"

namespace bayerpacked {
namespace {

constexpr const char* kBlack = "rpi.black_level";
constexpr const char* kBalance = "rpi.awb";
// Repeats a black level that came from a chart. Once the two differ, something better has set it.
constexpr const char* kOurs = "bayerpacked.chart";
constexpr const char* kFittedBlack = "fitted_black_level";

std::optional<double> fitted_black(const TuningEditor& file) {
  const std::vector<double> noted = file.numbers(kOurs, kFittedBlack);
  return noted.size() == 1 && file.tuning().black_levels == raw::same_for_all(noted[0])
             ? std::optional(noted[0])
             : std::nullopt;
}

raw::ChartRequest request_for(const Calibration& run) {
  raw::ChartRequest request{.corners = run.corners,
                            .kelvin = run.temperature,
                            .fitted_black = fitted_black(run.file),
                            .white = run.white(),
                            .tuning = run.file.tuning()};
  if (run.black_level || (request.tuning.black_levels && !request.fitted_black))
    request.black = run.black();
  else if (run.frame.metadata.black_level)
    request.black = raw::same_for_all(*run.frame.metadata.black_level);
  return request;
}

// The balance holds only above this black level, so bayerdevelop must not estimate another.
void write_black(const raw::ChartRequest& request, double fitted, TuningEditor& file) {
  if (request.tuning.black_levels && !request.fitted_black)
    return;
  const double level = std::round(request.black ? request.black->front() : fitted);
  file.set(kBlack, "black_level", level);
  for (const char* colour : {"black_level_r", "black_level_g", "black_level_b"})
    file.remove(kBlack, colour);
  if (request.black)
    file.remove(kOurs, kFittedBlack);
  else
    file.set(kOurs, kFittedBlack, level);
}

double rounded(double value) { return std::round(value * 1e4) / 1e4; }

void write_light(const raw::Light& light, Calibration& run) {
  // The curve is of the module that the file's sensitivities compare this one with.
  const auto ratio = [&](double chroma, const char* sensitivity) {
    const std::vector<double> factor = run.file.numbers(kBalance, sensitivity);
    return rounded(std::exp(chroma) * (factor.empty() ? 1 : factor[0]));
  };
  std::vector<double> curve = run.file.numbers(kBalance, "ct_curve");
  if (run.file.has(kBalance, "bayes") && run.file.tuning().curve.lights.empty())
    run.doubts.emplace_back("The new light is used only if \"bayes\" in the file's rpi.awb is 1");
  auto place = curve.begin();
  while (curve.end() - place >= 3 && *place < light.kelvin)
    place += 3;
  if (curve.end() - place >= 3 && *place == light.kelvin) {
    place = curve.erase(place, place + 3);
    run.summary += ". It replaces the file's light of that temperature";
  }
  curve.insert(place, {light.kelvin, ratio(light.chroma.red, "sensitivity_r"),
                       ratio(light.chroma.blue, "sensitivity_b")});
  run.file.set(kBalance, "ct_curve", curve, 3);
}

// Each row still sums to 1.
std::vector<double> rounded(const raw::Matrix& matrix) {
  std::vector<double> numbers;
  for (size_t row = 0; row < 3; row++) {
    const double first = rounded(matrix[3 * row]);
    const double second = rounded(matrix[3 * row + 1]);
    numbers.insert(numbers.end(), {first, second, rounded(1 - first - second)});
  }
  return numbers;
}

}  // namespace

void calibrate_chart(Calibration& run) {
  const raw::ChartRequest request = request_for(run);
  const raw::ChartCalibration chart = raw::calibrate_chart(run.frame, request);
  const raw::ChartFit& fit = chart.fit;
  const std::vector<double> matrix = rounded(fit.matrix);
  run.summary = chart.summary;
  run.doubts = chart.doubts;
  write_black(request, fit.black, run.file);
  write_light({chart.kelvin, fit.light}, run);
  run.file.set_for_temperature("rpi.ccm", "ccms", chart.kelvin, "ccm", matrix, 3);

  std::vector<double> corners;
  for (const raw::Point corner : chart.corners)
    corners.insert(corners.end(), {std::round(corner.real()), std::round(corner.imag())});
  run.report("corners", corners);
  run.report("temperature", chart.kelvin);
  run.report("red-gain", std::exp(-fit.light.red));
  run.report("blue-gain", std::exp(-fit.light.blue));
  run.report("ccm", matrix);
  if (!request.black)
    run.report("fitted-black-level", std::round(fit.black));
  run.report("flare", fit.flare);
  run.report("mean-error", fit.after.mean);
  run.report("worst-error", fit.after.worst);
  run.report("mean-error-before", fit.before.mean);
  run.report("worst-error-before", fit.before.worst);
}

}  // namespace bayerpacked
