// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/dng_converter.h"

#include <gst/base/gstbasetransform.h>

#include "dng/dng_file.h"
#include "glue/upstream_queries.h"

namespace bayerpacked::dng {
namespace {

std::optional<Fraction> frame_rate_in(const GstCaps* caps) {
  Fraction rate;
  const bool stated = gst_structure_get_fraction(gst_caps_get_structure(caps, 0), "framerate",
                                                 &rate.numerator, &rate.denominator);
  return stated && rate.numerator > 0 ? std::optional(rate) : std::nullopt;
}

// Caps are agreed for all the branches of a tee at once, so the narrowest decides.
void warn_of_lost_bits(GstElement* element, unsigned depth) {
  const std::optional<unsigned> given = upstream_depth(GST_BASE_TRANSFORM_SINK_PAD(element));
  if (given > depth) {
    warn(element, "These DNGs get ", depth, " bits of the ", *given,
         " that the camera gave. To keep them all, narrow after the tee: put bayerlevels or a "
         "second bayerpackedunpack in the branch of bayer2rgb, and no 8-bit caps before this "
         "element");
  }
}

}  // namespace

DngConverter::DngConverter(const ConverterSetup& setup, std::shared_ptr<Encoder> encoder)
    : Converter(setup),
      encoder_(std::move(encoder)),
      sampler_(input().frame()),
      frame_rate_(frame_rate_in(setup.output)) {
  warn_of_lost_bits(status().element, input().frame().format.layout->depth);
}

Metadata DngConverter::metadata_for(GstBuffer* buffer, const raw::Source& source,
                                    const EncoderSettings& settings) {
  Encoder& encoder = *encoder_;
  const raw::FrameParams params =
      encoder.colour.process(status(), input(), buffer, sampler_, source);
  encoder.color_matrix_setting.accepts(status(), [&] {
    encoder.color_matrix = checked_color_matrix(settings.color_matrix, encoder.colour.settings());
  });
  Metadata metadata{.shot = encoder.sequence.tags.shot(GST_TAG_SETTER(status().element),
                                                       encoder.colour.metadata()),
                    .frame_rate = frame_rate_};
  metadata.level_scale = 1.0 / (65536 >> input().frame().format.layout->depth);
  encoder.linearisation.describe(status().element, encoder.colour.settings(), metadata);
  if (input().is_still(buffer))
    encoder.sequence_colour = {};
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
  const size_t bytes =
      write(this->input().frame(), mapped.source(), metadata_for(input, mapped.source(), settings),
            BufferMap(output, GST_MAP_WRITE).bytes());
  gst_buffer_set_size(output, static_cast<gssize>(bytes));
  encoder_->sequence.snapshot_taken = settings.snapshot;
}

}  // namespace bayerpacked::dng
