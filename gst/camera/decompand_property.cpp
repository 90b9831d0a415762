// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/colour_properties.h"
#include "raw/control/decompand_curve.h"

namespace bayerpacked {
namespace {

void set_decompand(ColourProperties& colour, const GValue* value) {
  read_value(value, colour.knees);
  std::vector<double> numbers;
  numbers.reserve(colour.knees.size());
  for (const unsigned number : colour.knees)
    numbers.push_back(static_cast<gint>(number));
  ColourProperties::Fault& fault = colour.faults[ColourProperties::kDecompand];
  fault.reset();
  try {
    colour.curve =
        numbers.empty()
            ? nullptr
            : std::make_shared<raw::StatedCurve>(raw::curve_of_knees("decompand", numbers));
  } catch (const raw::SettingError& error) {
    fault = std::make_shared<raw::SettingError>(error);
  }
}

}  // namespace

void install_decompand_property(const Properties<ColourProperties>& properties) {
  // Any integer gets in, since GLib would drop a list with one out of range, and the frames would
  // stay companded.
  GParamSpec* number = g_param_spec_int("number", "Number", "A code or its light", G_MININT,
                                        G_MAXINT, 0, kReadWrite);
  properties.add_custom(
      gst_param_spec_array("decompand", "Decompand",
                           "A companded sensor's knees as <code,light,code,light,...>, with codes "
                           "at the format's depth and light of up to 24 bits (empty = the tuning "
                           "file's curve, or none)",
                           number, kWhilePlaying),
      set_decompand,
      [](const ColourProperties& colour, GValue* value) { write_value(value, colour.knees); });
}

}  // namespace bayerpacked
