// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/report/history.h"

#include <cmath>

namespace bayerpacked::raw {
namespace {

// More than a chart can show.
constexpr size_t kMostMoments = 1024;

// With `count` values in the mean once this one is.
void average_in(double& mean, double value, uint64_t count) {
  mean += (value - mean) / static_cast<double>(count);
}

void merge(ColourSurvey& whole, const ColourSurvey& colour, const History& history) {
  std::ranges::transform(whole.counts, colour.counts, whole.counts.begin(), std::plus());
  whole.min = std::min(whole.min, colour.min);
  whole.max = std::max(whole.max, colour.max);
  whole.clipped += colour.clipped;
  whole.outliers += colour.outliers;
  for (const auto figure : {&ColourSurvey::mean, &ColourSurvey::deviation, &ColourSurvey::row_noise,
                            &ColourSurvey::column_noise})
    average_in(whole.*figure, colour.*figure, history.surveys);
  if (colour.temporal_noise) {
    double noise = whole.temporal_noise.value_or(0);
    average_in(noise, *colour.temporal_noise, history.temporal_surveys);
    whole.temporal_noise = noise;
  }
}

void merge(Survey& whole, const Survey& survey, const History& history) {
  for (size_t i = 0; i < whole.colours.size(); i++)
    merge(whole.colours[i], survey.colours[i], history);
  for (const auto profile : {&Survey::row_means, &Survey::column_means}) {
    for (size_t i = 0; i < (whole.*profile).size(); i++)
      average_in((whole.*profile)[i], (survey.*profile)[i], history.surveys);
  }
  whole.stuck_low &= survey.stuck_low;
  whole.stuck_high &= survey.stuck_high;
  average_in(whole.focus, survey.focus, history.surveys);
}

}  // namespace

void History::add(const Survey& survey, uint64_t frame) {
  if (whole && (whole->frame != survey.frame || whole->depth != survey.depth))
    *this = {.restarts = restarts + 1};
  if (surveys % stride == 0) {
    Moment& moment = moments.emplace_back(Moment{frame, {}, survey.focus});
    std::ranges::transform(survey.colours, moment.means.begin(), &ColourSurvey::mean);
  }
  if (moments.size() == kMostMoments) {
    for (size_t i = 0; i < kMostMoments / 2; i++)
      moments[i] = moments[2 * i];
    moments.resize(kMostMoments / 2);
    stride *= 2;
  }
  surveys++;
  temporal_surveys += survey.colours.front().temporal_noise ? 1 : 0;
  const auto stands_still = [](const ColourSurvey& colour) { return colour.temporal_noise == 0.0; };
  repeats += std::ranges::all_of(survey.colours, stands_still) ? 1 : 0;
  if (whole)
    merge(*whole, survey, *this);
  else
    whole = survey;
}

}  // namespace bayerpacked::raw
