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

// Input that cannot be used. The message is for the user: the cause, with its numbers.
class Error : public std::runtime_error {
 public:
  template <typename... Parts>
  explicit Error(const Parts&... parts) : std::runtime_error(text(parts...)) {}
};

}  // namespace bayerpacked::raw
