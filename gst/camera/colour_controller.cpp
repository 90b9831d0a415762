// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/colour_controller.h"

#include <gst/base/gstbasetransform.h>

#include <utility>

#include "camera/frame_meta.h"
#include "raw/control/decompand_curve.h"

namespace bayerpacked {
namespace {

void throw_if(const ColourProperties::Fault& fault) {
  if (fault)
    throw raw::SettingError(*fault);
}

// For frames with neither times nor a rate.
constexpr double kUsualFrameSeconds = 0.04;

// What a frame needs of the properties. Copying it allocates nothing.
struct Snapshot {
  raw::ColourSettings settings;
  decltype(ColourProperties::faults) faults;
  ColourProperties::Fault shading_fault;
  ColourProperties::Fault noise_fault;
  ColourProperties::Events events;
  std::shared_ptr<const raw::StatedCurve> curve;
};

ColourProperties::Fault shading_fault_of(const ColourProperties& properties) {
  const raw::ColourSettings& settings = properties.settings;
  const bool matters =
      settings.corrects_shading && settings.enhancement.in_force().lens_shading > 0;
  return matters ? properties.shading_fault : nullptr;
}

Snapshot take_snapshot(ColourProperties& properties) {
  return {properties.settings,
          properties.faults,
          shading_fault_of(properties),
          properties.noise_fault,
          std::exchange(properties.events, {}),
          properties.curve};
}

}  // namespace

ColourController::ColourController(const ColourPolicy& policy) : policy_(policy) {
  properties_.with([&](ColourProperties& properties) { properties.settings = policy.defaults; });
}

void ColourController::check() {
  properties_.with([](const ColourProperties& properties) {
    for (const ColourProperties::Fault& fault : properties.faults)
      throw_if(fault);
    throw_if(shading_fault_of(properties));
  });
}

void ColourController::take_levels(const ElementStatus& status, raw::Format format,
                                   const std::shared_ptr<const raw::StatedCurve>& curve,
                                   raw::ColourSettings& settings) {
  const auto& stated = curve || !settings.tuning ? curve : settings.tuning->decompand;
  settings.decompand = curve_.choose(status, stated ? stated : table_curve_.of(shot_.linearisation),
                                     format.layout->depth);
  if (levels_.accepts(status, [&] {
        policy_.check_levels(format, settings.highest_black().value_or(0),
                             raw::white_within(settings.decompand.get(), settings.white_level));
      }))
    return;
  settings.black_level = in_force_.black_level;
  settings.black_levels = in_force_.stated_black();
  settings.white_level = in_force_.white_level;
  settings.decompand = in_force_.decompand;
  // If black still differs, it comes from a new tuning file, which must wait too.
  if (settings.stated_black() != in_force_.stated_black())
    settings.tuning = in_force_.tuning;
}

void ColourController::take_settings(const ElementStatus& status,
                                     const raw::StatisticsSampler& sampler) {
  Snapshot wanted = properties_.with(take_snapshot);
  raw::ColourSettings& settings = wanted.settings;
  for (size_t i = 0; i < checked_.size(); i++)
    checked_.at(i).accepts(status, [&] { throw_if(wanted.faults.at(i)); });
  if (!shading_.accepts(status, [&] { throw_if(wanted.shading_fault); }))
    settings.tuning = in_force_.tuning;
  if (wanted.noise_fault && settings.enhancement.in_force().filters_detail() &&
      std::exchange(noise_fault_said_, wanted.noise_fault) != wanted.noise_fault)
    post(status.element, GST_MESSAGE_WARNING, *wanted.noise_fault);
  take_levels(status, sampler.format(), wanted.curve, settings);
  // What was measured is on the scale of the last curve.
  if (settings.decompand != in_force_.decompand)
    control_.reset();
  const auto check_region = [&] {
    if (settings.white_balance == raw::WhiteBalance::region)
      raw::check_grey_region(settings.grey_region, sampler.width(), sampler.height());
  };
  if (!region_.accepts(status, check_region)) {
    // A crop may have made the last good region too large as well.
    const bool still_fits = in_force_.grey_region.fits_in(sampler.width(), sampler.height());
    const bool needs_region = in_force_.white_balance == raw::WhiteBalance::region;
    settings.grey_region = in_force_.grey_region;
    settings.white_balance =
        needs_region && !still_fits ? raw::WhiteBalance::once : in_force_.white_balance;
    wanted.events = {};
  }
  in_force_ = std::move(settings);
  if (wanted.events.restarts_balance ||
      (wanted.events.set_region && in_force_.white_balance == raw::WhiteBalance::region))
    control_.reset_balance();
  warn_of_idle_settings(status.element, wanted.events);
}

// Checked at each frame and not in the setters, since properties may be set in any order.
void ColourController::warn_of_idle_settings(GstElement* element,
                                             const ColourProperties::Events& events) {
  const auto is_idle = [&](size_t which, bool was_set, raw::WhiteBalance mode) {
    std::optional<raw::WhiteBalance>& warned = warned_in_mode_.at(which);
    if (in_force_.white_balance == mode)
      warned.reset();
    return was_set && in_force_.white_balance != mode &&
           std::exchange(warned, in_force_.white_balance) != in_force_.white_balance;
  };
  const auto say = [element](const raw::SettingError& doubt) {
    post(element, GST_MESSAGE_WARNING, doubt);
  };
  if (is_idle(0, events.set_gains, raw::WhiteBalance::manual)) {
    say(raw::SettingError(
        "red-gain=", in_force_.manual_balance.red, " and blue-gain=", in_force_.manual_balance.blue,
        " do nothing while white-balance is automatic. Set white-balance=manual"));
  }
  if (is_idle(1, events.set_temperature, raw::WhiteBalance::temperature))
    say(raw::SettingError("temperature=", in_force_.temperature,
                          " does nothing without white-balance=temperature"));
  if (is_idle(2, events.set_region, raw::WhiteBalance::region))
    say(raw::SettingError("grey-region does nothing without white-balance=region"));
}

// By the frames' own times where they have any, which also serves for playing backwards.
double ColourController::seconds_since_last_frame(const Input& input, GstBuffer* buffer) {
  const GstClockTime time = GST_BUFFER_PTS(buffer);
  const GstClockTime before = std::exchange(last_time_, time);
  if (GST_CLOCK_TIME_IS_VALID(time) && GST_CLOCK_TIME_IS_VALID(before) && time != before)
    return static_cast<double>(std::max(time, before) - std::min(time, before)) / GST_SECOND;
  return input.frame_seconds().value_or(kUsualFrameSeconds);
}

void ColourController::take_metadata(GstElement* element, GstBuffer* buffer, raw::Format format,
                                     std::string faults) {
  metadata_ = read_frame_meta(buffer, &faults);
  if (policy_.needs_auto_levels_for_meta && !in_force_.auto_levels)
    metadata_.black_level = metadata_.white_level = std::nullopt;
  const raw::DecompandCurve* curve = in_force_.decompand.get();
  const raw::FrameMetadata light = raw::in_light(metadata_, curve);
  try {
    policy_.check_levels(format, in_force_.highest_black().value_or(light.black_level.value_or(0)),
                         raw::white_within(curve, in_force_.white_level ? in_force_.white_level
                                                                        : light.white_level));
  } catch (const raw::Error& error) {
    if (!metadata_.black_level && !metadata_.white_level)
      throw;
    metadata_.black_level = metadata_.white_level = std::nullopt;
    faults += raw::text(faults.empty() ? "" : "; ", error.what());
  }
  if (!faults.empty() && !std::exchange(warned_of_meta_, true))
    warn(element, "Part of the frame's ", kFrameMetaName, " is ignored: ", faults);
}

raw::FrameParams ColourController::process(const ElementStatus& status, const Input& input,
                                           GstBuffer* buffer, raw::StatisticsSampler& sampler,
                                           const raw::Source& source) {
  std::string faults;
  shot_ = read_shot_meta(buffer, &faults);
  if (!policy_.decompands && !std::exchange(shot_.linearisation, {}).empty())
    faults += raw::text(faults.empty() ? "" : "; ", "linearisation takes bayerdevelop");
  take_settings(status, sampler);
  take_metadata(status.element, buffer, sampler.format(), std::move(faults));
  for_frame_ = with_shot_colour(in_force_, shot_, metadata_, sampler.format());
  const bool is_as_shot = for_frame_.white_balance != in_force_.white_balance;
  // One still says nothing about the light of the next.
  if (input.is_still(buffer) && (policy_.measures_stills_alone || in_force_.auto_levels))
    control_.start_still(in_force_);
  const raw::FrameParams params = control_.process(for_frame_, metadata_, sampler, source,
                                                   seconds_since_last_frame(input, buffer));
  const raw::ControlState& state = control_.state();
  const LevelsReport report{times_of(buffer, GST_BASE_TRANSFORM(status.element)->segment), params};
  const raw::FrameMetadata light = raw::in_light(metadata_, in_force_.decompand.get());
  const bool posts = properties_.with([&](ColourProperties& properties) {
    const std::optional<double> black =
        state.black_level ? std::optional(params.black_level()) : std::nullopt;
    properties.results = {report,
                          light.black_level,
                          black,
                          light.white_level,
                          state.white_level,
                          state.automatic_gain,
                          is_as_shot ? params.balance : state.balance,
                          params.matrix,
                          metadata_.sensor_crop};
    return properties.posts_messages;
  });
  for (const raw::SettingError& doubt : control_.take_doubts())
    post(status.element, GST_MESSAGE_WARNING, doubt);
  if (posts) {
    gst_element_post_message(status.element, gst_message_new_element(GST_OBJECT(status.element),
                                                                     report.structure().release()));
  }
  return params;
}

void ColourController::start_afresh() {
  control_.start_afresh();
  last_time_ = GST_CLOCK_TIME_NONE;
}

void ColourController::reset() {
  control_.reset();
  last_time_ = GST_CLOCK_TIME_NONE;
  curve_ = {};
  in_force_.decompand.reset();
  levels_.release();
  region_.release();
  shading_.release();
  noise_fault_said_.reset();
  for (HeldSetting& setting : checked_)
    setting.release();
  warned_in_mode_ = {};
  warned_of_meta_ = false;
  properties_.with([](ColourProperties& properties) { properties.results = {}; });
}

}  // namespace bayerpacked
