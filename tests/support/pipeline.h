// SPDX-License-Identifier: LGPL-2.1-or-later
// Whole pipelines, and the files that they read.
#pragma once

#include "support/rig.h"

namespace test {

class TemporaryFile {
 public:
  explicit TemporaryFile(const Bytes& contents);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

Bytes read_file(const std::string& path);

// `launch` with an appsink after it, started.
class Pipeline {
 public:
  explicit Pipeline(const std::string& launch, GstState state = GST_STATE_PLAYING);
  Pipeline(const Pipeline&) = delete;
  Pipeline& operator=(const Pipeline&) = delete;
  ~Pipeline() { set_state(GST_STATE_NULL); }

  [[nodiscard]] GstElement* get() const { return pipeline_.get(); }
  [[nodiscard]] Ref<GstElement> element(const char* name) const;
  void set_state(GstState state) const { gst_element_set_state(get(), state); }
  void wait_for_state() const;

  // Null at the end of the stream. An error fails the test.
  Ref<GstBuffer> next();
  std::vector<Bytes> rest();
  // A field of the caps that the last buffer came with.
  [[nodiscard]] std::string output(const char* field) const { return field_of(caps_.get(), field); }

  // Waits for the first error.
  std::string error();
  // The messages of this type so far, a line each.
  std::string said(GstMessageType type);
  const std::vector<Ref<GstMessage>>& messages();
  void forget_messages() { messages_.clear(); }

 private:
  Ref<GstElement> pipeline_;
  Ref<GstElement> sink_;
  Ref<GstCaps> caps_;
  std::vector<Ref<GstMessage>> messages_;
};

}  // namespace test
