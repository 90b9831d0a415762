// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/dng_converter.h"

#include <gst/base/gstbasetransform.h>

#include <algorithm>
#include <cmath>

#include "camera/frame_meta.h"
#include "dng/dng_file.h"
#include "glue/pool.h"
#include "glue/upstream_queries.h"
#include "raw/packing/factory.h"

namespace bayerpacked::dng {
namespace {

std::optional<Fraction> frame_rate_in(const GstCaps* caps) {
  Fraction rate;
  const bool stated = gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate",
                                                 &rate.numerator, &rate.denominator);
  return stated && rate.numerator > 0 ? std::optional(rate) : std::nullopt;
}

// Caps are agreed for all the branches of a tee at once, so the narrowest decides.
void warn_of_lost_bits(GstElement* element, unsigned depth, std::optional<unsigned> given) {
  if (given > depth) {
    warn(element, "These DNGs get ", depth, " bits of the ", *given,
         " that the camera gave. To keep them all, narrow after the tee: put bayerlevels or a "
         "second bayerpackedunpack in the branch of bayer2rgb, and no 8-bit caps before this "
         "element");
  }
}

raw::RowLoop stored_rows_of(const Input& input) {
  const raw::Frame stored = stored_frame(input.frame(), input.crop());
  return {input.frame(), input.crop(), stored,
          raw::make_unpack_kernel(input.frame(), *stored.format.layout, input.junk_bits())};
}

std::optional<std::array<uint32_t, 4>> sides_of(const std::optional<raw::SensorCrop>& area,
                                                const raw::Frame& stored) {
  const auto whole = [](double side) { return static_cast<uint32_t>(side); };
  if (!area || whole(area->sensor_width) != stored.width ||
      whole(area->sensor_height) != stored.height)
    return std::nullopt;
  return {{whole(area->top), whole(area->left), whole(area->top + area->height),
           whole(area->left + area->width)}};
}

// The pool's buffers hold an uncompressed file, which coded noise may outgrow.
void make_room(GstBuffer* buffer, size_t bytes) {
  if (gst_buffer_get_size(buffer) >= bytes)
    return;
  check_can_allocate(bytes);
  gst_buffer_replace_all_memory(buffer, gst_allocator_alloc(nullptr, bytes, nullptr));
}

}  // namespace

DngConverter::DngConverter(const ConverterSetup& setup, std::shared_ptr<Encoder> encoder)
    : Converter(setup),
      encoder_(std::move(encoder)),
      sampler_(input().frame(), input().crop(), input().junk_bits()),
      reader_(stored_rows_of(input())),
      threads_(setup.threads),
      camera_depth_(upstream_depth(GST_BASE_TRANSFORM_SINK_PAD(status().element))),
      frame_rate_(frame_rate_in(setup.output)) {
  warn_of_lost_bits(status().element, input().frame().format.layout->depth, camera_depth_);
}

void DngConverter::pan(const raw::Crop& crop) {
  Converter::pan(crop);
  sampler_.pan(crop);
  reader_.pan(crop);
  if (coder_)
    coder_->pan(crop);
}

// Only 16-bit words are commonly fewer bits with zeros below.
unsigned DngConverter::least_depth(const raw::FrameParams& params) const {
  const raw::Layout& layout = *input().frame().format.layout;
  if (!layout.is_words() || layout.depth < 16)
    return layout.depth;
  // An unpacker knows the depth even if the first frame is black. Where upstream says 16, it may
  // only be repeating a file's label.
  const unsigned known = camera_depth_ < 16U ? camera_depth_.value_or(0) : 0;
  unsigned depth = std::max({8U, known, encoder_->depth_in_use});
  // The file's white level is a whole code, which must stay above black.
  const double black = std::ranges::max(params.black_levels);
  const auto has_range = [&](double step) {
    return std::floor(params.white_level / step) * step > black;
  };
  while (depth < 16 && !has_range(65536 >> depth))
    depth += 2;
  return depth;
}

const Tiles& DngConverter::compress(const raw::Source& source, const raw::FrameParams& params) {
  if (!coder_)
    coder_.emplace(input().frame(), input().crop(), input().junk_bits(), threads_);
  const Tiles& tiles = coder_->encode(source, least_depth(params));
  encoder_->depth_in_use = tiles.depth;
  return tiles;
}

Metadata DngConverter::metadata_for(GstBuffer* buffer, const raw::FrameParams& params,
                                    unsigned depth, const EncoderSettings& settings) {
  Encoder& encoder = *encoder_;
  encoder.color_matrix_setting.accepts(status(), [&] {
    encoder.color_matrix = checked_color_matrix(settings.color_matrix, encoder.colour.settings());
  });
  Metadata metadata{.shot = encoder.sequence.tags.shot(GST_TAG_SETTER(status().element),
                                                       encoder.colour.metadata()),
                    .frame_rate = frame_rate_};
  metadata.active_area =
      sides_of(active_area_after(buffer, input().frame(), input().crop()), reader_.output());
  metadata.level_scale = 1.0 / (65536 >> depth);
  encoder.linearisation.describe(status().element, encoder.colour.settings(),
                                 input().frame().format.layout->depth - depth, metadata);
  encoder.sequence_colour.describe(encoder.colour, params, encoder.color_matrix, metadata);
  const std::string news =
      encoder.sequence_colour.take_news(encoder.colour, metadata, input().frame().format.is_mono());
  if (!news.empty())
    post(status().element, GST_MESSAGE_INFO, raw::Error(news));
  if (frame_rate_) {
    metadata.time_code = encoder.sequence.time_coder.next(
        buffer, GST_BASE_TRANSFORM(status().element)->segment, *frame_rate_);
  }
  return metadata;
}

void DngConverter::convert(GstBuffer* input, GstBuffer* output) {
  const EncoderSettings settings = encoder_->settings.copy();
  const MappedSource mapped(input, rows());
  const raw::Source& source = mapped.source();
  const raw::FrameParams params =
      encoder_->colour.process(status(), this->input(), input, sampler_, source);
  if (this->input().is_still(input)) {
    encoder_->sequence_colour = {};
    encoder_->depth_in_use = 0;
  }
  const raw::Frame& stored = reader_.output();
  size_t bytes = 0;
  if (settings.compression == Compression::lossless) {
    const Tiles& tiles = compress(source, params);
    make_room(output, largest_file(tiles));
    bytes = write(stored, tiles, metadata_for(input, params, tiles.depth, settings),
                  BufferMap(output, GST_MAP_WRITE).bytes());
  } else {
    bytes =
        write(reader_, source, metadata_for(input, params, stored.format.layout->depth, settings),
              BufferMap(output, GST_MAP_WRITE).bytes());
  }
  gst_buffer_set_size(output, static_cast<gssize>(bytes));
  encoder_->sequence.snapshot_taken = settings.snapshot;
}

}  // namespace bayerpacked::dng
