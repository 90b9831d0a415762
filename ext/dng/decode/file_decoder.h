// SPDX-License-Identifier: LGPL-2.1-or-later
// Turns one whole DNG file into a buffer with its meta, and tags.
#pragma once

#include "dng/read/description.h"
#include "dng/read/samples.h"
#include "filter/workers.h"
#include "glue/pool.h"

namespace bayerpacked::dng {

struct Decoded {
  Ref<GstBuffer> buffer;
  raw::Frame frame;
  Description description;
};

class FileDecoder {
 public:
  // Throws Error for a bad file, and ResourceError without memory.
  Decoded decode(raw::Bytes file, size_t threads);

 private:
  unsigned read_samples(const Image& image, const raw::Target& target, size_t threads);

  std::unique_ptr<ActivePool> pool_;
  std::unique_ptr<Workers> workers_;
  std::vector<SampleReader> readers_;
  std::optional<raw::Frame> suggested_;  // by the last file's tags
  unsigned depth_ = 0;                   // the most that such files have needed
};

Ref<GstTagList> tags_of(const Description& description);

}  // namespace bayerpacked::dng
