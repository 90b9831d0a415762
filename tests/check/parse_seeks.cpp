// SPDX-License-Identifier: LGPL-2.1-or-later
#include <gst/app/gstappsink.h>

#include <atomic>
#include <filesystem>
#include <thread>

#include "support/pipeline.h"

namespace test {
namespace {

constexpr int64_t kMs = GST_MSECOND;
constexpr int64_t kHeader = 9;
constexpr int64_t kFrameHeader = 3;

struct Bound {
  GstSeekType type;
  int64_t value;
};

constexpr Bound at(int64_t value) { return {GST_SEEK_TYPE_SET, value}; }
constexpr Bound from_end(int64_t value) { return {GST_SEEK_TYPE_END, value}; }
constexpr Bound kUnchanged{GST_SEEK_TYPE_NONE, -1};

using Numbers = std::vector<int64_t>;

// Both ends included, in either direction.
Numbers frames(int64_t first, int64_t last) {
  Numbers numbers{first};
  while (numbers.back() != last)
    numbers.push_back(numbers.back() + (first < last ? 1 : -1));
  return numbers;
}

struct Shape {
  bool pushed = false;
  int64_t count = 100;
  int64_t missing = 0;  // bytes, at the file's end
  int64_t stride = 12;  // for 4 rows that need 2 bytes less
};

// A prerolled file with both kinds of header, at 25 frames a second.
struct Player {
  explicit Player(const Shape& shape)
      : stride(shape.stride),
        frame_size(kFrameHeader + 4 * stride),
        bytes(random_bytes(kHeader + shape.count * frame_size - shape.missing, 1)),
        file(bytes),
        pipeline(text("filesrc name=file location=", file.path(),
                      shape.pushed ? " blocksize=97 ! queue max-size-buffers=2" : "",
                      " ! bayerpackedparse name=parse format=y height=4 width=", stride - 2,
                      " stride=", stride, " file-offset=", kHeader, " frame-offset=", kFrameHeader),
                 GST_STATE_PAUSED) {
    pipeline.wait_for_state();
    pipeline.set_state(GST_STATE_PLAYING);
    pipeline.wait_for_state();
  }

  [[nodiscard]] bool seek(double rate, GstFormat format, Bound start, Bound stop,
                          int flags = GST_SEEK_FLAG_FLUSH) const {
    const bool granted = gst_element_seek(pipeline.element("end").get(), rate, format,
                                          static_cast<GstSeekFlags>(flags), start.type, start.value,
                                          stop.type, stop.value);
    // A flush that comes before the pipeline has got over the last one can leave the sink paused.
    if ((flags & GST_SEEK_FLAG_FLUSH) != 0)
      pipeline.wait_for_state();
    return granted;
  }

  // The frame that the time names, once the bytes are known to be that frame's.
  int64_t number_of(GstBuffer* buffer) const {
    CHECK_EQ(buffer->pts % (40 * kMs), 0);
    const auto number = static_cast<int64_t>(buffer->pts / (40 * kMs));
    const size_t start = kHeader + number * frame_size + kFrameHeader;
    const size_t end = std::min<size_t>(start + 4 * stride, bytes.size());
    CHECK(bytes_of(buffer) == Bytes(bytes.data() + start, bytes.data() + end));
    return number;
  }

  Numbers rest() {
    Numbers numbers;
    while (const Ref<GstBuffer> buffer = pipeline.next())
      numbers.push_back(number_of(buffer.get()));
    return numbers;
  }

  Numbers play(double rate, GstFormat format, Bound start, Bound stop) {
    CHECK(seek(rate, format, start, stop));
    return rest();
  }

  int64_t stride;
  int64_t frame_size;
  Bytes bytes;
  TemporaryFile file;
  Pipeline pipeline;
};

TEST(either_bound_may_count_from_the_end_in_any_format) {
  for (const bool pushed : {false, true}) {
    Player player({.pushed = pushed});
    for (const auto& [format, unit] :
         {std::pair{GST_FORMAT_TIME, 40 * kMs}, {GST_FORMAT_DEFAULT, 1}, {GST_FORMAT_BYTES, 51}}) {
      context() = text(pushed, " ", gst_format_get_name(format));
      const Bound ninety = at(90 * unit + (format == GST_FORMAT_BYTES ? kHeader : 0));
      CHECK_EQ(player.play(1, format, ninety, from_end(0)), frames(90, 99));
      CHECK_EQ(player.play(1, format, ninety, from_end(-3 * unit)), frames(90, 96));
      CHECK_EQ(player.play(2, format, from_end(-5 * unit), from_end(-unit)), frames(95, 98));
      CHECK_EQ(player.play(1, format, from_end(-2 * unit), at(-1)), frames(98, 99));
      CHECK_EQ(player.play(1, format, from_end(INT64_MIN), from_end(INT64_MAX)), frames(0, 99));
      CHECK_EQ(player.play(1, format, ninety, at(INT64_MAX)), frames(90, 99));
      CHECK_EQ(player.play(1, format, from_end(0), at(-1)), Numbers{});
      CHECK_EQ(player.play(1, format, at(INT64_MAX), at(-1)), Numbers{});
    }
    CHECK_EQ(player.pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(a_seek_reaches_a_last_frame_without_padding) {
  for (const bool pushed : {false, true}) {
    Player player({.pushed = pushed, .missing = 2});
    CHECK_EQ(player.play(1, GST_FORMAT_DEFAULT, from_end(-1), from_end(0)), Numbers{99});
    CHECK_EQ(player.play(1, GST_FORMAT_BYTES, at(kHeader + int64_t{98} * 51), from_end(0)),
             frames(98, 99));
    CHECK_EQ(player.play(1, GST_FORMAT_TIME, from_end(0), at(-1)), Numbers{});
    CHECK_EQ(player.pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(a_refused_seek_leaves_the_stream_untouched) {
  for (const bool pushed : {false, true}) {
    for (const int flags : {GST_SEEK_FLAG_FLUSH, GST_SEEK_FLAG_NONE}) {
      context() = text(pushed, " ", flags);
      Player player({.pushed = pushed});
      CHECK(player.seek(1, GST_FORMAT_DEFAULT, at(10), at(60)));
      CHECK_EQ(player.number_of(player.pipeline.next().get()), 10);
      CHECK(!player.seek(1, GST_FORMAT_TIME, at(3000 * kMs), from_end(-2000 * kMs), flags));
      CHECK(!player.seek(1, GST_FORMAT_DEFAULT, from_end(-1), at(5), flags));
      CHECK(!player.seek(1, GST_FORMAT_DEFAULT, at(70), kUnchanged, flags));
      CHECK(!player.seek(1, GST_FORMAT_PERCENT, at(0), from_end(0), flags));
      CHECK(!player.seek(1, GST_FORMAT_BUFFERS, from_end(-1), at(-1), flags));
      CHECK(!player.seek(2, GST_FORMAT_TIME, kUnchanged, kUnchanged,
                         GST_SEEK_FLAG_INSTANT_RATE_CHANGE));
      CHECK(!pushed || !player.seek(-1, GST_FORMAT_TIME, at(0), from_end(0), flags));
      CHECK_EQ(player.rest(), frames(11, 59));
    }
  }
}

TEST(a_seek_without_a_start_goes_on_from_where_the_parser_is) {
  for (const bool pushed : {false, true}) {
    Player player({.pushed = pushed});
    CHECK_EQ(player.play(1, GST_FORMAT_DEFAULT, at(10), at(20)), frames(10, 19));
    const Numbers numbers = player.play(2, GST_FORMAT_DEFAULT, kUnchanged, at(30));
    CHECK_EQ(numbers, frames(20, 29));
  }
}

TEST(a_seek_without_a_flush_lets_the_running_time_go_on) {
  for (const auto& [pushed, rate] : {std::pair{false, 1}, {true, 1}, {false, -1}}) {
    context() = text(pushed, " ", rate);
    Player player({.pushed = pushed, .count = 1000});
    CHECK(player.seek(rate, GST_FORMAT_DEFAULT, at(0), at(900)));
    const Ref<GstElement> sink = player.pipeline.element("end");
    const auto pull = [&] { return adopt(gst_app_sink_pull_sample(GST_APP_SINK(sink.get()))); };
    for (int i = 0; i < 20; i++)
      pull();
    // The seek waits for the stream, which waits for us.
    bool granted = false;
    std::atomic<bool> answered = false;
    std::jthread seeking([&] {
      granted = player.seek(1, GST_FORMAT_DEFAULT, from_end(-3), from_end(0), 0);
      answered = true;
    });
    const Ref<GstElement> reader = player.pipeline.element(pushed ? "file" : "parse");
    GstPad* reading = GST_PAD((pushed ? reader->srcpads : reader->sinkpads)->data);
    while (gst_pad_get_task_state(reading) == GST_TASK_STARTED && !answered)
      std::this_thread::yield();
    Numbers numbers;
    while (const Ref<GstSample> sample = pull()) {
      GstBuffer* buffer = gst_sample_get_buffer(sample.get());
      if (const int64_t number = player.number_of(buffer); number >= 900)
        numbers.push_back(number);
      CHECK(gst_segment_to_running_time(gst_sample_get_segment(sample.get()), GST_FORMAT_TIME,
                                        buffer->pts) > 700 * kMs);
    }
    seeking.join();
    CHECK(granted);
    CHECK_EQ(numbers, frames(997, 999));
    CHECK_EQ(player.pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(a_pulled_file_plays_backwards) {
  for (const int64_t missing : {0, 2}) {
    Player player({.missing = missing});
    CHECK_EQ(player.play(-1, GST_FORMAT_TIME, at(0), kUnchanged), frames(99, 0));
    CHECK_EQ(player.play(-1, GST_FORMAT_TIME, at(0), at(-1)), frames(99, 0));
    CHECK_EQ(player.play(-1, GST_FORMAT_TIME, at(0), at(1000 * kMs)), frames(24, 0));
    CHECK_EQ(player.play(-2, GST_FORMAT_TIME, at(100 * kMs), at(201 * kMs)), frames(5, 2));
    CHECK_EQ(player.play(-1, GST_FORMAT_DEFAULT, from_end(-3), at(5000)), frames(99, 97));
    CHECK_EQ(player.play(-1, GST_FORMAT_DEFAULT, at(5), at(5)), Numbers{});
    CHECK_EQ(player.play(-1, GST_FORMAT_DEFAULT, at(0), at(0)), Numbers{});
    CHECK_EQ(player.play(1, GST_FORMAT_TIME, at(0), at(-1)), frames(0, 99));
    CHECK_EQ(player.pipeline.said(GST_MESSAGE_WARNING), "");
  }
}

TEST(backwards_the_running_time_starts_at_the_last_frame) {
  Player player({});
  CHECK(player.seek(-1, GST_FORMAT_TIME, at(0), at(3600000 * kMs)));
  const Ref<GstSample> sample =
      adopt(gst_app_sink_pull_sample(GST_APP_SINK(player.pipeline.element("end").get())));
  CHECK_EQ(gst_sample_get_segment(sample.get())->stop, 4000 * kMs);
  CHECK(GST_BUFFER_IS_DISCONT(gst_sample_get_buffer(sample.get())));
}

TEST(large_frames_are_read_backwards_only_as_they_are_needed) {
  Player player({.count = 12, .stride = 30000});
  CHECK(player.seek(-1, GST_FORMAT_TIME, at(0), from_end(0)));
  CHECK_EQ(player.number_of(player.pipeline.next().get()), 11);
  std::filesystem::resize_file(player.file.path(), 0);
  CHECK_SAYS(player.pipeline.error(), "Only 0 of the 120003 bytes");
}

TEST(a_cut_off_file_plays_backwards_from_its_last_whole_frame) {
  Player player({.count = 12, .missing = 7, .stride = 30000});
  CHECK_EQ(player.play(-1, GST_FORMAT_TIME, at(0), from_end(0)), frames(10, 0));
  CHECK_SAYS(player.pipeline.said(GST_MESSAGE_WARNING), "119996 bytes are left over");
}

}  // namespace
}  // namespace test
