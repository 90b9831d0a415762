// SPDX-License-Identifier: LGPL-2.1-or-later
// The guest's boards, as the tests reach them without the code under test: through media-ctl and
// v4l2-ctl, as a user would.
#pragma once

#include <array>

#include "guest/camera.h"

namespace test {

constexpr const char* kVimcRawA = "/dev/video3";
constexpr const char* kVimcRawB = "/dev/video4";
constexpr const char* kVimcColour = "/dev/video5";

// As in driver/packedcam.h.
enum Family : int {
  kCfe = 6,
  kRkcif,
  kUnicam,
  kCamss,
  kImx7,
  kCru,
  kIpu6,
  kCfeMainline,
  kUnicamMc,
  kUnicamMainline,
  kIsi,
  kIsiSecond
};
inline constexpr std::array kFamilies{kCfe, kRkcif,    kUnicam,      kCamss,    kImx7,
                                      kCru, kIpu6,     kCfeMainline, kUnicamMc, kUnicamMainline,
                                      kIsi, kIsiSecond};

// What a command prints. It must succeed.
std::string shell(const std::string& command);

// Of a frame of little-endian words.
double mean_of(GstBuffer* words);

// How a frame was taken.
struct Shot {
  size_t width = 164;
  size_t height = 120;
  unsigned depth = 10;
  unsigned lines = 4;
  bool mirrored = false;
};

// A board as it is when the driver has just been loaded.
class Board {
 public:
  explicit Board(Family family);

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] std::string source(const std::string& properties = "") const;
  [[nodiscard]] std::string embedded_path() const;

  void media_ctl(const std::string& arguments) const;
  // Sets the sensor and the receiver, and links them to the node where they need it.
  void set_up(const std::string& code, const std::string& size) const;
  // Turns on the five links that libcamera leaves on a Pi 5. Mainline has no embedded data, so
  // four.
  void leave_as_libcamera() const;
  // For each source pad of the receiver or the crossbar, the sink pad that feeds it, or '-'.
  void set_routes(const std::string& routes) const;
  void set_node(const std::string& fourcc, int width, int height) const;
  void set_fault(Fault fault) const;
  void set_control(uint32_t id, int value) const;
  void set_light(int light) const;
  [[nodiscard]] int control(uint32_t id) const;
  [[nodiscard]] int focus() const;

  // Links, pads, the node's format and the sensor's controls.
  [[nodiscard]] std::string state() const;
  // How many formats and links have been set.
  [[nodiscard]] int changes() const;

 private:
  [[nodiscard]] std::string in_sysfs(const std::string& name) const;
  [[nodiscard]] std::string media_path() const;
  [[nodiscard]] std::string subdevice(size_t index) const;

  Family family_;
  std::string path_;
};

// What a board's sensor sees in the usual light, with no gain.
Image scene(const std::string& order, uint64_t sequence, const Shot& shot = {});
// Checks that the next frames from an unpacker are that.
void check_scene(Pipeline& unpacked, const std::string& order, const Shot& shot = {});
// A field of the caps on the source's pad.
std::string picked(const Pipeline& pipeline, const char* field);

// While it lives, the media devices cannot be found.
class NoMediaDevices {
 public:
  NoMediaDevices() { shell("cd /dev && for file in media*; do mv $file hidden-$file; done"); }
  NoMediaDevices(const NoMediaDevices&) = delete;
  NoMediaDevices& operator=(const NoMediaDevices&) = delete;
  ~NoMediaDevices() { shell("cd /dev && for file in hidden-*; do mv $file ${file#hidden-}; done"); }
};

}  // namespace test
