// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/report/findings.h"

#include <bit>
#include <cmath>
#include <iomanip>
#include <numeric>

#include "raw/control/bad_lines.h"
#include "raw/error.h"

namespace bayerpacked::raw {
namespace {

using Findings = std::vector<std::string>;
using Counts = std::vector<uint64_t>;

// With fewer codes in use, as in a drawing, a bit may stand still by chance.
constexpr size_t kLeastCodesForBits = 16;
// Piles of fewer samples than these shares are not worth a word.
constexpr double kLeastEarlyClipping = 0.0005;
constexpr double kLeastClipping = 0.01;
// Crosstalk below this leaves no visible grid.
constexpr double kMostGreenImbalance = 0.015;
constexpr double kEvenShare = 0.98;
constexpr size_t kMostLinesNamed = 6;
// A knee at least doubles the light for each code, and so the samples on it.
constexpr double kLeastKneeStep = 1.6;
constexpr double kMostSlopeBesideKnee = 1.25;
constexpr double kLeastSamplesBesideKnee = 200;

// From `first` to before `end`.
double count_in(const Counts& counts, ptrdiff_t first, ptrdiff_t end) {
  const auto at = [&](ptrdiff_t code) {
    return counts.begin() + std::clamp<ptrdiff_t>(code, 0, std::ssize(counts));
  };
  return static_cast<double>(std::accumulate(at(first), at(end), uint64_t{0}));
}

std::string percent(double share) { return rounded(100 * share, share < 0.1 ? 2 : 0) + "%"; }

struct Codes {
  explicit Codes(const Survey& survey)
      : counts(survey.colours.front().counts.size()), least(UINT16_MAX) {
    for (const ColourSurvey& colour : survey.colours) {
      std::ranges::transform(counts, colour.counts, counts.begin(), std::plus());
      least = std::min<ptrdiff_t>(least, colour.min);
      most = std::max<ptrdiff_t>(most, colour.max);
    }
    total = count_in(counts, 0, std::ssize(counts));
    in_use = counts.size() - std::ranges::count(counts, 0);
    step = ptrdiff_t{1} << std::min<unsigned>(std::countr_one(survey.stuck_low), survey.depth - 1);
  }

  Counts counts;
  ptrdiff_t least;
  ptrdiff_t most = 0;
  ptrdiff_t step = 1;  // between the codes that can occur
  double total = 0;
  size_t in_use = 0;
};

void find_stuck_bits(const Survey& survey, const Codes& codes, Findings& findings) {
  if (codes.in_use < kLeastCodesForBits)
    return;
  const unsigned unused = std::countr_one(survey.stuck_low);
  if (unused == 1) {
    findings.push_back(text("Bit 0 is always 0. It is stuck, or the samples have only ",
                            survey.depth - 1, " bits."));
  } else if (unused > 1) {
    findings.push_back(text("The lowest ", unused,
                            " bits are always 0, so the samples really have ",
                            survey.depth - unused, " bits, not ", survey.depth, "."));
  }
  // A bit above the samples' whole range has no reason to change.
  for (unsigned bit = unused; (2 << bit) <= codes.most - codes.least; bit++) {
    if (((survey.stuck_low | survey.stuck_high) >> bit & 1) != 0) {
      findings.push_back(text("Bit ", bit, " is stuck at ", survey.stuck_high >> bit & 1,
                              ". Check that data line, and the format."));
    }
  }
}

void find_clipping(const Survey& survey, const Codes& codes, Findings& findings) {
  const ptrdiff_t top = std::ssize(codes.counts) - codes.step;
  // Where a sensor saturates before its converter does, the pile is a few codes wide.
  const ptrdiff_t width = std::max((codes.most - codes.least) / 128, codes.step);
  const ptrdiff_t end = codes.most + 1;
  const double pile = count_in(codes.counts, end - width, end);
  const double below = count_in(codes.counts, end - 5 * width, end - width);
  if (codes.most < top && codes.in_use >= kLeastCodesForBits && below > 0 && pile > below &&
      pile > kLeastEarlyClipping * codes.total) {
    const auto peak =
        std::max_element(codes.counts.begin() + end - width, codes.counts.begin() + end) -
        codes.counts.begin();
    findings.push_back(text("Samples clip at ", peak, ", below the top code of ", top, ": ",
                            percent(pile / codes.total),
                            " pile up there. If highlights turn pink, set white-level=",
                            peak << (16 - survey.depth), "."));
  }
  if (const double share = count_in(codes.counts, top, top + codes.step) / codes.total;
      share > kLeastClipping)
    findings.push_back(
        text(percent(share), " of the samples are clipped at the top code, ", top, "."));
  if (const double share = count_in(codes.counts, 0, 1) / codes.total; share > kLeastClipping) {
    findings.push_back(text(
        percent(share),
        " of the samples are 0. Either black is cut off, or part of the frame is not picture."));
  }
}

void name_bad_lines(const std::vector<double>& means, const char* kind, size_t period,
                    double least_offset, Findings& findings) {
  const std::vector<BadLine> lines = find_bad_lines(means, period, least_offset);
  for (const auto& [index, offset] :
       std::span(lines).first(std::min(lines.size(), kMostLinesNamed))) {
    findings.push_back(text(kind, " ", index, " is ", rounded(std::abs(offset), 1), " codes ",
                            offset > 0 ? "brighter" : "darker",
                            " than its neighbours. Unless the scene has a line there, it is ",
                            offset > 0 ? "defective." : "dead or weak."));
  }
  if (lines.size() > kMostLinesNamed)
    findings.back() += text(" So are ", lines.size() - kMostLinesNamed, " more.");
}

// How many times denser the histogram is just above `code` than just below. It is 0 unless both
// sides are level, and so the step is sudden.
double step_at(const Counts& counts, ptrdiff_t code, ptrdiff_t width) {
  const auto part = [&](ptrdiff_t first) { return count_in(counts, first, first + width); };
  const std::array parts{part(code - 2 * width), part(code - width), part(code + 1),
                         part(code + 1 + width)};
  const auto is_level = [](double first, double second) {
    return std::max(first, second) < kMostSlopeBesideKnee * std::min(first, second);
  };
  if (parts[1] < kLeastSamplesBesideKnee || !is_level(parts[0], parts[1]) ||
      !is_level(parts[2], parts[3]))
    return 0;
  const ptrdiff_t half = width / 2;
  const double near = count_in(counts, code + 1, code + 1 + half) /
                      std::max(count_in(counts, code - half, code), 1.0);
  return std::min(parts[2] / parts[1], near);
}

// A scene's own steps lie at another code in each colour. A knee's lie at the same.
void find_knees(const Survey& survey, const Codes& codes, Findings& findings) {
  const ptrdiff_t width = std::max(std::ssize(codes.counts) / 512, 4 * codes.step);
  const auto strength_at = [&](ptrdiff_t code) {
    std::vector<double> steps;
    steps.reserve(survey.colours.size());
    for (const ColourSurvey& colour : survey.colours)
      steps.push_back(step_at(colour.counts, code, width));
    std::ranges::sort(steps, std::greater());
    return steps[std::min<size_t>(2, steps.size() - 1)];
  };
  std::vector<ptrdiff_t> knees;
  for (ptrdiff_t code = codes.least; code < codes.most; code++) {
    if (strength_at(code) < kLeastKneeStep)
      continue;
    ptrdiff_t best = code;
    for (const ptrdiff_t end = code + 2 * width; code < end; code++)
      best = strength_at(code) > strength_at(best) ? code : best;
    knees.push_back(best);
  }
  if (!knees.empty()) {
    findings.push_back(
        text("The histogram steps up near code ", joined(knees),
             ", as at a companding knee. If the sensor is companded, set decompand."));
  }
}

void find_unequal_greens(const Survey& survey, const Codes& codes, Findings& findings) {
  if (survey.colours.size() < 4)
    return;
  const double first = survey.colours[1].mean;
  const double second = survey.colours[2].mean;
  const double difference = std::abs(first - second);
  if (difference > 4 * static_cast<double>(codes.step) &&
      difference > kMostGreenImbalance * std::max(first, second)) {
    findings.push_back(text(
        "The two greens differ: their means are ", rounded(first, 1), " and ", rounded(second, 1),
        ". A few percent is crosstalk, which denoise evens out. More is a wrong Bayer order."));
  }
}

// In a scene, outliers may be detail. An even frame has nearly all its samples close together.
void find_hot_pixels(const Survey& survey, const Codes& codes, uint64_t frames,
                     Findings& findings) {
  uint64_t outliers = 0;
  double close = 0;
  for (const ColourSurvey& colour : survey.colours) {
    const ptrdiff_t reach =
        std::min<ptrdiff_t>(std::ssize(colour.counts) / 16, std::lround(colour.mean / 2) + 16);
    outliers += colour.outliers;
    close +=
        count_in(colour.counts, std::lround(colour.mean) - reach, std::lround(colour.mean) + reach);
  }
  if (outliers >= frames && close > kEvenShare * codes.total) {
    findings.push_back(
        text("Hot or dead pixels: about ", outliers / frames,
             " in each frame. Set defect-correction, or calibrate with a dark frame."));
  }
}

}  // namespace

std::string rounded(double value, int decimals) {
  std::string digits = text(std::fixed, std::setprecision(decimals), value);
  if (decimals > 0) {
    digits.erase(digits.find_last_not_of('0') + 1);
    digits.erase(digits.find_last_not_of('.') + 1);
  }
  return digits;
}

Findings findings_in(const History& history) {
  if (!history.whole)
    return {"No frame came."};
  const Survey& survey = *history.whole;
  const Codes codes(survey);
  Findings findings;
  if (history.restarts > 0)
    findings.emplace_back(
        "The format or the region changed. This report covers only the frames since.");
  if (codes.in_use == 1)
    findings.push_back(text("Every sample is ", codes.least, "."));
  if (history.repeats > 0)
    findings.push_back(text(
        history.repeats, " of the frames repeat the one before, without even its noise changing."));
  find_stuck_bits(survey, codes, findings);
  find_clipping(survey, codes, findings);
  find_knees(survey, codes, findings);
  const size_t period = survey.colours.size() == 1 ? 1 : 2;
  const double least_offset = std::max(2.0 * static_cast<double>(codes.step),
                                       static_cast<double>(codes.most - codes.least) / 100);
  name_bad_lines(survey.column_means, "Column", period, least_offset, findings);
  name_bad_lines(survey.row_means, "Row", period, least_offset, findings);
  find_unequal_greens(survey, codes, findings);
  find_hot_pixels(survey, codes, history.surveys, findings);
  return findings;
}

}  // namespace bayerpacked::raw
