// SPDX-License-Identifier: LGPL-2.1-or-later
// target=flat: writes rpi.alsc, bayerpacked.shading, and the slope of rpi.noise.
#include <cmath>

#include "bayerpacked/calibrate/noise_entry.h"
#include "raw/calibrate/flat.h"
#include "raw/calibrate/light_temperature.h"
#include "raw/calibrate/noise.h"
#include "raw/control/shading_tables.h"

namespace bayerpacked {
namespace {

constexpr const char* kEntry = "rpi.alsc";
// An estimate this near to a table's temperature is taken for the same light.
constexpr double kSameMireds = 5;

raw::FlatSetup setup_for(const Calibration& run) {
  const raw::Tuning& tuning = run.file.tuning();
  const raw::ShadingTables* old = tuning.shading.get();
  if (old != nullptr && !old->fault.empty())
    throw raw::SettingError("The file's shading cannot be added to: ", old->fault);
  const bool is_coarse = old != nullptr ? old->columns_in_file == 16 : run.file.is_for_bcm2835();
  const raw::FramePlace place =
      raw::place_of_frame(run.frame.width, run.frame.height, run.frame.metadata);
  const bool has_map = tuning.defects && place.fits(*tuning.defects);
  return {run.black(),
          run.white(),
          place,
          has_map ? place.in_frame(*tuning.defects) : raw::DefectMap{},
          is_coarse ? 16U : 32U,
          is_coarse ? 12U : 32U};
}

double estimated_kelvin(const raw::Tuning& tuning, raw::Chroma light) {
  const double kelvin = raw::estimate_kelvin(light, tuning.curve);
  if (tuning.shading) {
    for (const raw::ShadingTables::Calibration& known : tuning.shading->red) {
      if (std::abs(1e6 / known.kelvin - 1e6 / kelvin) < kSameMireds)
        return known.kelvin;
    }
  }
  return std::round(kelvin);
}

void doubt_other_tables(Calibration& run, double kelvin, double shape) {
  const raw::ShadingTables* old = run.file.tuning().shading.get();
  if (old == nullptr ||
      std::ranges::all_of(old->red, [&](const auto& table) { return table.kelvin == kelvin; }))
    return;
  if (!old->sensor_shape || std::abs(*old->sensor_shape / shape - 1) > 0.02) {
    run.doubts.emplace_back(
        "The file keeps colour tables for other temperatures, which may be of another lens or "
        "another part of the sensor. If so, delete rpi.alsc from it and calibrate again");
  }
}

void write_colour_tables(Calibration& run, const raw::FlatSetup& setup,
                         const raw::FlatFindings& found) {
  const double kelvin = run.temperature.value_or(estimated_kelvin(run.file.tuning(), found.light));
  run.file.set_for_temperature(kEntry, "calibrations_Cr", kelvin, "table", found.red,
                               setup.columns);
  run.file.set_for_temperature(kEntry, "calibrations_Cb", kelvin, "table", found.blue,
                               setup.columns);
  if (!run.file.has(kEntry, "default_ct"))
    run.file.set(kEntry, "default_ct", kelvin);
  doubt_other_tables(run, kelvin,
                     static_cast<double>(setup.place.across.sensor_pixels) /
                         static_cast<double>(setup.place.down.sensor_pixels));
  run.summary += raw::text(" Red takes up to ", json_number(std::ranges::max(found.red), 2),
                           " times more and blue ", json_number(std::ranges::max(found.blue), 2),
                           ", at ", run.temperature ? "" : "an estimated ", kelvin, " K.");
  run.report("temperature", kelvin);
}

}  // namespace

void calibrate_flat(Calibration& run) {
  const raw::FlatSetup setup = setup_for(run);
  const raw::FlatFindings found = raw::measure_flat(run.frame, setup);
  const double most_gain = std::ranges::max(found.luminance);
  run.doubts = found.doubts;
  run.summary = raw::text("The field peaks at ", std::lround(100 * found.level),
                          "% of white, and is ", json_number(100 * found.texture, 1),
                          "% off a smooth one. Its darkest cell takes a gain of ",
                          json_number(most_gain, 2), ".");
  run.report("level", found.level);
  run.report("texture", found.texture);
  run.report("highest-gain", most_gain);
  run.file.set(kEntry, "luminance_strength", 1);
  run.file.set(kEntry, "luminance_lut", found.luminance, setup.columns);
  // It would outrank the table.
  run.file.remove(kEntry, "corner_strength");
  if (!run.frame.format.is_mono())
    write_colour_tables(run, setup, found);
  run.file.set("bayerpacked.shading", "width",
               static_cast<double>(setup.place.across.sensor_pixels));
  run.file.set("bayerpacked.shading", "height",
               static_cast<double>(setup.place.down.sensor_pixels));

  const double black = (setup.black[0] + setup.black[1] + setup.black[2] + setup.black[3]) / 4;
  const auto [variance, level] = raw::noise_of(run.frame, black);
  const double shot_noise = std::sqrt(write_shot_noise(run, variance, level - black));
  run.summary += raw::text(" The shot noise is ", json_number(shot_noise, 2), ".");
  run.report("shot-noise", shot_noise);
}

}  // namespace bayerpacked
