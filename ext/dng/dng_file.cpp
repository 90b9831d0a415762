// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/dng_file.h"

#include <algorithm>

#include "config.h"
#include "dng/memory_tiff.h"

namespace bayerpacked::dng {
namespace {

constexpr size_t kRoomForTags = 4096;
constexpr int kLinearRaw = 34892;
constexpr int kIlluminantD65 = 21;
constexpr int kSensitivityIsIsoSpeed = 3;
// CinemaDNG's.
constexpr uint32_t kTimeCodesTag = 51043;
constexpr uint32_t kFrameRateTag = 51044;

// In an Exif directory. The image's own may hold these too, but there libtiff 4.5.0 does not know
// them and later versions take other arguments.
void describe_exposure(MemoryTiff& tiff, const Shot& shot) {
  if (!shot.exposure_seconds && !shot.iso_speed)
    return;
  tiff.begin_exif();
  tiff.set(EXIFTAG_EXIFVERSION, "0230");
  if (shot.exposure_seconds)
    tiff.set_fraction(EXIFTAG_EXPOSURETIME, *shot.exposure_seconds);
  if (shot.iso_speed) {
    // The tag that every reader knows has 16 bits.
    const auto capped = static_cast<uint16_t>(std::min<uint32_t>(*shot.iso_speed, UINT16_MAX));
    tiff.set(EXIFTAG_ISOSPEEDRATINGS, 1, &capped);
    tiff.set(EXIFTAG_SENSITIVITYTYPE, kSensitivityIsIsoSpeed);
    tiff.set(EXIFTAG_ISOSPEED, *shot.iso_speed);
  }
  tiff.end_exif();
}

void describe_image(MemoryTiff& tiff, const raw::Frame& frame) {
  tiff.set(TIFFTAG_SUBFILETYPE, 0);
  tiff.set(TIFFTAG_IMAGEWIDTH, static_cast<uint32_t>(frame.width));
  tiff.set(TIFFTAG_IMAGELENGTH, static_cast<uint32_t>(frame.height));
  tiff.set(TIFFTAG_SAMPLESPERPIXEL, 1);
  tiff.set(TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
  tiff.set(TIFFTAG_PHOTOMETRIC, frame.format.is_mono() ? kLinearRaw : PHOTOMETRIC_CFA);
}

void describe_levels(MemoryTiff& tiff, raw::Format format, const Metadata& metadata) {
  if (const std::span table = metadata.linearisation; !table.empty())
    tiff.set(TIFFTAG_LINEARIZATIONTABLE, static_cast<int>(table.size()), table.data());
  const auto white = static_cast<uint32_t>(metadata.white_level * metadata.level_scale);
  tiff.set(TIFFTAG_WHITELEVEL, 1, &white);
  std::array<float, 4> black{};
  for (size_t site = 0; site < black.size(); site++)
    black.at(site) =
        static_cast<float>(raw::FrameParams{metadata.black_levels}.black_at(format.order, site) *
                           metadata.level_scale);
  const bool is_even = std::count(black.begin(), black.end(), black[0]) == std::ssize(black);
  if (!is_even)
    tiff.set(TIFFTAG_BLACKLEVELREPEATDIM, std::array<uint16_t, 2>{2, 2}.data());
  tiff.set(TIFFTAG_BLACKLEVEL, is_even ? 1 : 4, black.data());
}

void describe_colour(MemoryTiff& tiff, raw::Order order, const Colour& colour) {
  // DNG numbers red, green and blue as raw::Colour does.
  std::array<uint8_t, 4> pattern{};
  for (size_t site = 0; site < pattern.size(); site++)
    pattern.at(site) = static_cast<uint8_t>(raw::colour_at(order, site % 2, site / 2));
  tiff.set(TIFFTAG_CFAREPEATPATTERNDIM, std::array<uint16_t, 2>{2, 2}.data());
  tiff.set(TIFFTAG_CFAPATTERN, 4, pattern.data());
  std::array<float, 9> matrix{};
  std::copy(colour.xyz_to_camera.begin(), colour.xyz_to_camera.end(), matrix.begin());
  tiff.set(TIFFTAG_COLORMATRIX1, 9, matrix.data());
  tiff.set(TIFFTAG_CALIBRATIONILLUMINANT1, kIlluminantD65);
  const std::array neutral{static_cast<float>(1 / colour.balance.red), 1.0F,
                           static_cast<float>(1 / colour.balance.blue)};
  tiff.set(TIFFTAG_ASSHOTNEUTRAL, 3, neutral.data());
}

void describe_origin(MemoryTiff& tiff, const Shot& shot) {
  tiff.set(TIFFTAG_DNGVERSION, std::array<uint8_t, 4>{1, 4, 0, 0}.data());
  tiff.set(TIFFTAG_DNGBACKWARDVERSION, std::array<uint8_t, 4>{1, 1, 0, 0}.data());
  tiff.set(TIFFTAG_MAKE, shot.make.c_str());
  tiff.set(TIFFTAG_MODEL, shot.model.c_str());
  tiff.set(TIFFTAG_UNIQUECAMERAMODEL, (shot.make + " " + shot.model).c_str());
  tiff.set(TIFFTAG_SOFTWARE, PACKAGE " " VERSION);
  if (!shot.date.empty())
    tiff.set(TIFFTAG_DATETIME, shot.date.c_str());
  if (!shot.artist.empty())
    tiff.set(TIFFTAG_ARTIST, shot.artist.c_str());
  tiff.set(TIFFTAG_ORIENTATION, shot.orientation);
}

void describe_timing(MemoryTiff& tiff, const Metadata& metadata) {
  if (metadata.frame_rate) {
    tiff.declare(kFrameRateTag, "FrameRate", TIFF_SRATIONAL, 1);
    tiff.set_fraction(kFrameRateTag, *metadata.frame_rate);
  }
  if (metadata.time_code) {
    tiff.declare(kTimeCodesTag, "TimeCodes", TIFF_BYTE, sizeof(TimeCode));
    tiff.set(kTimeCodesTag, metadata.time_code->data());
  }
}

void describe(MemoryTiff& tiff, const raw::Frame& frame, const Metadata& metadata) {
  describe_exposure(tiff, metadata.shot);
  describe_image(tiff, frame);
  raw::Format format = frame.format;
  if (const auto& area = metadata.active_area) {
    tiff.set(TIFFTAG_ACTIVEAREA, area->data());
    // The patterns of colour and black start at its corner.
    format.order = raw::order_at(format.order, (*area)[1], (*area)[0]);
  }
  describe_levels(tiff, format, metadata);
  if (!format.is_mono())
    describe_colour(tiff, format.order, metadata.colour);
  describe_origin(tiff, metadata.shot);
  describe_timing(tiff, metadata);
}

size_t room_for_metadata(unsigned depth) { return kRoomForTags + (sizeof(uint16_t) << depth); }

}  // namespace

raw::Frame stored_frame(const raw::Frame& input, const raw::Crop& crop) {
  const unsigned depth = input.format.layout->depth;
  return raw::cropped(input, crop,
                      raw::layout_named(depth == 8 ? "" : std::to_string(depth) + "le"));
}

size_t largest_file(const raw::Frame& stored) {
  return stored.row_bytes() * stored.height + room_for_metadata(stored.format.layout->depth);
}

size_t largest_file(const Tiles& tiles) {
  // Each tile has an offset and a size in the directory.
  return tiles.total_bytes() + tiles.coded.size() * 2 * sizeof(uint32_t) +
         room_for_metadata(tiles.depth);
}

size_t write(raw::RowLoop& reader, const raw::Source& source, const Metadata& metadata,
             std::span<uint8_t> room) {
  const raw::Frame& frame = reader.output();
  MemoryTiff tiff(room);
  describe(tiff, frame, metadata);
  tiff.set(TIFFTAG_BITSPERSAMPLE, 8 * frame.format.layout->group_bytes);
  tiff.set(TIFFTAG_COMPRESSION, COMPRESSION_NONE);
  tiff.set(TIFFTAG_ROWSPERSTRIP, static_cast<uint32_t>(frame.height));
  std::vector<uint8_t> row(frame.row_bytes() + raw::kWriteSlack);
  for (size_t y = 0; y < frame.height; y++) {
    reader.read_row(source, y, 0, row.data());
    tiff.append({row.data(), frame.row_bytes()});
  }
  return tiff.finish();
}

size_t write(const raw::Frame& stored, const Tiles& tiles, const Metadata& metadata,
             std::span<uint8_t> room) {
  MemoryTiff tiff(room);
  describe(tiff, stored, metadata);
  tiff.set(TIFFTAG_BITSPERSAMPLE, tiles.depth);
  tiff.set(TIFFTAG_COMPRESSION, COMPRESSION_JPEG);
  tiff.set(TIFFTAG_TILEWIDTH, static_cast<uint32_t>(tiles.width));
  tiff.set(TIFFTAG_TILELENGTH, static_cast<uint32_t>(tiles.height));
  for (size_t i = 0; i < tiles.coded.size(); i++)
    tiff.add_tile(i, tiles.coded[i]);
  return tiff.finish();
}

}  // namespace bayerpacked::dng
