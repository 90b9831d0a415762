// SPDX-License-Identifier: LGPL-2.1-or-later
// A frame's statistics from every pixel, in the sensor's own codes.
#pragma once

#include <optional>
#include <vector>

#include "raw/control/sampler.h"
#include "raw/control/survey_rows.h"

namespace bayerpacked::raw {

struct ColourSurvey {
  std::vector<uint64_t> counts;  // of each code
  double mean = 0;
  double deviation = 0;
  unsigned min = 0;
  unsigned max = 0;
  uint64_t clipped = 0;
  uint64_t outliers = 0;
  std::optional<double> temporal_noise{};  // if the frame before was seen
  double row_noise = 0;
  double column_noise = 0;
};

struct Survey {
  Frame frame;  // of the region
  unsigned depth = 0;
  // Red, the green beside red, the green beside blue, and blue; or only one, for mono.
  std::vector<ColourSurvey> colours{};
  std::vector<double> row_means{};
  std::vector<double> column_means{};
  // Masks of the bits that are 0, or 1, in every sample.
  unsigned stuck_low = 0;
  unsigned stuck_high = 0;
  double focus = 0;
};

class Surveyor {
 public:
  // Throws Error if the cropped frame lacks a colour. Samples count at `depth`, until one has a bit
  // set below that.
  Surveyor(const Frame& frame, const Crop& crop, unsigned junk_bits, unsigned depth);

  // `white` is on the 16-bit scale. The result lasts until the next call.
  const Survey& survey(const Source& source, std::optional<unsigned> white);
  // For a frame that is only needed as the one before the next.
  void remember(const Source& source);
  void forget_last_frame() { has_last_ = false; }

 private:
  struct Sums;

  [[nodiscard]] size_t colour_of(size_t site) const;
  [[nodiscard]] uint16_t* row(size_t y);
  unsigned read_row(const Source& source, size_t y);
  void count_codes(size_t y, Bytes next_input);
  bool take_sums(const Source& source, Sums& sums);
  void sum_cells(size_t y, Sums& sums);
  void count_outliers(size_t y, Sums& sums);
  void find_levels(std::optional<unsigned> white);
  void find_noise(const Sums& sums);

  StatisticsSampler sampler_;
  SurveyKernels kernels_ = survey_kernels();
  Survey survey_;
  std::vector<uint16_t> rows_;
  std::vector<uint32_t> counts_;
  std::vector<uint16_t> last_;
  bool has_last_ = false;
};

}  // namespace bayerpacked::raw
