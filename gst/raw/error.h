// SPDX-License-Identifier: LGPL-2.1-or-later
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>

namespace bayerpacked::raw {

// Its members are out of line, or every message would compile a copy of them.
class TextStream : public std::ostringstream {
 public:
  TextStream();
  ~TextStream() override;
  [[nodiscard]] std::string result() const;
};

template <typename... Parts>
std::string text(const Parts&... parts) {
  TextStream out;
  (out << ... << parts);
  return out.result();
}

template <typename Items>
std::string joined(const Items& items) {
  std::string list;
  for (const auto& item : items)
    list += text(list.empty() ? "" : ", ", item);
  return list;
}

struct SourceLine {
  const char* file;
  const char* function;
  int line;
};

// The first part of a message, which notes the line that wrote it. A default argument cannot
// follow the other parts, and clang 14 has no std::source_location.
struct MessageStart {
  template <typename Part>
  MessageStart(const Part& part, const char* file = __builtin_FILE(),
               const char* function = __builtin_FUNCTION(), int line = __builtin_LINE())
      : words(text(part)), where{file, function, line} {}
  // For a message that passes on another's line.
  MessageStart(std::string start, const SourceLine& origin)
      : words(std::move(start)), where(origin) {}

  std::string words;
  SourceLine where;
};

// Input that cannot be used. The message is for the user: the cause, with its numbers.
class Error : public std::runtime_error {
 public:
  template <typename... Parts>
  explicit Error(const MessageStart& start, const Parts&... rest)
      : std::runtime_error(text(start.words, rest...)), where_(start.where) {}

  // For a caller that knows more, and then throws it on.
  template <typename... Parts>
  void append(const Parts&... parts) {
    static_cast<std::runtime_error&>(*this) = std::runtime_error(text(what(), parts...));
  }

  [[nodiscard]] const SourceLine& where() const { return where_; }

 private:
  SourceLine where_;
};

// A property's value that cannot be used, with this input or with any.
class SettingError : public Error {
 public:
  using Error::Error;
};

}  // namespace bayerpacked::raw
