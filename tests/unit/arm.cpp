// SPDX-License-Identifier: LGPL-2.1-or-later
// The Raspberry Pi 3 and 4 have NEON without AES. No emulated CPU does, so this program hides it.
#include <sys/auxv.h>

#include "raw/format/names.h"
#include "raw/packing/factory.h"
#include "support/test.h"

// Takes the C library's place for Highway too.
extern "C" unsigned long getauxval(unsigned long type) noexcept {
  constexpr unsigned long kFloatAndNeon = 0b11;
  return type == AT_HWCAP ? kFloatAndNeon : 0;
}

namespace {

namespace raw = bayerpacked::raw;

TEST(neon_is_chosen_without_aes) {
  const raw::Frame frame = raw::checked_frame(raw::parse_format("rggb12p"), 2, 2);
  CHECK_EQ(raw::make_unpack_kernel(frame, raw::layout_named("16le"))->path().substr(0, 4), "NEON");
}

}  // namespace
