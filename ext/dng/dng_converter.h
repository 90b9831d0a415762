// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes each frame as a file.
#pragma once

#include "dng/linearisation.h"
#include "dng/sequence_colour.h"
#include "dng/tags.h"
#include "dng/tile_coder.h"
#include "dng/time_code.h"
#include "filter/converter.h"

namespace bayerpacked::dng {

enum class Compression : uint8_t { none, lossless };

struct EncoderSettings {
  Compression compression = Compression::none;
  std::vector<double> color_matrix{};
  raw::Balance gains{0, 0};  // 0 is measured
  bool snapshot = false;
};

// What is forgotten at a new stream.
struct Sequence {
  ShotTags tags;
  TimeCoder time_coder;
  bool snapshot_taken = false;
};

// What lasts from one pair of caps to the next.
struct Encoder {
  void forget_colour() {
    colour.reset();
    sequence_colour = {};
    linearisation = {};
    depth_in_use = 0;
  }

  Locked<EncoderSettings> settings;
  ColourController colour{colour_policy()};

  // The streaming thread's.
  Sequence sequence;
  SequenceColour sequence_colour;
  Linearisation linearisation;
  // Of the sequence's compressed files. It never falls, so that their levels stay the same.
  unsigned depth_in_use = 0;
  std::optional<raw::Matrix> color_matrix;
  HeldSetting color_matrix_setting;
};

class DngConverter final : public Converter {
 public:
  DngConverter(const ConverterSetup& setup, std::shared_ptr<Encoder> encoder);

  void convert(GstBuffer* input, GstBuffer* output) override;
  void pan(const raw::Crop& crop) override;
  [[nodiscard]] std::string description() const override {
    return input().frame().description() + " to DNG";
  }

 private:
  [[nodiscard]] unsigned least_depth(const raw::FrameParams& params) const;
  const Tiles& compress(const raw::Source& source, const raw::FrameParams& params);
  // For samples that are stored with `depth` bits.
  Metadata metadata_for(GstBuffer* buffer, const raw::FrameParams& params, unsigned depth,
                        const EncoderSettings& settings);

  std::shared_ptr<Encoder> encoder_;
  raw::StatisticsSampler sampler_;
  raw::RowLoop reader_;
  size_t threads_;
  std::optional<TileCoder> coder_;  // from the first compressed frame on
  std::optional<unsigned> camera_depth_;
  std::optional<Fraction> frame_rate_;  // none for stills
};

}  // namespace bayerpacked::dng
