// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/negotiate/tegra_setup.h"

#include <algorithm>

#include "raw/format/geometry.h"
#include "v4l2/driver/tegra_modes.h"

namespace bayerpacked::v4l2::tegra {
namespace {

// The video input's TEGRA_SURFACE_ALIGNMENT, to which not every release rounds its stride.
constexpr uint32_t kStrideAlignment = 64;

// Does nothing where there is no such control.
void set(const Device& device, uint32_t id, int64_t value, const char* doing) {
  if (value_of(device, id).value_or(value) == value)
    return;
  if (const int error = write_control(device, id, value))
    device.fail(error, doing, GST_RESOURCE_ERROR_SETTINGS);
}

std::function<void()> restorer(const std::shared_ptr<Device>& device,
                               std::initializer_list<uint32_t> ids) {
  std::vector<std::pair<uint32_t, int64_t>> values;
  for (const uint32_t id : ids) {
    if (const std::optional<int64_t> value = value_of(*device, id))
      values.emplace_back(id, *value);
  }
  return [device, values] {
    for (const auto& [id, value] : values)
      write_control(*device, id, value);
  };
}

bool has_a_rate_of(const SensorMode& mode, const GstStructure* structure) {
  const auto is_within = [&](FrameRate limit) {
    const double nearest = nearest_rate(structure, limit).per_second();
    return nearest >= mode.slowest().per_second() && nearest <= mode.fastest().per_second();
  };
  return is_within(mode.slowest()) || is_within(mode.fastest());
}

// Of the modes with the chosen size and depth, the present one if it has the rate.
std::optional<SensorMode> mode_for(const Choice& choice, std::vector<SensorMode> modes,
                                   std::optional<int64_t> present_id) {
  std::erase_if(modes, [&](const SensorMode& each) { return !each.mode.is_like(choice.mode); });
  const auto cost = [&](const SensorMode& each) {
    return std::pair(!has_a_rate_of(each, choice.structure.get()), each.id != present_id);
  };
  const auto best = std::min_element(
      modes.begin(), modes.end(),
      [&](const SensorMode& one, const SensorMode& other) { return cost(one) < cost(other); });
  return best != modes.end() ? std::optional(*best) : std::nullopt;
}

// After a boot a control is at its minimum, not its default: 13 microseconds and 2 frames a second
// on an IMX219. Nobody sees that until override_enable is on.
bool is_unset(const Device& device, uint32_t id, const std::vector<SensorMode>& modes) {
  const std::optional<int64_t> value = value_of(device, id);
  return std::any_of(modes.begin(), modes.end(), [&](const SensorMode& each) {
    return (id == kExposure ? each.exposure : each.rate).min == value;
  });
}

Mode set_node(const Device& device, const Choice& choice, const GstStructure* controls) {
  Mode wanted = choice.mode;
  const size_t row_bytes = choice.option.format.layout->row_bytes(wanted.width);
  wanted.bytes_per_line = static_cast<uint32_t>(raw::round_up(row_bytes, kStrideAlignment));
  // It overrules the format's stride, and may be left from another size.
  const int64_t preferred = value_of(device, kPreferredStride).value_or(0);
  if (!requested_value(controls, "preferred_stride") &&
      (preferred % kStrideAlignment != 0 || preferred < wanted.bytes_per_line))
    set(device, kPreferredStride, 0, "clear preferred_stride");
  return set_mode(device, wanted);
}

}  // namespace

std::optional<Mode> requested_mode(const Device& device, const GstStructure* controls) {
  for (const SensorMode& each : sensor_modes(device)) {
    if (each.id == requested_value(controls, "sensor_mode"))
      return each.mode;
  }
  return std::nullopt;
}

Mode enter_mode(const std::shared_ptr<Device>& device, const Choice& choice,
                const GstStructure* controls, Changes& changes) {
  const Mode before = current_mode(*device);
  // Undone last, since the mode sets their ranges.
  changes.on_undo(restorer(device, {kFrameRate, kExposure, kGain, kOverrideEnable, kBypassMode}));
  changes.on_undo([device, before] { set_mode(*device, before); });
  changes.on_undo(restorer(device, {kSensorMode, kPreferredStride}));

  const std::vector<SensorMode> modes = sensor_modes(*device);
  const std::optional<int64_t> present_id = value_of(*device, kSensorMode);
  const std::optional<SensorMode> mode = mode_for(choice, modes, present_id);
  const bool lacks_exposure = is_unset(*device, kExposure, modes);
  const bool lacks_rate = is_unset(*device, kFrameRate, modes);
  set(*device, kBypassMode, 0, "take the camera back from Argus with bypass_mode=0");
  set(*device, kOverrideEnable, 1, "make the controls act with override_enable=1");
  if (mode)
    set(*device, kSensorMode, mode->id, "set sensor_mode");
  const Mode given = set_node(*device, choice, controls);
  if (mode && lacks_exposure)
    set(*device, kExposure, mode->exposure.usual, "set the exposure");
  if (mode && (lacks_rate || !before.is_like(given) || present_id.value_or(mode->id) != mode->id))
    set(*device, kFrameRate, mode->rate.usual != 0 ? mode->rate.usual : mode->rate.max,
        "set the frame rate");
  return given;
}

void complete(const Device& device, const GstStructure* controls, Configuration& configuration) {
  const raw::Layout& layout = *configuration.frame.format.layout;
  configuration.sample_shift = layout.is_words() ? sample_shift(device, layout.depth) : 0;
  std::vector<std::string>& warnings = configuration.warnings;
  if (configuration.stride % kStrideAlignment != 0) {
    warnings.push_back(
        raw::text(device.path(), " has rows of ", configuration.stride,
                  " bytes, but a Jetson writes only a multiple of ", kStrideAlignment,
                  ", so the picture may be corrupt. Set preferred_stride=",
                  raw::round_up(configuration.stride, kStrideAlignment), " in extra-controls"));
  }
  if (const std::optional<Mode> mode = requested_mode(device, controls);
      mode && !mode->is_like(configuration.mode)) {
    warnings.push_back(raw::text("The caps ask for ", configuration.mode.description(),
                                 ", which overrides the sensor_mode in extra-controls, ",
                                 mode->description()));
  }
  if (value_of(device, kOverrideEnable) == 0) {
    set(device, kOverrideEnable, 1, "make the controls act with override_enable=1");
    warnings.emplace_back(
        "override_enable stays 1, or the sensor would ignore its frame rate, exposure and gain");
  }
}

}  // namespace bayerpacked::v4l2::tegra
