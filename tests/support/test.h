// SPDX-License-Identifier: LGPL-2.1-or-later
// Lets one file of tests run under gst-check (check_main.cpp) or GLib's runner (unit_main.cpp).
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "raw/error.h"

namespace test {

using bayerpacked::raw::text;

#ifdef SLOW_MACHINE
constexpr bool kIsSlowMachine = true;
#else
constexpr bool kIsSlowMachine = false;
#endif

// What the longest tests divide their largest heights by.
constexpr size_t kHeightDivisor = kIsSlowMachine ? 4 : 1;

struct Case {
  const char* name;
  void (*body)();
};

inline std::vector<Case>& cases() {
  static std::vector<Case> all;
  return all;
}

inline bool add_case(Case added) noexcept {
  cases().push_back(added);
  return true;
}

// Named in a failure, to say which turn of a loop it was.
inline std::string& context() {
  static std::string current;
  return current;
}

[[noreturn]] void fail(const char* file, int line, const std::string& message);

template <typename Actual, typename Expected>
void check_equal(const Actual& actual, const Expected& expected, const char* file, int line) {
  if constexpr (std::is_integral_v<Actual> && std::is_integral_v<Expected>) {
    if (static_cast<int64_t>(actual) != static_cast<int64_t>(expected))
      fail(file, line, text("got ", +actual, ", expected ", +expected));
  } else if (!(actual == expected)) {
    fail(file, line, text("got ", actual, ", expected ", expected));
  }
}

template <typename T>
void check_equal(const std::vector<T>& actual, const std::vector<T>& expected, const char* file,
                 int line) {
  if (actual == expected)
    return;
  size_t at = 0;
  while (at < actual.size() && at < expected.size() && actual[at] == expected[at])
    at++;
  fail(file, line,
       text("got ", actual.size(), " values, expected ", expected.size(),
            "; the first difference is at ", at));
}

inline void check_says(const std::string& message, std::initializer_list<std::string> parts,
                       const char* file, int line) {
  for (const std::string& part : parts) {
    if (message.find(part) == std::string::npos)
      fail(file, line, text("\"", message, "\" does not say \"", part, "\""));
  }
}

// The message of the Error that `body` throws, or an empty string.
template <typename Body>
std::string error_of(const Body& body) {
  try {
    body();
  } catch (const bayerpacked::raw::Error& error) {
    return error.what();
  }
  return {};
}

}  // namespace test

#define TEST(name)                                                            \
  void name();                                                                \
  [[maybe_unused]] const bool name##_added = test::add_case({#name, (name)}); \
  void name()

#define CHECK(condition) ((condition) ? void() : test::fail(__FILE__, __LINE__, #condition))
#define CHECK_EQ(actual, ...) test::check_equal(actual, __VA_ARGS__, __FILE__, __LINE__)
#define CHECK_SAYS(message, ...) test::check_says(message, {__VA_ARGS__}, __FILE__, __LINE__)
