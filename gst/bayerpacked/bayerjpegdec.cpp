// SPDX-License-Identifier: LGPL-2.1-or-later
/**
 * SECTION:element-bayerjpegdec
 *
 * Gives back the exact samples that bayerjpegenc compressed, with their frame meta.
 *
 * |[
 * gst-launch-1.0 filesrc location=raw.mkv ! matroskademux ! bayerjpegdec ! bayerdevelop ! \
 *     autovideosink
 * ]|
 */
#include <gst/video/video.h>

#include "bayerpacked/elements.h"
#include "bayerpacked/jpeg/meta_text.h"
#include "camera/frame_meta.h"
#include "filter/workers.h"
#include "glue/frame_caps.h"
#include "glue/locked.h"
#include "glue/pool.h"
#include "glue/property.h"
#include "glue/report.h"
#include "raw/jpeg/frame_decoder.h"

namespace bayerpacked {
namespace {

struct DecoderSettings {
  unsigned threads = 1;
};

// The streaming thread's, from start to stop.
struct Playback {
  std::shared_ptr<GstVideoCodecState> input{};
  std::optional<raw::Frame> frame{};  // that the output caps are for
  std::vector<raw::jpeg::Decoder> decoders{};
  std::unique_ptr<Workers> workers{};
  uint64_t decoded = 0;
  uint64_t skipped = 0;
  std::string first_fault{};
  bool follows_gap = false;
};

struct DecoderState {
  Locked<DecoderSettings> settings;
  Playback playback;
};

}  // namespace

struct GstBayerJpegDec {
  GstVideoDecoder parent;
  DecoderState* state;
};
using GstBayerJpegDecClass = GstVideoDecoderClass;
G_DEFINE_TYPE(GstBayerJpegDec, gst_bayer_jpeg_dec, GST_TYPE_VIDEO_DECODER)

namespace {

DecoderState& state_of(gpointer self) { return *static_cast<GstBayerJpegDec*>(self)->state; }

size_t bytes_of(const raw::Frame& frame) { return frame.stock_stride() * frame.height; }

gboolean set_format(GstVideoDecoder* self, GstVideoCodecState* input) {
  Playback& playback = state_of(self).playback;
  playback.input.reset(gst_video_codec_state_ref(input), gst_video_codec_state_unref);
  playback.frame.reset();
  return TRUE;
}

// The base class has no format for Bayer, but sends on whatever caps it is given.
void announce(GstVideoDecoder* self, const raw::Frame& frame,
              const std::optional<raw::SensorCrop>& active_area) {
  Playback& playback = state_of(self).playback;
  check_can_allocate(bytes_of(frame));
  const auto width = static_cast<int>(frame.width);
  const auto height = static_cast<int>(frame.height);
  GstVideoCodecState* output = gst_video_decoder_set_output_state(
      self, GST_VIDEO_FORMAT_GRAY8, width, height, playback.input.get());
  output->caps =
      caps_for_peer(self->srcpad, frame, {output->info.fps_n, output->info.fps_d}).release();
  const Ref<GstCaps> caps = adopt(gst_caps_copy(output->caps));
  gst_video_codec_state_unref(output);
  if (gst_caps_is_empty(adopt(gst_pad_peer_query_caps(self->srcpad, caps.get())).get()))
    throw raw::Error("Downstream does not accept ", summary_of(caps.get()),
                     ". Put bayerdevelop or bayerpackedunpack next");
  playback.frame = frame;
  if (active_area)
    gst_pad_push_event(self->srcpad, new_active_area_event(*active_area));
}

gboolean decide_allocation(GstVideoDecoder* self, GstQuery* query) {
  const std::optional<raw::Frame>& frame = state_of(self).playback.frame;
  if (!frame)
    return GST_VIDEO_DECODER_CLASS(gst_bayer_jpeg_dec_parent_class)->decide_allocation(self, query);
  // Another pool might have other strides.
  while (gst_query_get_n_allocation_pools(query) > 0)
    gst_query_remove_nth_allocation_pool(query, 0);
  GstCaps* caps = nullptr;
  gst_query_parse_allocation(query, &caps, nullptr);
  const Ref<GstBufferPool> pool = adopt(gst_buffer_pool_new());
  const auto size = static_cast<guint>(bytes_of(*frame));
  GstStructure* config = gst_buffer_pool_get_config(pool.get());
  gst_buffer_pool_config_set_params(config, caps, size, 0, 0);
  gst_query_add_allocation_pool(query, pool.get(), size, 0, 0);
  return gst_buffer_pool_set_config(pool.get(), config);
}

// False, after a warning, if `body` finds the frame damaged.
template <typename Body>
bool survives(GstVideoDecoder* self, const GstVideoCodecFrame* frame, const Body& body) {
  try {
    body();
    return true;
  } catch (const raw::Error& fault) {
    Playback& playback = state_of(self).playback;
    if (playback.skipped++ == 0)
      playback.first_fault = fault.what();
    playback.follows_gap = true;
    const Ref<gchar> time =
        adopt(g_strdup_printf(" at %" GST_TIME_FORMAT, GST_TIME_ARGS(frame->pts)));
    warn(self, "Skipping the frame", GST_CLOCK_TIME_IS_VALID(frame->pts) ? time.get() : "", ". ",
         fault.what());
    return false;
  }
}

// Leaves the frame without an output buffer if it is damaged.
GstFlowReturn decode(GstVideoDecoder* self, GstVideoCodecFrame* frame) {
  Playback& playback = state_of(self).playback;
  const BufferMap file(frame->input_buffer, GST_MAP_READ);
  std::unique_ptr<raw::jpeg::RecordedFrame> recorded;
  if (!survives(self, frame,
                [&] { recorded = std::make_unique<raw::jpeg::RecordedFrame>(file.bytes()); }))
    return GST_FLOW_OK;
  const raw::jpeg::FrameLabel& label = recorded->label();
  const Ref<GstBuffer> metas = adopt(gst_buffer_new());
  add_metas_from(label.meta, metas.get());
  if (playback.frame != label.frame)
    announce(self, label.frame, active_area_left_in(metas.get()));
  if (const size_t threads = threads_for(state_of(self).settings.copy().threads);
      threads != playback.decoders.size()) {
    playback.workers = std::make_unique<Workers>(threads);
    playback.decoders.resize(threads);
  }
  if (const GstFlowReturn flow = gst_video_decoder_allocate_output_frame(self, frame);
      flow != GST_FLOW_OK)
    return flow;
  if (!survives(self, frame, [&] {
        recorded->decode({BufferMap(frame->output_buffer, GST_MAP_WRITE).bytes().data(),
                          label.frame.stock_stride()},
                         playback.decoders,
                         [&](const auto& job) { playback.workers->run_and_rethrow(job); });
      })) {
    gst_clear_buffer(&frame->output_buffer);
    return GST_FLOW_OK;
  }
  gst_buffer_copy_into(frame->output_buffer, metas.get(), GST_BUFFER_COPY_META, 0, -1);
  if (std::exchange(playback.follows_gap, false))
    GST_BUFFER_FLAG_SET(frame->output_buffer, GST_BUFFER_FLAG_DISCONT);
  playback.decoded++;
  return GST_FLOW_OK;
}

GstFlowReturn handle_frame(GstVideoDecoder* self, GstVideoCodecFrame* frame) {
  const GstFlowReturn flow = guarded(self, GST_FLOW_ERROR, [&] { return decode(self, frame); });
  if (flow == GST_FLOW_OK && frame->output_buffer != nullptr)
    return gst_video_decoder_finish_frame(self, frame);
  gst_video_decoder_release_frame(self, frame);
  return flow;
}

// The recording has our metas, and a second copy from the input would hide them.
gboolean transform_meta(GstVideoDecoder* self, GstVideoCodecFrame* frame, GstMeta* meta) {
  return gst_buffer_get_meta(frame->output_buffer, meta->info->api) == nullptr &&
         GST_VIDEO_DECODER_CLASS(gst_bayer_jpeg_dec_parent_class)
             ->transform_meta(self, frame, meta);
}

GstFlowReturn finish(GstVideoDecoder* self) {
  return guarded(self, GST_FLOW_ERROR, [&] {
    const Playback& playback = state_of(self).playback;
    if (playback.decoded == 0 && playback.skipped > 0)
      throw raw::Error("None of the ", playback.skipped, " frames could be decoded. ",
                       playback.first_fault);
    return GST_FLOW_OK;
  });
}

gboolean stop(GstVideoDecoder* self) {
  state_of(self).playback = {};
  return TRUE;
}

void finalize(GObject* self) {
  delete &state_of(self);
  G_OBJECT_CLASS(gst_bayer_jpeg_dec_parent_class)->finalize(self);
}

}  // namespace

static void gst_bayer_jpeg_dec_class_init(GstBayerJpegDecClass* klass) {
  G_OBJECT_CLASS(klass)->finalize = finalize;
  const Properties<DecoderSettings> own(
      G_OBJECT_CLASS(klass),
      [](GObject* self, const auto& visit) { state_of(self).settings.with(visit); });
  own.add(threads_spec(), &DecoderSettings::threads);
  GstElementClass* element = GST_ELEMENT_CLASS(klass);
  gst_element_class_set_static_metadata(
      element, "Lossless Bayer decoder", "Codec/Decoder/Video",
      "Gives back the raw sensor frames that bayerjpegenc compressed", kAuthor);
  add_pad_template(element, GST_PAD_SINK, adopt(gst_caps_new_empty_simple("image/jpeg")));
  add_pad_template(element, GST_PAD_SRC, caps_with([](const CapsFormat& label) {
                     return label.raw_format && (is_own(label) || is_stock_plain(label)) &&
                            label.raw_format->layout ==
                                &raw::jpeg::own_layout(label.raw_format->layout->depth);
                   }));
  klass->set_format = set_format;
  klass->decide_allocation = decide_allocation;
  klass->handle_frame = handle_frame;
  klass->transform_meta = transform_meta;
  klass->finish = finish;
  klass->stop = stop;
}

static void gst_bayer_jpeg_dec_init(GstBayerJpegDec* self) { self->state = new DecoderState; }

}  // namespace bayerpacked
