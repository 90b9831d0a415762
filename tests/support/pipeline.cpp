// SPDX-License-Identifier: LGPL-2.1-or-later
#include "support/pipeline.h"

#include <gst/app/gstappsink.h>
#include <unistd.h>

namespace test {
namespace {

constexpr GstClockTime kPoll = 10 * GST_MSECOND;
constexpr int kPollsUntilStuck = 6000;

}  // namespace

TemporaryFile::TemporaryFile(const Bytes& contents) {
  gchar* path = nullptr;
  const int file = g_file_open_tmp("bayerpacked-XXXXXX", &path, nullptr);
  CHECK(file >= 0);
  path_ = adopt(path).get();
  CHECK_EQ(write(file, contents.data(), contents.size()), contents.size());
  close(file);
}

TemporaryFile::~TemporaryFile() { unlink(path_.c_str()); }

Bytes read_file(const std::string& path) {
  gchar* contents = nullptr;
  gsize size = 0;
  CHECK(g_file_get_contents(path.c_str(), &contents, &size, nullptr));
  const Ref<gchar> owned = adopt(contents);
  return {contents, contents + size};
}

Pipeline::Pipeline(const std::string& launch, GstState state) {
  GError* error = nullptr;
  pipeline_ = adopt(gst_parse_launch(
      (launch + " ! appsink name=end sync=false max-buffers=1 enable-last-sample=false").c_str(),
      &error));
  if (error != nullptr)
    fail(__FILE__, __LINE__, error->message);
  sink_ = element("end");
  set_state(state);
}

Ref<GstElement> Pipeline::element(const char* name) const {
  return adopt(gst_bin_get_by_name(GST_BIN(get()), name));
}

void Pipeline::wait_for_state() const {
  CHECK_EQ(gst_element_get_state(get(), nullptr, nullptr, kPoll * kPollsUntilStuck),
           GST_STATE_CHANGE_SUCCESS);
}

Ref<GstBuffer> Pipeline::next() {
  for (int poll = 0; poll < kPollsUntilStuck; poll++) {
    const Ref<GstSample> sample =
        adopt(gst_app_sink_try_pull_sample(GST_APP_SINK(sink_.get()), kPoll));
    CHECK_EQ(said(GST_MESSAGE_ERROR), "");
    if (sample) {
      caps_ = adopt(gst_caps_ref(gst_sample_get_caps(sample.get())));
      return adopt(gst_buffer_ref(gst_sample_get_buffer(sample.get())));
    }
    if (gst_app_sink_is_eos(GST_APP_SINK(sink_.get())))
      return nullptr;
  }
  fail(__FILE__, __LINE__, "neither a buffer nor the end came");
}

std::vector<Bytes> Pipeline::rest() {
  std::vector<Bytes> frames;
  while (const Ref<GstBuffer> buffer = next())
    frames.push_back(bytes_of(buffer.get()));
  return frames;
}

std::string Pipeline::error() {
  for (int poll = 0; poll < kPollsUntilStuck; poll++) {
    if (const std::string errors = said(GST_MESSAGE_ERROR); !errors.empty())
      return errors.substr(0, errors.find('\n'));
    if (!adopt(gst_app_sink_try_pull_sample(GST_APP_SINK(sink_.get()), 0)))
      g_usleep(GST_TIME_AS_USECONDS(kPoll));
  }
  fail(__FILE__, __LINE__, "no error came");
}

const std::vector<Ref<GstMessage>>& Pipeline::messages() {
  constexpr auto kKept = static_cast<GstMessageType>(GST_MESSAGE_ERROR | GST_MESSAGE_WARNING |
                                                     GST_MESSAGE_INFO | GST_MESSAGE_QOS);
  const Ref<GstBus> bus = adopt(gst_element_get_bus(get()));
  while (GstMessage* message = gst_bus_pop_filtered(bus.get(), kKept))
    messages_.emplace_back(message);
  return messages_;
}

std::string Pipeline::said(GstMessageType type) {
  std::string lines;
  for (const Ref<GstMessage>& message : messages()) {
    if (GST_MESSAGE_TYPE(message.get()) == type)
      lines += text_of(message.get()) + "\n";
  }
  return lines;
}

}  // namespace test
