// SPDX-License-Identifier: LGPL-2.1-or-later
// Frames from v4l2packedsrc: their bytes, their memory and their times.
#include <gst/allocators/allocators.h>

#include <filesystem>
#include <fstream>
#include <utility>

#include "guest/camera.h"

namespace test {
namespace {

constexpr const char* kSmall12p =
    " ! video/x-bayer,format=grbg12p,width=64,height=8,framerate=100/1";

Image image_in(GstBuffer* buffer) {
  const GstVideoMeta* meta = gst_buffer_get_video_meta(buffer);
  const Bytes bytes = bytes_of(buffer);
  return decode("grbg12p", 64, 8, meta->stride[0], std::span(bytes).subspan(meta->offset[0]));
}

void check_small(const Camera& camera, GstBuffer* buffer) {
  CHECK_EQ(image_in(buffer).samples, camera.frame("grbg12p", 64, 8, buffer->offset).samples);
}

bool is_mapped_from_the_driver(GstBuffer* buffer) {
  return gst_memory_is_type(gst_buffer_peek_memory(buffer, 0), "V4l2PackedMemory");
}

TEST(packed_frames_are_exact_on_both_apis) {
  for (const Kind kind : {kDiscrete, kStepwise}) {
    const Camera camera(kind);
    for (const std::string format :
         {"bggr10p", "grbg12p", "rggb14p", "y10p", "bggr10lsb", "gbrg12lsb", "rggb14lsb", "bggr8fg",
          "gbrg10fg", "grbg12fg", "bggr14fg", "gbrg10cru", "rggb16pisp1", "grbg12le", "bggr",
          "y"}) {
      context() = text(format, " on ", camera.path());
      Pipeline pipeline(text(camera.source("num-buffers=3"), " ! video/x-bayer,format=(string)",
                             format, ",width=514,height=6,framerate=100/1 ! bayerpackedunpack ! ",
                             stock_caps(Name(format).order, "16le")));
      for (int i = 0; i < 3; i++) {
        const Ref<GstBuffer> frame = pipeline.next();
        CHECK_EQ(bytes_of(frame.get()),
                 camera.frame(format, 514, 6, frame->offset).laid_out("16le"));
      }
      CHECK(pipeline.next() == nullptr);
      // The driver fills whole words with its pattern.
      if (format.ends_with("le"))
        CHECK_SAYS(pipeline.said(GST_MESSAGE_WARNING), "bits set above their 12");
      else
        CHECK_EQ(pipeline.said(GST_MESSAGE_WARNING), "");
    }
  }
}

TEST(every_io_mode_gives_the_same_frames) {
  for (const Kind kind : {kDiscrete, kStepwise}) {
    const Camera camera(kind);
    for (const std::string mode : {"auto", "mmap", "userptr", "dmabuf"}) {
      context() = text(mode, " on ", camera.path());
      Pipeline pipeline(camera.source("io-mode=" + mode) + kSmall12p);
      const Ref<GstBuffer> first = pipeline.next();
      CHECK_EQ(gst_buffer_get_video_meta(first.get())->stride[0], camera.stride());
      CHECK_EQ(is_mapped_from_the_driver(first.get()), mode == "auto" || mode == "mmap");
      CHECK_EQ(gst_is_dmabuf_memory(gst_buffer_peek_memory(first.get(), 0)), mode == "dmabuf");
      for (int i = 0; i < 12; i++)
        check_small(camera, pipeline.next().get());
      check_small(camera, first.get());
    }
  }
  const Camera camera(kDiscrete);
  check_small(camera, Pipeline(camera.source("io-mode=rw") + kSmall12p).next().get());
}

// Stands in for a display's pool, with DMABufs that another camera has exported.
GstBufferPool* pool_of(std::vector<Ref<GstBuffer>>& exported) {
  static std::vector<Ref<GstBuffer>>* stock = nullptr;
  stock = &exported;
  const auto class_init = [](gpointer klass, gpointer /*data*/) {
    GST_BUFFER_POOL_CLASS(klass)->start = [](GstBufferPool* /*pool*/) { return gboolean{TRUE}; };
    GST_BUFFER_POOL_CLASS(klass)->alloc_buffer = [](GstBufferPool* /*pool*/, GstBuffer** buffer,
                                                    GstBufferPoolAcquireParams* /*params*/) {
      *buffer = stock->back().release();
      stock->pop_back();
      return GST_FLOW_OK;
    };
  };
  const GType type = g_type_register_static_simple(GST_TYPE_BUFFER_POOL, "TestDmabufPool",
                                                   sizeof(GstBufferPoolClass), class_init,
                                                   sizeof(GstBufferPool), nullptr, GTypeFlags{});
  return GST_BUFFER_POOL(gst_object_ref_sink(g_object_new(type, nullptr)));
}

TEST(downstreams_dmabufs_can_be_imported) {
  const Camera lender(kContinuous);
  std::vector<Ref<GstBuffer>> exported;
  while (exported.size() < 5)
    exported.push_back(Pipeline(lender.source("io-mode=dmabuf")).next());
  const Ref<GstBufferPool> pool = adopt(pool_of(exported));

  const Camera camera(kStepwise);
  Pipeline pipeline(camera.source("io-mode=dmabuf-import") + kSmall12p, GST_STATE_READY);
  offer_pool(GST_PAD(pipeline.element("end")->sinkpads->data), pool.get(), 0);
  pipeline.set_state(GST_STATE_PLAYING);
  for (int i = 0; i < 12; i++)
    check_small(camera, pipeline.next().get());
  CHECK(exported.empty());
}

TEST(held_buffers_neither_stall_nor_change_nor_end_with_the_source) {
  for (const std::string mode : {"mmap", "dmabuf"}) {
    const Camera camera(kStepwise);
    std::vector<Ref<GstBuffer>> held;
    {
      Pipeline pipeline(camera.source("io-mode=" + mode) + kSmall12p);
      // Each keeps only a part that shares the frame's memory.
      for (int i = 0; i < 40; i++) {
        const Ref<GstBuffer> whole = pipeline.next();
        held.push_back(adopt(gst_buffer_copy_region(whole.get(), GST_BUFFER_COPY_MEMORY, 0,
                                                    gst_buffer_get_size(whole.get()) - 1)));
        held.back()->offset = whole->offset;
        with_video_meta(held.back().get(), 64, 8,
                        gst_buffer_get_video_meta(whole.get())->stride[0]);
      }
    }
    const auto is_copy = [](GstBuffer* buffer) {
      return gst_memory_is_type(gst_buffer_peek_memory(buffer, 0), GST_ALLOCATOR_SYSMEM);
    };
    CHECK(!is_copy(held.front().get()) && is_copy(held.back().get()));
    // The camera is free for the next user, whose frames go elsewhere.
    CHECK_EQ(Pipeline(camera.source("num-buffers=10") + kSmall12p).rest().size(), 10);
    for (const Ref<GstBuffer>& buffer : held)
      check_small(camera, buffer.get());
  }
}

TEST(plain_rows_are_laid_out_for_a_downstream_that_ignores_the_meta) {
  const Camera camera(kStepwise);
  for (const std::string order : {"bggr", "y"}) {
    const Ref<GstBuffer> frame =
        Pipeline(camera.source() + " ! " + stock_caps(order, "") + ",width=514,height=6").next();
    CHECK_EQ(bytes_of(frame.get()), camera.frame(order, 514, 6, frame->offset).laid_out(""));
  }
}

TEST(times_are_the_drivers_on_the_pipelines_clock) {
  const Camera camera(kDiscrete);
  Pipeline pipeline(camera.source() + " ! video/x-bayer,framerate=10/1", GST_STATE_READY);
  const Ref<GstClock> wall = adopt(GST_CLOCK(gst_object_ref_sink(
      g_object_new(GST_TYPE_SYSTEM_CLOCK, "clock-type", GST_CLOCK_TYPE_REALTIME, nullptr))));
  gst_pipeline_use_clock(GST_PIPELINE(pipeline.get()), wall.get());
  pipeline.set_state(GST_STATE_PLAYING);
  CHECK(GST_BUFFER_IS_DISCONT(pipeline.next().get()));

  // Frames 3 and 4 wait in the driver meanwhile, so their times cannot be those of their delivery.
  g_usleep(G_USEC_PER_SEC * 2);
  const GstClockTime woken = gst_element_get_current_running_time(pipeline.get());
  GstClockTime previous = 0;
  for (uint64_t sequence = 1; sequence <= 4; sequence++) {
    const Ref<GstBuffer> frame = pipeline.next();
    CHECK_EQ(frame->offset, sequence);
    CHECK_EQ(frame->duration, 100 * GST_MSECOND);
    CHECK(frame->pts > previous && frame->pts < woken && !GST_BUFFER_IS_DISCONT(frame.get()));
    previous = frame->pts;
  }
}

TEST(frames_from_a_pause_are_not_sent_late) {
  Pipeline pipeline(Camera(kDiscrete).source() + " ! video/x-bayer,framerate=10/1");
  GstClockTime previous = pipeline.next()->pts;
  pipeline.set_state(GST_STATE_PAUSED);
  g_usleep(G_USEC_PER_SEC * 2);
  pipeline.set_state(GST_STATE_PLAYING);
  for (int i = 0; i < 8; i++) {
    const GstClockTime time = pipeline.next()->pts;
    CHECK(time > std::exchange(previous, time));
  }
}

GstClockTime latency_of(const Pipeline& pipeline) {
  const Ref<GstQuery> query = adopt(gst_query_new_latency());
  CHECK(gst_element_query(pipeline.element("source").get(), query.get()));
  gboolean live = FALSE;
  GstClockTime min = 0;
  GstClockTime max = 0;
  gst_query_parse_latency(query.get(), &live, &min, &max);
  CHECK(live && max > min);
  return min;
}

TEST(latency_is_one_frame_whether_the_rate_is_known_or_measured) {
  const Camera camera(kDiscrete);
  Pipeline known(camera.source() + kSmall12p);
  known.next();
  CHECK_EQ(latency_of(known), 10 * GST_MSECOND);

  const Camera mute(kMediaController);
  Pipeline measured(mute.source());
  measured.next();
  measured.next();
  // The camera takes at least 100 ms a frame, where the latency until measured is 33.
  CHECK(latency_of(measured) > 50 * GST_MSECOND);
}

std::pair<size_t, size_t> descriptors_and_mappings() {
  size_t mappings = 0;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);)
    mappings +=
        line.find("/dev/video") != std::string::npos || line.find("dmabuf") != std::string::npos
            ? 1
            : 0;
  return {std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {}), mappings};
}

TEST(two_hundred_starts_and_stops_leak_nothing) {
  const Camera camera(kStepwise);
  Pipeline pipeline(camera.source() + kSmall12p + " ! bayerpackedunpack");
  pipeline.next();
  CHECK(descriptors_and_mappings().second > 0);
  pipeline.set_state(GST_STATE_NULL);
  const size_t descriptors = descriptors_and_mappings().first;
  for (int cycle = 0; cycle < 200; cycle++) {
    gst_util_set_object_arg(G_OBJECT(pipeline.element("source").get()), "io-mode",
                            cycle % 2 == 0 ? "mmap" : "dmabuf");
    pipeline.set_state(GST_STATE_PLAYING);
    CHECK(pipeline.next() != nullptr);
    pipeline.set_state(cycle % 3 == 0 ? GST_STATE_READY : GST_STATE_NULL);
  }
  pipeline.set_state(GST_STATE_NULL);
  CHECK_EQ(descriptors_and_mappings().first, descriptors);
  CHECK_EQ(descriptors_and_mappings().second, 0);
}

}  // namespace
}  // namespace test
