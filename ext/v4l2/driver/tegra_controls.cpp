// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/driver/tegra_controls.h"

#include <algorithm>
#include <cmath>

#include "v4l2/driver/controls.h"
#include "v4l2/driver/tegra_modes.h"

namespace bayerpacked::v4l2::tegra {
namespace {

std::optional<Limits> rate_limits(const Device& device) {
  if (!drives(device) || !read_control(device, kFrameRate))
    return std::nullopt;
  const Mode now = current_mode(device);
  const std::optional<SensorMode> mode = mode_of_size(device, now.width, now.height);
  return mode && mode->rate.factor != 0 ? std::optional(mode->rate) : std::nullopt;
}

}  // namespace

std::optional<FrameRate> rate(const Device& device) {
  const std::optional<Limits> limits = rate_limits(device);
  const std::optional<ControlValue> now = limits ? read_control(device, kFrameRate) : std::nullopt;
  return limits && now ? std::optional(limits->as_rate(now->value)) : std::nullopt;
}

std::optional<FrameRate> set_rate(const Device& device, FrameRate wanted) {
  const std::optional<Limits> limits = rate_limits(device);
  if (!limits || !wanted.is_known())
    return rate(device);
  const int64_t value = std::llround(wanted.per_second() * limits->factor);
  if (const int error = write_control(device, kFrameRate, value))
    device.fail(error, "set the frame rate", GST_RESOURCE_ERROR_SETTINGS);
  const std::optional<ControlValue> now = read_control(device, kFrameRate);
  return now && std::abs(now->value - value) < now->step ? wanted : rate(device);
}

void write_exposure_again(const Device& device) {
  // A sensor keeps a few lines of each frame free.
  constexpr double kSafeShare = 0.9;
  const std::vector<SensorMode> modes = sensor_modes(device);
  const auto time = modes.empty() ? std::nullopt : read_control(device, kExposure);
  if (time && std::any_of(modes.begin(), modes.end(), [&](const SensorMode& each) {
        return static_cast<double>(time->value) * each.fastest().per_second() >
               kSafeShare * each.exposure.factor;
      })) {
    // V4L2 passes on only a change.
    write_control(device, kExposure, time->value - time->step);
    write_control(device, kExposure, time->value);
  }
}

std::string likely_cause_of_silence(const Device& device) {
  if (value_of(device, kBypassMode).value_or(0) != 0) {
    return "Its control bypass_mode is 1, which keeps the frames for NVIDIA's Argus. Take that out "
           "of extra-controls, and close any program that uses nvarguscamerasrc";
  }
  return "Another program that tries formats on it, as v4l2src and gst-device-monitor-1.0 do, "
         "changes the sensor's mode: close it, and any that uses nvarguscamerasrc. Otherwise check "
         "the kernel's log (dmesg), that the device tree's overlay is this sensor's, and the cable";
}

}  // namespace bayerpacked::v4l2::tegra
