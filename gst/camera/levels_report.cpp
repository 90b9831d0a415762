// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/levels_report.h"

#include <algorithm>
#include <cmath>

#include "glue/property.h"
#include "glue/stream_time.h"

namespace bayerpacked {

FrameTimes times_of(GstBuffer* buffer, const GstSegment& segment) {
  FrameTimes times{.timestamp = GST_BUFFER_PTS(buffer), .duration = GST_BUFFER_DURATION(buffer)};
  times.stream_time = stream_time_of(buffer, segment).value_or(GST_CLOCK_TIME_NONE);
  if (segment.format == GST_FORMAT_TIME && GST_BUFFER_PTS_IS_VALID(buffer)) {
    // A frame that starts before the segment runs from the segment's start.
    times.running_time = gst_segment_to_running_time(&segment, GST_FORMAT_TIME,
                                                     std::max(times.timestamp, segment.start));
  }
  return times;
}

Ref<GstStructure> FrameTimes::structure(const char* name) const {
  return adopt(gst_structure_new(name, "timestamp", G_TYPE_UINT64, timestamp, "stream-time",
                                 G_TYPE_UINT64, stream_time, "running-time", G_TYPE_UINT64,
                                 running_time, "duration", G_TYPE_UINT64, duration, nullptr));
}

Ref<GstStructure> LevelsReport::structure() const {
  Ref<GstStructure> fields = times.structure("bayer-levels");
  const auto set = [&](const char* name, GType type, auto value) {
    gst_structure_set(fields.get(), name, type, value, nullptr);
  };
  const auto whole = [](double value) { return static_cast<guint>(std::lround(value)); };
  set("black-level", G_TYPE_UINT, whole(params.black_level()));
  set("white-level", G_TYPE_UINT, whole(params.white_level));
  set("gain", G_TYPE_DOUBLE, params.gain);
  set("red-gain", G_TYPE_DOUBLE, params.balance.red);
  set("blue-gain", G_TYPE_DOUBLE, params.balance.blue);
  if (params.temperature)
    set("temperature", G_TYPE_UINT, whole(*params.temperature));
  if (params.enhancement.filters_detail()) {
    set("read-noise", G_TYPE_DOUBLE, std::sqrt(params.noise.at_black));
    set("shot-noise", G_TYPE_DOUBLE, std::sqrt(params.noise.per_level));
  }
  if (params.black_levels != raw::same_for_all(params.black_level())) {
    GValue levels = G_VALUE_INIT;
    std::vector<unsigned> numbers;
    for (const double level : params.black_levels)
      numbers.push_back(whole(level));
    write_value(g_value_init(&levels, GST_TYPE_ARRAY), numbers);
    gst_structure_take_value(fields.get(), "black-levels", &levels);
  }
  return fields;
}

}  // namespace bayerpacked
