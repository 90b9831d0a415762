// SPDX-License-Identifier: LGPL-2.1-or-later
// The camera test, over a folder of photographs.
#include "benchmarks/measure.h"
#include "benchmarks/photos.h"

namespace bench {
namespace {

enum Frame : uint8_t { kPlain, kClean, kNoisy, kSpotted };

struct Trial {
  const char* name;
  Frame frame;
  const char* properties;
};

constexpr auto kTrials = std::to_array<Trial>({
    {"bilinear", kPlain, "method=bilinear"},
    {"directional", kPlain, ""},
    {"clean", kClean, ""},
    {"clean, denoised", kClean, "denoise=1"},
    {"noisy", kNoisy, ""},
    {"noisy, denoised", kNoisy, "denoise=1"},
    {"clean, mended", kClean, "defect-correction=true"},
    {"spotted", kSpotted, ""},
    {"spotted, mended", kSpotted, "defect-correction=true"},
});

double score(const test::Photo& photo, const test::Image& mosaic, const Trial& trial) {
  const test::Rig rig(
      text("bayerdevelop auto-levels=false white-balance=manual ", trial.properties,
           " black-level=", trial.frame == kPlain ? 0 : 4096, " ccm=", test::listed(test::kImx477)),
      test::bayer_caps("rggb12le", photo.width, photo.height), "video/x-raw,format=RGB");
  const test::Bytes picture = rig.convert(mosaic.laid_out("12le"));
  return test::psnr(photo, picture, picture.size() / photo.height);
}

}  // namespace

bool print_quality(const std::string& folder) {
  const std::set<std::filesystem::path> files = photos_in(folder);
  if (files.empty())
    return false;
  std::vector<std::string> cells{"picture"};
  for (const Trial& trial : kTrials)
    cells.emplace_back(trial.name);
  print_heading("The camera test: PSNR in decibels.", cells);
  std::array<double, kTrials.size()> means{};
  unsigned seed = 0;
  for (const std::filesystem::path& file : files) {
    const test::Photo photo = photo_in(file);
    const test::Image plain = test::through_camera(photo);
    const test::Image clean = test::with_pedestal(plain);
    seed++;
    const std::array frames{plain, clean, test::with_pedestal(plain, 4, 64, seed),
                            test::spotted(clean, seed)};
    cells = {file.filename()};
    for (size_t i = 0; i < kTrials.size(); i++) {
      const double decibels = score(photo, frames.at(kTrials.at(i).frame), kTrials.at(i));
      cells.push_back(fixed(decibels));
      means.at(i) += decibels / static_cast<double>(files.size());
    }
    print_row(cells);
  }
  cells = {"mean"};
  for (const double mean : means)
    cells.push_back(fixed(mean));
  print_row(cells);
  return true;
}

}  // namespace bench
