// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/controls.h"

#include <cerrno>
#include <map>
#include <optional>

namespace bayerpacked::v4l2 {
namespace {

// "White Balance, Auto" becomes white_balance_auto.
std::string field_name(std::string_view name) {
  std::string field;
  bool gap = false;
  for (const char letter : name) {
    if (g_ascii_isalnum(letter)) {
      if (gap && !field.empty())
        field += '_';
      field += g_ascii_tolower(letter);
    }
    gap = !g_ascii_isalnum(letter);
  }
  return field;
}

std::map<std::string, v4l2_query_ext_ctrl> controls_of(const Device& device) {
  std::map<std::string, v4l2_query_ext_ctrl> controls;
  v4l2_query_ext_ctrl control{};
  control.id = V4L2_CTRL_FLAG_NEXT_CTRL;
  while (device.call(VIDIOC_QUERY_EXT_CTRL, &control) == 0) {
    if (control.type != V4L2_CTRL_TYPE_CTRL_CLASS)
      controls.emplace(field_name(text_in(control.name)), control);
    control.id |= V4L2_CTRL_FLAG_NEXT_CTRL;
  }
  return controls;
}

std::optional<int64_t> integer_in(const GValue* value) {
  if (G_VALUE_HOLDS_INT(value))
    return g_value_get_int(value);
  if (G_VALUE_HOLDS_BOOLEAN(value))
    return g_value_get_boolean(value);
  if (G_VALUE_HOLDS_UINT(value))
    return g_value_get_uint(value);
  if (G_VALUE_HOLDS_INT64(value))
    return g_value_get_int64(value);
  return std::nullopt;
}

// Returns 0 or the errno.
int set_control(const Device& device, const v4l2_query_ext_ctrl& about, const GValue* value) {
  v4l2_ext_control control{};
  control.id = about.id;
  std::string string;
  const std::optional<int64_t> integer = integer_in(value);
  if (about.type == V4L2_CTRL_TYPE_STRING && G_VALUE_HOLDS_STRING(value) &&
      g_value_get_string(value) != nullptr) {
    string = g_value_get_string(value);
    control.string = string.data();
    control.size = static_cast<uint32_t>(string.size() + 1);
  } else if (!integer || (about.flags & V4L2_CTRL_FLAG_HAS_PAYLOAD) != 0) {
    return EINVAL;
  } else if (about.type == V4L2_CTRL_TYPE_INTEGER64) {
    control.value64 = *integer;
  } else if (*integer < INT32_MIN ||
             *integer > (about.type == V4L2_CTRL_TYPE_BITMASK ? UINT32_MAX : INT32_MAX)) {
    return ERANGE;
  } else {
    control.value = static_cast<int32_t>(*integer);
  }
  v4l2_ext_controls request{};
  request.which = V4L2_CTRL_WHICH_CUR_VAL;
  request.count = 1;
  request.controls = &control;
  return device.call(VIDIOC_S_EXT_CTRLS, &request);
}

}  // namespace

std::vector<std::string> set_controls(const Device& device, const GstStructure* controls) {
  std::vector<std::string> complaints;
  const std::map<std::string, v4l2_query_ext_ctrl> known = controls_of(device);
  for (gint i = 0; i < gst_structure_n_fields(controls); i++) {
    const gchar* name = gst_structure_nth_field_name(controls, i);
    const auto found = known.find(field_name(name));
    if (found == known.end()) {
      complaints.push_back(raw::text(device.path(), " has no control \"", name,
                                     "\"; `v4l2-ctl --list-ctrls` shows those that it has"));
    } else if (const int error =
                   set_control(device, found->second, gst_structure_get_value(controls, name))) {
      complaints.push_back(raw::text("Cannot set the control \"", name, "\" (",
                                     found->second.minimum, " to ", found->second.maximum, ") on ",
                                     device.path(), ": ", g_strerror(error)));
    }
  }
  return complaints;
}

}  // namespace bayerpacked::v4l2
