// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/read/description.h"

#include <bit>
#include <cmath>

#include "dng/read/camera_colour.h"

namespace bayerpacked::dng {
namespace {

constexpr Tag kMake{271, "Make"};
constexpr Tag kModel{272, "Model"};
constexpr Tag kOrientation{274, "Orientation"};
constexpr Tag kDate{306, "DateTime"};
constexpr Tag kArtist{315, "Artist"};
constexpr Tag kExposureTime{33434, "ExposureTime"};
constexpr Tag kExif{34665, "ExifIFD"};
constexpr Tag kShortIsoSpeed{34855, "ISOSpeedRatings"};
constexpr Tag kIsoSpeed{34867, "ISOSpeed"};
constexpr Tag kOriginalDate{36867, "DateTimeOriginal"};
constexpr Tag kBlackPatternSize{50713, "BlackLevelRepeatDim"};
constexpr Tag kBlackLevel{50714, "BlackLevel"};
constexpr std::array kBlackDeltas{Tag{50715, "BlackLevelDeltaH"}, Tag{50716, "BlackLevelDeltaV"}};
constexpr Tag kFrameRate{51044, "FrameRate"};

constexpr size_t kLongestText = 255;
// As in Adobe's reader.
constexpr uint32_t kLargestBlackPattern = 8;
constexpr double kSecondsInADay = 86400;

// With an entry for every code, as the file has them. Empty if there is none.
std::vector<uint16_t> table_in(const Directory& own, unsigned depth) {
  const Field field = own[kLinearisationTable];
  std::vector<uint16_t> table(field.empty() ? 0 : size_t{1} << depth);
  for (size_t code = 0; code < table.size(); code++) {
    const uint32_t light = code < field.size() ? field.whole(code) : table[code - 1];
    if (light > UINT16_MAX)
      throw raw::Error("The DNG's LinearizationTable has ", light, ", which is beyond 16 bits");
    // Some tables end in zeros, for codes that never occur.
    table[code] = std::max(static_cast<uint16_t>(light), table[code > 0 ? code - 1 : 0]);
  }
  if (!table.empty() && table.front() == table.back())
    throw raw::Error("The DNG's LinearizationTable does not rise");
  return table;
}

// The meta has one level for each colour, so finer patterns are averaged.
raw::SiteLevels black_levels_in(const Image& image) {
  const Field size = image.own[kBlackPatternSize];
  const Field levels = image.own[kBlackLevel];
  const uint32_t rows = size.empty() ? 1 : size.whole(0);
  const uint32_t columns = size.empty() ? 1 : size.whole(1);
  if (std::min(rows, columns) == 0 || std::max(rows, columns) > kLargestBlackPattern)
    throw raw::Error("The DNG's BlackLevelRepeatDim is ", columns, "x", rows);
  double delta = 0;
  for (const Tag tag : kBlackDeltas) {
    const Field deltas = image.own[tag];
    for (size_t i = 0; i < deltas.size(); i++)
      delta += deltas.number(i) / static_cast<double>(deltas.size());
  }
  // The pattern starts at the active area's corner.
  const size_t red = raw::red_site(raw::order_at(image.frame.format.order,
                                                 static_cast<size_t>(image.active_area.left),
                                                 static_cast<size_t>(image.active_area.top)));
  raw::SiteLevels black{};
  for (uint32_t y = 0; y < 2 * rows && !levels.empty(); y++) {
    for (uint32_t x = 0; x < 2 * columns; x++)
      black.at((y % 2 * 2 + x % 2) ^ red) += levels.number(y % rows * columns + x % columns);
  }
  for (double& level : black)
    level = std::max(level / (rows * columns) + delta, 0.0);
  if (image.frame.format.is_mono())
    return raw::same_for_all((black[0] + black[1] + black[2] + black[3]) / 4);
  return black;
}

// A DNG states its levels after the table, and the meta before it.
double code_for(double light, const std::vector<uint16_t>& table) {
  if (table.empty())
    return light;
  const auto above =
      std::lower_bound(table.begin(), table.end(), std::min<double>(light, table.back()));
  const auto code = static_cast<double>(above - table.begin());
  return code == 0 || light >= *above ? code : code - (*above - light) / (*above - *(above - 1));
}

void read_levels(const Image& image, unsigned depth, const std::vector<uint16_t>& table,
                 Description& description) {
  const double step = 65536 >> depth;
  const auto scaled = [&](double level) {
    return std::clamp(code_for(level, table), 0.0, 65536 / step - 1) * step;
  };
  const Field stated = image.own[kWhiteLevel];
  const double highest = table.empty() ? (1U << image.bits) - 1 : table.back();
  const double white = std::round(scaled(stated.empty() ? highest : stated.number()));
  raw::SiteLevels black = black_levels_in(image);
  for (double& level : black) {
    if (!(scaled(level) + 1 <= white)) {
      throw raw::Error("The DNG's BlackLevel of ", level, " is not below its WhiteLevel of ",
                       stated.empty() ? highest : stated.number());
    }
    level = scaled(level);
  }
  const double green = std::round(raw::FrameParams{black}.black_level());
  description.frame.white_level = static_cast<unsigned>(white);
  description.frame.black_level = static_cast<unsigned>(green);
  if (black != raw::same_for_all(green))
    description.shot.black_levels = black;
}

std::string text_of(const Field& field) { return field.text().substr(0, kLongestText); }

// These may be in the first directory, or in Exif's.
void read_exposure(const Directory& directory, Description& description) {
  if (const auto seconds = directory[kExposureTime].positive_fraction()) {
    description.exposure_seconds = seconds;
    const double time = static_cast<double>(seconds->first) / seconds->second;
    if (time >= 1e-9 && time <= kSecondsInADay)
      description.frame.exposure_nanoseconds = std::llround(time * 1e9);
  }
  const uint32_t speed = directory[kIsoSpeed].whole_or(directory[kShortIsoSpeed].whole_or(0));
  if (speed != 0 && speed <= INT32_MAX) {
    description.iso_speed = speed;
    description.frame.analogue_gain = speed / raw::kIsoAtUnityGain;
  }
  if (const Field date = directory[kOriginalDate]; !date.empty())
    description.date = text_of(date);
}

void read_origin(const Directory& first, Description& description) {
  description.make = text_of(first[kMake]);
  description.model = text_of(first[kModel]);
  description.artist = text_of(first[kArtist]);
  description.date = text_of(first[kDate]);
  read_exposure(first, description);
  if (const uint32_t exif = first[kExif].whole_or(0); exif != 0)
    read_exposure(Directory(first.file(), exif), description);
}

}  // namespace

Description::Description(const Image& image, unsigned depth) {
  const auto optionally = [&](const auto& read) {
    try {
      read();
    } catch (const raw::Error& error) {
      faults += raw::text(faults.empty() ? "" : "; ", error.what());
    }
  };
  const Directory& first = image.directories.front();
  optionally([&] {
    std::vector<uint16_t> table = table_in(image.own, depth);
    optionally([&] { read_levels(image, depth, table, *this); });
    const int spare_bits = table.empty() ? 0 : std::countl_zero(table.back());
    for (uint16_t& light : table)
      light = static_cast<uint16_t>(light << spare_bits);
    shot.linearisation = std::move(table);
  });
  if (!image.frame.format.is_mono()) {
    optionally([&] { shot.balance = balance_in(first); });
    optionally([&] { shot.matrix = matrix_in(first, shot.balance); });
  }
  if (const raw::SensorCrop& area = image.active_area;
      area.width != area.sensor_width || area.height != area.sensor_height)
    shot.active_area = area;
  optionally([&] {
    // TIFF/EP has 9 for unknown.
    if (const uint32_t stated = first[kOrientation].whole_or(1); stated >= 1 && stated <= 8)
      orientation = stated;
  });
  optionally([&] {
    frame_rate = (first[kFrameRate].empty() ? image.own : first)[kFrameRate].positive_fraction();
  });
  optionally([&] { read_origin(first, *this); });
}

}  // namespace bayerpacked::dng
