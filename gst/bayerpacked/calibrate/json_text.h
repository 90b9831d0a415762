// SPDX-License-Identifier: LGPL-2.1-or-later
// Edits JSON as text, so that comments, order and the spelling of numbers all stay. json-glib's
// writer would keep none of the comments, and turn 0.1 into 0.10000000000000001.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace bayerpacked {

class JsonText {
 public:
  // A value's place in the text. An edit moves those that end after its own start.
  struct Value {
    size_t begin;
    size_t end;
    std::string name{};     // of a member
    size_t name_begin = 0;  // or `begin`, for an item of a list
  };

  // `text` has passed a parser, and holds an object.
  explicit JsonText(std::string text);

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] Value root() const;
  // Of an object or a list.
  [[nodiscard]] std::vector<Value> children(const Value& parent) const;
  [[nodiscard]] std::optional<Value> find(const Value& object, std::string_view name) const;
  [[nodiscard]] std::string_view spelling(const Value& value) const;
  [[nodiscard]] double number(const Value& value) const;

  // These indent the later lines of `json` to suit its place.
  void set(const Value& object, std::string_view name, const std::string& json);
  void insert(const Value& parent, size_t index, const std::string& json);
  // The object must have another member.
  void remove(const Value& object, std::string_view name);

 private:
  [[nodiscard]] size_t skip(size_t at, const char* letters) const;
  [[nodiscard]] size_t end_of_value(size_t at) const;
  [[nodiscard]] std::string new_line_like(size_t at) const;
  void splice(size_t begin, size_t end, const std::string& json, const std::string& new_line);

  std::string text_;
  std::string plain_;  // the same, with comments and trailing commas blanked
};

// With up to `decimals` after the point, in any locale.
std::string json_number(double number, int decimals = 4);
std::string json_list(std::span<const double> numbers, size_t per_line);

}  // namespace bayerpacked
