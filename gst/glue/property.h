// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <gst/gst.h>

#include <optional>
#include <string>

namespace bayerpacked {

constexpr auto kReadWrite = static_cast<GParamFlags>(G_PARAM_READWRITE | G_PARAM_STATIC_STRINGS);
constexpr auto kUntilReady = static_cast<GParamFlags>(kReadWrite | GST_PARAM_MUTABLE_READY);
constexpr auto kWhilePlaying = static_cast<GParamFlags>(kReadWrite | GST_PARAM_MUTABLE_PLAYING);
constexpr auto kControllable = static_cast<GParamFlags>(kWhilePlaying | GST_PARAM_CONTROLLABLE);

constexpr const char* kAuthor = "The gst-bayerpacked developers";

inline void install_unsigned(GObjectClass* klass, guint id, const char* name, const char* nick,
                             const char* blurb, GParamFlags flags, guint max = G_MAXINT) {
  g_object_class_install_property(klass, id,
                                  g_param_spec_uint(name, nick, blurb, 0, max, 0, flags));
}

inline void install_black_level(GObjectClass* klass, guint id, GParamFlags flags) {
  install_unsigned(klass, id, "black-level", "Black level",
                   "What the sensor reads in the dark, on the 16-bit scale (64 at 10 bits is 4096)",
                   flags, G_MAXUINT16);
}

inline std::optional<std::string> optional_string(const GValue* value) {
  const gchar* string = g_value_get_string(value);
  return string != nullptr ? std::optional<std::string>(string) : std::nullopt;
}

inline void set_optional_string(GValue* value, const std::optional<std::string>& string) {
  g_value_set_string(value, string ? string->c_str() : nullptr);
}

// `values` ends with a zeroed entry, and is kept.
inline GType register_enum(const char* name, const GEnumValue* values) {
  const GType type = g_enum_register_static(name, values);
  gst_type_mark_as_plugin_api(type, GstPluginAPIFlags{});
  return type;
}

}  // namespace bayerpacked
