// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/tags.h"

#include <gst/tag/tag.h>

#include <cmath>
#include <numeric>

#include "dng/read/orientation.h"
#include "dng/setter_tags.h"
#include "glue/report.h"

namespace bayerpacked::dng {
namespace {

bool is_text(const GValue* value) {
  return G_VALUE_HOLDS_STRING(value) && g_value_get_string(value) != nullptr;
}

bool is_date(const GValue* value) {
  return GST_VALUE_HOLDS_DATE_TIME(value) && g_value_get_boxed(value) != nullptr;
}

// 0 if it is none.
uint16_t orientation_of(const GValue* value) {
  for (size_t i = 0; is_text(value) && i < kOrientations.size(); i++) {
    if (kOrientations.at(i) == g_value_get_string(value))
      return static_cast<uint16_t>(i + 1);
  }
  return 0;
}

bool is_orientation(const GValue* value) { return orientation_of(value) != 0; }

bool is_positive_fraction(const GValue* value) {
  return GST_VALUE_HOLDS_FRACTION(value) && gst_value_get_fraction_numerator(value) > 0;
}

bool is_positive_integer(const GValue* value) {
  return G_VALUE_HOLDS_INT(value) && g_value_get_int(value) > 0;
}

struct Rule {
  const char* tag;
  bool (*allows)(const GValue*);
  const char* wanted;
};

// Types are checked too, because taginject sends whatever was typed.
constexpr std::array kRules{
    Rule{GST_TAG_DEVICE_MANUFACTURER, is_text, "a string"},
    Rule{GST_TAG_DEVICE_MODEL, is_text, "a string"},
    Rule{GST_TAG_ARTIST, is_text, "a string"},
    Rule{GST_TAG_DATE_TIME, is_date, "a date, such as (datetime)2024-02-29T13:14:15Z"},
    Rule{GST_TAG_IMAGE_ORIENTATION, is_orientation,
         "rotate-N or flip-rotate-N, with 0, 90, 180 or 270"},
    Rule{GST_TAG_CAPTURING_SHUTTER_SPEED, is_positive_fraction,
         "a fraction of seconds above 0, such as 1/50 or 2/1"},
    Rule{GST_TAG_CAPTURING_ISO_SPEED, is_positive_integer, "an int above 0"},
};

raw::Error complaint_about(const Rule& rule, const GValue* value) {
  const Ref<gchar> shown = adopt(gst_value_serialize(value));
  return raw::Error("The tag ", rule.tag, "=(", G_VALUE_TYPE_NAME(value), ")",
                    shown ? shown.get() : "", " is left out of the DNG. It must be ", rule.wanted);
}

std::string shortened(const std::string& name) {
  const std::string cut = name.substr(0, kLongestName);
  const gchar* valid_end = nullptr;
  g_utf8_validate(cut.c_str(), -1, &valid_end);
  return {cut.c_str(), valid_end};
}

// Readers take a file without these for an ordinary TIFF.
std::string name_in(const GstTagList* tags, const char* tag, const char* otherwise) {
  const gchar* name = nullptr;
  return gst_tag_list_peek_string_index(tags, tag, 0, &name) ? shortened(name) : otherwise;
}

std::string artists_in(const GstTagList* tags) {
  std::string names;
  const gchar* name = nullptr;
  for (guint i = 0; gst_tag_list_peek_string_index(tags, GST_TAG_ARTIST, i, &name); i++)
    names += raw::text(i > 0 ? "; " : "", name);
  return shortened(names);
}

std::string date_in(const GstTagList* tags) {
  GstDateTime* date = nullptr;
  if (!gst_tag_list_get_date_time_index(tags, GST_TAG_DATE_TIME, 0, &date))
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

Shot shot_in(const GstTagList* tags) {
  Shot shot{.make = name_in(tags, GST_TAG_DEVICE_MANUFACTURER, "Unknown"),
            .model = name_in(tags, GST_TAG_DEVICE_MODEL, "Raw sensor"),
            .artist = artists_in(tags),
            .date = date_in(tags)};
  if (const GValue* value = gst_tag_list_get_value_index(tags, GST_TAG_IMAGE_ORIENTATION, 0))
    shot.orientation = orientation_of(value);
  if (const GValue* value =
          gst_tag_list_get_value_index(tags, GST_TAG_CAPTURING_SHUTTER_SPEED, 0)) {
    shot.exposure_seconds = {gst_value_get_fraction_numerator(value),
                             gst_value_get_fraction_denominator(value)};
  }
  if (const GValue* value = gst_tag_list_get_value_index(tags, GST_TAG_CAPTURING_ISO_SPEED, 0))
    shot.iso_speed = g_value_get_int(value);
  return shot;
}

Fraction in_seconds(uint64_t nanoseconds) {
  uint64_t numerator = nanoseconds;
  uint64_t denominator = GST_SECOND;
  for (; numerator > INT32_MAX; denominator /= 10)
    numerator /= 10;
  const uint64_t common = std::gcd(numerator, denominator);
  return {static_cast<int32_t>(numerator / common), static_cast<int32_t>(denominator / common)};
}

}  // namespace

// Despite its name, this registers all of the library's tags.
void register_capture_tags() { gst_tag_register_musicbrainz_tags(); }

void ShotTags::receive(GstTagSetter* element, const GstTagList* from_stream) {
  // Even an unusable value says that the last one no longer holds.
  for (const Rule& rule : kRules) {
    if (gst_tag_list_get_tag_size(from_stream, rule.tag) > 0)
      gst_tag_list_remove_tag(stream_tags_.get(), rule.tag);
  }
  gst_tag_list_insert(stream_tags_.get(), usable_part(element, from_stream).get(),
                      GST_TAG_MERGE_REPLACE);
}

Shot ShotTags::shot(GstTagSetter* element, const raw::FrameMetadata& frame) {
  const Ref<GstTagList> tags = usable_part(element, copy_setter_tags(element).get());
  gst_tag_list_insert(tags.get(), stream_tags_.get(), gst_tag_setter_get_tag_merge_mode(element));
  Shot shot = shot_in(tags.get());
  if (!shot.exposure_seconds && frame.exposure_nanoseconds)
    shot.exposure_seconds = in_seconds(*frame.exposure_nanoseconds);
  if (!shot.iso_speed && frame.analogue_gain)
    shot.iso_speed = std::max(std::lround(raw::kIsoAtUnityGain * *frame.analogue_gain), 1L);
  return shot;
}

Ref<GstTagList> ShotTags::usable_part(GstTagSetter* element, const GstTagList* tags) {
  Ref<GstTagList> usable = adopt(gst_tag_list_new_empty());
  for (const Rule& rule : kRules) {
    for (guint i = 0; i < gst_tag_list_get_tag_size(tags, rule.tag); i++) {
      const GValue* value = gst_tag_list_get_value_index(tags, rule.tag, i);
      if (rule.allows(value))
        gst_tag_list_add_value(usable.get(), GST_TAG_MERGE_APPEND, rule.tag, value);
      else if (warned_about_.insert(rule.tag).second)
        post(element, GST_MESSAGE_WARNING, complaint_about(rule, value));
    }
  }
  return usable;
}

}  // namespace bayerpacked::dng
