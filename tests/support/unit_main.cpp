// SPDX-License-Identifier: LGPL-2.1-or-later
#include <glib.h>

#include "support/test.h"

void test::fail(const char* file, int line, const std::string& message) {
  g_assertion_message(nullptr, file, line, context().c_str(), message.c_str());
  std::abort();
}

int main(int argc, char** argv) {
  g_test_init(&argc, &argv, nullptr);
  for (const test::Case& each : test::cases())
    g_test_add_func(test::text("/", each.name).c_str(), each.body);
  return g_test_run();
}
