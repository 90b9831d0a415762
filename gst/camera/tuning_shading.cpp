// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads rpi.alsc, with libcamera's defaults. Its settings for adapting to a scene are left out.
#include <algorithm>
#include <cmath>

#include "camera/tuning_entries.h"
#include "raw/control/shading_tables.h"

namespace bayerpacked {
namespace {

using raw::ShadingTables;

// Real entries lie between 0.5 and 8.
constexpr double kLargestEntry = 64;
constexpr double kDefaultKelvin = 4500;
constexpr size_t kFinest = 32;

// The first table decides the size: 16x12 up to the Pi 4, and 32x32 on the Pi 5.
ShadingTables::Table table_in(const Json& list, ShadingTables& tables) {
  const std::vector<Json> numbers = list.items();
  if (tables.columns == 0) {
    if (numbers.size() != size_t{16} * 12 && numbers.size() != size_t{32} * 32) {
      throw raw::Error(list.name(), " has ", numbers.size(),
                       " numbers, but takes 192 (16x12) or 1024 (32x32)");
    }
    tables.columns = numbers.size() == size_t{16} * 12 ? 16 : 32;
    tables.rows = numbers.size() / tables.columns;
  }
  if (numbers.size() != tables.columns * tables.rows) {
    throw raw::Error(list.name(), " has ", numbers.size(),
                     " numbers, but the tables before it have ", tables.columns * tables.rows, " (",
                     tables.columns, "x", tables.rows, ")");
  }
  ShadingTables::Table table;
  for (const Json& number : numbers)
    table.push_back(static_cast<float>(number.number(1 / kLargestEntry, kLargestEntry)));
  return table;
}

std::vector<ShadingTables::Calibration> calibrations_in(const std::optional<Json>& list,
                                                        ShadingTables& tables) {
  std::vector<ShadingTables::Calibration> calibrations;
  for (const Json& entry : list ? list->items() : std::vector<Json>()) {
    const Json temperature = entry.at("ct");
    const double kelvin = temperature.number(kLowestKelvin, kHighestKelvin);
    if (!calibrations.empty() && kelvin <= calibrations.back().kelvin) {
      throw raw::Error(temperature.name(), " is ", kelvin, " after ", calibrations.back().kelvin,
                       ", but the temperatures must rise");
    }
    calibrations.push_back({kelvin, table_in(entry.at("table"), tables)});
  }
  return calibrations;
}

// The cos^4 law, with a gain of `corner` in the corners. Distances are counted in cells, and
// `asymmetry` stretches those across.
ShadingTables::Table cosine_law(double corner, double asymmetry, size_t columns, size_t rows) {
  const auto from_middle = [](size_t cell, size_t cells) {
    return static_cast<double>(cell) - static_cast<double>(cells - 1) / 2;
  };
  const double squared_reach =
      static_cast<double>(columns * rows) * (1 + asymmetry * asymmetry) / 4;
  ShadingTables::Table table;
  for (size_t i = 0; i < columns * rows; i++) {
    const double distance =
        std::hypot(from_middle(i % columns, columns) * asymmetry, from_middle(i / columns, rows));
    const double root = 1 + (std::sqrt(corner) - 1) * distance * distance / squared_reach;
    table.push_back(static_cast<float>(root * root));
  }
  return table;
}

bool is_for_pisp(const Json& root) {
  const std::optional<Json> target = root.find("target");
  return target && target->is("pisp");
}

// False if there are no tables.
bool read_tables(const Json& alsc, bool is_for_pisp, ShadingTables& tables) {
  const std::optional<Json> corner = alsc.find("corner_strength");
  const std::optional<Json> luminance = corner ? std::nullopt : alsc.find("luminance_lut");
  if (luminance)
    tables.luminance = table_in(*luminance, tables);
  tables.red = calibrations_in(alsc.find("calibrations_Cr"), tables);
  tables.blue = calibrations_in(alsc.find("calibrations_Cb"), tables);
  if (corner) {
    if (tables.columns == 0) {
      tables.columns = is_for_pisp ? 32 : 16;
      tables.rows = is_for_pisp ? 32 : 12;
    }
    tables.luminance =
        cosine_law(corner->number(1, kLargestEntry),
                   number_or(alsc, "asymmetry", 1, 0, kLargestEntry), tables.columns, tables.rows);
  }
  tables.luminance.resize(tables.columns * tables.rows, 1);
  tables.luminance_strength = number_or(alsc, "luminance_strength", 1, 0, kLargestEntry);
  tables.default_kelvin =
      number_or(alsc, "default_ct", kDefaultKelvin, kLowestKelvin, kHighestKelvin);
  return tables.columns != 0;
}

// From the centres of `cells` to kFinest places from edge to edge, by parabolas through logarithms.
// Rows become columns, so that a second call does the other side.
ShadingTables::Table resampled_across(const ShadingTables::Table& table, size_t cells) {
  ShadingTables::Table result;
  const auto count = static_cast<double>(cells);
  for (size_t place = 0; place < kFinest; place++) {
    const double at = static_cast<double>(place) / (kFinest - 1) * count - 0.5;
    const double middle = std::clamp(std::round(at), 1.0, count - 2);
    const double off = at - middle;
    for (auto i = static_cast<size_t>(middle); i < table.size(); i += cells) {
      const double before = std::log(table[i - 1] / table[i]);
      const double after = std::log(table[i + 1] / table[i]);
      result.push_back(static_cast<float>(
          table[i] * std::exp(off * (after - before + off * (after + before)) / 2)));
    }
  }
  return result;
}

// Otherwise the gain would stay level in the last half cell, where it rises most.
void run_on_to_edges(ShadingTables& tables) {
  const auto resample = [&](ShadingTables::Table& table) {
    table = resampled_across(resampled_across(table, tables.columns), tables.rows);
  };
  resample(tables.luminance);
  for (auto* calibrations : {&tables.red, &tables.blue}) {
    for (ShadingTables::Calibration& calibration : *calibrations)
      resample(calibration.table);
  }
  tables.columns = tables.rows = kFinest;
}

}  // namespace

std::shared_ptr<const ShadingTables> shading_in(const Json& root) {
  const std::optional<Json> alsc = algorithm(root, "rpi.alsc");
  auto tables = std::make_shared<ShadingTables>();
  try {
    if (!alsc || !read_tables(*alsc, is_for_pisp(root), *tables))
      return nullptr;
    tables->columns_in_file = tables->columns;
    if (const std::optional<Json> ours = algorithm(root, "bayerpacked.shading")) {
      tables->sensor_shape =
          ours->at("width").number(1, INT32_MAX) / ours->at("height").number(1, INT32_MAX);
      run_on_to_edges(*tables);
    }
  } catch (const raw::Error& error) {
    *tables = {.fault = error.what()};
  }
  return tables;
}

}  // namespace bayerpacked
