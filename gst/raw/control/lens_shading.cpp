// SPDX-License-Identifier: LGPL-2.1-or-later
// Lens shading: the tuning's tables for the light's temperature, laid over the part of the sensor
// that the frame shows.
#include <cmath>

#include "raw/control/algorithms.h"
#include "raw/control/shading_grid.h"
#include "raw/control/shading_tables.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

using Calibrations = std::vector<ShadingTables::Calibration>;
using Table = std::array<float, ShadingGrid::kMostPerSide * ShadingGrid::kMostPerSide>;

// An estimated temperature must move by this many mireds before the tables follow. On the IMX219,
// whose shading depends most on the light, such a step changes a gain by about 0.1%.
constexpr double kLeastMireds = 2;
// The balance and the tables depend on each other, and agree after this many turns.
constexpr int kTurnsToAgree = 2;

// Of Raspberry Pi's tables, those whose gain reaches this give their sensor's shape within 15%.
constexpr float kTellingGain = 1.5F;
constexpr double kShapeError = 1.15;
// Sensors, as width over height.
constexpr double kSquarest = 1;
constexpr double kUsualSquarest = 1.2;
constexpr double kWidest = 2;

// Modes that Raspberry Pi's 4:3 sensors have for wide video. The OV5647's 1080p shows more of the
// sensor than the IMX219's here, but too little correction offends less than too much.
struct WideMode {
  double width;
  double height;
  SensorCrop crop;
};
constexpr std::array kWideModes{WideMode{1920, 1080, {680, 692, 1920, 1080, 3280, 2464}},
                                WideMode{2028, 1080, {0, 440, 4056, 2160, 4056, 3040}},
                                WideMode{4056, 2160, {0, 440, 4056, 2160, 4056, 3040}}};

const ShadingTables* tables_for(const ColourSettings& settings) {
  const ShadingTables* tables = settings.tuning ? settings.tuning->shading.get() : nullptr;
  const bool is_wanted =
      settings.corrects_shading && settings.enhancement.in_force().lens_shading > 0;
  return is_wanted && tables != nullptr && tables->fault.empty() ? tables : nullptr;
}

// Divided by its least entry. All are 1 without calibrations.
Table colour_table(const Calibrations& calibrations, double kelvin) {
  Table table;
  table.fill(1);
  if (calibrations.empty())
    return table;
  const auto above = std::find_if(calibrations.begin(), calibrations.end() - 1,
                                  [&](const auto& each) { return each.kelvin > kelvin; });
  const auto below = above == calibrations.begin() ? above : above - 1;
  const auto share = static_cast<float>(
      above == below ? 0
                     : std::min((kelvin - below->kelvin) / (above->kelvin - below->kelvin), 1.0));
  const std::span used = std::span(table).first(below->table.size());
  for (size_t i = 0; i < used.size(); i++)
    used[i] = below->table[i] + (above->table[i] - below->table[i]) * share;
  const float least = *std::min_element(used.begin(), used.end());
  for (float& gain : used)
    gain /= least;
  return table;
}

void fill_gains(const ShadingTables& tables, double kelvin, double strength, bool is_mono,
                ShadingGrid& grid) {
  const Calibrations none;
  const Table red = colour_table(is_mono ? none : tables.red, kelvin);
  const Table blue = colour_table(is_mono ? none : tables.blue, kelvin);
  // A gain below 1 would turn clipped highlights grey, so such a table is raised as a whole.
  const float least =
      std::min(*std::min_element(tables.luminance.begin(), tables.luminance.end()), 1.0F);
  const auto luminance_strength = static_cast<float>(tables.luminance_strength);
  const auto share = static_cast<float>(strength);
  const ShadingGains most = ShadingGains{} + ShadingGrid::kMostGain;
  for (size_t i = 0; i < tables.luminance.size(); i++) {
    const float green = 1 + (tables.luminance[i] / least - 1) * luminance_strength;
    const ShadingGains gains =
        1 + (ShadingGains{green * red[i], green, green * blue[i], 1} - 1) * share;
    grid.gains[i] = gains < most ? gains : most;
  }
}

// A stretch of one side of something, in shares of that side. Flipped, its length is negative.
struct Stretch {
  double start = 0;
  double length = 1;

  [[nodiscard]] Stretch part(double offset, double size, double whole) const {
    return {start + length * offset / whole, length * size / whole};
  }
  [[nodiscard]] Stretch flipped_if(bool flips) const {
    return flips ? Stretch{start + length, -length} : *this;
  }
  // For a frame that has `pixels` along it, of which the first `cropped` are left out.
  [[nodiscard]] ShadingGrid::Axis axis(size_t cells, double pixels, double cropped,
                                       bool reaches_edges) const {
    const double margin = reaches_edges ? 0 : 0.5;
    const double count = static_cast<double>(cells - 1) + 2 * margin;
    return {cells, part(cropped + 0.5, 1, pixels).start * count - margin, length / pixels * count};
  }
};

// What a frame shows of the sensor, across and down.
std::pair<Stretch, Stretch> view_of(const std::optional<SensorCrop>& sensor_crop, Flips flips,
                                    const std::optional<SensorCrop>& filter_crop) {
  Stretch across;
  Stretch down;
  const auto narrow = [&](const std::optional<SensorCrop>& crop) {
    if (crop) {
      across = across.part(crop->left, crop->width, crop->sensor_width);
      down = down.part(crop->top, crop->height, crop->sensor_height);
    }
  };
  narrow(sensor_crop);
  across = across.flipped_if(flips.horizontal);
  down = down.flipped_if(flips.vertical);
  narrow(filter_crop);
  return {across, down};
}

void place_grid(const FrameContext& frame, const ShadingTables& tables,
                const std::optional<SensorCrop>& sensor_crop, ShadingGrid& grid) {
  const Flips flips = frame.settings.flips.value_or(frame.metadata.flips.value_or(Flips{}));
  const auto [across, down] = view_of(sensor_crop, flips, frame.metadata.filter_crop);
  const Frame& input = frame.sampler.uncropped();
  const bool reaches_edges = tables.sensor_shape.has_value();
  grid.across = across.axis(tables.columns, input.width, frame.sampler.crop().left, reaches_edges);
  grid.down = down.axis(tables.rows, input.height, frame.sampler.crop().top, reaches_edges);
}

// Most files do not state their sensor's shape, but a lens darkens alike in all directions. So the
// logarithm of the gain bends more along the longer side, by the square of the ratio.
std::optional<double> shape_of_sensor(const ShadingTables& tables) {
  if (tables.sensor_shape)
    return tables.sensor_shape;
  const auto bend = [&](size_t cells, size_t stride) {
    const auto count = static_cast<double>(cells);
    const double mean_square = (1 - 1 / (count * count)) / 12;
    double products = 0;
    double squares = 0;
    for (size_t i = 0; i < tables.luminance.size(); i++) {
      const double place = (static_cast<double>(i / stride % cells) + 0.5) / count - 0.5;
      const double term = place * place - mean_square;
      products += term * std::log(tables.luminance[i]);
      squares += term * term;
    }
    return products / squares;
  };
  const double shape = std::sqrt(bend(tables.columns, 1) / bend(tables.rows, tables.columns));
  const bool tells =
      *std::max_element(tables.luminance.begin(), tables.luminance.end()) >= kTellingGain;
  return tells && shape >= kUsualSquarest && shape <= kWidest ? std::optional(shape) : std::nullopt;
}

// Before any of our crops.
std::pair<double, double> source_size(const FrameContext& frame) {
  if (const std::optional<SensorCrop>& earlier = frame.metadata.filter_crop)
    return {earlier->sensor_width, earlier->sensor_height};
  return {frame.sampler.uncropped().width, frame.sampler.uncropped().height};
}

std::optional<SensorCrop> guessed_crop(std::pair<double, double> size,
                                       const ShadingTables& tables) {
  // A file that bayercalibrate made may be of any sensor.
  if (tables.sensor_shape)
    return std::nullopt;
  for (const auto& [width, height, crop] : kWideModes) {
    if (size == std::pair(width, height) &&
        shape_of_sensor(tables).value_or(kWidest) * kShapeError < width / height)
      return crop;
  }
  return std::nullopt;
}

void doubt_shape(const FrameContext& frame, const ShadingTables& tables,
                 const std::optional<SensorCrop>& guess, ControlState& state) {
  const auto [width, height] = source_size(frame);
  const std::optional<double> sensor = shape_of_sensor(tables);
  const double shape = width / height;
  if (shape >= (sensor ? *sensor / kShapeError : kSquarest) &&
      shape <= (sensor ? *sensor * kShapeError : kWidest))
    return;
  state.doubt(Doubt::sensor_crop, "Frames of ", width, "x", height, " are not of the shape of ",
              sensor ? text("the tuning file's sensor, which looks about ",
                            std::round(*sensor * 10) / 10, " to 1")
                     : "any usual sensor",
              ". Lens shading takes them to show ", guess ? guess->description() : "all of it",
              ". If the edges are too bright or tinted, set ",
              "sensor-crop=<left,top,width,height,sensor-width,sensor-height>, or lens-shading=0");
}

void follow_view(const FrameContext& frame, const ShadingTables& tables, ControlState& state) {
  const std::optional<SensorCrop>& stated =
      frame.settings.sensor_crop ? frame.settings.sensor_crop : frame.metadata.sensor_crop;
  const std::optional<SensorCrop> crop = stated ? stated : guessed_crop(source_size(frame), tables);
  ShadingGrid& grid = *state.shading.grid;
  const std::pair before(grid.across.step, grid.down.step);
  place_grid(frame, tables, crop, grid);
  if (before == std::pair(grid.across.step, grid.down.step))
    return;
  BAYERPACKED_LOG(control, info, "Shading: tables of ", tables.columns, "x", tables.rows,
                  ". The uncropped frames are ", stated ? "stated" : "guessed", " to show ",
                  crop ? crop->description() : "the whole sensor");
  if (!stated)
    doubt_shape(frame, tables, crop, state);
}

void fill_for(double kelvin, const FrameContext& frame, const ShadingTables& tables,
              ControlState::Shading& shading, const FrameParams& params) {
  shading.kelvin = kelvin;
  fill_gains(tables, kelvin, params.enhancement.lens_shading, frame.format.is_mono(),
             *shading.grid);
}

// Without a curve, nothing tells the light. Returns whether the gains changed.
bool follow_light(const FrameContext& frame, const ShadingTables& tables,
                  ControlState::Shading& shading, const FrameParams& params) {
  const double kelvin = params.temperature.value_or(tables.default_kelvin);
  const double least = params.temperature && frame.settings.measures_balance() ? kLeastMireds : 0;
  if (std::abs(1e6 / kelvin - 1e6 / shading.kelvin) <= least)
    return false;
  fill_for(kelvin, frame, tables, shading, params);
  BAYERPACKED_LOG(control, debug, "Shading: the tuning's for ", kelvin, " K");
  return true;
}

}  // namespace

ShadingGrid shading_over(const ShadingTables& tables, double kelvin, const FrameMetadata& metadata,
                         size_t width, size_t height) {
  const std::pair<double, double> size(width, height);
  const std::optional<SensorCrop>& crop = metadata.filter_crop;
  const auto uncropped = crop ? std::pair(crop->sensor_width, crop->sensor_height) : size;
  const auto [across, down] =
      view_of(metadata.sensor_crop ? metadata.sensor_crop : guessed_crop(uncropped, tables),
              metadata.flips.value_or(Flips{}), crop);
  ShadingGrid grid{across.axis(tables.columns, size.first, 0, tables.sensor_shape.has_value()),
                   down.axis(tables.rows, size.second, 0, tables.sensor_shape.has_value())};
  fill_gains(tables, kelvin, 1, false, grid);
  return grid;
}

bool corrects_shading(const ColourSettings& settings) { return tables_for(settings) != nullptr; }

void choose_shading(const FrameContext& frame, ControlState& state, FrameParams& params) {
  const ShadingTables* tables = tables_for(frame.settings);
  if (tables == nullptr)
    return;
  ControlState::Shading& shading = state.shading;
  if (!shading.grid)
    shading = {std::make_shared<ShadingGrid>(), tables->default_kelvin};
  follow_view(frame, *tables, state);
  params.shading = shading.grid.get();

  // A balance that starts afresh is taken at once, so it must be measured with the right tables.
  const bool starts_afresh = frame.teaches && !state.tracking.balance && !frame.format.is_mono() &&
                             frame.settings.light_curve() != nullptr &&
                             frame.settings.measures_balance() && !state.holds_balance(frame);
  fill_for(starts_afresh ? tables->default_kelvin : shading.kelvin, frame, *tables, shading,
           params);
  for (int turn = 0; starts_afresh && turn < kTurnsToAgree; turn++) {
    ControlState trial_state = state;
    FrameParams trial = params;
    choose_white_balance(frame, trial_state, trial);
    if (!follow_light(frame, *tables, shading, trial))
      break;
  }
}

void adapt_shading(const FrameContext& frame, ControlState& state, FrameParams& params) {
  if (const ShadingTables* tables = tables_for(frame.settings))
    follow_light(frame, *tables, state.shading, params);
}

}  // namespace bayerpacked::raw
