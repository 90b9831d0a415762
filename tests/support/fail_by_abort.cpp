// SPDX-License-Identifier: LGPL-2.1-or-later
// For programs that use the tests' helpers without a test runner.
#include <iostream>

#include "support/test.h"

void test::fail(const char* file, int line, const std::string& message) {
  std::cerr << file << ":" << line << ": [" << context() << "] " << message << std::endl;
  std::abort();
}
