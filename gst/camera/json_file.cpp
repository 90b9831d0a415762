// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera/json_file.h"

#include <glib/gstdio.h>

#include <cerrno>
#include <cmath>

#include "camera/relaxed_json.h"

namespace bayerpacked {
namespace {

// Twenty times the largest tuning file.
constexpr gint64 kLargestFile = 4 << 20;
// json-glib recurses without a limit.
constexpr int kDeepestNesting = 64;

std::string contents_of(const std::string& path) {
  GStatBuf status;
  if (g_stat(path.c_str(), &status) != 0)
    throw raw::Error(g_strerror(errno));
  // A pipe or a device might never end.
  if (!S_ISREG(status.st_mode))
    throw raw::Error("It is not a regular file");
  if (status.st_size > kLargestFile)
    throw raw::Error("It has ", status.st_size, " bytes, over the limit of ", kLargestFile);
  gchar* contents = nullptr;
  gsize size = 0;
  GError* error = nullptr;
  if (!g_file_get_contents(path.c_str(), &contents, &size, &error))
    throw raw::Error(adopt(error)->message);
  return {adopt(contents).get(), size};
}

// Editors on Windows save a byte-order mark, and some UTF-16. All that we read is ASCII, so a
// comment in another code page need not stop us.
std::string as_utf8(std::string text) {
  if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff")) {
    const Ref<gchar> converted = adopt(g_convert(text.data(), static_cast<gssize>(text.size()),
                                                 "UTF-8", "UTF-16", nullptr, nullptr, nullptr));
    if (!converted)
      throw raw::Error("It starts as UTF-16, but does not go on so");
    text = converted.get();
  }
  if (text.starts_with("\xef\xbb\xbf"))
    text.erase(0, 3);
  if (const size_t zero = text.find('\0'); zero != std::string::npos)
    throw raw::Error("It is not JSON in UTF-8: byte ", zero, " is zero");
  return adopt(g_utf8_make_valid(text.c_str(), -1)).get();
}

// Brackets in strings and comments count too, since only the parser knows where those end.
void check_nesting(const std::string& text) {
  int depth = 0;
  for (const char letter : text) {
    if (letter == ']' || letter == '}')
      depth = std::max(depth - 1, 0);
    else if ((letter == '[' || letter == '{') && ++depth > kDeepestNesting)
      throw raw::Error("Its brackets nest more than ", kDeepestNesting, " deep");
  }
}

}  // namespace

std::optional<Json> Json::find(const char* member) const {
  if (!JSON_NODE_HOLDS_OBJECT(node_))
    throw raw::Error(name_.empty() ? "The top level" : name_, " is not an object");
  JsonNode* found = json_object_get_member(json_node_get_object(node_), member);
  if (found == nullptr)
    return std::nullopt;
  return Json(found, raw::text(name_, name_.empty() ? "" : ".", member));
}

Json Json::at(const char* member) const {
  std::optional<Json> found = find(member);
  if (!found)
    throw raw::Error(name_, " has no ", member);
  return std::move(*found);
}

std::vector<Json> Json::items() const {
  if (!JSON_NODE_HOLDS_ARRAY(node_))
    throw raw::Error(name_, " is not a list");
  JsonArray* array = json_node_get_array(node_);
  std::vector<Json> items;
  items.reserve(json_array_get_length(array));
  for (guint i = 0; i < json_array_get_length(array); i++)
    items.emplace_back(json_array_get_element(array, i), raw::text(name_, "[", i, "]"));
  return items;
}

double Json::number(double least, double most) const {
  const GType type = json_node_get_value_type(node_);
  double value = type == G_TYPE_INT64 || type == G_TYPE_DOUBLE ? json_node_get_double(node_) : NAN;
  // To libcamera a number in quotes is a number too.
  if (type == G_TYPE_STRING) {
    const gchar* start = json_node_get_string(node_);
    gchar* end = nullptr;
    const double quoted = g_ascii_strtod(start, &end);
    value = end != start && *end == '\0' ? quoted : value;
  }
  if (!std::isfinite(value))
    throw raw::Error(name_, " is not a number");
  if (value < least || value > most)
    throw raw::Error(name_, " is ", value, ", but must be from ", least, " to ", most);
  return value;
}

bool Json::is_true() const {
  if (json_node_get_value_type(node_) == G_TYPE_BOOLEAN)
    return json_node_get_boolean(node_) != FALSE;
  return number(-HUGE_VAL, HUGE_VAL) != 0;
}

bool Json::is(std::string_view text) const {
  return json_node_get_value_type(node_) == G_TYPE_STRING && json_node_get_string(node_) == text;
}

JsonFile::JsonFile(const std::string& path) {
  const std::string text = strict_json(as_utf8(contents_of(path)));
  if (is_yaml(text)) {
    throw raw::Error(
        "It is YAML, as libcamera has for its own processors (simple, rkisp1, ipu3), and only ",
        "Raspberry Pi's JSON files can be read. Set black-level and ccm to its blackLevel and ccm");
  }
  check_nesting(text);
  GError* error = nullptr;
  if (!json_parser_load_from_data(parser_.get(), text.data(), static_cast<gssize>(text.size()),
                                  &error)) {
    const Ref<GError> owned = adopt(error);
    const std::string_view message = owned->message;
    constexpr std::string_view kNoName = "<data>:";
    throw raw::Error("It is not JSON: ",
                     message.starts_with(kNoName)
                         ? raw::text("line ", message.substr(kNoName.size(), 200))
                         : message);
  }
  if (json_parser_get_root(parser_.get()) == nullptr)
    throw raw::Error("It is empty");
}

}  // namespace bayerpacked
