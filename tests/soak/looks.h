// SPDX-License-Identifier: LGPL-2.1-or-later
// The mixes of enhancement, shading and decompanding that the soak switches between. Nothing in
// them is measured, so whatever came before, a picture must be that of an element which never had
// another look, on one thread.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <map>
#include <set>

#include "support/picture_model.h"
#include "support/pipeline.h"

namespace test {

class Looks {
 public:
  static constexpr size_t kCount = size_t{2} * 3 * 3;
  static constexpr const char* kOutput = "video/x-raw,format=RGBx";

  [[nodiscard]] std::string launch() const {
    return "bayerdevelop auto-levels=false white-balance=manual red-gain=1.5 read-noise=2000 "
           "shot-noise=30 sensor-crop=<0,120,640,240,640,480> tuning-file=" +
           tuning_.path();
  }

  // For samples of 16 bits. What a frame may see between two properties is a look too.
  static void set(GstElement* develop, size_t look) {
    constexpr std::array kCurves{"<>", "<0,0,32768,32768,65535,262143>",
                                 "<1024,0,38400,37376,64000,4194303>"};
    g_object_set(develop, "enhance", static_cast<gboolean>(look % 2), "lens-shading",
                 0.5 * static_cast<int>(look / 2 % 3), nullptr);
    gst_util_set_object_arg(G_OBJECT(develop), "decompand", kCurves.at(look / 6));
  }

  void learn(const std::string& format, const std::vector<Image>& images) {
    const Image& first = images.front();
    std::vector<Hashes>& hashes = hashes_[format];
    hashes.resize(images.size());
    for (size_t look = 0; look < kCount; look++) {
      const Rig rig(launch(), bayer_caps(first.order + "16le", first.width, first.height), kOutput);
      set(rig.element(), look);
      for (size_t i = 0; i < images.size(); i++)
        hashes[i].at(look) = hash_of(rig.convert(images[i].laid_out("16le")));
    }
    CHECK_EQ(std::set(hashes.front().begin(), hashes.front().end()).size(), kCount);
  }

  void check(const std::string& format, size_t image, const Bytes& picture) {
    const Hashes& hashes = hashes_.at(format).at(image);
    const size_t look = std::ranges::find(hashes, hash_of(picture)) - hashes.begin();
    CHECK(look < kCount);
    seen_ |= 1U << look;
    pictures_++;
  }

  [[nodiscard]] size_t seen() const { return std::popcount(seen_.load()); }
  [[nodiscard]] size_t pictures() const { return pictures_; }

 private:
  using Hashes = std::array<size_t, kCount>;

  static size_t hash_of(const Bytes& bytes) {
    return std::hash<std::string_view>{}(
        {reinterpret_cast<const char*>(bytes.data()), bytes.size()});
  }

  std::string json_ = shading_tuning();
  TemporaryFile tuning_{{json_.begin(), json_.end()}};
  std::map<std::string, std::vector<Hashes>> hashes_;
  std::atomic<unsigned> seen_ = 0;
  std::atomic<size_t> pictures_ = 0;
};

}  // namespace test
