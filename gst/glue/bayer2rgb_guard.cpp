// SPDX-License-Identifier: LGPL-2.1-or-later
#include "glue/bayer2rgb_guard.h"

#include "glue/consumers.h"
#include "raw/error.h"

namespace bayerpacked {
namespace {

// It reads a second column and a second row, whether or not there are any.
constexpr size_t kLeastSide = 2;

bool is_bayer2rgb(std::string_view factory) { return factory == "bayer2rgb"; }

bool is_too_small(const raw::Frame& frame) {
  return frame.width < kLeastSide || frame.height < kLeastSide;
}

bool has_odd_bytes(const raw::Frame& frame) {
  return frame.format.layout->coding() == raw::Coding::byte && frame.width % 2 != 0;
}

}  // namespace

void check_bayer2rgb_survives(GstPad* source, const raw::Frame& frame) {
  if (!(is_too_small(frame) || has_odd_bytes(frame)) || !consumers_of(source, is_bayer2rgb).wanted)
    return;
  if (is_too_small(frame)) {
    throw raw::Error("bayer2rgb cannot take ", frame.description(), ": it needs at least ",
                     kLeastSide, "x", kLeastSide, " pixels. Crop less, or use a larger frame");
  }
  throw raw::Error("bayer2rgb would crash on ", frame.description(),
                   ", since its width is odd. Make the width even with crop-right on "
                   "bayerpackedunpack, or put a bayerpackedunpack straight before bayer2rgb");
}

bool should_trim_for_bayer2rgb(GstPad* source, const raw::Frame& frame) {
  if (!has_odd_bytes(frame) || is_too_small(frame))
    return false;
  const Consumers consumers = consumers_of(source, is_bayer2rgb);
  return consumers.wanted && !consumers.others;
}

}  // namespace bayerpacked
