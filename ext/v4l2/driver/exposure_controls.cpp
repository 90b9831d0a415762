// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/driver/exposure_controls.h"

#include <algorithm>

#include "v4l2/driver/tegra_modes.h"

namespace bayerpacked::v4l2 {
namespace {

// Of V4L2_CID_EXPOSURE_ABSOLUTE.
constexpr int64_t kAbsoluteUnitsPerSecond = 10000;
// More lines than any sensor needs between its longest exposure and the end of its frame.
constexpr int64_t kWidestMargin = 128;

// Most drivers narrow the exposure's range to the frame. Some, such as imx296, always state the
// range of their longest frame.
std::optional<int64_t> lines_in_a_frame(const DeviceFile& file, Size size) {
  const std::optional<ControlValue> lines = read_control(file, V4L2_CID_EXPOSURE);
  const std::optional<ControlValue> blanking = read_control(file, V4L2_CID_VBLANK);
  if (!lines || !blanking || lines->max + kWidestMargin < size.height + blanking->max)
    return std::nullopt;
  return size.height + blanking->value;
}

ExposureControls of_sensor(const Sensor& sensor, Size size) {
  return {.file = sensor.file(),
          .time_id = V4L2_CID_EXPOSURE,
          .time_unit = sensor.line_time(size),
          .frame_limit = [file = sensor.file(), size] { return lines_in_a_frame(*file, size); },
          .gain_id = sensor.gain_id(),
          .gain_law = sensor.facts().gain_law};
}

std::optional<int64_t> frame_time_in(int64_t units_per_second, FrameRate rate) {
  if (!rate.is_known())
    return std::nullopt;
  return units_per_second * rate.denominator / rate.numerator;
}

// The range ignores the frame rate, which a longer exposure would lower. UVC gives gain no unit.
ExposureControls of_uvc(const Sensor& sensor, FrameRate rate) {
  return {.file = sensor.file(),
          .time_id = V4L2_CID_EXPOSURE_ABSOLUTE,
          .time_unit = 1.0 / kAbsoluteUnitsPerSecond,
          .frame_limit = [rate] { return frame_time_in(kAbsoluteUnitsPerSecond, rate); },
          .gain_id = sensor.gain_id(),
          .gain_law = {}};
}

// The range is that of the slowest rate, and the sensor's driver cuts a time to the frame.
ExposureControls of_tegra(const Sensor& sensor, const tegra::SensorMode& mode, FrameRate rate) {
  const uint32_t units = mode.exposure.factor;
  return {.file = sensor.file(),
          .time_id = tegra::kExposure,
          .time_unit = 1.0 / units,
          .frame_limit = [units, rate] { return frame_time_in(units, rate); },
          .gain_id = tegra::kGain,
          .gain_law = mode.gain_law()};
}

}  // namespace

ExposureControls exposure_controls_of(const Sensor& sensor, Size size, FrameRate rate) {
  const auto has = [&](uint32_t id) { return read_control(*sensor.file(), id).has_value(); };
  if (const auto mode = tegra::mode_of_size(*sensor.file(), size.width, size.height);
      mode && mode->exposure.factor != 0 && has(tegra::kExposure))
    return of_tegra(sensor, *mode, rate);
  if (!has(V4L2_CID_EXPOSURE) && has(V4L2_CID_EXPOSURE_ABSOLUTE))
    return of_uvc(sensor, rate);
  return of_sensor(sensor, size);
}

std::optional<ControlValue> ExposureControls::time() const {
  std::optional<ControlValue> control = read_control(*file, time_id);
  if (const std::optional<int64_t> limit = frame_limit ? frame_limit() : std::nullopt;
      control && limit && *limit < control->max) {
    // Down to a whole step, since a driver rounds to the nearest.
    control->max =
        control->min + std::max<int64_t>(*limit - control->min, 0) / control->step * control->step;
  }
  return control;
}

std::optional<ControlValue> ExposureControls::gain() const { return read_control(*file, gain_id); }

void ExposureControls::set(int64_t time_code, int64_t gain_code) const {
  if (const int error = write_control(*file, time_id, time_code))
    file->fail(error, "set the exposure", GST_RESOURCE_ERROR_SETTINGS);
  if (const int error = gain() ? write_control(*file, gain_id, gain_code) : 0)
    file->fail(error, "set the gain", GST_RESOURCE_ERROR_SETTINGS);
}

bool ExposureControls::sets_own_time() const {
  const std::optional<ControlValue> mode = read_control(*file, V4L2_CID_EXPOSURE_AUTO);
  return mode && mode->value != V4L2_EXPOSURE_MANUAL &&
         mode->value != V4L2_EXPOSURE_SHUTTER_PRIORITY;
}

bool ExposureControls::sets_own_gain() const {
  return value_of(*file, V4L2_CID_AUTOGAIN).value_or(0) != 0;
}

void ExposureControls::disable_internal_auto_exposure() const {
  write_control(*file, V4L2_CID_EXPOSURE_AUTO, V4L2_EXPOSURE_MANUAL);
  write_control(*file, V4L2_CID_AUTOGAIN, 0);
}

}  // namespace bayerpacked::v4l2
