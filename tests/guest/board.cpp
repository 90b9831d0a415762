// SPDX-License-Identifier: LGPL-2.1-or-later
#include "guest/board.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>

namespace test {
namespace {

constexpr uint32_t kFaultControl = V4L2_CID_USER_BASE + 0xf000;
constexpr uint32_t kLightControl = V4L2_CID_USER_BASE + 0xf001;
constexpr size_t kSensor = 0;
constexpr size_t kLens = 1;

// The device files that a folder of sysfs has, by number.
std::vector<std::string> files_in(const std::string& folder, const std::string& prefix) {
  std::map<int, std::string> by_number;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (const std::string name = entry.path().filename(); name.starts_with(prefix))
      by_number[std::stoi(name.substr(prefix.size()))] = "/dev/" + name;
  }
  std::vector<std::string> files;
  files.reserve(by_number.size());
  for (const auto& [number, file] : by_number)
    files.push_back(file);
  return files;
}

int value_on(const std::string& path, uint32_t id) {
  v4l2_control control{id, 0};
  control_device(path, VIDIOC_G_CTRL, &control);
  return control.value;
}

}  // namespace

std::string shell(const std::string& command) {
  gchar* output = nullptr;
  gint status = 0;
  const std::string line = text("sh -ec ", adopt(g_shell_quote(command.c_str())).get());
  CHECK(g_spawn_command_line_sync(line.c_str(), &output, nullptr, &status, nullptr));
  std::string printed = adopt(output).get();
  CHECK_EQ(status == 0 ? "" : text(command, " failed: ", printed), "");
  return printed;
}

Board::Board(Family family) : family_(family), path_(text("/dev/video", 10 + family)) {
  std::ofstream(in_sysfs("changes")) << "0";
}

std::string Board::in_sysfs(const std::string& name) const {
  return text("/sys/devices/platform/packedcam.", family_, "/", name);
}

std::string Board::subdevice(size_t index) const {
  return files_in(in_sysfs("video4linux"), "v4l-subdev").at(index);
}

std::string Board::source(const std::string& properties) const {
  return text("v4l2packedsrc name=source device=", path_, " ", properties);
}

double mean_of(GstBuffer* words) {
  const Bytes bytes = bytes_of(words);
  double sum = 0;
  for (size_t i = 0; i < bytes.size(); i += 2)
    sum += bytes[i] | bytes[i + 1] << 8;
  return 2 * sum / static_cast<double>(bytes.size());
}

std::string Board::embedded_path() const {
  return files_in(in_sysfs("video4linux"), "video").at(1);
}

std::string Board::media_path() const {
  return files_in(family_ == kIsiSecond ? in_sysfs(text("../packedcam.", kIsi)) : in_sysfs(""),
                  "media")
      .at(0);
}

void Board::media_ctl(const std::string& arguments) const {
  shell(text("media-ctl -d ", media_path(), " ", arguments));
}

void Board::set_up(const std::string& code, const std::string& size) const {
  // The sensor is the first entity, and media-ctl carries its format over the link.
  media_ctl(text(R"(-l '"csi2":4 -> "picture":0 [1]' -V '1:0 [fmt:)", code, "/", size, "]'"));
}

void Board::leave_as_libcamera() const {
  const int pad = family_ == kCfe ? 4 : 1;
  media_ctl(text(R"(-l '"csi2":)", pad, R"( -> "pisp-fe":0 [1], "config":0 -> "pisp-fe":1 [1], )",
                 R"("pisp-fe":2 -> "front-end":0 [1], "pisp-fe":4 -> "statistics":0 [1])",
                 family_ == kCfe ? R"(, "csi2":5 -> "embedded":0 [1]')" : "'"));
  media_ctl(
      text(R"(-V '1:0 [fmt:SRGGB10_1X10/164x120], "csi2":)", pad, " [fmt:SRGGB16_1X16/164x120]'"));
}

void Board::set_routes(const std::string& routes) const {
  CHECK((std::ofstream(in_sysfs("routes")) << routes << std::flush).good());
}

void Board::set_node(const std::string& fourcc, int width, int height) const {
  shell(text("v4l2-ctl -d ", path_, " -v width=", width, ",height=", height,
             ",pixelformat=", fourcc));
}

void Board::set_fault(Fault fault) const {
  v4l2_control control{kFaultControl, fault};
  control_device(path_, VIDIOC_S_CTRL, &control);
}

void Board::set_control(uint32_t id, int value) const {
  v4l2_control control{id, value};
  control_device(subdevice(kSensor), VIDIOC_S_CTRL, &control);
}

void Board::set_light(int light) const { set_control(kLightControl, light); }

int Board::control(uint32_t id) const { return value_on(subdevice(kSensor), id); }

int Board::focus() const { return value_on(subdevice(kLens), V4L2_CID_FOCUS_ABSOLUTE); }

std::string Board::state() const {
  return shell(text("media-ctl -p -d ", media_path(), "; v4l2-ctl -V -d ", path_,
                    "; v4l2-ctl -l -d ", subdevice(kSensor)));
}

int Board::changes() const {
  int count = -1;
  std::ifstream(in_sysfs("changes")) >> count;
  return count;
}

Image scene(const std::string& order, uint64_t sequence, const Shot& shot) {
  constexpr std::array<std::array<unsigned, 3>, 8> kBars{{{200, 200, 200},
                                                          {150, 150, 10},
                                                          {10, 150, 150},
                                                          {10, 150, 10},
                                                          {100, 100, 100},
                                                          {150, 10, 10},
                                                          {10, 10, 150},
                                                          {2, 2, 2}}};
  const Name name(order);
  Image image{order, shot.depth, shot.width, shot.height, {}};
  for (size_t y = 0; y < shot.height; y++) {
    for (size_t x = 0; x < shot.width; x++) {
      const auto& bar = kBars.at((shot.mirrored ? shot.width - 1 - x : x) * 8 / shot.width);
      const size_t signal = bar.at(std::string_view("rgb").find(name.colour_at(x, y))) * shot.lines;
      const size_t level = 4096 + signal + (x * 7 + y * 13 + sequence * 5) % 128;
      image.samples.push_back(std::min<size_t>(level, 65535) >> (16 - shot.depth));
    }
  }
  return image;
}

void check_scene(Pipeline& unpacked, const std::string& order, const Shot& shot) {
  for (int i = 0; i < 2; i++) {
    const Ref<GstBuffer> frame = unpacked.next();
    // Words pass through the unpacker as they are.
    const std::string format = unpacked.output("format");
    CHECK_EQ(format.substr(0, 4), order);
    CHECK_EQ(bytes_of(frame.get()), scene(order, frame->offset, shot).laid_out(format.substr(4)));
  }
}

std::string picked(const Pipeline& pipeline, const char* field) {
  return field_of(
      adopt(gst_pad_get_current_caps(GST_PAD(pipeline.element("source")->srcpads->data))).get(),
      field);
}

}  // namespace test
