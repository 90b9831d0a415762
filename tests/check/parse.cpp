// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/app/gstappsrc.h>
#include <unistd.h>

#include <set>

#include "support/pipeline.h"

namespace test {
namespace {

// Rows of 10 bytes, which align to 12, 16, 32 and so on.
constexpr const char* kSmall = "format=pRAA width=8 height=4 ";

Bytes slice(const Bytes& bytes, size_t start, size_t size) {
  return {bytes.data() + start, bytes.data() + start + size};
}

// Pulled from a file, or pushed from it in blocks that have nothing to do with frames.
struct Parsed {
  Parsed(size_t size, const std::string& properties, bool pushed = false,
         GstState state = GST_STATE_PLAYING)
      : bytes(random_bytes(size, size)),
        file(bytes),
        pipeline(text("filesrc location=", file.path(), pushed ? " blocksize=997 ! queue" : "",
                      " ! bayerpackedparse name=parse ", properties),
                 state) {}

  Bytes bytes;
  TemporaryFile file;
  Pipeline pipeline;
};

// A pipe's read end, whose length nobody can know.
struct Piped {
  Piped(const Bytes& bytes, const std::string& properties)
      : descriptor(filled(bytes)),
        pipeline(text("fdsrc blocksize=7 fd=", descriptor, " ! bayerpackedparse ", properties)) {}

  static int filled(const Bytes& bytes) {
    std::array<int, 2> ends{};
    CHECK_EQ(pipe(ends.data()), 0);
    CHECK_EQ(write(ends[1], bytes.data(), bytes.size()), bytes.size());
    close(ends[1]);
    return ends[0];
  }

  int descriptor;
  Pipeline pipeline;
};

// An appsrc as it comes, which counts bytes.
struct Fed {
  explicit Fed(const std::string& properties)
      : pipeline("appsrc name=source ! bayerpackedparse " + properties) {}

  void feed(const Bytes& bytes, int64_t milliseconds = -1, guint flags = 0) const {
    GstBuffer* buffer = writable_buffer(bytes);
    GST_BUFFER_FLAG_SET(buffer, flags);
    if (milliseconds >= 0) {
      GST_BUFFER_PTS(buffer) = milliseconds * GST_MSECOND;
      GST_BUFFER_DURATION(buffer) = 33 * GST_MSECOND;
    }
    gst_app_src_push_buffer(GST_APP_SRC(pipeline.element("source").get()), buffer);
  }
  void end() const { gst_app_src_end_of_stream(GST_APP_SRC(pipeline.element("source").get())); }

  // Each frame's time and duration in milliseconds.
  std::string times() {
    end();
    std::string all;
    while (const Ref<GstBuffer> frame = pipeline.next())
      all += text(frame->pts / GST_MSECOND, "+", frame->duration / GST_MSECOND, " ");
    return all;
  }

  Pipeline pipeline;
};

TEST(frames_have_caps_times_and_numbers) {
  for (const bool pushed : {false, true}) {
    Parsed parsed(2800, text(kSmall, "stride=10 framerate=30000/1001"), pushed);
    for (uint64_t i = 0; i < 70; i++) {
      const Ref<GstBuffer> frame = parsed.pipeline.next();
      CHECK_EQ(bytes_of(frame.get()), slice(parsed.bytes, 40 * i, 40));
      CHECK_EQ(frame->pts, i * 1001000000000 / 30000);
      CHECK_EQ(frame->pts + frame->duration, (i + 1) * 1001000000000 / 30000);
      CHECK_EQ(frame->offset, i);
      CHECK_EQ(GST_BUFFER_IS_DISCONT(frame.get()), i == 0);
    }
    CHECK(parsed.pipeline.next() == nullptr);
    CHECK_EQ(parsed.pipeline.output("format"), "rggb10p");
    CHECK_EQ(parsed.pipeline.output("framerate"), "30000/1001");
    CHECK_EQ(parsed.pipeline.output("stride"), "10");
    CHECK_EQ(parsed.pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(headers_and_trailers_are_left_out) {
  for (const bool pushed : {false, true}) {
    Parsed parsed(3000000 + 210,
                  text(kSmall, "stride=12 file-offset=3000000 frame-offset=5 frame-size=70"),
                  pushed);
    for (size_t i = 0; i < 3; i++) {
      const Ref<GstBuffer> frame = parsed.pipeline.next();
      CHECK_EQ(bytes_of(frame.get()), slice(parsed.bytes, 3000005 + 70 * i, 48));
      CHECK_EQ(frame->pts, i * 40 * GST_MSECOND);
      CHECK_EQ(GST_BUFFER_IS_DISCONT(frame.get()), i == 0);
    }
    CHECK(parsed.pipeline.next() == nullptr);
  }
}

TEST(the_one_stride_that_divides_the_file_is_used_and_named) {
  Parsed parsed(144, kSmall);
  CHECK_EQ(parsed.pipeline.rest().size(), 3);
  CHECK_EQ(parsed.pipeline.output("stride"), "12");
  CHECK_SAYS(parsed.pipeline.said(GST_MESSAGE_INFO), "stride 12", "144");
  CHECK_EQ(parsed.pipeline.said(GST_MESSAGE_WARNING), "");
}

TEST(of_several_strides_the_tight_one_is_used_with_a_warning) {
  Parsed parsed(960, kSmall);
  CHECK_EQ(parsed.pipeline.rest().size(), 24);
  CHECK_SAYS(parsed.pipeline.said(GST_MESSAGE_WARNING), "tight stride 10", "stride 12, stride 16");
}

TEST(several_strides_without_the_tight_one_are_an_error) {
  CHECK_SAYS(Parsed(192, kSmall).pipeline.error(), "192", "stride 12, stride 16");
}

TEST(with_no_stride_that_divides_the_tight_one_is_used_and_the_rest_reported) {
  for (const bool pushed : {false, true}) {
    Parsed parsed(97, kSmall, pushed);
    CHECK_EQ(parsed.pipeline.rest(),
             (std::vector{slice(parsed.bytes, 0, 40), slice(parsed.bytes, 40, 40)}));
    CHECK_SAYS(parsed.pipeline.said(GST_MESSAGE_WARNING), "No likely stride", "stride 10",
               "17 bytes are left over");
  }
}

TEST(rows_that_run_on_are_recognised_in_a_file) {
  Parsed parsed(189, "format=Mono12p width=7 height=6 ! bayerpackedunpack");
  const std::vector<Bytes> frames = parsed.pipeline.rest();
  CHECK_EQ(frames.size(), 3);
  const Image line = decode("y12lsb", 42, 1, 63, slice(parsed.bytes, 126, 63));
  CHECK_EQ(frames[2], (Image{"y", 12, 7, 6, line.samples}.laid_out("16le")));
}

TEST(a_pipe_is_framed_with_tight_rows) {
  const Bytes bytes = random_bytes(100, 1);
  Piped piped(bytes, text(kSmall, "file-offset=9"));
  CHECK_EQ(piped.pipeline.rest(), (std::vector{slice(bytes, 9, 40), slice(bytes, 49, 40)}));
  CHECK_SAYS(piped.pipeline.said(GST_MESSAGE_WARNING), "11 bytes are left over");
}

TEST(less_than_a_frame_is_an_error_with_both_sizes) {
  for (const size_t size : {0, 5, 9, 39}) {
    for (const size_t header : {0, 9}) {
      const std::string properties = context() = text(kSmall, "file-offset=", header);
      const std::string has = text("has ", size, " bytes");
      CHECK_SAYS(Parsed(size, properties).pipeline.error(), has, "takes 40");
      CHECK_SAYS(Parsed(size, properties, true).pipeline.error(), has, "takes 40");
      CHECK_SAYS(Piped(Bytes(size), properties).pipeline.error(), has, "takes 40");
    }
  }
}

TEST(bad_settings_are_errors_that_repeat_them) {
  CHECK_SAYS(Parsed(40, "format=pRAAA width=8 height=4").pipeline.error(), "\"pRAAA\"", "\"pRAA\"");
  CHECK_SAYS(Parsed(40, "width=8 height=4").pipeline.error(), "format", "unset");
  CHECK_SAYS(Parsed(40, "format=pRAA height=4", true).pipeline.error(), "40 bytes",
             "set format, width and height");
  CHECK_SAYS(Parsed(40, "format=pRAA width=40000 height=4").pipeline.error(), "40000x4", "32768");
  CHECK_SAYS(Parsed(40, text(kSmall, "stride=9")).pipeline.error(), "stride of 9", "10 bytes");
}

TEST(duration_and_seeking) {
  for (const bool pushed : {false, true}) {
    Parsed parsed(9 + 43 * 2000, text(kSmall, "stride=10 file-offset=9 frame-offset=3"), pushed,
                  GST_STATE_PAUSED);
    Pipeline& pipeline = parsed.pipeline;
    pipeline.wait_for_state();
    gint64 duration = 0;
    CHECK(gst_element_query_duration(pipeline.get(), GST_FORMAT_TIME, &duration));
    CHECK_EQ(duration, 80 * GST_SECOND);
    CHECK(gst_element_query_duration(pipeline.get(), GST_FORMAT_DEFAULT, &duration));
    CHECK_EQ(duration, 2000);
    pipeline.set_state(GST_STATE_PLAYING);

    for (const int64_t milliseconds : {60000, 1000, 0, 79999, 4020, 4039, 4040}) {
      context() = text(pushed, " ", milliseconds);
      CHECK(gst_element_seek_simple(pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                    milliseconds * GST_MSECOND));
      const Ref<GstBuffer> frame = pipeline.next();
      CHECK_EQ(frame->pts, milliseconds / 40 * 40 * GST_MSECOND);
      CHECK_EQ(bytes_of(frame.get()), slice(parsed.bytes, 12 + milliseconds / 40 * 43, 40));
    }
    CHECK(gst_element_seek(pipeline.get(), 1, GST_FORMAT_DEFAULT, GST_SEEK_FLAG_FLUSH,
                           GST_SEEK_TYPE_SET, 7, GST_SEEK_TYPE_SET, 9));
    CHECK_EQ(pipeline.rest(), (std::vector{slice(parsed.bytes, 12 + 7 * 43, 40),
                                           slice(parsed.bytes, 12 + 8 * 43, 40)}));
    CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(a_seek_does_not_read_the_frames_in_between) {
  Parsed parsed(size_t{400} * 100000, "format=y width=1000 height=100 stride=1000", false,
                GST_STATE_PAUSED);
  parsed.pipeline.wait_for_state();
  size_t reads = 0;
  const auto count = [](GstPad* /*pad*/, GstPadProbeInfo* /*info*/, gpointer total) {
    ++*static_cast<size_t*>(total);
    return GST_PAD_PROBE_OK;
  };
  gst_pad_add_probe(
      GST_PAD(parsed.pipeline.element("parse")->sinkpads->data),
      static_cast<GstPadProbeType>(GST_PAD_PROBE_TYPE_PULL | GST_PAD_PROBE_TYPE_BUFFER), count,
      &reads, nullptr);
  CHECK(gst_element_seek_simple(parsed.pipeline.get(), GST_FORMAT_TIME, GST_SEEK_FLAG_FLUSH,
                                15 * GST_SECOND));
  parsed.pipeline.wait_for_state();
  CHECK(reads > 0 && reads < 4);
}

TEST(new_settings_hold_after_a_restart) {
  Parsed parsed(80, kSmall);
  CHECK_EQ(parsed.pipeline.rest().size(), 2);
  parsed.pipeline.set_state(GST_STATE_NULL);
  g_object_set(parsed.pipeline.element("parse").get(), "height", 2, nullptr);
  parsed.pipeline.set_state(GST_STATE_PLAYING);
  CHECK_EQ(parsed.pipeline.rest().size(), 4);
  CHECK_EQ(parsed.pipeline.output("height"), "2");
}

TEST(files_joined_by_concat_lose_no_frame) {
  const Bytes bytes = random_bytes(129, 1);
  const TemporaryFile file(bytes);
  const std::string source = "filesrc location=" + file.path() + " ! joined. ";
  Pipeline pipeline(text(source, source, source, "concat name=joined ! bayerpackedparse ", kSmall,
                         "stride=10 file-offset=9"));
  for (size_t i = 0; i < 9; i++) {
    const Ref<GstBuffer> frame = pipeline.next();
    CHECK_EQ(bytes_of(frame.get()), slice(bytes, 9 + i % 3 * 40, 40));
    CHECK_EQ(frame->pts, i * 40 * GST_MSECOND);
  }
}

TEST(a_generators_length_is_not_taken_for_a_files) {
  Pipeline pipeline(text(
      "videotestsrc num-buffers=3 ! video/x-raw,format=GRAY8,width=20,height=2 ! bayerpackedparse ",
      kSmall));
  CHECK_EQ(pipeline.rest().size(), 3);
  CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
}

TEST(a_timed_stream_keeps_its_times_or_gets_ours) {
  const Rig rig(text("bayerpackedparse ", kSmall), "application/octet-stream");
  CHECK_EQ(rig.pass(writable_buffer(Bytes(40)))->pts, 0);
  CHECK_EQ(rig.pass(writable_buffer(Bytes(40)))->pts, 40 * GST_MSECOND);
  GstBuffer* timed = writable_buffer(Bytes(40));
  GST_BUFFER_PTS(timed) = 7 * GST_SECOND;
  CHECK_EQ(rig.pass(timed)->pts, 7 * GST_SECOND);
}

TEST(whole_frames_in_a_byte_stream_keep_their_times) {
  Fed fed(kSmall);
  for (const int64_t milliseconds : {5000, 5033, 5066})
    fed.feed(Bytes(40), milliseconds);
  fed.feed(Bytes(40));
  fed.feed(Bytes(80), 6000);
  CHECK_EQ(fed.times(), "5000+33 5033+33 5066+33 5099+40 6000+40 6040+40 ");
}

TEST(frames_with_headers_keep_their_times) {
  Fed fed(text(kSmall, "file-offset=9 frame-offset=3"));
  fed.feed(Bytes(52), 5000);
  fed.feed(Bytes(43), 5033);
  CHECK_EQ(fed.times(), "5000+33 5033+33 ");
}

TEST(the_times_of_arbitrary_blocks_are_not_the_frames) {
  Fed fed(kSmall);
  for (const int64_t milliseconds : {5000, 5001, 5002, 5003})
    fed.feed(Bytes(30), milliseconds);
  CHECK_EQ(fed.times(), "0+40 40+40 80+40 ");
}

// Rows of 5 bytes, so a frame takes 16 bytes, or 13 without its last padding.
constexpr const char* kPadded = "format=pRAA width=4 height=2 stride=8 ";
constexpr const char* kUnpack = " ! bayerpackedunpack";

std::vector<Bytes> unpacked(const Bytes& bytes, size_t count, size_t first = 0, size_t step = 16) {
  std::vector<Bytes> frames(count);
  for (size_t i = 0; i < count; i++)
    frames[i] = decode("rggb10p", 4, 2, 8, slice(bytes, first + i * step, 13)).laid_out("16le");
  return frames;
}

TEST(the_last_row_needs_no_padding) {
  for (const size_t count : {1, 3, 5000}) {
    for (const bool pushed : {false, true}) {
      context() = text(count, " ", pushed);
      Parsed parsed(16 * count - 3, text(kPadded, kUnpack), pushed);
      CHECK_EQ(parsed.pipeline.rest(), unpacked(parsed.bytes, count));
      CHECK_EQ(parsed.pipeline.said(GST_MESSAGE_WARNING), "");
      gint64 duration = 0;
      CHECK(gst_element_query_duration(parsed.pipeline.get(), GST_FORMAT_TIME, &duration));
      CHECK_EQ(duration, count * 40 * GST_MSECOND);
    }
  }
}

TEST(the_last_row_of_a_pipe_needs_no_padding) {
  for (const size_t count : {1, 3}) {
    const Bytes bytes = random_bytes(9 + 18 * count - 3, 1);
    Piped piped(bytes, text(kPadded, "file-offset=9 frame-offset=2", kUnpack));
    CHECK_EQ(piped.pipeline.rest(), unpacked(bytes, count, 11, 18));
    CHECK_EQ(piped.pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(a_last_frame_counts_only_with_all_its_rows) {
  for (const bool pushed : {false, true}) {
    CHECK_SAYS(Parsed(12, kPadded, pushed).pipeline.error(), "has 12 bytes", "takes 16", "13");
    Parsed cut_in_row(28, text(kPadded, kUnpack), pushed);
    CHECK_EQ(cut_in_row.pipeline.rest(), unpacked(cut_in_row.bytes, 1));
    CHECK_SAYS(cut_in_row.pipeline.said(GST_MESSAGE_WARNING), "12 bytes are left over");
    Parsed cut_in_padding(30, text(kPadded, kUnpack), pushed);
    CHECK_EQ(cut_in_padding.pipeline.rest(), unpacked(cut_in_padding.bytes, 2));
    CHECK_SAYS(cut_in_padding.pipeline.said(GST_MESSAGE_WARNING), "14 of its 16 bytes");
  }
}

TEST(a_length_that_also_fits_frames_that_all_lack_their_last_padding_is_named) {
  Parsed parsed(size_t{17} * 13, kPadded);
  parsed.pipeline.rest();
  CHECK_SAYS(parsed.pipeline.said(GST_MESSAGE_WARNING), "frame-size=13");
}

TEST(a_frame_without_its_last_padding_does_not_shift_those_after_a_break) {
  const Bytes bytes = random_bytes(39, 1);
  Fed fed(text(kPadded, kUnpack));
  for (size_t i = 0; i < 3; i++)
    fed.feed(slice(bytes, 13 * i, 13), 5000 + 33 * static_cast<int64_t>(i),
             GST_BUFFER_FLAG_DISCONT);
  fed.end();
  for (size_t i = 0; i < 3; i++) {
    const Ref<GstBuffer> frame = fed.pipeline.next();
    CHECK(frame != nullptr);
    CHECK_EQ(bytes_of(frame.get()), unpacked(bytes, 3, 0, 13)[i]);
    CHECK_EQ(frame->pts, (5000 + 33 * i) * GST_MSECOND);
  }
}

TEST(joined_files_may_each_lack_their_last_padding) {
  const Bytes bytes = random_bytes(29, 1);
  const TemporaryFile file(bytes);
  const std::string source = "filesrc location=" + file.path() + " ! joined. ";
  Pipeline pipeline(
      text(source, source, source, "concat name=joined ! bayerpackedparse ", kPadded, kUnpack));
  for (size_t i = 0; i < 6; i++) {
    const Ref<GstBuffer> frame = pipeline.next();
    CHECK(frame != nullptr);
    CHECK_EQ(bytes_of(frame.get()), unpacked(bytes, 2)[i % 2]);
    CHECK_EQ(frame->pts, i * 40 * GST_MSECOND);
  }
}

TEST(a_length_without_the_last_padding_gives_the_stride_away) {
  for (const bool pushed : {false, true}) {
    Parsed parsed(13, text("format=pRAA width=4 height=2", kUnpack), pushed);
    CHECK_EQ(parsed.pipeline.rest(), unpacked(parsed.bytes, 1));
    CHECK_SAYS(parsed.pipeline.said(GST_MESSAGE_WARNING), "stride 8", "13 bytes", "stride=5");
  }
}

TEST(a_missing_unpacker_is_named) {
  CHECK_SAYS(Parsed(40, text(kSmall, "! bayerlevels")).pipeline.error(), "rggb10p",
             "bayerpackedunpack");
}

TEST(a_loop_is_granted_only_where_it_can_be_kept) {
  for (const bool pushed : {false, true}) {
    Parsed parsed(400, kSmall, pushed, GST_STATE_PAUSED);
    parsed.pipeline.wait_for_state();
    const auto flags = static_cast<GstSeekFlags>(GST_SEEK_FLAG_FLUSH | GST_SEEK_FLAG_SEGMENT);
    CHECK_EQ(gst_element_seek_simple(parsed.pipeline.get(), GST_FORMAT_TIME, flags, 0), !pushed);
  }
}

TEST(stills_need_no_frame_rate) {
  Parsed parsed(80, text(kSmall, "framerate=0/1"));
  CHECK_EQ(parsed.pipeline.rest().size(), 2);
  CHECK_EQ(parsed.pipeline.output("framerate"), "0/1");
}

TEST(large_frames_are_read_into_memory_that_is_used_again_once_it_is_free) {
  constexpr size_t kFrameBytes = size_t{2048} * 1024;
  constexpr size_t kFrames = 12;
  // The last is cut short, and must not be filled up from an earlier one.
  const Bytes contents = random_bytes(kFrames * kFrameBytes + kFrameBytes / 2, 1);
  const TemporaryFile file(contents);
  Pipeline pipeline(text("filesrc location=", file.path(),
                         " ! bayerpackedparse format=rggb width=2048 height=1024 stride=2048"));
  const auto frame_at = [&](size_t i) {
    return Bytes(&contents[i * kFrameBytes], &contents[(i + 1) * kFrameBytes]);
  };
  const Ref<GstBuffer> held = pipeline.next();
  std::set<const uint8_t*> places;
  for (size_t i = 1; i < kFrames; i++) {
    const Ref<GstBuffer> frame = pipeline.next();
    CHECK_EQ(bytes_of(frame.get()), frame_at(i));
    places.insert(bayerpacked::BufferMap(frame.get(), GST_MAP_READ).bytes().data());
  }
  CHECK(pipeline.next() == nullptr);
  CHECK(places.size() <= 6);
  pipeline.set_state(GST_STATE_NULL);
  CHECK_EQ(bytes_of(held.get()), frame_at(0));
}

}  // namespace
}  // namespace test
