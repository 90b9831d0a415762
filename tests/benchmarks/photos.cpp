// SPDX-License-Identifier: LGPL-2.1-or-later
#include "benchmarks/photos.h"

#include <iostream>

#include "support/pipeline.h"

namespace bench {

std::set<std::filesystem::path> photos_in(const std::string& folder) {
  std::set<std::filesystem::path> files;
  std::error_code fault;
  for (const auto& entry : std::filesystem::directory_iterator(folder, fault)) {
    if (entry.path().extension() == ".png")
      files.insert(entry.path());
  }
  if (files.empty())
    std::cerr << "This takes a folder with .png files, and \"" << folder << "\" is not one\n";
  return files;
}

test::Photo photo_in(const std::filesystem::path& file) {
  test::Pipeline pipeline(
      test::text("filesrc location=", file, " ! pngdec ! videoconvert ! video/x-raw,format=RGB"));
  const test::Bytes padded = test::bytes_of(pipeline.next().get());
  test::Photo photo{
      std::stoul(pipeline.output("width")), std::stoul(pipeline.output("height")), {}};
  for (size_t y = 0; y < photo.height; y++) {
    const uint8_t* row = &padded[y * (padded.size() / photo.height)];
    photo.bytes.insert(photo.bytes.end(), row, row + 3 * photo.width);
  }
  return photo;
}

}  // namespace bench
