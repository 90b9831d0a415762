// SPDX-License-Identifier: LGPL-2.1-or-later
// target=dark: writes rpi.black_level, the constant of rpi.noise, and bayerpacked.defects.
#include <cmath>

#include "bayerpacked/calibrate/noise_entry.h"
#include "raw/calibrate/dark.h"

namespace bayerpacked {
namespace {

constexpr size_t kNumbersPerLine = 16;
constexpr size_t kMostLinesNamed = 8;

std::vector<double> as_numbers(const std::vector<ptrdiff_t>& lines) {
  return {lines.begin(), lines.end()};
}

std::string lines_in_words(const char* kind, const std::vector<ptrdiff_t>& lines) {
  const bool names = !lines.empty() && lines.size() <= kMostLinesNamed;
  return raw::text(lines.size(), " ", kind, lines.size() == 1 ? "" : "s",
                   names ? " (" + raw::joined(lines) + ")" : "");
}

void write_black(Calibration& run, const raw::SiteLevels& black) {
  constexpr const char* kEntry = "rpi.black_level";
  const double green = std::round((black[1] + black[2]) / 2);
  run.file.set(kEntry, "black_level", green);
  run.file.set(kEntry, "black_level_r", std::round(black[0]));
  run.file.set(kEntry, "black_level_g", green);
  run.file.set(kEntry, "black_level_b", std::round(black[3]));
}

void write_defects(Calibration& run, const raw::DefectMap& of_frame) {
  constexpr const char* kEntry = "bayerpacked.defects";
  const raw::FramePlace place =
      raw::place_of_frame(run.frame.width, run.frame.height, run.frame.metadata);
  const raw::DefectMap* old = run.file.tuning().defects.get();
  const bool keeps = old != nullptr && place.fits(*old);
  const raw::DefectMap map = place.merged(
      keeps ? *old : raw::DefectMap{place.across.sensor_pixels, place.down.sensor_pixels},
      of_frame);
  if (old != nullptr && !keeps && !old->is_empty()) {
    run.doubts.push_back(raw::text("The file's defects were mapped on ", old->width, "x",
                                   old->height, " pixels, and are replaced by those on ", map.width,
                                   "x", map.height));
  }
  std::vector<double> pairs;
  for (const auto [y, x] : map.pixels)
    pairs.insert(pairs.end(), {static_cast<double>(x), static_cast<double>(y)});
  run.file.set(kEntry, "width", static_cast<double>(map.width));
  run.file.set(kEntry, "height", static_cast<double>(map.height));
  run.file.set(kEntry, "columns", as_numbers(map.columns), kNumbersPerLine);
  run.file.set(kEntry, "rows", as_numbers(map.rows), kNumbersPerLine);
  run.file.set(kEntry, "pixels", pairs, kNumbersPerLine);
}

}  // namespace

void calibrate_dark(Calibration& run) {
  const std::optional<double> in_meta = run.frame.metadata.black_level;
  const raw::DarkFindings found =
      raw::measure_dark(run.frame, run.black_level ? run.black_level : in_meta);
  const raw::DefectMap& defects = found.defects;
  const std::vector<double> black(found.black.begin(),
                                  found.black.begin() + (run.frame.format.is_mono() ? 1 : 4));
  std::vector<std::string> levels;
  levels.reserve(black.size());
  for (const double level : black)
    levels.push_back(json_number(level, 1));
  run.summary = raw::text("On the 16-bit scale, black is ", raw::joined(levels),
                          black.size() == 1 ? "" : " (red, both greens, blue)", ", even to within ",
                          json_number(found.unevenness, 1), ", and the read noise is ",
                          json_number(found.read_noise, 1), ". Defective are ",
                          lines_in_words("column", defects.columns), ", ",
                          lines_in_words("row", defects.rows), " and ", defects.pixels.size(),
                          " pixel(s) more than ", std::lround(found.defect_limit), " from black.");
  run.doubts = found.doubts;
  run.report("black-levels", black);
  run.report("unevenness", found.unevenness);
  run.report("read-noise", found.read_noise);
  run.report("defective-columns", as_numbers(defects.columns));
  run.report("defective-rows", as_numbers(defects.rows));
  run.report("defective-pixels", static_cast<double>(defects.pixels.size()));
  write_black(run, found.black);
  write_read_noise(run, found.read_noise * found.read_noise);
  write_defects(run, defects);
}

}  // namespace bayerpacked
