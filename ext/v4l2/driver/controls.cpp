// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/driver/controls.h"

#include <algorithm>
#include <cerrno>
#include <map>
#include <tuple>

#include "v4l2/driver/tegra_modes.h"

namespace bayerpacked::v4l2 {
namespace {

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

int transfer(const DeviceFile& file, unsigned long request, v4l2_ext_control& control) {
  v4l2_ext_controls list{};
  list.which = V4L2_CTRL_WHICH_CUR_VAL;
  list.count = 1;
  list.controls = &control;
  return file.call(request, &list);
}

struct Control {
  [[nodiscard]] bool has(uint32_t flag) const { return (about.flags & flag) != 0; }

  [[nodiscard]] std::optional<int64_t> value() const {
    v4l2_ext_control control{};
    control.id = about.id;
    if (has(V4L2_CTRL_FLAG_HAS_PAYLOAD | V4L2_CTRL_FLAG_WRITE_ONLY) ||
        transfer(*file, VIDIOC_G_EXT_CTRLS, control) != 0)
      return std::nullopt;
    if (about.type == V4L2_CTRL_TYPE_INTEGER64)
      return int64_t{control.value64};
    return about.type == V4L2_CTRL_TYPE_BITMASK ? int64_t{static_cast<uint32_t>(control.value)}
                                                : int64_t{control.value};
  }

  // These return 0 or the errno.
  [[nodiscard]] int set(int64_t integer) const {
    v4l2_ext_control control{};
    control.id = about.id;
    if (has(V4L2_CTRL_FLAG_HAS_PAYLOAD))
      return EINVAL;
    if (about.type == V4L2_CTRL_TYPE_INTEGER64)
      control.value64 = std::min<int64_t>(integer, about.maximum);
    else if (integer < INT32_MIN ||
             integer > (about.type == V4L2_CTRL_TYPE_BITMASK ? int64_t{UINT32_MAX} : INT32_MAX))
      return ERANGE;
    else
      control.value = static_cast<int32_t>(integer);
    const int error = transfer(*file, VIDIOC_S_EXT_CTRLS, control);
    BAYERPACKED_LOG(camera, debug, "Wrote ", field_name(text_in(about.name)), "=", integer, " (",
                    about.minimum, " to ", about.maximum, ") to ", file->path(), ": ",
                    outcome_of(error));
    return error;
  }

  [[nodiscard]] int set(const GValue* value) const {
    if (const std::optional<int64_t> integer = integer_in(value))
      return set(*integer);
    if (about.type != V4L2_CTRL_TYPE_STRING || !G_VALUE_HOLDS_STRING(value) ||
        g_value_get_string(value) == nullptr)
      return EINVAL;
    std::string string = g_value_get_string(value);
    v4l2_ext_control control{};
    control.id = about.id;
    control.string = string.data();
    control.size = static_cast<uint32_t>(string.size() + 1);
    return transfer(*file, VIDIOC_S_EXT_CTRLS, control);
  }

  // A raw sensor's flip changes the Bayer order, though not every driver flags it MODIFY_LAYOUT. A
  // webcam's flip leaves the format alone.
  [[nodiscard]] Controls::Group group(bool has_sensor) const {
    const bool is_flip = about.id == V4L2_CID_HFLIP || about.id == V4L2_CID_VFLIP;
    const bool sets_geometry = has(V4L2_CTRL_FLAG_MODIFY_LAYOUT) || (is_flip && has_sensor) ||
                               about.id == V4L2_CID_HBLANK || about.id == V4L2_CID_VBLANK ||
                               tegra::sets_geometry(*file, about.id);
    return sets_geometry ? Controls::Group::geometry : Controls::Group::other;
  }

  const DeviceFile* file;
  v4l2_query_ext_ctrl about;
};

std::optional<Control> as_stated(const DeviceFile& file, uint32_t id) {
  Control control{&file, {}};
  control.about.id = id;
  if (file.call(VIDIOC_QUERY_EXT_CTRL, &control.about) != 0)
    return std::nullopt;
  return control;
}

std::optional<Control> control_with_id(const DeviceFile& file, uint32_t id) {
  std::optional<Control> control = as_stated(file, id);
  if (control && tegra::is_ignored_maximum(file, control->about.id, control->about.maximum))
    control->about.maximum--;
  return control;
}

using Files = std::vector<std::shared_ptr<const DeviceFile>>;

struct ControlRequest {
  [[nodiscard]] bool is_met() const {
    return control.value() && control.value() == integer_in(value);
  }

  std::string name;
  const GValue* value;
  Control control;
};

std::vector<ControlRequest> requests_in(const GstStructure* structure, const Files& files,
                                        Controls::Group group, ControlWarnings& warnings) {
  std::vector<ControlRequest> requests;
  if (structure == nullptr)
    return requests;
  std::map<std::string, Control> known;
  std::vector<std::string> paths;
  for (const auto& file : files) {
    paths.push_back(file->path());
    for (auto each = control_with_id(*file, V4L2_CTRL_FLAG_NEXT_CTRL); each;
         each = control_with_id(*file, each->about.id | V4L2_CTRL_FLAG_NEXT_CTRL)) {
      if (each->about.type != V4L2_CTRL_TYPE_CTRL_CLASS)
        known.emplace(field_name(text_in(each->about.name)), *each);
    }
  }
  for (gint i = 0; i < gst_structure_n_fields(structure); i++) {
    const gchar* name = gst_structure_nth_field_name(structure, i);
    const auto found = known.find(field_name(name));
    if (found != known.end() && found->second.group(files.size() > 1) == group) {
      requests.push_back({name, gst_structure_get_value(structure, name), found->second});
    } else if (found == known.end() && group == Controls::Group::other) {
      warnings.failures.push_back(
          raw::text("There is no control \"", name, "\" on ", raw::joined(paths),
                    "; `v4l2-ctl -d DEVICE --list-ctrls` shows those that there are"));
    }
  }
  return requests;
}

void apply_request(const ControlRequest& request, ControlWarnings& warnings) {
  const Control& control = request.control;
  const std::string which = raw::text("control \"", request.name, "\" (", control.about.minimum,
                                      " to ", control.about.maximum, ") on ", control.file->path());
  if (const int error = control.set(request.value)) {
    warnings.failures.push_back(raw::text("Cannot set the ", which, ": ", g_strerror(error)));
    return;
  }
  const std::optional<int64_t> asked = integer_in(request.value);
  const std::optional<int64_t> given = control.value();
  BAYERPACKED_LOG(camera, info, "Set the ", which, " to ",
                  adopt(gst_value_serialize(request.value)).get(),
                  given ? raw::text(": it now reads ", *given) : "");
  if (asked && given && asked != given && !control.has(V4L2_CTRL_FLAG_VOLATILE))
    warnings.adjustments.push_back(raw::text("The ", which, " is at ", *given, ", not ", *asked));
}

}  // namespace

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

std::optional<int64_t> value_of(const DeviceFile& file, uint32_t id) {
  const std::optional<Control> control = as_stated(file, id);
  return control ? control->value() : std::nullopt;
}

std::optional<ControlValue> read_control(const DeviceFile& file, uint32_t id) {
  const std::optional<Control> control = control_with_id(file, id);
  const std::optional<int64_t> value = control ? control->value() : std::nullopt;
  if (!control || !value)
    return std::nullopt;
  return ControlValue{*value, control->about.minimum, control->about.maximum,
                      std::max<int64_t>(1, static_cast<int64_t>(control->about.step)),
                      control->about.default_value};
}

int write_control(const DeviceFile& file, uint32_t id, int64_t value) {
  const std::optional<Control> control = control_with_id(file, id);
  return control ? control->set(value) : EINVAL;
}

const GValue* request_for(const GstStructure* requests, std::string_view name) {
  for (gint i = 0; requests != nullptr && i < gst_structure_n_fields(requests); i++) {
    if (const gchar* field = gst_structure_nth_field_name(requests, i); field_name(field) == name)
      return gst_structure_get_value(requests, field);
  }
  return nullptr;
}

std::optional<int64_t> requested_value(const GstStructure* requests, std::string_view name) {
  const GValue* value = request_for(requests, name);
  return value != nullptr ? integer_in(value) : std::nullopt;
}

void Controls::set(const GstStructure* requests, Group group, ControlWarnings& warnings) const {
  for (const ControlRequest& request : requests_in(requests, files_, group, warnings)) {
    // While streaming, setting a flip fails even if its value would not change.
    if (group == Group::other || !request.is_met())
      apply_request(request, warnings);
  }
}

void Controls::hold(const GstStructure* requests, Group group, ControlWarnings& warnings) const {
  for (const ControlRequest& request : requests_in(requests, files_, group, warnings)) {
    if (request.control.value() && !request.is_met())
      apply_request(request, warnings);
  }
}

bool Controls::would_change_geometry(const GstStructure* requests,
                                     const GstStructure* before) const {
  ControlWarnings none;
  const std::vector<ControlRequest> geometry = requests_in(requests, files_, Group::geometry, none);
  return std::any_of(geometry.begin(), geometry.end(), [&](const ControlRequest& request) {
    const GValue* old =
        before != nullptr ? gst_structure_get_value(before, request.name.c_str()) : nullptr;
    return !request.is_met() && (old == nullptr || integer_in(old) != integer_in(request.value));
  });
}

std::function<void()> Controls::geometry_restorer(const GstStructure* requests) const {
  ControlWarnings none;
  std::vector<std::pair<Control, std::optional<int64_t>>> values;
  for (const ControlRequest& request : requests_in(requests, files_, Group::geometry, none))
    values.emplace_back(request.control, request.control.value());
  // The files are held for the controls, which point to them.
  return [files = files_, values] {
    for (const auto& [control, value] : values) {
      if (value && control.value() != value)
        std::ignore = control.set(*value);
    }
  };
}

}  // namespace bayerpacked::v4l2
