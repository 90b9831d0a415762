// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/colour_properties.h"

#include "camera/tuning_file.h"
#include "raw/control/shading_tables.h"
#include "raw/log.h"

namespace bayerpacked {
namespace {

void set_ccm(ColourProperties& colour, const GValue* value) {
  read_value(value, colour.ccm);
  colour.results.matrix.reset();
  colour.faults[ColourProperties::kCcm].reset();
  try {
    colour.settings.ccm =
        colour.ccm.empty() ? std::nullopt : std::optional(raw::checked_matrix("ccm", colour.ccm));
  } catch (const raw::SettingError& fault) {
    colour.faults[ColourProperties::kCcm] = std::make_shared<raw::SettingError>(fault);
  }
}

void get_ccm(const ColourProperties& colour, GValue* value) {
  const raw::Matrix used = colour.results.matrix.value_or(colour.settings.default_matrix);
  write_value(value, colour.ccm.empty() ? std::vector(used.begin(), used.end()) : colour.ccm);
}

struct LoadedTuning {
  std::optional<std::string> path;
  std::shared_ptr<const raw::Tuning> tuning;
  ColourProperties::Fault fault;
};

LoadedTuning load_tuning(const GValue* value) {
  LoadedTuning loaded;
  read_value(value, loaded.path);
  const std::string path = loaded.path.value_or("");
  if (path.empty())
    return loaded;
  try {
    loaded.tuning = std::make_shared<raw::Tuning>(read_tuning_file(path));
    BAYERPACKED_LOG(control, info, "The tuning file ", path, " has ",
                    loaded.tuning->curve.lights.size(), " lights, ", loaded.tuning->matrices.size(),
                    " matrices and ", loaded.tuning->black_levels ? "a" : "no", " black level");
  } catch (const raw::Error& error) {
    loaded.fault = std::make_shared<raw::SettingError>(
        raw::MessageStart("tuning-file ", error.where()), path, ": ", error.what());
  }
  return loaded;
}

void set_tuning(ColourProperties& colour, const LoadedTuning& loaded) {
  colour.tuning_path = loaded.path;
  colour.faults[ColourProperties::kTuning] = loaded.fault;
  if (loaded.fault)
    return;
  colour.settings.tuning = loaded.tuning;
  const auto fault = [&](const std::string& cause, const char* advice) {
    return cause.empty() ? nullptr
                         : std::make_shared<raw::SettingError>(raw::SettingError(
                               "tuning-file ", loaded.path.value_or(""), ": ", cause, advice));
  };
  const raw::Tuning* tuning = loaded.tuning.get();
  colour.shading_fault = fault(tuning != nullptr && tuning->shading ? tuning->shading->fault : "",
                               ". With lens-shading=0 the rest of the file serves");
  colour.noise_fault = fault(tuning != nullptr ? tuning->noise_fault : "",
                             ", so the noise is measured from the frames");
}

}  // namespace

void install_calibration_properties(const Properties<ColourProperties>& properties) {
  properties.add_custom(
      numbers_spec("ccm", "Colour correction matrix",
                   "Nine numbers, row by row, from balanced camera RGB to linear sRGB (empty = the "
                   "tuning file's, or the default); reads back the matrix in use",
                   kWhilePlaying),
      set_ccm, get_ccm);
  properties.add_loaded(
      g_param_spec_string(
          "tuning-file", "Tuning file",
          "A Raspberry Pi tuning file, for the sensor's black "
          "level, colour matrices, white balance curve and, in bayerdevelop, lens shading",
          nullptr, kWhilePlaying),
      load_tuning, set_tuning, [](const ColourProperties& colour, GValue* value) {
        write_value(value, colour.tuning_path);
      });
}

}  // namespace bayerpacked
