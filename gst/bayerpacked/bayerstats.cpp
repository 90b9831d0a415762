// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerstats
 *
 * Measures raw frames, packed or not, and passes them on untouched.
 *
 * |[
 * gst-launch-1.0 -m v4l2packedsrc num-buffers=30 ! bayerstats report=sensor.svg ! fakesink
 * ]|
 */
#include "bayerpacked/elements.h"
#include "bayerpacked/stats/stream.h"
#include "filter/input_properties.h"
#include "glue/gap.h"
#include "glue/locked.h"
#include "glue/property.h"
#include "glue/stream_time.h"

namespace bayerpacked {
namespace {

struct StatsState {
  Locked<StatsSettings> settings;
  std::unique_ptr<StatsStream> stream;
};

}  // namespace

struct GstBayerStats {
  GstBaseTransform parent;
  StatsState* state;
};
using GstBayerStatsClass = GstBaseTransformClass;
G_DEFINE_TYPE(GstBayerStats, gst_bayer_stats, GST_TYPE_BASE_TRANSFORM)

namespace {

StatsState& state_of(gpointer self) { return *static_cast<GstBayerStats*>(self)->state; }

gboolean start(GstBaseTransform* self) {
  return attempt(self, [&] {
    state_of(self).stream =
        std::make_unique<StatsStream>(GST_ELEMENT(self), state_of(self).settings.copy());
  });
}

// A live stream that is interrupted has no EOS, and still gets its report.
gboolean stop(GstBaseTransform* self) {
  if (const std::unique_ptr<StatsStream> stream = std::move(state_of(self).stream))
    attempt(self, [&] { stream->write_report(); });
  return TRUE;
}

gboolean set_caps(GstBaseTransform* self, GstCaps* input, GstCaps* /*output*/) {
  state_of(self).stream->set_caps(input);
  return TRUE;
}

gboolean sink_event(GstBaseTransform* self, GstEvent* event) {
  attempt(self, [&] {
    StatsStream& stream = *state_of(self).stream;
    const GstEventType type = GST_EVENT_TYPE(event);
    if (type == GST_EVENT_EOS) {
      stream.write_report();
    } else if (type == GST_EVENT_FLUSH_STOP || type == GST_EVENT_STREAM_START) {
      stream.start_afresh();
    } else if (type == GST_EVENT_TAG) {
      GstTagList* tags = nullptr;
      gst_event_parse_tag(event, &tags);
      stream.take_tags(tags);
    }
  });
  return GST_BASE_TRANSFORM_CLASS(gst_bayer_stats_parent_class)->sink_event(self, event);
}

GstFlowReturn transform_ip(GstBaseTransform* self, GstBuffer* buffer) {
  if (const std::optional<GstClockTime> time = stream_time_of(buffer, self->segment))
    gst_object_sync_values(GST_OBJECT(self), *time);
  return guarded(self, GST_FLOW_ERROR, [&] {
    if (!is_empty_gap(buffer))
      state_of(self).stream->measure(self->sinkpad, buffer, self->segment,
                                     state_of(self).settings.copy());
    return GST_FLOW_OK;
  });
}

void finalize(GObject* self) {
  delete &state_of(self);
  G_OBJECT_CLASS(gst_bayer_stats_parent_class)->finalize(self);
}

void install_properties(GObjectClass* klass) {
  const Properties<StatsSettings> own(
      klass, [](GObject* self, const auto& visit) { state_of(self).settings.with(visit); });
  own.add(whole_numbers_spec("region", "Region",
                             "The part of the cropped frame to measure, as <left,top,width,height> "
                             "(empty = all of it)",
                             kWhilePlaying),
          &StatsSettings::region);
  own.add(g_param_spec_uint("interval", "Interval",
                            "Measure one frame in so many, starting with the first", 1, G_MAXINT, 1,
                            kWhilePlaying),
          &StatsSettings::interval);
  own.add(unsigned_spec("white-level", "White level",
                        "Samples count as clipped from here, on the 16-bit scale (0 = the frame "
                        "meta's, or the top code)",
                        kWhilePlaying, UINT16_MAX),
          &StatsSettings::white_level);
  own.add(g_param_spec_uint("bins", "Bins",
                            "How many bins each colour's histogram has in the message (0 = none)",
                            0, 65536, StatsSettings{}.bins, kWhilePlaying),
          &StatsSettings::bins);
  own.add(
      g_param_spec_boolean("post-messages", "Post messages",
                           "Post bayer-stats for each frame that is measured", TRUE, kWhilePlaying),
      &StatsSettings::posts_messages);
  own.add(g_param_spec_string("location", "Location",
                              "A CSV file that gets a row for each frame that is measured", nullptr,
                              kUntilReady),
          &StatsSettings::location);
  own.add(g_param_spec_string("report", "Report",
                              "An SVG file that gets charts and findings when the stream ends",
                              nullptr, kUntilReady),
          &StatsSettings::report);
  install_input_properties(own.within(&StatsSettings::input));
}

}  // namespace

static void gst_bayer_stats_class_init(GstBayerStatsClass* klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  install_properties(G_OBJECT_CLASS(klass));
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Bayer statistics", "Filter/Analyzer/Video",
      "Measures the levels, noise and focus of raw sensor frames, packed or not", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with_any_format());
  add_pad_template(element, GST_PAD_SRC, caps_with_any_format());
  klass->start = start;
  klass->stop = stop;
  klass->set_caps = set_caps;
  klass->sink_event = sink_event;
  klass->transform_ip = transform_ip;
}

static void gst_bayer_stats_init(GstBayerStats* self) {
  self->state = new StatsState;
  gst_base_transform_set_passthrough(&self->parent, TRUE);
}

}  // namespace bayerpacked
