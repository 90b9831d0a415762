// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerjpegenc
 *
 * Compresses raw frames, packed or not, without loss. Each becomes a lossless JPEG that stock
 * muxers take.
 *
 * |[
 * gst-launch-1.0 -e v4l2packedsrc ! bayerjpegenc ! matroskamux ! filesink location=raw.mkv
 * ]|
 */
#include <cmath>

#include "bayerpacked/elements.h"
#include "bayerpacked/jpeg/meta_text.h"
#include "camera/frame_meta.h"
#include "filter/base.h"
#include "filter/input_properties.h"
#include "filter/workers.h"
#include "glue/pool.h"
#include "raw/jpeg/frame_encoder.h"

namespace bayerpacked {
namespace {

GST_DEBUG_CATEGORY_STATIC(category);

class JpegConverter final : public Converter {
 public:
  JpegConverter(const ConverterSetup& setup, std::shared_ptr<GstClockTime> next_time)
      : Converter(setup),
        next_time_(std::move(next_time)),
        encoder_(input().frame(), input().crop(), input().junk_bits(), setup.threads),
        workers_(encoder_.bands()) {}

  void pan(const raw::Crop& crop) override {
    Converter::pan(crop);
    encoder_.pan(crop);
  }
  [[nodiscard]] std::string description() const override {
    return raw::text(input().frame().description(), " to lossless JPEG, ", encoder_.bands(),
                     " thread(s)");
  }

  void convert(GstBuffer* frame, GstBuffer* output) override {
    if (const std::optional<raw::SensorCrop> crop =
            crop_after(frame, input().frame(), input().crop()))
      write_crop_meta(output, *crop);
    const size_t size = encoder_.encode(MappedSource(frame, rows()).source(), meta_text_of(output),
                                        [this](const auto& job) { workers_.run_and_rethrow(job); });
    check_can_allocate(size);
    gst_buffer_replace_all_memory(output, gst_allocator_alloc(nullptr, size, nullptr));
    encoder_.copy_to(BufferMap(output, GST_MAP_WRITE).bytes());
    GST_BUFFER_FLAG_UNSET(output, GST_BUFFER_FLAG_DELTA_UNIT);
    give_time(output);
  }

 private:
  // Muxers drop a frame that has no time, such as a still, without a word.
  void give_time(GstBuffer* output) {
    constexpr double kStillSeconds = 0.04;
    const auto duration = static_cast<GstClockTime>(
        std::llround(input().frame_seconds().value_or(kStillSeconds) * GST_SECOND));
    if (!GST_BUFFER_PTS_IS_VALID(output)) {
      output->pts = *next_time_;
      output->duration = duration;
    }
    *next_time_ = output->pts + duration;
  }

  std::shared_ptr<GstClockTime> next_time_;
  raw::jpeg::FrameEncoder encoder_;
  Workers workers_;
};

struct JpegConfig final : FilterConfig {
  JpegConfig() { input.check_label = true; }

  [[nodiscard]] std::unique_ptr<FilterConfig> copy() const override {
    return std::make_unique<JpegConfig>(*this);
  }
  [[nodiscard]] OutputKind output_kind() const override { return OutputKind::files; }
  [[nodiscard]] std::vector<const CapsFormat*> outputs(
      const CapsFormat& caps_format) const override {
    static const CapsFormat file{"image/jpeg", ""};
    if (is_ordinary_video(caps_format) && !caps_format.raw_format && !input.format)
      return {};
    return {&file};
  }
  void fixate(GstStructure* output, GstPad* /*source*/) const override {
    constexpr int kLosslessFrame = 3;
    gst_structure_set(output, "sof-marker", G_TYPE_INT, kLosslessFrame, nullptr);
  }

  // A file gets memory of its own size. Room for the worst would be several times the usual, for
  // each that waits in a queue.
  void choose_pool(GstQuery* query, const raw::Frame& /*input*/) const override {
    while (gst_query_get_n_allocation_pools(query) > 0)
      gst_query_remove_nth_allocation_pool(query, 0);
    require_pool(query, 1);
  }

  [[nodiscard]] std::unique_ptr<Converter> make_converter(
      const ConverterSetup& setup) const override {
    return std::make_unique<JpegConverter>(setup, next_time);
  }
  void reset() const override { *next_time = 0; }

  std::shared_ptr<GstClockTime> next_time = std::make_shared<GstClockTime>();
};

}  // namespace

// Not a GstVideoEncoder, which knows neither a Bayer frame's stride nor its size in bytes.
using GstBayerJpegEnc = GstBayerFilter;
using GstBayerJpegEncClass = GstBayerFilterClass;
G_DEFINE_TYPE(GstBayerJpegEnc, gst_bayer_jpeg_enc, filter_base_type())

static void gst_bayer_jpeg_enc_class_init(GstBayerJpegEncClass* klass) {
  GST_DEBUG_CATEGORY_INIT(category, "bayerjpegenc", 0, "Lossless Bayer encoder");
  install_threads_property(klass);
  install_input_properties(klass);
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Lossless Bayer encoder", "Codec/Encoder/Video",
      "Compresses raw sensor frames, packed or not, as lossless JPEG", kAuthor);
  add_pad_template(element, GST_PAD_SINK, caps_with_any_format());
  add_pad_template(
      element, GST_PAD_SRC,
      adopt(gst_caps_from_string(
          "image/jpeg, width=[1,32768], height=[1,32768], framerate=(fraction)[0,MAX]")));
}

static void gst_bayer_jpeg_enc_init(GstBayerJpegEnc* self) {
  filter_set_up(self, std::make_unique<JpegConfig>(), category);
}

}  // namespace bayerpacked
