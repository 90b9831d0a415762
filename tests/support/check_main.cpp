// SPDX-License-Identifier: LGPL-2.1-or-later
// CK_RUN_CASE=name runs one test. Arguments are what the tests need from outside: an element's
// name, or $VARIABLE for a folder. Where one is missing the program reports itself as skipped.
#include <span>

#include "support/plugins.h"
#include "support/test.h"

// Last, and without its macro of that name, which would break iostreams.
#include <gst/check/gstcheck.h>
#undef fail

void test::fail(const char* file, int line, const std::string& message) {
  ck_abort_msg("%s:%d: [%s] %s", file, line, context().c_str(), message.c_str());
  std::abort();
}

namespace {

constexpr int kSkipped = 77;
constexpr double kTimeoutSeconds = 240;

bool is_present(const char* need) {
  if (need[0] == '$') {
    const gchar* folder = g_getenv(need + 1);
    return folder != nullptr && g_file_test(folder, G_FILE_TEST_IS_DIR);
  }
  return gst_registry_check_feature_version(gst_registry_get(), need, 0, 0, 0);
}

// clang-format off
GST_START_TEST(run_case) {
  test::cases().at(__i__).body();
}
GST_END_TEST;
// clang-format on

}  // namespace

int main(int argc, char** argv) {
  gst_check_init(&argc, &argv);
  test::register_plugins();
  for (const char* need : std::span(argv, argc).subspan(1)) {
    if (!is_present(need)) {
      g_print("Skipped: %s is missing\n", need);
      return kSkipped;
    }
  }
  Suite* suite = suite_create("bayerpacked");
  for (int i = 0; i < static_cast<int>(test::cases().size()); i++) {
    TCase* each = tcase_create(test::cases().at(i).name);
    tcase_set_timeout(each, kTimeoutSeconds);
    tcase_add_loop_test(each, run_case, i, i + 1);
    suite_add_tcase(suite, each);
  }
  return gst_check_run_suite(suite, "bayerpacked", __FILE__);
}
