// SPDX-License-Identifier: LGPL-2.1-or-later
// A small JSON file, read by json-glib. Everything here throws an Error that says where it looked.
#pragma once

#include <json-glib/json-glib.h>

#include <optional>
#include <string>
#include <vector>

#include "glue/ref.h"

namespace bayerpacked {

// A value, which lasts as long as its file.
class Json {
 public:
  Json(JsonNode* node, std::string name) : node_(node), name_(std::move(name)) {}

  // The way to it, such as rpi.ccm.ccms[2].ct.
  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::optional<Json> find(const char* member) const;
  [[nodiscard]] Json at(const char* member) const;
  [[nodiscard]] std::vector<Json> items() const;
  [[nodiscard]] double number(double least, double most) const;
  // A boolean, or a number that is not 0.
  [[nodiscard]] bool is_true() const;
  // Whether it is this string.
  [[nodiscard]] bool is(std::string_view text) const;

 private:
  JsonNode* node_;
  std::string name_;
};

class JsonFile {
 public:
  explicit JsonFile(const std::string& path);

  [[nodiscard]] Json root() const { return {json_parser_get_root(parser_.get()), ""}; }

 private:
  std::unique_ptr<JsonParser, decltype(&g_object_unref)> parser_{json_parser_new(), g_object_unref};
};

}  // namespace bayerpacked
