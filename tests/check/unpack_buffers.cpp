// SPDX-License-Identifier: LGPL-2.1-or-later
// How bayerpackedunpack treats buffers: strides, ownership, pools, metas, QoS and flushing.
#include <set>

#include "support/rig.h"

namespace test {
namespace {

// Rows sized for 16 bits, so the output fits in place.
const RandomFrame& roomy() {
  static const RandomFrame frame("rggb12p", 16, 4, 8);
  return frame;
}

std::string roomy_caps() { return bayer_caps("rggb12p", 16, 4); }

GstBuffer* at_time(GstBuffer* buffer, GstClockTime time) {
  GST_BUFFER_PTS(buffer) = time;
  return buffer;
}

TEST(the_first_stride_that_applies_is_used) {
  const Bytes bytes = random_bytes(200, 7);
  const auto expected = [&](size_t stride, size_t offset) {
    return decode("rggb12p", 16, 4, stride, std::span(bytes).subspan(offset)).laid_out("16le");
  };
  const auto with_meta = [&] { return with_video_meta(read_only_buffer(bytes), 16, 4, 31, 5); };
  CHECK_EQ(Rig("bayerpackedunpack", roomy_caps()).convert(bytes), expected(50, 0));
  const Rig rig("bayerpackedunpack", roomy_caps() + ",stride=40");
  CHECK_EQ(rig.convert(bytes), expected(40, 0));
  CHECK_EQ(rig.convert(with_meta()), expected(31, 5));
  rig.set("stride", "27");
  CHECK_EQ(rig.convert(with_meta()), expected(27, 5));
  CHECK_EQ(rig.convert(bytes), expected(27, 0));
}

TEST(v4l2srcs_meta_without_planes_says_nothing) {
  const auto from_v4l2src = [](const Bytes& bytes) {
    GstBuffer* buffer = with_video_meta(read_only_buffer(bytes), 16, 4, 0);
    gst_buffer_get_video_meta(buffer)->n_planes = 0;
    return buffer;
  };
  const Rig rig("bayerpackedunpack", bayer_caps("rggb", 16, 4));
  const RandomFrame padded("rggb", 16, 4, 16);
  CHECK_EQ(rig.convert(from_v4l2src(padded.bytes)), padded.image.laid_out(""));
  const Ref<GstBuffer> tight = adopt(from_v4l2src(Bytes(64)));
  CHECK(rig.pass(gst_buffer_ref(tight.get())).get() == tight.get());
}

TEST(unpacked_input_passes_through_only_if_its_padding_is_zero) {
  constexpr size_t kWidth = 29;
  constexpr size_t kHeight = 3;
  for (const std::string format : {"grbg", "grbg12le", "grbg16le", "grbg16be", "y16le"}) {
    context() = format;
    const Name name(format);
    const Bytes clean =
        RandomFrame(format, kWidth, kHeight).image.laid_out(format.substr(name.order.size()));
    const Rig rig("bayerpackedunpack", bayer_caps(format, kWidth, kHeight));
    const Ref<GstBuffer> held = adopt(writable_buffer(clean));
    CHECK(rig.pass(gst_buffer_ref(held.get())).get() == held.get());

    const size_t stride = clean.size() / kHeight;
    CHECK(stride > name.row_bytes(kWidth));
    for (size_t at = 0; at < clean.size(); at++) {
      if (at % stride < name.row_bytes(kWidth))
        continue;
      Bytes dirty = clean;
      dirty[at] = 1;
      CHECK_EQ(rig.convert(writable_buffer(dirty)), clean);
      CHECK_EQ(rig.convert(read_only_buffer(dirty)), clean);
      CHECK_EQ(rig.convert(split_buffer(dirty, 5)), clean);
    }
  }
}

TEST(a_size_that_gives_no_stride_is_an_error) {
  CHECK_SAYS(Rig("bayerpackedunpack", bayer_caps("rggb10p", 4056, 3040)).refusal(15418881),
             "15418881", "expected 15412800", "5070", "5072", "5088", "5120");
}

TEST(room_for_several_frames_is_warned_about_once) {
  for (const std::string launch : {"bayerpackedunpack", "bayerpackedunpack stride=800"}) {
    const Rig rig(launch, bayer_caps("rggb10p", 640, 4));
    rig.pass(writable_buffer(Bytes(5120)));
    CHECK(rig.message(GST_MESSAGE_WARNING) == nullptr);
    rig.pass(writable_buffer(Bytes(32000)));
    rig.pass(writable_buffer(Bytes(32000)));
    CHECK_SAYS(text_of(rig.message(GST_MESSAGE_WARNING).get()), "32000", "bayerpackedparse");
    CHECK(rig.message(GST_MESSAGE_WARNING) == nullptr);
  }
}

TEST(a_buffer_that_someone_else_holds_is_never_changed) {
  const Rig rig("bayerpackedunpack", roomy_caps());
  const Bytes expected = roomy().image.laid_out("16le");
  const Ref<GstBuffer> held = adopt(writable_buffer(roomy().bytes));
  CHECK_EQ(rig.convert(gst_buffer_ref(held.get())), expected);
  CHECK_EQ(rig.convert(gst_buffer_copy(held.get())), expected);
  GstBuffer* sharing = gst_buffer_new();
  gst_buffer_append_memory(sharing, gst_memory_share(gst_buffer_peek_memory(held.get(), 0), 0, -1));
  CHECK_EQ(rig.convert(sharing), expected);
  CHECK_EQ(bytes_of(held.get()), roomy().bytes);

  GstBuffer* buffer = writable_buffer(roomy().bytes);
  const Ref<GstMemory> memory = adopt(gst_buffer_get_memory(buffer, 0));
  CHECK_EQ(rig.convert(buffer), expected);
  const bayerpacked::Map map(memory.get(), GST_MAP_READ);
  CHECK_EQ(Bytes(map.bytes().begin(), map.bytes().end()), roomy().bytes);
}

TEST(output_comes_from_a_pool_even_after_a_frame_in_place) {
  const Rig rig("bayerpackedunpack", roomy_caps());
  CHECK(rig.pass(writable_buffer(roomy().bytes))->pool == nullptr);
  gst_harness_push_upstream_event(rig.harness(), gst_event_new_reconfigure());
  std::set<const uint8_t*> addresses;
  for (int i = 0; i < 20; i++) {
    const Ref<GstBuffer> output = rig.pass(read_only_buffer(roomy().bytes));
    CHECK(output->pool != nullptr);
    addresses.insert(address_of(output.get()));
  }
  CHECK_EQ(addresses.size(), 1);
}

TEST(downstreams_pool_is_used_and_stale_padding_zeroed) {
  const RandomFrame frame("rggb10p", 6, 4);
  const Ref<GstBufferPool> pool = adopt(gst_buffer_pool_new());
  const Rig rig("bayerpackedunpack", "");
  rig.offer_pool(pool.get(), 4096);
  rig.set_input_caps(bayer_caps(frame.format, 6, 4));
  for (int i = 0; i < 3; i++) {
    const Ref<GstBuffer> output = rig.pass(read_only_buffer(frame.bytes));
    CHECK(output->pool == pool.get());
    CHECK_EQ(bytes_of(output.get()), frame.image.laid_out("16le"));
    gst_buffer_memset(output.get(), 0, 0xff, 4096);
  }
}

TEST(a_pool_with_a_stride_of_its_own_is_followed) {
  const RandomFrame frame("y10p", 12, 4);
  const Ref<GstBufferPool> pool = adopt(gst_video_buffer_pool_new());
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  GstVideoAlignment alignment{};
  alignment.padding_right = 20;
  gst_buffer_pool_config_set_params(
      config, adopt(gst_caps_from_string(raw_caps("GRAY16_LE", 12, 4).c_str())).get(), 256, 0, 0);
  gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_META);
  gst_buffer_pool_config_add_option(config, GST_BUFFER_POOL_OPTION_VIDEO_ALIGNMENT);
  gst_buffer_pool_config_set_video_alignment(config, &alignment);
  CHECK(gst_buffer_pool_set_config(pool.get(), config));
  const Rig rig("bayerpackedunpack", "");
  rig.offer_pool(pool.get(), 256);
  rig.set_input_caps(bayer_caps(frame.format, 12, 4));
  CHECK_EQ(rig.convert(frame.bytes), frame.image.laid_out("16le", 64));
}

TEST(upstream_is_told_that_video_meta_is_understood) {
  const Rig rig("bayerpackedunpack", roomy_caps());
  const Ref<GstQuery> query = adopt(
      gst_query_new_allocation(adopt(gst_caps_from_string(roomy_caps().c_str())).get(), TRUE));
  CHECK(gst_pad_peer_query(rig.harness()->srcpad, query.get()));
  CHECK(gst_query_find_allocation_meta(query.get(), GST_VIDEO_META_API_TYPE, nullptr));
}

void check_metadata(GstBuffer* input, bool cropped) {
  const Rig rig(cropped ? "bayerpackedunpack crop-top=2" : "bayerpackedunpack", roomy_caps());
  with_video_meta(input, 16, 4, 32);
  gst_buffer_add_reference_timestamp_meta(
      input, adopt(gst_caps_new_empty_simple("timestamp/x-test")).get(), 5, 6);
  gst_buffer_add_video_region_of_interest_meta(input, "face", 0, 0, 2, 2);
  GST_BUFFER_PTS(input) = 11;
  GST_BUFFER_DTS(input) = 12;
  GST_BUFFER_DURATION(input) = 13;
  GST_BUFFER_OFFSET(input) = 14;
  const guint flags = GST_BUFFER_FLAG_DISCONT | GST_BUFFER_FLAG_MARKER | GST_BUFFER_FLAG_GAP;
  GST_BUFFER_FLAG_SET(input, flags);

  const Ref<GstBuffer> output = rig.pass(input);
  CHECK(output->pts == 11 && output->dts == 12 && output->duration == 13 && output->offset == 14);
  CHECK_EQ(GST_BUFFER_FLAGS(output.get()) & flags, flags);
  CHECK(gst_buffer_get_video_meta(output.get()) == nullptr);
  CHECK_EQ(gst_buffer_get_n_meta(output.get(), GST_REFERENCE_TIMESTAMP_META_API_TYPE), 1);
  CHECK_EQ(gst_buffer_get_n_meta(output.get(), GST_VIDEO_REGION_OF_INTEREST_META_API_TYPE),
           cropped ? 0 : 1);
}

TEST(times_flags_and_the_metas_that_still_hold_are_kept) {
  for (const bool cropped : {false, true}) {
    check_metadata(writable_buffer(roomy().bytes), cropped);
    check_metadata(read_only_buffer(roomy().bytes), cropped);
  }
}

TEST(a_pools_own_stale_meta_does_not_get_through) {
  GstBuffer* input = with_video_meta(writable_buffer(roomy().bytes), 16, 4, 32);
  gst_buffer_get_video_meta(input)->meta.flags =
      static_cast<GstMetaFlags>(GST_META_FLAG_POOLED | GST_META_FLAG_LOCKED);
  const Ref<GstBuffer> output = Rig("bayerpackedunpack", roomy_caps()).pass(input);
  CHECK(gst_buffer_get_video_meta(output.get()) == nullptr);
  CHECK_EQ(bytes_of(output.get()), roomy().image.laid_out("16le"));
}

TEST(on_request_late_frames_are_dropped_with_a_message_until_a_flush) {
  const Rig rig("bayerpackedunpack qos=true", roomy_caps());
  gst_harness_push_upstream_event(
      rig.harness(), gst_event_new_qos(GST_QOS_TYPE_UNDERFLOW, 2, GST_SECOND, GST_SECOND));
  CHECK_EQ(gst_harness_push(rig.harness(), at_time(writable_buffer(roomy().bytes), GST_SECOND)),
           GST_FLOW_OK);
  CHECK_EQ(gst_harness_buffers_in_queue(rig.harness()), 0);
  CHECK(rig.message(GST_MESSAGE_QOS) != nullptr);
  CHECK(GST_BUFFER_IS_DISCONT(
      rig.pass(at_time(writable_buffer(roomy().bytes), 9 * GST_SECOND)).get()));

  CHECK(gst_harness_push_event(rig.harness(), gst_event_new_flush_start()));
  CHECK_EQ(gst_harness_push(rig.harness(), writable_buffer(roomy().bytes)), GST_FLOW_FLUSHING);
  CHECK(gst_harness_push_event(rig.harness(), gst_event_new_flush_stop(TRUE)));
  rig.set_input_caps(roomy_caps());
  CHECK_EQ(rig.convert(at_time(read_only_buffer(roomy().bytes), 0)),
           roomy().image.laid_out("16le"));
}

TEST(each_element_has_a_debug_category) {
  std::set<std::string> names;
  GSList* categories = gst_debug_get_all_categories();
  for (GSList* each = categories; each != nullptr; each = each->next)
    names.insert(gst_debug_category_get_name(static_cast<GstDebugCategory*>(each->data)));
  g_slist_free(categories);
  for (const char* element :
       {"bayerpackedunpack", "bayerpackedparse", "bayerpackedpack", "bayerlevels", "bayerdevelop"})
    CHECK(names.contains(element));
}

}  // namespace
}  // namespace test
