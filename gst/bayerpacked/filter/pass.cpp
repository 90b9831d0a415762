// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/filter/pass.h"

#include <gst/video/video.h>

namespace bayerpacked {

std::string Pass::new_doubt(GstBuffer* buffer) {
  const size_t bytes = gst_buffer_get_size(buffer);
  if (doubted_ || !raw::could_be_several_frames(input_.frame(), rows_, bytes) ||
      gst_buffer_get_video_meta(buffer) != nullptr)
    return {};
  doubted_ = true;
  return raw::text("A buffer of ", bytes, " bytes is read as one ", input_.frame().description(),
                   " frame with a stride of ", rows_.stride,
                   ", but has room for several. If it holds several, put bayerpackedparse first");
}

}  // namespace bayerpacked
