// SPDX-License-Identifier: LGPL-2.1-or-later
// Every layout that LibRaw reads too must come out as it reads it.
#include "support/libraw.h"

#include "support/rig.h"

namespace test {
namespace {

TEST(libraw_agrees) {
  constexpr size_t kWidth = 192;
  constexpr size_t kHeight = 32;
  size_t compared = 0;
  for (const std::string& layout : all_layouts()) {
    const std::optional<LibRawLayout> theirs = libraw_layout(layout, kWidth);
    if (!theirs)
      continue;
    context() = layout;
    RandomFrame frame("rggb" + layout, kWidth, kHeight);
    const Name name(frame.format);
    // LibRaw keeps whatever lies above a sample in its word.
    if (name.packing == "le" || name.packing == "be")
      frame.bytes = frame.image.laid_out(layout);
    const auto reader = std::make_unique<LibRaw>();
    libraw_unpack(*reader, frame.bytes.data(), kWidth, kHeight, *theirs);
    const Image expected{"rggb", name.depth, kWidth, kHeight, libraw_samples(*reader)};
    const Rig rig("bayerpackedunpack", bayer_caps(frame.format, kWidth, kHeight),
                  stock_caps("rggb", "16le"));
    CHECK_EQ(rig.convert(frame.bytes), expected.laid_out("16le"));
    compared++;
  }
  CHECK_EQ(compared, 13);
}

}  // namespace
}  // namespace test
