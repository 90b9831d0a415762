// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayercalibrate
 *
 * Averages raw frames of a known target, and adds what they tell of the sensor to a tuning file.
 *
 * |[
 * gst-launch-1.0 v4l2packedsrc num-buffers=16 ! bayercalibrate target=dark location=sensor.json
 * ]|
 */
#include <gst/base/gstbasesink.h>
#include <gst/video/video.h>

#include "bayerpacked/calibrate/calibration.h"
#include "bayerpacked/develop/shading_properties.h"
#include "bayerpacked/elements.h"
#include "camera/frame_meta.h"
#include "filter/input_properties.h"
#include "filter/source_shift.h"
#include "glue/input_doubts.h"
#include "glue/locked.h"
#include "glue/report.h"

namespace bayerpacked {
namespace {

enum class Target : uint8_t { dark, flat, chart };

constexpr auto kTargets =
    std::to_array<GEnumValue>({{0, "The cap is on: black, read noise and defects", "dark"},
                               {1, "An even white field: shading and shot noise", "flat"},
                               {2, "A 24-patch ColorChecker: matrix and white balance", "chart"},
                               {}});
constexpr std::array kCalibrations{calibrate_dark, calibrate_flat, calibrate_chart};
constexpr unsigned kLowestKelvin = 1000;
constexpr unsigned kHighestKelvin = 40000;

struct Settings {
  InputSettings input{.check_label = true};
  ColourProperties view{};  // for sensor-crop and sensor-flip
  std::optional<std::string> location{};
  Target target = Target::dark;
  int black_level = -1;
  unsigned temperature = 0;
  std::vector<double> corners{};
};

// The frames so far.
struct Series {
  Input input;
  raw::FrameAverager averager;
  raw::FrameMetadata metadata;
  InputDoubts doubts{};
  bool changed_exposure = false;
};

struct State {
  Locked<Settings> settings;
  std::optional<Series> series;
  bool has_ended = false;
};

}  // namespace

struct GstBayerCalibrate {
  GstBaseSink parent;
  State* state;
};
using GstBayerCalibrateClass = GstBaseSinkClass;
G_DEFINE_TYPE(GstBayerCalibrate, gst_bayer_calibrate, GST_TYPE_BASE_SINK)

namespace {

State& state_of(gpointer self) { return *static_cast<GstBayerCalibrate*>(self)->state; }

// Throws if the settings cannot work.
TuningEditor open_file(const Settings& settings) {
  settings.input.check();
  if (const ColourProperties::Fault& fault = settings.view.faults[ColourProperties::kSensorCrop])
    throw raw::SettingError(*fault);
  if (settings.temperature != 0 && settings.temperature < kLowestKelvin) {
    throw raw::SettingError("temperature=", settings.temperature, " is below ", kLowestKelvin,
                            " K. Leave it at 0 to have it estimated");
  }
  if (!settings.location || settings.location->empty())
    throw raw::SettingError("Set location to the tuning file that is to be made or added to");
  return TuningEditor(*settings.location);
}

gboolean start(GstBaseSink* sink) {
  state_of(sink).has_ended = false;
  return attempt(sink, [&] { open_file(state_of(sink).settings.copy()); });
}

gboolean stop(GstBaseSink* sink) {
  state_of(sink).series.reset();
  return TRUE;
}

gboolean propose_allocation(GstBaseSink* /*sink*/, GstQuery* query) {
  gst_query_add_allocation_meta(query, GST_VIDEO_META_API_TYPE, nullptr);
  return TRUE;
}

raw::FrameMetadata metadata_of(GstBuffer* buffer, const Input& input, const Settings& settings) {
  raw::FrameMetadata metadata = read_frame_meta(buffer);
  metadata.filter_crop = crop_after(buffer, input.frame(), input.crop());
  if (settings.view.settings.sensor_crop)
    metadata.sensor_crop = settings.view.settings.sensor_crop;
  if (settings.view.settings.flips)
    metadata.flips = settings.view.settings.flips;
  return metadata;
}

void check_same_view(const Series& series, const Input& input, const raw::FrameMetadata& metadata) {
  if (input.frame() != series.input.frame()) {
    throw raw::Error("The frames changed from ", series.input.frame().description(), " to ",
                     input.frame().description(), ", and cannot be averaged");
  }
  const raw::FrameMetadata& first = series.metadata;
  if (input.junk_bits() != series.input.junk_bits() || metadata.filter_crop != first.filter_crop ||
      metadata.sensor_crop != first.sensor_crop || metadata.flips != first.flips)
    throw raw::Error("The frames' crop, flips or sample-shift changed, so they cannot be averaged");
}

void add_frame(GstBaseSink* sink, GstBuffer* buffer) {
  State& state = state_of(sink);
  const Settings settings = state.settings.copy();
  const Ref<GstCaps> caps = adopt(gst_pad_get_current_caps(sink->sinkpad));
  if (!caps)
    throw raw::Error("The frames have no caps. For a file, put bayerpackedparse before this");
  const Input input(caps.get(), after_source_shift(settings.input, sink->sinkpad, caps.get()));
  const raw::Rows rows = input.rows_in(buffer);
  const raw::FrameMetadata metadata = metadata_of(buffer, input, settings);
  Series& series = state.series
                       ? *state.series
                       : state.series.emplace(Series{
                             input, {input.frame(), input.crop(), input.junk_bits()}, metadata});
  check_same_view(series, input, metadata);
  series.changed_exposure |= metadata.analogue_gain != series.metadata.analogue_gain ||
                             metadata.exposure_nanoseconds != series.metadata.exposure_nanoseconds;
  series.doubts.examine(sink->sinkpad, input, rows, buffer);
  series.averager.add(MappedSource(buffer, rows).source());
}

GstFlowReturn render(GstBaseSink* sink, GstBuffer* buffer) {
  if (GST_BUFFER_FLAG_IS_SET(buffer, GST_BUFFER_FLAG_GAP) ||
      attempt(sink, [&] { add_frame(sink, buffer); }))
    return GST_FLOW_OK;
  // A source answers an error with EOS, which must not write what came before.
  state_of(sink).series.reset();
  state_of(sink).has_ended = true;
  return GST_FLOW_ERROR;
}

void finish(GstBaseSink* sink) {
  State& state = state_of(sink);
  std::optional<Series> series = std::exchange(state.series, std::nullopt);
  if (std::exchange(state.has_ended, true) && !series)
    return;
  if (!series)
    throw raw::Error("The stream ended without a frame, so there is nothing to calibrate from");
  const Settings settings = state.settings.copy();
  TuningEditor file = open_file(settings);
  const raw::MeanFrame frame = std::move(series->averager).finish(series->metadata);
  const std::string location = settings.location.value_or("");
  Calibration run{
      frame,
      file,
      settings.black_level >= 0 ? std::optional<double>(settings.black_level) : std::nullopt,
      settings.temperature != 0 ? std::optional<double>(settings.temperature) : std::nullopt,
      settings.corners,
      adopt(gst_structure_new("bayer-calibration", "target", G_TYPE_STRING,
                              kTargets.at(static_cast<size_t>(settings.target)).value_nick,
                              "location", G_TYPE_STRING, location.c_str(), "frames", G_TYPE_UINT,
                              static_cast<guint>(frame.frames), nullptr))};
  if (series->changed_exposure)
    warn(sink, "Exposure or gain changed between the frames. Fix both for a true noise figure");
  kCalibrations.at(static_cast<size_t>(settings.target))(run);
  file.save();
  for (const std::string& doubt : run.doubts)
    warn(sink, doubt);
  post(sink, GST_MESSAGE_INFO,
       raw::Error("Wrote ", location, " from ", frame.frames,
                  frame.frames == 1 ? " frame. " : " frames. ", run.summary));
  gst_element_post_message(GST_ELEMENT(sink),
                           gst_message_new_element(GST_OBJECT(sink), run.numbers.release()));
}

gboolean event(GstBaseSink* sink, GstEvent* event) {
  if (GST_EVENT_TYPE(event) == GST_EVENT_EOS && !attempt(sink, [&] { finish(sink); })) {
    gst_event_unref(event);
    return FALSE;
  }
  // After a seek the same frames may come again.
  if (GST_EVENT_TYPE(event) == GST_EVENT_FLUSH_STOP)
    state_of(sink).series.reset();
  return GST_BASE_SINK_CLASS(gst_bayer_calibrate_parent_class)->event(sink, event);
}

void install_properties(GObjectClass* klass) {
  const Properties<Settings> properties(
      klass, [](GObject* self, const auto& visit) { state_of(self).settings.with(visit); });
  install_input_properties(properties.within(&Settings::input));
  install_shading_properties(properties.within(&Settings::view));
  properties.add(g_param_spec_string("location", "Location", "The tuning file to make or add to",
                                     nullptr, kUntilReady),
                 &Settings::location);
  properties.add(
      g_param_spec_enum("target", "Target", "What the frames show",
                        register_enum("GstBayerCalibrateTarget", kTargets.data()), 0, kUntilReady),
      &Settings::target);
  properties.add_custom(
      g_param_spec_int("black-level", "Black level",
                       "On the 16-bit scale (-1 = the tuning file's, or else the frame meta's)", -1,
                       UINT16_MAX, -1, kUntilReady),
      [](Settings& settings, const GValue* value) {
        settings.black_level = g_value_get_int(value);
      },
      [](const Settings& settings, GValue* value) {
        g_value_set_int(value, settings.black_level);
      });
  properties.add(unsigned_spec("temperature", "Temperature",
                               "Of the light on a flat or a chart, in kelvin (0 = estimate it)",
                               kUntilReady, kHighestKelvin),
                 &Settings::temperature);
  properties.add(numbers_spec("corners", "Corners",
                              "The centres of a chart's corner patches in the cropped frame, as "
                              "<x,y,...> from dark skin clockwise (empty = find the chart)",
                              kUntilReady),
                 &Settings::corners);
}

}  // namespace

static void gst_bayer_calibrate_class_init(GstBayerCalibrateClass* klass) {
  install_properties(G_OBJECT_CLASS(klass));
  G_OBJECT_CLASS(klass)->finalize = [](GObject* self) {
    delete &state_of(self);
    G_OBJECT_CLASS(gst_bayer_calibrate_parent_class)->finalize(self);
  };
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Bayer sensor calibrator", "Sink/Analyzer/Video",
      "Makes a tuning file from raw frames of a dark, a flat field or a colour chart", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with_any_format());
  klass->start = start;
  klass->stop = stop;
  klass->propose_allocation = propose_allocation;
  klass->render = render;
  klass->event = event;
}

static void gst_bayer_calibrate_init(GstBayerCalibrate* self) {
  self->state = new State;
  gst_base_sink_set_sync(&self->parent, FALSE);
  // It would hold one of a camera's few buffers.
  gst_base_sink_set_last_sample_enabled(&self->parent, FALSE);
}

}  // namespace bayerpacked
