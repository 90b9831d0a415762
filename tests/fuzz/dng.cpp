// SPDX-License-Identifier: LGPL-2.1-or-later
// Any bytes as a DNG: the reader refuses them, or fills the frame alike in any number of bands.
#include <filesystem>
#include <fstream>

#include "dng/read/description.h"
#include "dng/read/samples.h"
#include "fuzz/seeds.h"
#include "support/dng_writer.h"
#include "support/test.h"

namespace test {
namespace {

namespace dng = bayerpacked::dng;

void write_seeds(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  std::mt19937 random(1);
  const TiffValues matrix{kSignedRational, {0.6, -0.1, -0.1, -0.4, 1.2, 0.2, 0, 0.1, 0.6}};
  for (unsigned index = 0; index < 90; index++) {
    const unsigned depth = 8 + index % 9;
    DngPlan plan = random_plan(random, depth);
    plan.image_tags = {{50713, {kShort, {2, 2}}},
                       {50714, {kRational, {1, 2, 3, 4.5}}},
                       {50715, {kSignedRational, {-1, 1}}},
                       {50829, {kLong, {1, 2, 17, 20}}}};
    plan.shot_tags = {{274, {kShort, {6}}},      {33434, {kRational, {0.02}}},
                      {34855, {kShort, {200}}},  {50721, matrix},
                      {50722, matrix},           {50723, matrix},
                      {50778, {kShort, {17}}},   {50729, {kRational, {0.35, 0.36}}},
                      {51044, {kRational, {25}}}};
    if (index % 2 == 0) {
      plan.image_tags[50712] = {kShort, {0, 1, 1, 5, 90, 4000}};
      plan.shot_tags[50728] = {kRational, {0.5, 1, 0.7}};
    }
    const Bytes file = dng_of(random_image(index % 4 == 0 ? "y" : "grbg", depth, 20, 18), plan);
    std::ofstream(folder / text(index, ".dng"), std::ios::binary)
        .write(reinterpret_cast<const char*>(file.data()), std::ssize(file));
  }
}

void read(std::span<const uint8_t> file) {
  const dng::Image image(file);
  CHECK(image.frame.width * image.frame.height <= 8 * file.size());
  const size_t stride = image.frame.stock_stride();
  // They start unlike, so a byte that is never written shows.
  Bytes whole(stride * image.frame.height, 0x55);
  Bytes banded(whole.size(), 0xaa);
  dng::SampleReader reader;
  const unsigned used = reader.read(image, {whole.data(), stride});
  for (size_t band = 0; band < 3; band++)
    reader.read(image, {banded.data(), stride}, band, 3);
  CHECK_EQ(banded, whole);
  const unsigned depth = image.frame_for(used).format.layout->depth;
  CHECK_EQ(used >> depth, 0);
  const dng::Description description(image, depth);
  CHECK(description.frame.black_level.value_or(0) < description.frame.white_level.value_or(1));
}

}  // namespace
}  // namespace test

// NOLINTNEXTLINE(readability-non-const-parameter): as libFuzzer declares it
extern "C" int LLVMFuzzerInitialize(int* argc, char*** argv) {
  return test::write_seeds_if_asked(argc, argv, test::write_seeds);
}

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  test::error_of([&] { test::read({data, size}); });
  return 0;
}
