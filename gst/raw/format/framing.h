// SPDX-License-Identifier: LGPL-2.1-or-later
// Where the frames of a headerless file lie.
#pragma once

#include "raw/format/geometry.h"

namespace bayerpacked::raw {

// What the user says about a file. A stride or frame size of 0 is left to us.
struct FileSettings {
  uint32_t stride = 0;
  uint32_t frame_size = 0;
  uint32_t frame_offset = 0;
  uint64_t file_offset = 0;
};

struct Framing {
  size_t stride = 0;  // 0 when rows run on
  size_t frame_size = 0;
  size_t frame_offset = 0;
  size_t image_bytes = 0;     // what is passed on of each frame
  size_t shortest_frame = 0;  // up to the last sample, which is all that a last frame needs
  uint64_t file_offset = 0;
  // How the stride was chosen, when the user gave none.
  std::string remark{};
  bool doubtful = false;

  [[nodiscard]] uint64_t frames_before(uint64_t position) const {
    return position > file_offset ? (position - file_offset) / frame_size : 0;
  }
  [[nodiscard]] uint64_t start_of(uint64_t frame) const { return file_offset + frame * frame_size; }
  [[nodiscard]] uint64_t frames_in(uint64_t length) const;
  // Makes room for rows after each frame's last, unless a file of `length` bytes is whole frames
  // only without them.
  bool add_stored_rows(size_t rows, std::optional<uint64_t> length);
  // A warning about how a file of `length` bytes ends, or nothing.
  [[nodiscard]] std::string remark_on_end(uint64_t length) const;
  // Throws Error unless a file of `length` bytes holds a frame.
  void check_length(const Frame& frame, uint64_t length) const;
};

// Throws Error when the settings contradict each other or leave the stride in doubt.
Framing plan_framing(const Frame& frame, const FileSettings& settings,
                     std::optional<uint64_t> file_length);

}  // namespace bayerpacked::raw
