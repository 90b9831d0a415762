// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/media/bus_code.h"

#include <linux/media-bus-format.h>

#include <array>

#include "raw/error.h"
#include "raw/format/names.h"

namespace bayerpacked::v4l2 {
namespace {

using enum raw::Order;

// MEDIA_BUS_FMT_Y16_1X16, which older headers lack.
constexpr uint32_t kY16 = 0x202e;

constexpr auto kRawCodes = std::to_array<BusCode>({
    {MEDIA_BUS_FMT_SBGGR8_1X8, bggr, 8},
    {MEDIA_BUS_FMT_SGBRG8_1X8, gbrg, 8},
    {MEDIA_BUS_FMT_SGRBG8_1X8, grbg, 8},
    {MEDIA_BUS_FMT_SRGGB8_1X8, rggb, 8},
    {MEDIA_BUS_FMT_Y8_1X8, mono, 8},
    {MEDIA_BUS_FMT_SBGGR10_1X10, bggr, 10},
    {MEDIA_BUS_FMT_SGBRG10_1X10, gbrg, 10},
    {MEDIA_BUS_FMT_SGRBG10_1X10, grbg, 10},
    {MEDIA_BUS_FMT_SRGGB10_1X10, rggb, 10},
    {MEDIA_BUS_FMT_Y10_1X10, mono, 10},
    {MEDIA_BUS_FMT_SBGGR12_1X12, bggr, 12},
    {MEDIA_BUS_FMT_SGBRG12_1X12, gbrg, 12},
    {MEDIA_BUS_FMT_SGRBG12_1X12, grbg, 12},
    {MEDIA_BUS_FMT_SRGGB12_1X12, rggb, 12},
    {MEDIA_BUS_FMT_Y12_1X12, mono, 12},
    {MEDIA_BUS_FMT_SBGGR14_1X14, bggr, 14},
    {MEDIA_BUS_FMT_SGBRG14_1X14, gbrg, 14},
    {MEDIA_BUS_FMT_SGRBG14_1X14, grbg, 14},
    {MEDIA_BUS_FMT_SRGGB14_1X14, rggb, 14},
    {MEDIA_BUS_FMT_Y14_1X14, mono, 14},
    {MEDIA_BUS_FMT_SBGGR16_1X16, bggr, 16},
    {MEDIA_BUS_FMT_SGBRG16_1X16, gbrg, 16},
    {MEDIA_BUS_FMT_SGRBG16_1X16, grbg, 16},
    {MEDIA_BUS_FMT_SRGGB16_1X16, rggb, 16},
    {kY16, mono, 16},
    {MEDIA_BUS_FMT_SBGGR10_2X8_PADHI_LE, bggr, 10, true},
    {MEDIA_BUS_FMT_Y10_2X8_PADHI_LE, mono, 10, true},
});

}  // namespace

std::span<const BusCode> raw_bus_codes() { return kRawCodes; }

std::optional<BusCode> raw_bus_code(uint32_t number) {
  for (const BusCode& code : kRawCodes) {
    if (code.number == number)
      return code;
  }
  return std::nullopt;
}

std::string bus_code_name(uint32_t number) {
  const std::optional<BusCode> code = raw_bus_code(number);
  if (!code)
    return raw::text("0x", std::hex, number);
  return raw::text(raw::names_in({"S%", "Y"}, code->order).front(), code->depth,
                   code->is_padded ? "_2X8_PADHI_LE" : raw::text("_1X", code->depth));
}

}  // namespace bayerpacked::v4l2
