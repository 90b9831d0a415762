// SPDX-License-Identifier: LGPL-2.1-or-later
// Lossless recordings in stock containers.
#include <algorithm>
#include <filesystem>

#include "released_folder.h"
#include "support/pipeline.h"

namespace test {
namespace {

constexpr size_t kWidth = 64;
constexpr size_t kHeight = 48;
constexpr size_t kFrames = 50;
constexpr size_t kFrameBytes = kWidth * kHeight * 3 / 2;
constexpr GstClockTime kFrameTime = 40 * GST_MSECOND;

struct Take {
  [[nodiscard]] std::string encoder(const std::string& rate = "") const {
    return text("filesrc location=", dump.path(),
                " ! bayerpackedparse format=gbrg12p width=64 height=48 stride=96 check-label=false "
                "",
                rate, " ! bayerjpegenc");
  }
  [[nodiscard]] Bytes frame(size_t index) const {
    return decode("gbrg12p", kWidth, kHeight, 96, std::span(bytes).subspan(index * kFrameBytes))
        .laid_out("12le");
  }
  void record(const std::string& muxer, const std::string& rate = "") const {
    const Ref<GstElement> pipeline = adopt(GST_ELEMENT(
        gst_object_ref_sink(gst_parse_launch(text(encoder(rate), " ! ", muxer).c_str(), nullptr))));
    gst_element_set_state(pipeline.get(), GST_STATE_PLAYING);
    const Ref<GstMessage> end = adopt(gst_bus_timed_pop_filtered(
        adopt(gst_element_get_bus(pipeline.get())).get(), 20 * GST_SECOND,
        static_cast<GstMessageType>(GST_MESSAGE_EOS | GST_MESSAGE_ERROR)));
    gst_element_set_state(pipeline.get(), GST_STATE_NULL);
    CHECK(end && GST_MESSAGE_TYPE(end.get()) == GST_MESSAGE_EOS);
  }
  void check_next(Pipeline& pipeline, size_t index) const {
    const Ref<GstBuffer> buffer = pipeline.next();
    CHECK(buffer != nullptr);
    CHECK_EQ(buffer->pts, index * kFrameTime);
    CHECK_EQ(bytes_of(buffer.get()), frame(index));
  }

  Bytes bytes = random_bytes(kFrames * kFrameBytes, 1);
  TemporaryFile dump{bytes};
  TemporaryFile clip{{}};
};

std::string player_of(const std::string& path) {
  return text("filesrc location=", path, " ! matroskademux ! bayerjpegdec");
}

TEST(a_recording_has_its_times_and_seeks_both_ways) {
  const Take take;
  take.record("matroskamux ! filesink location=" + take.clip.path());
  Pipeline pipeline(player_of(take.clip.path()));
  for (size_t index = 0; index < kFrames; index++)
    take.check_next(pipeline, index);
  CHECK_EQ(pipeline.output("framerate"), "25/1");
  gint64 duration = 0;
  CHECK(gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &duration));
  CHECK_EQ(duration, kFrames * kFrameTime);
  for (const size_t index : {37, 3, 49}) {
    CHECK(gst_element_seek_simple(
        pipeline.get(), GST_FORMAT_TIME,
        static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_ACCURATE),
        static_cast<gint64>(index * kFrameTime)));
    take.check_next(pipeline, index);
  }
}

TEST(stills_get_times_and_so_are_not_dropped_by_the_muxer) {
  const Take take;
  take.record("matroskamux ! filesink location=" + take.clip.path(), "framerate=0/1");
  Pipeline pipeline(player_of(take.clip.path()));
  for (size_t index = 0; index < kFrames; index++)
    take.check_next(pipeline, index);
}

TEST(sound_is_recorded_beside_it) {
  const Take take;
  take.record(text("matroskamux name=mux ! filesink location=", take.clip.path(),
                   " audiotestsrc num-buffers=20 samplesperbuffer=800 ! "
                   "audio/x-raw,format=S16LE,rate=8000,channels=1 ! mux."));
  CHECK_EQ(Pipeline(player_of(take.clip.path())).rest().size(), kFrames);
  CHECK_EQ(Pipeline(text("filesrc location=", take.clip.path(), " ! matroskademux ! audio/x-raw"))
               .rest()
               .size(),
           20);
}

TEST(splitmuxsink_loses_no_frame) {
  const Take take;
  const std::string folder = adopt(g_dir_make_tmp(nullptr, nullptr)).get();
  take.record(
      text("splitmuxsink muxer=matroskamux max-size-time=500000000 "
           "location=",
           folder, "/%d.mkv"));
  size_t index = 0;
  size_t parts = 0;
  for (; std::filesystem::exists(text(folder, "/", parts, ".mkv")); parts++) {
    for (const Bytes& frame : Pipeline(player_of(text(folder, "/", parts, ".mkv"))).rest())
      CHECK_EQ(frame, take.frame(index++));
  }
  std::filesystem::remove_all(folder);
  CHECK(parts >= 4);
  CHECK_EQ(index, kFrames);
}

// A muxer that is killed has not gone back to its header, as one without a file cannot.
TEST(a_recording_that_was_cut_off_plays_up_to_there) {
  const Take take;
  Bytes written;
  for (const Bytes& piece : Pipeline(take.encoder() + " ! matroskamux streamable=true").rest())
    written.insert(written.end(), piece.begin(), piece.end());
  written.resize(written.size() * 61 / 100);
  const TemporaryFile cut(written);
  Pipeline pipeline(player_of(cut.path()));
  for (size_t index = 0; index < 30; index++)
    take.check_next(pipeline, index);
  CHECK(pipeline.next() == nullptr);
}

TEST(a_damaged_frame_is_skipped_and_its_neighbours_play) {
  const Take take;
  take.record("matroskamux ! filesink location=" + take.clip.path());
  Bytes bytes = read_file(take.clip.path());
  const std::string_view label = "bayerpacked";
  auto frame = bytes.begin();
  for (int i = 0; i <= 20; i++)
    frame = std::search(frame + 1, bytes.end(), label.begin(), label.end());
  frame[1000] ^= 4;
  const TemporaryFile damaged(bytes);
  Pipeline pipeline(player_of(damaged.path()));
  for (size_t index = 0; index < kFrames; index += index == 19 ? 2 : 1)
    take.check_next(pipeline, index);
  CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "0:00:00.800", "checksum");
}

TEST(a_stored_recording_of_version_1_plays) {
  Pipeline pipeline(player_of(RELEASED_FOLDER "/recording.mkv"));
  Bytes frames;
  for (const Bytes& frame : pipeline.rest())
    frames.insert(frames.end(), frame.begin(), frame.end());
  CHECK_EQ(pipeline.output("format"), "grbg12le");
  CHECK_EQ(frames, read_file(RELEASED_FOLDER "/recording.grbg12le"));
}

}  // namespace
}  // namespace test
