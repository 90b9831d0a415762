// SPDX-License-Identifier: LGPL-2.1-or-later
// A dump on its way through the parser.
#pragma once

#include <gst/app/gstappsrc.h>

#include "support/dumps.h"
#include "support/pipeline.h"

namespace test {

enum class Supply : uint8_t { pulled, pushed, piped };
constexpr std::array kSupplies{Supply::pulled, Supply::pushed, Supply::piped};

// Only a piped dump's length is unknown.
struct Supplied {
  Supplied(const Bytes& bytes, const std::string& rest, Supply supply = Supply::pulled)
      : file(bytes),
        pipeline(text(
            supply == Supply::piped ? "appsrc name=source" : "filesrc location=" + file.path(),
            supply == Supply::pushed ? " ! queue" : "", " ! bayerpackedparse name=parse ", rest)) {
    if (supply != Supply::piped)
      return;
    const Ref<GstElement> source = pipeline.element("source");
    constexpr size_t kBlock = 65536;
    for (size_t at = 0; at < bytes.size(); at += kBlock) {
      gst_app_src_push_buffer(
          GST_APP_SRC(source.get()),
          writable_buffer({&bytes[at], &bytes[at] + std::min(kBlock, bytes.size() - at)}));
    }
    gst_app_src_end_of_stream(GST_APP_SRC(source.get()));
  }

  TemporaryFile file;
  Pipeline pipeline;
};

inline Dump dump_of(const DumpPlan& plan) {
  DumpPlan zoomed = plan;
  zoomed.sensor.zoom = std::max(1.0, static_cast<double>(plan.width) / 600);
  return {zoomed, leaves(640, 520, plan.width)};
}

inline void check_exact(Pipeline& pipeline, const Dump& dump) {
  const std::vector<Bytes> frames = pipeline.rest();
  CHECK_EQ(frames.size(), dump.images.size());
  for (size_t i = 0; i < frames.size(); i++)
    CHECK_EQ(frames[i], dump.images[i].laid_out("16le"));
}

}  // namespace test
