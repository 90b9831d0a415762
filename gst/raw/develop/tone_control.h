// SPDX-License-Identifier: LGPL-2.1-or-later
// The tone that the user asks for, and what frames have said about the automatic parts of it.
#pragma once

#include "raw/develop/tone.h"
#include "raw/format/source.h"

namespace bayerpacked::raw {

enum class WhiteBalance : uint8_t { automatic, manual };
enum class Transfer : uint8_t { srgb, linear };

struct ToneControl {
  unsigned black_level = 0;
  unsigned white_level = 65535;
  double gain = 1;
  WhiteBalance white_balance = WhiteBalance::automatic;
  Balance manual{};
  Transfer transfer = Transfer::srgb;
  std::optional<Balance> measured{};
  bool gains_were_set = false;  // since the last frame
  bool warned_of_gains = false;

  [[nodiscard]] Balance balance() const { return measured.value_or(manual); }
  // Measures what is automatic, and gives the tone for this frame.
  Tone follow(const Frame& frame, const Source& source);
  // Asked after a frame, since properties are set in any order before it.
  std::string new_warning();
  // For a new stream.
  void forget();
};

}  // namespace bayerpacked::raw
