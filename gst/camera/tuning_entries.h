// SPDX-License-Identifier: LGPL-2.1-or-later
// What the readers of a tuning file's entries share.
#pragma once

#include "camera/json_file.h"
#include "raw/control/tuning.h"

namespace bayerpacked {

constexpr double kLowestKelvin = 100;
constexpr double kHighestKelvin = 100000;

// An entry such as rpi.awb. Version 2 keeps each in an object of its own, in a list. Version 1 has
// them at the top.
inline std::optional<Json> algorithm(const Json& root, const char* name) {
  const std::optional<Json> list = root.find("algorithms");
  if (!list)
    return root.find(name);
  for (const Json& entry : list->items()) {
    if (std::optional<Json> found = entry.find(name))
      return found;
  }
  return std::nullopt;
}

inline double number_or(const Json& object, const char* name, double otherwise, double least,
                        double most) {
  const std::optional<Json> found = object.find(name);
  return found ? found->number(least, most) : otherwise;
}

// From rpi.alsc. Null if the file has no tables.
std::shared_ptr<const raw::ShadingTables> shading_in(const Json& root);

// From bayerpacked.defects. Null if the file has no such entry.
std::shared_ptr<const raw::DefectMap> defects_in(const Json& root);

// From rpi.decompand. Null if the file has no curve.
std::shared_ptr<const raw::StatedCurve> decompand_curve_in(const Json& root);

}  // namespace bayerpacked
