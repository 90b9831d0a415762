// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/calibrate/json_text.h"

#include <glib.h>

#include <array>
#include <cmath>

#include "camera/relaxed_json.h"
#include "raw/error.h"

namespace bayerpacked {
namespace {

constexpr const char* kIndent = "    ";

bool is_quote(char letter) { return letter == '"' || letter == '\''; }

}  // namespace

JsonText::JsonText(std::string text) : text_(std::move(text)), plain_(strict_json(text_)) {}

size_t JsonText::skip(size_t at, const char* letters) const {
  at = plain_.find_first_not_of(letters, at);
  if (at == std::string::npos)
    throw raw::Error("It ends inside a value");
  return at;
}

size_t JsonText::end_of_value(size_t at) const {
  int depth = 0;
  for (size_t i = at; i < plain_.size(); i++) {
    const char letter = plain_[i];
    if (is_quote(letter)) {
      for (i++; i < plain_.size() && plain_[i] != letter; i++)
        i += plain_[i] == '\\' ? 1 : 0;
    } else if (letter == '[' || letter == '{') {
      depth++;
    } else if (depth > 0) {
      depth -= letter == ']' || letter == '}' ? 1 : 0;
    } else if (const size_t end = plain_.find_first_of(",:]} \t\r\n", i); end > i) {
      return end;
    } else {
      break;
    }
    if (depth == 0)
      return i + 1;
  }
  throw raw::Error("It has no plain JSON value at byte ", at);
}

JsonText::Value JsonText::root() const {
  const size_t begin = plain_.find('{');
  return {begin, end_of_value(begin)};
}

std::vector<JsonText::Value> JsonText::children(const Value& parent) const {
  const char bracket = plain_.at(parent.begin);
  if (bracket != '{' && bracket != '[')
    throw raw::Error(parent.name, " is neither an object nor a list");
  std::vector<Value> found;
  for (size_t at = parent.begin + 1; (at = skip(at, ", \t\r\n")) < parent.end - 1;) {
    Value child{at, end_of_value(at), "", at};
    if (bracket == '{') {
      child.name = plain_.substr(at + 1, child.end - at - 2);
      child.begin = skip(child.end, ": \t\r\n");
      child.end = end_of_value(child.begin);
    }
    at = child.end;
    found.push_back(std::move(child));
  }
  return found;
}

// Of two members with one name, the last counts.
std::optional<JsonText::Value> JsonText::find(const Value& object, std::string_view name) const {
  std::optional<Value> found;
  for (const Value& child : children(object)) {
    if (child.name == name)
      found = child;
  }
  return found;
}

std::string_view JsonText::spelling(const Value& value) const {
  return std::string_view(plain_).substr(value.begin, value.end - value.begin);
}

double JsonText::number(const Value& value) const {
  const char* start = &plain_[value.begin + (is_quote(plain_[value.begin]) ? 1 : 0)];
  char* end = nullptr;
  const double number = g_ascii_strtod(start, &end);
  if (end == start)
    throw raw::Error(spelling(value).substr(0, 40), " is not a number");
  return number;
}

std::string JsonText::new_line_like(size_t at) const {
  const size_t line = text_.rfind('\n', at) + 1;
  return (text_.find("\r\n") == std::string::npos ? "\n" : "\r\n") +
         text_.substr(line, text_.find_first_not_of(" \t", line) - line);
}

void JsonText::splice(size_t begin, size_t end, const std::string& json,
                      const std::string& new_line) {
  std::string indented;
  for (const char letter : json)
    indented += letter == '\n' ? new_line : std::string(1, letter);
  text_.replace(begin, end - begin, indented);
  plain_ = strict_json(text_);
}

void JsonText::set(const Value& object, std::string_view name, const std::string& json) {
  if (const std::optional<Value> old = find(object, name))
    splice(old->begin, old->end, json, new_line_like(old->name_begin));
  else
    insert(object, SIZE_MAX, raw::text('"', name, "\": ", json));
}

void JsonText::insert(const Value& parent, size_t index, const std::string& json) {
  const std::vector<Value> others = children(parent);
  if (index < others.size()) {
    const size_t at = others[index].name_begin;
    splice(at, at, json + ",\n", new_line_like(at));
  } else if (!others.empty()) {
    const Value& last = others.back();
    splice(last.end, last.end, ",\n" + json, new_line_like(last.name_begin));
  } else {
    const std::string outer = new_line_like(parent.begin);
    splice(parent.end - 1, parent.end - 1, "\n", outer);
    splice(parent.begin + 1, parent.begin + 1, "\n" + json, outer + kIndent);
  }
}

void JsonText::remove(const Value& object, std::string_view name) {
  const std::vector<Value> members = children(object);
  for (size_t i = members.size(); i-- > 0;) {
    if (members[i].name == name) {
      splice(i > 0 ? members[i - 1].end : members[i].name_begin,
             i > 0 ? members[i].end : members.at(1).name_begin, "", "");
      return;
    }
  }
}

std::string json_number(double number, int decimals) {
  if (!std::isfinite(number))
    throw raw::Error("The calibration gave ", number, ", which is no number");
  const double scale = std::pow(10, decimals);
  std::array<char, G_ASCII_DTOSTR_BUF_SIZE> digits{};
  // Adding 0 turns -0 into 0.
  return g_ascii_formatd(digits.data(), digits.size(), "%.12g",
                         std::round(number * scale) / scale + 0.0);
}

std::string json_list(std::span<const double> numbers, size_t per_line) {
  const bool wraps = numbers.size() > per_line;
  std::string list = "[";
  for (size_t i = 0; i < numbers.size(); i++) {
    list += i > 0 ? "," : "";
    list += wraps && i % per_line == 0 ? std::string("\n") + kIndent : i > 0 ? " " : "";
    list += json_number(numbers[i]);
  }
  return list + (wraps ? "\n]" : "]");
}

}  // namespace bayerpacked
