// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/tags.h"

#include "glue/ref.h"

namespace bayerpacked::dng {
namespace {

// Readers take a file without these for an ordinary TIFF.
std::string name_in(const GstTagList* tags, const char* tag, const char* otherwise) {
  const gchar* name = nullptr;
  if (tags == nullptr || !gst_tag_list_peek_string_index(tags, tag, 0, &name))
    return otherwise;
  const std::string cut = std::string(name).substr(0, kLongestName);
  const gchar* valid_end = nullptr;
  g_utf8_validate(cut.c_str(), -1, &valid_end);
  return {cut.c_str(), valid_end};
}

std::string date_in(const GstTagList* tags) {
  GstDateTime* date = nullptr;
  if (tags == nullptr || !gst_tag_list_get_date_time_index(tags, GST_TAG_DATE_TIME, 0, &date))
    return {};
  const Ref<GstDateTime> owned = adopt(date);
  const bool has_time = gst_date_time_has_time(date);
  return adopt(g_strdup_printf("%04d:%02d:%02d %02d:%02d:%02d", gst_date_time_get_year(date),
                               gst_date_time_has_month(date) ? gst_date_time_get_month(date) : 1,
                               gst_date_time_has_day(date) ? gst_date_time_get_day(date) : 1,
                               has_time ? gst_date_time_get_hour(date) : 0,
                               has_time ? gst_date_time_get_minute(date) : 0,
                               gst_date_time_has_second(date) ? gst_date_time_get_second(date) : 0))
      .get();
}

}  // namespace

void take_origin(const GstTagList* tags, Metadata& metadata) {
  metadata.make = name_in(tags, GST_TAG_DEVICE_MANUFACTURER, "Unknown");
  metadata.model = name_in(tags, GST_TAG_DEVICE_MODEL, "Raw sensor");
  metadata.date = date_in(tags);
}

}  // namespace bayerpacked::dng
