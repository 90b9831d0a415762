// SPDX-License-Identifier: LGPL-2.1-or-later
// Each stage against its scalar twin, and what the pipeline owes a stage at each seam.
#include <cmath>
#include <random>
#include <set>

#include "raw/control/settings.h"
#include "raw/format/names.h"
#include "support/stage_harness.h"
#include "support/test.h"
#include "unit/targets.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;
using raw::Domain;
using raw::Pixels;

raw::Frame frame_of(const Image& image) {
  return raw::checked_frame(raw::parse_format(image.order + "16le"),
                            static_cast<int64_t>(image.width), static_cast<int64_t>(image.height));
}

raw::StreamConfig random_config(const Image& image, std::mt19937& random) {
  return {.input = frame_of(image),
          .method = static_cast<raw::Demosaicing>(random() % 2),
          .binning = std::array{1U, 1U, 2U, 4U}.at(random() % 4)};
}

Image random_image(std::mt19937& random, size_t turn) {
  const size_t width = turn % 20 == 0 ? 2040 + turn : 2 + random() % 150;
  return RandomFrame(orders_of("").at(random() % 5) + "16le", width, 2 + random() % 30, 0, turn)
      .image;
}

TEST(every_stage_equals_its_scalar_twin_on_every_target) {
  constexpr raw::Matrix kTooStrongForLanes{-1, 1.5, 0.5, 4, -2, -1, 0, -6, 7};
  constexpr raw::Matrix kHalved{2.4, -1.1, -0.3, -0.2, 1.7, -0.5, 0.1, -1.2, 2.1};
  constexpr raw::Matrix kTintsGrey{1.5, -0.3, -0.1, -0.2, 1.4, -0.3, 0.1, -0.5, 1.6};
  constexpr raw::Matrix kHalvedAndTints{2.4, -1, -0.3, -0.2, 1.6, -0.5, 0.1, -1, 2.1};
  constexpr std::array kMatrices{kTooStrongForLanes, raw::kTypicalMatrix, kHalved,
                                 kTintsGrey,         kHalvedAndTints,     raw::kIdentity};
  std::mt19937 random(1);
  std::set<std::string> seen;
  for (size_t turn = 0; turn < 400 / kHeightDivisor; turn++) {
    const Image image = random_image(random, turn);
    raw::StreamConfig config = random_config(image, random);
    config.format.pixels = static_cast<Pixels>(turn % 7);
    const bool is_rgb32 = config.format.pixels == Pixels::rgb32;
    config.format.blue_first =
        (is_rgb32 || config.format.pixels == Pixels::rgb24) && random() % 2 == 0;
    config.format.alpha_first = is_rgb32 && random() % 2 == 0;
    const raw::FrameParams params{
        .black_levels = {4000, 300, 0, static_cast<double>(random() % 5000)},
        .gain = 0.5 + random() % 8 / 4.0,
        .balance = {1.9, 1.4},
        .matrix = kMatrices.at(turn % kMatrices.size())};
    const Bytes frame = image.laid_out("16le");
    const std::vector<StageRun> scalar = run_stages(config, params, frame, raw::Path::scalar);
    context() = text("turn ", turn);
    for_every_target([&](raw::Path path) {
      CHECK_EQ(first_difference(run_stages(config, params, frame, path), scalar), "");
    });
    for (const StageRun& run : scalar)
      seen.insert(run.name);
  }
  for (const char* name : {"levels", "levels to roots", "bilinear", "median clamp", "binning",
                           "float colour", "colour and output", "output", "wide output"})
    CHECK(seen.contains(name));
}

// Noise about a level that wanders, with a defect here and there: filters leave random bytes alone.
Image noisy_image(std::mt19937& random, size_t turn) {
  Image image = random_image(random, turn);
  const int noise = 4 << random() % 14;
  for (size_t i = 0; i < image.samples.size(); i++) {
    const auto level = static_cast<int>(((i % image.width / 9 + turn) % 8) * 9400);
    const int value = level + (image.samples[i] - 32768) * noise / 32768;
    if (random() % 50 != 0)
      image.samples[i] = std::clamp(value, 0, 65535);
  }
  return image;
}

raw::FrameParams random_enhancement(std::mt19937& random) {
  const auto strength = [&] { return std::array{0.0, 0.01, 0.5, 1.0, 1.0, 4.0}.at(random() % 6); };
  raw::FrameParams params{.black_levels = {4000, 300, 0, 4096},
                          .gain = 0.5 + random() % 8 / 4.0,
                          .balance = {1.9, 1.4},
                          .matrix = raw::kTypicalMatrix};
  params.enhancement = {
      .corrects_defects = random() % 2 == 0, .denoise = strength(), .sharpness = strength()};
  params.noise = {std::pow(4, random() % 16) - 1, std::pow(2, random() % 14) - 1};
  return params;
}

TEST(the_filters_equal_their_scalar_twins_on_every_target) {
  std::mt19937 random(3);
  std::set<std::string> seen;
  for (size_t turn = 0; turn < 400 / kHeightDivisor; turn++) {
    const Image image = noisy_image(random, turn);
    const raw::StreamConfig config = random_config(image, random);
    const raw::FrameParams params = random_enhancement(random);
    const Bytes frame = image.laid_out("16le");
    const std::vector<StageRun> scalar = run_stages(config, params, frame, raw::Path::scalar);
    context() = text("turn ", turn);
    for_every_target([&](raw::Path path) {
      CHECK_EQ(first_difference(run_stages(config, params, frame, path), scalar), "");
    });
    for (const StageRun& run : scalar)
      seen.insert(run.name);
  }
  for (const char* name : {"defects", "greens", "roots", "opponent", "cells", "noise map",
                           "chroma denoising 4", "luma denoising 2", "sharpening", "grey from luma",
                           "RGB from own chroma", "RGB from denoised chroma"})
    CHECK(seen.contains(name));
}

// Moves the picture, so that what it read of its border can be seen.
class Shift final : public raw::Stage {
 public:
  Shift(raw::RowFormat format, ptrdiff_t rows, ptrdiff_t pairs)
      : format_(format), rows_(rows), pairs_(pairs) {}

  void prepare(const raw::FrameParams& /*params*/) override {}

  void process(const raw::Job& job) const override {
    for (size_t plane = 0; plane < format_.planes(); plane++)
      job.pass_on(plane, job.in[0].at(rows_, plane) + pairs_ * format_.lanes_per_pair());
  }

 private:
  raw::RowFormat format_;
  ptrdiff_t rows_;
  ptrdiff_t pairs_;
};

// The stage list, with a Shift as soon as rows are in `seam`.
std::vector<raw::StageFactory> with_shift(Domain seam, ptrdiff_t rows, ptrdiff_t pairs) {
  std::vector<raw::StageFactory> list;
  const auto add_shift = [=, added = std::make_shared<bool>()](raw::Builder& builder) {
    const raw::RowFormat format = builder.last_shape().output;
    if (format.domain == seam && !std::exchange(*added, true)) {
      builder.add({"shift", {{builder.last(), {std::abs(rows), 2 * std::abs(pairs)}}}, format},
                  std::make_unique<Shift>(format, rows, pairs));
    }
  };
  for (const raw::StageFactory& factory : raw::stage_list())
    list.insert(list.end(), {add_shift, factory});
  return list;
}

// As an image with three or four bytes side by side for each pixel.
Image rendered(const Image& image, const raw::StreamConfig& config, size_t bands,
               const std::vector<raw::StageFactory>& stages = raw::stage_list(),
               const raw::FrameParams& params = {.black_levels = raw::same_for_all(4096),
                                                 .balance = {1.9, 1.4},
                                                 .matrix = raw::kTypicalMatrix}) {
  raw::Renderer renderer(config, bands, raw::Path::fastest, stages);
  const size_t step = config.format.is_wide() ? 2 : 1;
  const size_t stride = 4 * step * renderer.width();
  Bytes picture(stride * renderer.height());
  const Bytes frame = image.laid_out("16le");
  const raw::Bytes piece = frame;
  renderer.prepare(params);
  for (size_t band = 0; band < renderer.bands(); band++)
    renderer.render({{&piece, 1}, raw::locate_rows(config.input, frame.size())},
                    {{{picture.data(), stride}}}, band);
  Image result{"y", 8, renderer.width(), renderer.height(), {}};
  for (size_t i = step - 1; i < picture.size(); i += step)
    result.samples.push_back(picture[i]);
  return result;
}

TEST(the_filters_give_the_same_picture_in_any_bands) {
  std::mt19937 random(4);
  for (size_t turn = 0; turn < 400 / kHeightDivisor; turn++) {
    Image image = noisy_image(random, turn);
    if (turn % 2 == 1)
      std::swap(image.width, image.height);
    const raw::StreamConfig config = random_config(image, random);
    const raw::FrameParams params = random_enhancement(random);
    context() = text("turn ", turn, ", ", image.width, "x", image.height);
    CHECK_EQ(rendered(image, config, 2 + random() % 5, raw::stage_list(), params).samples,
             rendered(image, config, 1, raw::stage_list(), params).samples);
  }
}

Image shifted(const Image& image, int down, int right) {
  const auto reflected = [](int at, int size) {
    while (size > 1 && (at < 0 || at >= size))
      at = at < 0 ? -at : 2 * (size - 1) - at;
    return size > 1 ? at : 0;
  };
  const auto width = static_cast<int>(image.width);
  const auto height = static_cast<int>(image.height);
  const size_t channels = image.samples.size() / (image.width * image.height);
  Image result = image;
  for (int i = 0; i < width * height; i++) {
    const int from =
        reflected(i / width + down, height) * width + reflected(i % width + right, width);
    std::copy_n(&image.samples.at(from * channels), channels, &result.samples.at(i * channels));
  }
  return result;
}

TEST(a_stage_at_any_seam_gets_its_border_mirrored_in_any_band) {
  std::mt19937 random(2);
  for (size_t turn = 0; turn < 900 / kHeightDivisor; turn++) {
    const Image image = random_image(random, turn);
    raw::StreamConfig config = random_config(image, random);
    config.format.pixels = random() % 3 == 0 ? Pixels::rgba64 : Pixels::rgb32;
    config.format.blue_first = !config.format.is_wide() && random() % 2 == 0;
    const Domain seam = std::array{Domain::samples, Domain::linear, Domain::encoded}.at(turn % 3);
    const int rows = turn % 4 == 0 ? 0 : 2 * static_cast<int>(random() % 9) - 8;
    const int pairs = turn % 5 == 0 ? 0 : static_cast<int>(random() % 33) - 16;
    context() =
        text("turn ", turn, ", ", image.width, "x", image.height, " by ", rows, ", ", pairs);
    const Image found = rendered(image, config, 1 + random() % 4, with_shift(seam, rows, pairs));
    const Image expected = seam == Domain::samples
                               ? rendered(shifted(image, rows, 2 * pairs), config, 1)
                               : shifted(rendered(image, config, 1), rows, 2 * pairs);
    // Apart from its writer, the colour transform is rounded once more.
    for (size_t i = 0; i < expected.samples.size(); i++)
      CHECK(std::abs(found.samples.at(i) - expected.samples[i]) <=
            (seam == Domain::encoded ? 1 : 0));
  }
}

}  // namespace
}  // namespace test
