// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/chart_fit.h"

#include <algorithm>
#include <cmath>

#include "raw/calibrate/normal_equations.h"
#include "raw/control/settings.h"

namespace bayerpacked::raw {
namespace {

// The logarithms of three gains, the matrix beside its diagonal, and the black level or the flare.
constexpr size_t kUnknowns = 10;
constexpr size_t kFirstOfMatrix = 3;
constexpr size_t kOffset = 9;
using Unknowns = std::array<double, kUnknowns>;

// A tint shows most on grey, and the balance is to be that of the light.
constexpr double kGreyTintWeight = 2;
constexpr int kTurns = 60;
constexpr double kNudge = 1e-6;

Matrix matrix_of(const Unknowns& unknowns) {
  Matrix matrix = kIdentity;
  for (size_t i = 0; i < 6; i++) {
    const size_t row = i / 2;
    matrix[3 * row + (row + 1 + i % 2) % 3] = unknowns[kFirstOfMatrix + i];
    matrix[4 * row] -= unknowns[kFirstOfMatrix + i];
  }
  return matrix;
}

Triple applied(const Matrix& matrix, const Triple& colour) {
  Triple result{};
  for (size_t i = 0; i < matrix.size(); i++)
    result[i / 3] += matrix[i] * colour[i % 3];
  return result;
}

class Model {
 public:
  Model(const std::vector<PatchSample>& samples, std::optional<double> black)
      : samples_(samples), black_(black) {}

  // From the line through the greys of each colour.
  [[nodiscard]] Unknowns first_guess() const {
    Unknowns unknowns{};
    for (size_t c = 0; c < 3; c++) {
      NormalEquations<2> line;
      for (const PatchSample& sample : samples_) {
        if (sample.patch >= kWhitePatch)
          line.add({published_colours()[sample.patch][c] / sample.shading[c], 1}, sample.level[c]);
      }
      const auto [slope, offset] = line.solved();
      unknowns[c] = -std::log(std::max(slope, 1.0));
      if (c == 1 && !black_)
        unknowns[kOffset] = offset / std::max(slope, 1.0);
    }
    return unknowns;
  }

  [[nodiscard]] double black(const Unknowns& unknowns) const {
    return black_.value_or(unknowns[kOffset] * std::exp(-unknowns[1]));
  }
  [[nodiscard]] double flare(const Unknowns& unknowns) const {
    return black_ ? unknowns[kOffset] : 0;
  }

  [[nodiscard]] std::vector<double> residuals(const Unknowns& unknowns) const {
    std::vector<double> residuals;
    for (const PatchSample& sample : samples_) {
      Triple colour = balanced(sample, unknowns);
      for (double& value : colour)
        value -= flare(unknowns);
      const Triple found = lab_of(applied(matrix_of(unknowns), colour));
      const Triple wanted = lab_of(published_colours()[sample.patch]);
      for (size_t i = 0; i < 3; i++) {
        residuals.push_back((found[i] - wanted[i]) *
                            (i > 0 && sample.patch >= kWhitePatch ? kGreyTintWeight : 1));
      }
    }
    return residuals;
  }

  [[nodiscard]] ChartError error(const Unknowns& unknowns, const Matrix& matrix) const {
    ChartError best{HUGE_VAL};
    for (int percent = 50; percent <= 150; percent++) {
      ChartError error;
      for (const PatchSample& sample : samples_) {
        Triple colour = applied(matrix, balanced(sample, unknowns));
        for (double& value : colour)
          value = std::clamp(value * percent / 100, 0.0, 1.0);
        const Triple found = lab_of(colour);
        const Triple wanted = lab_of(published_colours()[sample.patch]);
        const double distance =
            std::hypot(found[0] - wanted[0], found[1] - wanted[1], found[2] - wanted[2]);
        error.mean += distance / static_cast<double>(samples_.size());
        if (distance > error.worst)
          error = {error.mean, distance, sample.patch};
      }
      if (error.mean < best.mean)
        best = error;
    }
    return best;
  }

 private:
  [[nodiscard]] Triple balanced(const PatchSample& sample, const Unknowns& unknowns) const {
    Triple colour{};
    for (size_t c = 0; c < 3; c++)
      colour[c] = (sample.level[c] - black(unknowns)) * sample.shading[c] * std::exp(unknowns[c]);
    return colour;
  }

  const std::vector<PatchSample>& samples_;
  std::optional<double> black_;
};

double sum_of_squares(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values)
    sum += value * value;
  return sum;
}

// Levenberg and Marquardt's method, with slopes by differences.
Unknowns minimised(const Model& model) {
  Unknowns unknowns = model.first_guess();
  double damping = 0.01;
  for (int turn = 0; turn < kTurns; turn++) {
    const std::vector<double> residuals = model.residuals(unknowns);
    std::vector<Unknowns> slopes(residuals.size());
    for (size_t k = 0; k < kUnknowns; k++) {
      Unknowns nudged = unknowns;
      nudged[k] += kNudge;
      const std::vector<double> moved = model.residuals(nudged);
      for (size_t i = 0; i < moved.size(); i++)
        slopes[i][k] = (moved[i] - residuals[i]) / kNudge;
    }
    NormalEquations<kUnknowns> equations;
    for (size_t i = 0; i < residuals.size(); i++)
      equations.add(slopes[i], -residuals[i]);
    Unknowns next = equations.solved(damping);
    for (size_t k = 0; k < kUnknowns; k++)
      next[k] += unknowns[k];
    const bool is_better = sum_of_squares(model.residuals(next)) < sum_of_squares(residuals);
    damping *= is_better ? 0.3 : 5;
    if (is_better)
      unknowns = next;
  }
  return unknowns;
}

}  // namespace

ChartFit fit_chart(const std::vector<PatchSample>& samples, std::optional<double> black) {
  const Model model(samples, black);
  const Unknowns unknowns = minimised(model);
  return {.light = {unknowns[1] - unknowns[0], unknowns[1] - unknowns[2]},
          .matrix = matrix_of(unknowns),
          .black = model.black(unknowns),
          .flare = model.flare(unknowns),
          .before = model.error(unknowns, kTypicalMatrix),
          .after = model.error(unknowns, matrix_of(unknowns))};
}

}  // namespace bayerpacked::raw
