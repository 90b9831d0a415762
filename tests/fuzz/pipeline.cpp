// SPDX-License-Identifier: LGPL-2.1-or-later
// The parser and the unpacker with any properties and any input, cut anywhere: every frame comes
// out exact, or there is an error on the bus. Nothing is dropped without a word.
#include "fuzz/choices.h"
#include "fuzz/gstreamer.h"
#include "support/rig.h"

namespace test {
namespace {

struct Settings {
  explicit Settings(Choices& choose)
      : format(choose.format()),
        width(choose.number(40)),
        height(choose.number(5)),
        stride(choose.seldom(120)),
        frame_size(choose.seldom(700)),
        frame_offset(choose.seldom(20)),
        file_offset(choose.seldom(50)),
        crop{choose.seldom(2), choose.seldom(2), choose.seldom(9), choose.seldom(9)},
        // These change what the bytes mean, so with them only the count of frames is checked.
        overrides(choose.seldom(1) == 0
                      ? ""
                      : text(" input-format=", choose.format(), " input-width=", choose.seldom(40),
                             " stride=", choose.seldom(99),
                             " sample-shift=", choose.seldom(15) % 16)),
        rate(text(choose.number(60), "/", std::max(1U, choose.number(2)))) {}

  [[nodiscard]] std::string launch() const {
    return text("bayerpackedparse name=parse format=", format, " width=", width, " height=", height,
                " stride=", stride, " frame-size=", frame_size, " frame-offset=", frame_offset,
                " file-offset=", file_offset, " framerate=", rate,
                " ! bayerpackedunpack crop-top=", crop[0], " crop-bottom=", crop[1],
                " crop-left=", crop[2], " crop-right=", crop[3], overrides);
  }

  std::string format;
  size_t width;
  size_t height;
  size_t stride;
  size_t frame_size;
  size_t frame_offset;
  size_t file_offset;
  std::array<size_t, 4> crop;
  std::string overrides;
  std::string rate;
};

// Rows run on only where they fill a frame-size.
size_t extent_of(const Settings& settings, size_t stride, size_t frame_size) {
  if (stride == 0)
    return frame_size - settings.frame_offset;
  return stride * (settings.height - 1) + Name(settings.format).row_bytes(settings.width);
}

void check_frames(const Rig& rig, const Settings& settings, const Bytes& input, bool warned) {
  const Ref<GstElement> parser = adopt(gst_bin_get_by_name(GST_BIN(rig.element()), "parse"));
  const std::string announced =
      field_of(adopt(gst_pad_get_current_caps(GST_PAD(parser->srcpads->data))).get(), "stride");
  const size_t stride = announced.empty() ? 0 : std::stoul(announced);
  const size_t frame_size = settings.frame_size != 0
                                ? settings.frame_size
                                : settings.frame_offset + stride * settings.height;
  // The last frame may end with its last sample.
  const size_t shortest = settings.frame_offset + extent_of(settings, stride, frame_size);
  const size_t bytes = input.size() - settings.file_offset;
  const size_t rest = bytes % frame_size;
  const size_t count = bytes / frame_size + (rest >= shortest ? 1 : 0);
  CHECK_EQ(gst_harness_buffers_in_queue(rig.harness()), count);
  CHECK(warned || rest == 0 || rest == shortest);

  for (size_t i = 0; i < count && stride != 0 && settings.overrides.empty(); i++) {
    const size_t start = settings.file_offset + i * frame_size + settings.frame_offset;
    const auto [top, bottom, left, right] = settings.crop;
    const Image image = decode(settings.format, settings.width, settings.height, stride,
                               std::span(input).subspan(start))
                            .cropped(top, bottom, left, right);
    CHECK_EQ(bytes_of(adopt(gst_harness_pull(rig.harness())).get()), image.laid_out("16le"));
  }
}

void run(Choices& choose) {
  const Settings settings(choose);
  context() = settings.launch();
  const Bytes input = random_bytes(choose.ConsumeIntegralInRange(0, 2000), 1);
  const Rig rig(
      context(), "",
      "video/x-bayer,format={bggr16le,gbrg16le,grbg16le,rggb16le};video/x-raw,format=GRAY16_LE");
  GstSegment segment;
  gst_segment_init(&segment, choose.ConsumeBool() ? GST_FORMAT_BYTES : GST_FORMAT_TIME);
  gst_harness_push_event(rig.harness(), gst_event_new_segment(&segment));

  GstFlowReturn flow = GST_FLOW_OK;
  for (size_t at = 0; at < input.size() && flow == GST_FLOW_OK;) {
    const size_t size = choose.remaining_bytes() == 0
                            ? input.size() - at
                            : std::min<size_t>(choose.number(300), input.size() - at);
    flow = gst_harness_push(rig.harness(), writable_buffer({&input[at], &input[at] + size}));
    at += size;
  }
  gst_harness_push_event(rig.harness(), gst_event_new_eos());

  bool warned = false;
  while (const Ref<GstMessage> message =
             rig.message(static_cast<GstMessageType>(GST_MESSAGE_ERROR | GST_MESSAGE_WARNING))) {
    if (GST_MESSAGE_TYPE(message.get()) == GST_MESSAGE_ERROR) {
      // Ours give numbers; the base classes' do not.
      CHECK(text_of(message.get()).find_first_of("0123456789") != std::string::npos);
      return;
    }
    for (const char* about_the_end : {"cut off", "short last"})
      warned |= text_of(message.get()).find(about_the_end) != std::string::npos;
  }
  CHECK_EQ(flow, GST_FLOW_OK);
  check_frames(rig, settings, input, warned);
}

}  // namespace
}  // namespace test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  test::start_gstreamer();
  test::Choices choose(data, size);
  test::run(choose);
  return 0;
}
