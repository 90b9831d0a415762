// SPDX-License-Identifier: LGPL-2.1-or-later
// The media bus codes of raw sensor data.
#pragma once

#include <optional>

#include "raw/format/format.h"

namespace bayerpacked::v4l2 {

struct BusCode {
  uint32_t number;
  raw::Order order;
  unsigned depth;
  // Put into words by the receiver, as Qualcomm's does for its unpacked formats.
  bool is_padded = false;
};

std::span<const BusCode> raw_bus_codes();
std::optional<BusCode> raw_bus_code(uint32_t number);
// As media-ctl has it, such as SRGGB10_1X10. In hexadecimal for one that is not raw.
std::string bus_code_name(uint32_t number);

}  // namespace bayerpacked::v4l2
