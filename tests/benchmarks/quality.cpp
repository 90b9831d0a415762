// SPDX-License-Identifier: LGPL-2.1-or-later
// The camera test, over a folder of photographs.
#include <filesystem>
#include <iostream>
#include <set>

#include "benchmarks/measure.h"
#include "support/picture_model.h"
#include "support/pipeline.h"

namespace bench {
namespace {

test::Photo photo_in(const std::filesystem::path& file) {
  test::Pipeline pipeline(
      text("filesrc location=", file, " ! pngdec ! videoconvert ! video/x-raw,format=RGB"));
  const test::Bytes padded = test::bytes_of(pipeline.next().get());
  test::Photo photo{
      std::stoul(pipeline.output("width")), std::stoul(pipeline.output("height")), {}};
  for (size_t y = 0; y < photo.height; y++) {
    const uint8_t* row = &padded[y * (padded.size() / photo.height)];
    photo.bytes.insert(photo.bytes.end(), row, row + 3 * photo.width);
  }
  return photo;
}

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
  std::set<std::filesystem::path> files;
  std::error_code fault;
  for (const auto& entry : std::filesystem::directory_iterator(folder, fault)) {
    if (entry.path().extension() == ".png")
      files.insert(entry.path());
  }
  if (files.empty()) {
    std::cerr << "quality takes a folder with .png files, and \"" << folder << "\" is not one\n";
    return false;
  }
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
