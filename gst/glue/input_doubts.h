// SPDX-License-Identifier: LGPL-2.1-or-later
// Warns about frames that fit their caps and yet look misread, once for each kind of doubt.
#pragma once

#include "glue/input.h"

namespace bayerpacked {

class InputDoubts {
 public:
  // `buffer` came in at `sink`, and has a frame at `rows`.
  void examine(GstPad* sink, const Input& input, const raw::Rows& rows, GstBuffer* buffer);

 private:
  void examine_label(GstPad* sink, const Input& input, const raw::Rows& rows, GstBuffer* buffer);
  void examine_words(GstPad* sink, const Input& input, const raw::Rows& rows, GstBuffer* buffer);

  uint64_t frames_ = 0;
  bool checked_label_ = false;
  bool doubted_size_ = false;
  bool doubted_words_ = false;
};

}  // namespace bayerpacked
