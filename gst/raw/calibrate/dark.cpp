// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/calibrate/dark.h"

#include <algorithm>
#include <cmath>

#include "raw/calibrate/blocks.h"
#include "raw/calibrate/noise.h"
#include "raw/control/bad_lines.h"

namespace bayerpacked::raw {
namespace {

// A 256th of the range. In sRGB it lifts black by 13 steps of 8 bits, and a mid grey by one.
constexpr double kVisibleOffset = 256;
// Gaussian noise goes beyond this once in 500 million pixels.
constexpr double kDefectDeviations = 6;
constexpr double kDeviationsBetweenQuartiles = 1.349;
// Most pedestals are near 4096.
constexpr double kHighestUsualBlack = 8192;
constexpr double kHighestBlack = 16384;
constexpr double kLargestDefectShare = 0.02;
// So that the tuning file stays well within what its reader takes.
constexpr double kMostDefects = 100000;
// A square of bad pixels with this side is light, and could not be mended either.
constexpr ptrdiff_t kSpotSide = 6;
constexpr size_t kLinesAround = 15;
constexpr const char* kAdvice = ". Cover the lens, or use a short exposure";

struct Survey {
  SiteLevels levels{};
  double deviation = 0;  // among the mean frame's pixels
  double unevenness = 0;
};

Survey survey_of(const MeanFrame& frame, const DefectMap& bad) {
  const SiteBlocks blocks = blocks_of(frame, 16, 16, bad);
  Survey survey;
  std::vector<double> deviations;
  std::vector<double> offsets(blocks[0].size());
  for (size_t colour = 0; colour < 4; colour++) {
    std::vector<double> levels;
    for (const Block& block : blocks.at(colour)) {
      offsets[levels.size()] += block.samples.mean / 4;
      levels.push_back(block.samples.mean);
      deviations.push_back((block.samples.upper - block.samples.lower) /
                           kDeviationsBetweenQuartiles);
    }
    survey.levels.at(colour) = median_of(levels);
  }
  survey.deviation = median_of(deviations);
  const auto [least, most] = std::ranges::minmax(offsets);
  survey.unevenness = most - least;
  return survey;
}

void check_unlit(const MeanFrame& frame, const Survey& survey, std::optional<double> expected) {
  const auto [least, most] = std::ranges::minmax(survey.levels);
  const double room = std::max(kVisibleOffset, code_step(frame));
  // The smallest blocks' levels have a 15th of a pixel's deviation.
  if (survey.unevenness > room + survey.deviation / 2) {
    throw Error("This is no dark frame: its parts differ by ", std::lround(survey.unevenness),
                " on the 16-bit scale, and may by ", std::lround(room + survey.deviation / 2),
                kAdvice);
  }
  if (most - least > 2 * room) {
    throw Error("This is no dark frame: its colours lie from ", std::lround(least), " to ",
                std::lround(most), " on the 16-bit scale", kAdvice);
  }
  if (most > (expected ? *expected + 2 * room : kHighestBlack)) {
    throw Error("This is no dark frame: it lies at ", std::lround(most), " on the 16-bit scale, ",
                expected ? text("and black is stated as ", *expected) : "too high for black",
                kAdvice, ". If black really is so high, say so with black-level");
  }
}

double offset_at(const MeanFrame& frame, const SiteLevels& black, size_t x, size_t y) {
  return frame.at(x, y) - black.at(colour_index(frame.format.order, x, y));
}

// By the middle half of each, so that some hot pixels do not condemn a line.
std::vector<ptrdiff_t> bad_lines_of(const MeanFrame& frame, const Survey& survey, bool of_columns) {
  std::vector<double> levels(of_columns ? frame.width : frame.height);
  std::vector<float> line(of_columns ? frame.height : frame.width);
  for (size_t i = 0; i < levels.size(); i++) {
    for (size_t k = 0; k < line.size(); k++) {
      line[k] = static_cast<float>(
          offset_at(frame, survey.levels, of_columns ? i : k, of_columns ? k : i));
    }
    levels[i] = quartiles_of(line).mean;
  }
  std::vector<ptrdiff_t> lines;
  for (const BadLine& bad :
       find_bad_lines(levels, frame.period(), std::max(kVisibleOffset / 2, 1.5 * code_step(frame))))
    lines.push_back(static_cast<ptrdiff_t>(bad.index));
  // Bad lines close together pass there for detail, but a dark has none.
  for (size_t i = 0; i < levels.size(); i++) {
    const auto first = static_cast<ptrdiff_t>(
        std::min(i - std::min(i, kLinesAround / 2), levels.size() - kLinesAround));
    std::vector<double> around(levels.begin() + first, levels.begin() + first + kLinesAround);
    if (std::abs(levels[i] - median_of(around)) >
        2 * std::max(kVisibleOffset, code_step(frame)) + survey.deviation)
      lines.push_back(static_cast<ptrdiff_t>(i));
  }
  return lines;
}

// The good pixels give black, by their plain mean, which codes do not round as they do a median.
void sort_pixels(const MeanFrame& frame, const Survey& survey, DarkFindings& found) {
  const DefectMap lines = found.defects;
  SiteLevels counts{};
  for (size_t y = 0; y < frame.height; y++) {
    for (size_t x = 0; x < frame.width; x++) {
      const DefectMap::Pixel pixel{static_cast<ptrdiff_t>(y), static_cast<ptrdiff_t>(x)};
      if (lines.is_bad(pixel.x, pixel.y))
        continue;
      if (std::abs(offset_at(frame, survey.levels, x, y)) > found.defect_limit) {
        found.defects.pixels.push_back(pixel);
      } else {
        found.black.at(colour_index(frame.format.order, x, y)) += frame.at(x, y);
        counts.at(colour_index(frame.format.order, x, y))++;
      }
    }
  }
  for (size_t colour = 0; colour < 4; colour++)
    found.black.at(colour) /= counts.at(colour);
}

void check_defects(const MeanFrame& frame, const DarkFindings& found) {
  const std::vector<DefectMap::Pixel>& pixels = found.defects.pixels;
  const double most =
      std::min(kLargestDefectShare * static_cast<double>(frame.samples.size()), kMostDefects);
  if (static_cast<double>(pixels.size()) > most) {
    throw Error("This is no dark frame: ", pixels.size(), " pixels are more than ",
                std::lround(found.defect_limit), " from black, and up to ", std::lround(most),
                " would pass as defects", kAdvice);
  }
  for (const auto [y, x] : pixels) {
    ptrdiff_t i = 1;
    while (i < kSpotSide * kSpotSide &&
           std::binary_search(pixels.begin(), pixels.end(),
                              DefectMap::Pixel{y + i / kSpotSide, x + i % kSpotSide}))
      i++;
    if (i == kSpotSide * kSpotSide)
      throw Error("This is no dark frame: it has a spot of light at ", x, ",", y, kAdvice);
  }
}

void add_doubts(const MeanFrame& frame, bool is_black_stated, DarkFindings& found) {
  const auto& [red, green, other_green, blue] = found.black;
  if (green < 2 * found.read_noise || green == 0) {
    found.doubts.emplace_back(
        "The noise is cut off at code 0, so black reads too high and the noise too low. The "
        "camera may have subtracted its pedestal already");
  }
  if (!is_black_stated && green > kHighestUsualBlack) {
    found.doubts.push_back(text("A black level of ", std::lround(green),
                                " is unusually high. Even light would look the same"));
  }
  if (const double lead = std::min(green, other_green) - std::max(red, blue);
      !frame.format.is_mono() && lead > kVisibleOffset / 8 + found.read_noise / 4) {
    found.doubts.push_back(
        text("Green is ", std::lround(lead), " above red and blue, as if a little light got in"));
  }
}

}  // namespace

DarkFindings measure_dark(const MeanFrame& frame, std::optional<double> expected) {
  // Bad lines may fill so much of a block that it would look lit.
  const Survey rough = survey_of(frame, {});
  DefectMap lines{.width = static_cast<ptrdiff_t>(frame.width),
                  .height = static_cast<ptrdiff_t>(frame.height),
                  .columns = bad_lines_of(frame, rough, true),
                  .rows = bad_lines_of(frame, rough, false)};
  lines.sort();
  // So many are stripes of light.
  if (lines.columns.size() * 4 > frame.width || lines.rows.size() * 4 > frame.height)
    throw Error("This is no dark frame: it has stripes", kAdvice);
  const Survey survey = lines.is_empty() ? rough : survey_of(frame, lines);
  check_unlit(frame, survey, expected);
  DarkFindings found{.unevenness = survey.unevenness, .defects = lines};
  found.read_noise = std::sqrt(noise_of(frame, survey.levels[1]).variance);
  // Quartiles miss noise that is finer than a code, or cut off at 0.
  const double averaged = frame.variances.empty() ? 1 : static_cast<double>(frame.frames);
  const double deviation = std::max(survey.deviation, found.read_noise / std::sqrt(averaged));
  found.defect_limit = survey.unevenness / 2 + std::max({kDefectDeviations * deviation,
                                                         kVisibleOffset, 2.5 * code_step(frame)});
  sort_pixels(frame, survey, found);
  check_defects(frame, found);
  if (frame.format.is_mono())
    found.black.fill((found.black[0] + found.black[1] + found.black[2] + found.black[3]) / 4);
  add_doubts(frame, expected.has_value(), found);
  return found;
}

}  // namespace bayerpacked::raw
