// SPDX-License-Identifier: LGPL-2.1-or-later
// Writes each frame as a file.
#pragma once

#include "dng/linearisation.h"
#include "dng/sequence_colour.h"
#include "dng/tags.h"
#include "dng/time_code.h"
#include "filter/converter.h"

namespace bayerpacked::dng {

struct EncoderSettings {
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
  }

  Locked<EncoderSettings> settings;
  ColourController colour{colour_policy()};

  // The streaming thread's.
  Sequence sequence;
  SequenceColour sequence_colour;
  Linearisation linearisation;
  std::optional<raw::Matrix> color_matrix;
  HeldSetting color_matrix_setting;
};

class DngConverter final : public Converter {
 public:
  DngConverter(const ConverterSetup& setup, std::shared_ptr<Encoder> encoder);

  void convert(GstBuffer* input, GstBuffer* output) override;
  [[nodiscard]] std::string description() const override {
    return input().frame().description() + " to DNG";
  }

 private:
  Metadata metadata_for(GstBuffer* buffer, const raw::Source& source,
                        const EncoderSettings& settings);

  std::shared_ptr<Encoder> encoder_;
  raw::StatisticsSampler sampler_;
  std::optional<Fraction> frame_rate_;  // none for stills
};

}  // namespace bayerpacked::dng
