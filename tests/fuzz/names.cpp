// SPDX-License-Identifier: LGPL-2.1-or-later
// Any text is either one of our formats or a short error.
#include "raw/format/names.h"

#include "support/test.h"

namespace raw = bayerpacked::raw;

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string typed(data, data + size);
  const std::string error = test::error_of([&] {
    const raw::Format format = raw::parse_format(typed);
    CHECK(raw::format_with_caps_name(format.name()) == format);
  });
  CHECK(error.size() < 250);
  if (const std::optional<raw::Format> format = raw::format_with_caps_name(typed))
    CHECK(raw::parse_format(typed) == *format);
  return 0;
}
