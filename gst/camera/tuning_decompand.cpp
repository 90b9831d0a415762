// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a tuning file's rpi.decompand.
#include <cmath>

#include "camera/tuning_entries.h"
#include "raw/control/decompand_curve.h"

namespace bayerpacked {

std::shared_ptr<const raw::StatedCurve> decompand_curve_in(const Json& root) {
  const std::optional<Json> entry = algorithm(root, "rpi.decompand");
  if (!entry)
    return nullptr;
  // libcamera's first form of the entry. To pass it over would leave the samples companded.
  if (const std::optional<Json> table = entry->find("lut"))
    throw raw::Error(table->name(), " is not read. Give its knees as decompand_curve");
  // Without a curve, the entry lets libcamera take one from its own code.
  const std::optional<Json> pairs = entry->find("decompand_curve");
  if (!pairs)
    return nullptr;
  std::vector<double> numbers;
  for (const Json& number : pairs->items())
    numbers.push_back(number.number(-HUGE_VAL, HUGE_VAL));
  raw::StatedCurve curve = raw::curve_of_tuning(pairs->name(), numbers);
  curve.sensor_depth = static_cast<unsigned>(number_or(*entry, "bitdepth", 0, 0, 16));
  return std::make_shared<raw::StatedCurve>(std::move(curve));
}

}  // namespace bayerpacked
