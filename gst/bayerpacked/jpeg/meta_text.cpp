// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/jpeg/meta_text.h"

#include <algorithm>
#include <array>
#include <atomic>

#include "camera/frame_meta.h"
#include "glue/ref.h"

namespace bayerpacked {
namespace {

constexpr std::array kMetaNames{kFrameMetaName, kCropMetaName};
constexpr std::array kTypes{G_TYPE_BOOLEAN, G_TYPE_INT,   G_TYPE_UINT,  G_TYPE_INT64,
                            G_TYPE_UINT64,  G_TYPE_FLOAT, G_TYPE_DOUBLE};
constexpr std::string_view kArrayMark = "[]";

// GLib never frees a field's name, so a file must not bring any number of new ones.
constexpr size_t kLongestName = 64;
constexpr int kMostNewNames = 256;
constexpr size_t kMostFields = 256;
constexpr size_t kMostValues = 1 << 18;

bool is_name(std::string_view name) {
  return !name.empty() && name.size() <= kLongestName && g_ascii_isalpha(name[0]) &&
         std::ranges::all_of(name, [](char letter) {
           return g_ascii_isalnum(letter) || letter == '-' || letter == '_';
         });
}

// Past that count, only names that GLib has already.
bool may_be_field(const std::string& name) {
  static std::atomic<uint64_t> new_names = 0;
  return is_name(name) && (g_quark_try_string(name.c_str()) != 0 || new_names++ < kMostNewNames);
}

std::string line_for(const char* meta, const char* field, const GValue* value) {
  const bool is_array = GST_VALUE_HOLDS_ARRAY(value);
  const guint count = is_array ? gst_value_array_get_size(value) : 1;
  const auto item = [&](guint i) { return is_array ? gst_value_array_get_value(value, i) : value; };
  if (count == 0 || !is_name(field) || std::ranges::count(kTypes, G_VALUE_TYPE(item(0))) == 0)
    return {};
  std::string line =
      raw::text(meta, " ", field, " ", G_VALUE_TYPE_NAME(item(0)), is_array ? kArrayMark : "");
  for (guint i = 0; i < count; i++) {
    if (G_VALUE_TYPE(item(i)) != G_VALUE_TYPE(item(0)))
      return {};
    line.append(" ").append(adopt(gst_value_serialize(item(i))).get());
  }
  return line + "\n";
}

std::string_view take_until(char separator, std::string_view& rest) {
  const std::string_view part = rest.substr(0, rest.find(separator));
  rest.remove_prefix(std::min(part.size() + 1, rest.size()));
  return part;
}

// Leaves `value` empty if the words are not all of that type.
void read_values(std::string_view words, GType type, bool is_array, GValue& value) {
  GValue array = G_VALUE_INIT;
  g_value_init(&array, GST_TYPE_ARRAY);
  bool is_right = !words.empty();
  while (is_right && !words.empty()) {
    GValue item = G_VALUE_INIT;
    is_right = gst_value_array_get_size(&array) < (is_array ? kMostValues : 1) &&
               gst_value_deserialize(g_value_init(&item, type),
                                     std::string(take_until(' ', words)).c_str());
    if (is_right)
      gst_value_array_append_and_take_value(&array, &item);
  }
  if (is_right)
    gst_value_init_and_copy(&value, is_array ? &array : gst_value_array_get_value(&array, 0));
  g_value_unset(&array);
}

}  // namespace

std::string meta_text_of(GstBuffer* buffer) {
  std::string text;
  for (const char* name : kMetaNames) {
    GstCustomMeta* meta = gst_buffer_get_custom_meta(buffer, name);
    const GstStructure* fields = meta != nullptr ? gst_custom_meta_get_structure(meta) : nullptr;
    for (gint i = 0; fields != nullptr && i < gst_structure_n_fields(fields); i++) {
      const char* field = gst_structure_nth_field_name(fields, i);
      text += line_for(name, field, gst_structure_get_value(fields, field));
    }
  }
  return text;
}

void add_metas_from(std::string_view text, GstBuffer* buffer) {
  for (size_t lines = 0; !text.empty() && lines < kMostFields; lines++) {
    std::string_view words = take_until('\n', text);
    const auto* name = std::ranges::find(kMetaNames, take_until(' ', words));
    const std::string field(take_until(' ', words));
    std::string_view type_name = take_until(' ', words);
    const bool is_array = type_name.ends_with(kArrayMark);
    type_name.remove_suffix(is_array ? kArrayMark.size() : 0);
    const auto* type = std::ranges::find(kTypes, type_name, g_type_name);
    if (name == kMetaNames.end() || type == kTypes.end() || !may_be_field(field))
      continue;
    GValue value = G_VALUE_INIT;
    read_values(words, *type, is_array, value);
    if (!G_IS_VALUE(&value))
      continue;
    GstCustomMeta* meta = gst_buffer_get_custom_meta(buffer, *name);
    gst_structure_take_value(
        gst_custom_meta_get_structure(meta != nullptr ? meta
                                                      : gst_buffer_add_custom_meta(buffer, *name)),
        field.c_str(), &value);
  }
}

}  // namespace bayerpacked
