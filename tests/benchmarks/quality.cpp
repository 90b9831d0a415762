// SPDX-License-Identifier: LGPL-2.1-or-later
// The camera test, over a folder of photographs.
#include "benchmarks/measure.h"
#include "benchmarks/photos.h"

namespace bench {
namespace {

double score(const test::Photo& photo, const test::Image& mosaic, const std::string& method) {
  const test::Rig rig(text("bayerdevelop auto-levels=false white-balance=manual method=", method,
                           " ccm=", test::listed(test::kImx477)),
                      test::bayer_caps("rggb12le", photo.width, photo.height),
                      "video/x-raw,format=RGB");
  const test::Bytes picture = rig.convert(mosaic.laid_out("12le"));
  return test::psnr(photo, picture, picture.size() / photo.height);
}

}  // namespace

bool print_quality(const std::string& folder) {
  const std::set<std::filesystem::path> files = photos_in(folder);
  if (files.empty())
    return false;
  print_heading("The camera test: PSNR in decibels.", {"picture", "bilinear", "directional"});
  std::array<double, 2> means{};
  for (const std::filesystem::path& file : files) {
    const test::Photo photo = photo_in(file);
    const test::Image mosaic = test::through_camera(photo);
    const std::array scores{score(photo, mosaic, "bilinear"), score(photo, mosaic, "directional")};
    print_row({file.filename(), fixed(scores[0]), fixed(scores[1])});
    for (size_t i = 0; i < 2; i++)
      means.at(i) += scores.at(i) / static_cast<double>(files.size());
  }
  print_row({"mean", fixed(means[0]), fixed(means[1])});
  return true;
}

}  // namespace bench
