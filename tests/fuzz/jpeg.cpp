// SPDX-License-Identifier: LGPL-2.1-or-later
// A recording's frame with any damage, and a checksum that hides it: an error, or a frame of the
// size that its label says. And the same bytes as samples, which must come back exactly.
#include <filesystem>
#include <fstream>

#include "bayerpacked/jpeg/meta_text.h"
#include "fuzz/gstreamer.h"
#include "fuzz/seeds.h"
#include "raw/format/framing.h"
#include "raw/format/names.h"
#include "raw/jpeg/frame_decoder.h"
#include "raw/jpeg/frame_encoder.h"
#include "support/rig.h"

namespace test {
namespace {

namespace raw = bayerpacked::raw;
namespace jpeg = raw::jpeg;

constexpr size_t kLabelBytes = 42;

void in_turn(const std::function<void(size_t)>& job) { job(0); }

raw::Frame frame_for(size_t kind, size_t width, size_t height) {
  const std::array formats{"rggb16le", "y16le", "grbg", "y", "bggr12le", "gbrg10le", "y14le"};
  return raw::checked_frame(raw::parse_format(formats.at(kind % formats.size())),
                            static_cast<int64_t>(width), static_cast<int64_t>(height));
}

Bytes encoded(const raw::Frame& frame, raw::Bytes samples) {
  jpeg::FrameEncoder encoder(frame, {}, 0, 1);
  const raw::Source source{
      {&samples, 1},
      raw::locate_rows(frame, samples.size(), 0,
                       raw::StatedStride{static_cast<int64_t>(frame.row_bytes()), "the test"})};
  Bytes file(encoder.encode(
      source, "BayerFrameMeta black-level guint 4096\nBayerFrameMeta a gdouble[] 1.5 2\n",
      in_turn));
  encoder.copy_to(file);
  return file;
}

Bytes decoded(const Bytes& file) {
  const jpeg::RecordedFrame recorded(file);
  const raw::Frame& frame = recorded.label().frame;
  CHECK(frame.width * frame.height <= 8 * file.size());
  bayerpacked::add_metas_from(recorded.label().meta, adopt(gst_buffer_new()).get());
  Bytes samples(frame.row_bytes() * frame.height);
  std::array<jpeg::Decoder, 1> decoders;
  recorded.decode({samples.data(), frame.row_bytes()}, decoders, in_turn);
  return samples;
}

void check_round_trip(const Bytes& bytes) {
  const size_t width = 1 + bytes.back() % 20;
  const raw::Frame frame = frame_for(bytes.size() % 4, width, bytes.size() / 2 / width);
  const Bytes samples(bytes.begin(),
                      bytes.begin() + static_cast<ptrdiff_t>(frame.row_bytes() * frame.height));
  CHECK_EQ(decoded(encoded(frame, samples)), samples);
}

// The widest have several restart intervals, and are nearly flat to stay small.
void write_seeds(const std::string& folder) {
  std::filesystem::create_directories(folder);
  for (size_t index = 0; index < 21; index++) {
    const bool is_wide = index % 10 == 3;
    const raw::Frame frame = frame_for(index, is_wide ? 32768 : 1 + 3 * index, is_wide ? 4 : 9);
    Bytes samples = random_bytes(frame.row_bytes() * frame.height, index);
    for (size_t i = 0; i < samples.size(); i++)
      samples[i] &= is_wide ? (i % 999 == 0 ? 3 : 0) : 0xff >> index % 8;
    const Bytes file = encoded(frame, samples);
    std::ofstream(text(folder, "/", index))
        .write(reinterpret_cast<const char*>(file.data()), std::ssize(file));
  }
}

}  // namespace
}  // namespace test

// NOLINTNEXTLINE(readability-non-const-parameter): as libFuzzer declares it
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  return test::write_seeds_if_asked(argc, argv, test::write_seeds);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  test::start_gstreamer();
  test::Bytes file(data, data + size);
  if (size >= test::kLabelBytes)
    bayerpacked::raw::jpeg::seal(file);
  test::error_of([&] { test::decoded(file); });
  // Fitting a code book takes longer than all the rest.
  if (size >= test::kLabelBytes && file.back() % 8 == 0)
    test::check_round_trip(file);
  return 0;
}
