// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/read/image.h"

#include <algorithm>
#include <bit>

namespace bayerpacked::dng {
namespace {

constexpr Tag kSubfileType{254, "NewSubfileType"};
constexpr Tag kWidth{256, "ImageWidth"};
constexpr Tag kHeight{257, "ImageLength"};
constexpr Tag kBitsPerSample{258, "BitsPerSample"};
constexpr Tag kCompression{259, "Compression"};
constexpr Tag kPhotometric{262, "PhotometricInterpretation"};
constexpr Tag kStripOffsets{273, "StripOffsets"};
constexpr Tag kSamplesPerPixel{277, "SamplesPerPixel"};
constexpr Tag kRowsPerStrip{278, "RowsPerStrip"};
constexpr Tag kStripBytes{279, "StripByteCounts"};
constexpr Tag kTileWidth{322, "TileWidth"};
constexpr Tag kTileHeight{323, "TileLength"};
constexpr Tag kTileOffsets{324, "TileOffsets"};
constexpr Tag kTileBytes{325, "TileByteCounts"};
constexpr Tag kSampleFormat{339, "SampleFormat"};
constexpr Tag kPatternSize{33421, "CFARepeatPatternDim"};
constexpr Tag kPattern{33422, "CFAPattern"};
constexpr Tag kVersion{50706, "DNGVersion"};
constexpr Tag kActiveArea{50829, "ActiveArea"};
// Any value but 1 in these moves the samples about.
constexpr std::array kRearrangements{
    Tag{266, "FillOrder"}, Tag{50711, "CFALayout"}, Tag{50974, "SubTileBlockSize"},
    Tag{50975, "RowInterleaveFactor"}, Tag{52547, "ColumnInterleaveFactor"}};

constexpr uint32_t kUncompressed = 1;
constexpr uint32_t kJpeg = 7;
constexpr uint32_t kColourFilterArray = 32803;
constexpr uint32_t kLinearRaw = 34892;
constexpr uint32_t kFloats = 3;

bool is_raw(const Directory& directory) {
  const uint32_t kind = directory[kPhotometric].whole_or(0);
  return kind == kColourFilterArray || kind == kLinearRaw;
}

Directory main_image_in(const std::vector<Directory>& directories) {
  if (directories.front()[kVersion].empty())
    throw Unsupported("This is not a DNG, but a TIFF or a maker's raw file: it has no DNGVersion");
  for (const Directory& directory : directories) {
    if (directory[kSubfileType].whole_or(0) == 0 && is_raw(directory))
      return directory;
  }
  throw Unsupported("The DNG has no raw image, only previews or finished pictures");
}

std::string compression_name(uint32_t compression) {
  switch (compression) {
    case 5:
      return "LZW";
    case 8:
    case 32946:
      return "deflate";
    case 9:
      return "VC-5";
    case 34892:
      return "lossy JPEG";
    case 52546:
      return "JPEG XL";
    default:
      return raw::text("method ", compression);
  }
}

void check_kind(const Directory& own) {
  const uint32_t format = own[kSampleFormat].whole_or(1);
  if (format != 1) {
    throw Unsupported("The DNG's samples are ", format == kFloats ? "floats" : "signed or untyped",
                      ", and only unsigned integers are read");
  }
  if (const uint32_t method = own[kCompression].whole_or(kUncompressed);
      method != kUncompressed && method != kJpeg) {
    throw Unsupported("The DNG is compressed with ", compression_name(method),
                      ", and only uncompressed and lossless JPEG files are read");
  }
  if (const uint32_t samples = own[kSamplesPerPixel].whole_or(1); samples != 1) {
    throw Unsupported("The DNG is demosaiced, with ", samples,
                      " samples a pixel, and only Bayer and mono are read");
  }
  if (const uint32_t bits = own[kBitsPerSample].whole(); bits < 8 || bits > 16)
    throw Unsupported("The DNG's samples have ", bits, " bits, and only 8 to 16 are read");
  for (const Tag tag : kRearrangements) {
    const Field field = own[tag];
    for (size_t i = 0; i < field.size(); i++) {
      if (field.whole(i) != 1)
        throw Unsupported("The DNG's ", tag.name, " is ", field.whole(i), ", and only 1 is read");
    }
  }
}

// At the active area's corner.
raw::Order order_of(const Directory& own) {
  if (own[kPhotometric].whole() == kLinearRaw)
    return raw::Order::mono;
  const uint64_t rows = own[kPatternSize].whole(0);
  const uint64_t columns = own[kPatternSize].whole(1);
  const Field pattern = own[kPattern];
  if (pattern.empty() || pattern.size() != rows * columns) {
    throw raw::Error("The DNG's CFAPattern has ", pattern.size(), " colours, but is said to be ",
                     columns, "x", rows);
  }
  // DNG numbers red, green and blue as raw::Colour does.
  const auto is_all = [&](const auto& colour_at) {
    for (size_t i = 0; i < pattern.size(); i++) {
      if (pattern.whole(i) != static_cast<uint32_t>(colour_at(i % columns, i / columns)))
        return false;
    }
    return true;
  };
  if (is_all([&](size_t /*x*/, size_t /*y*/) { return pattern.whole(); }))
    return raw::Order::mono;
  using enum raw::Order;
  for (const raw::Order order : {bggr, gbrg, grbg, rggb}) {
    if (rows % 2 == 0 && columns % 2 == 0 &&
        is_all([&](size_t x, size_t y) { return raw::colour_at(order, x, y); }))
      return order;
  }
  throw Unsupported("The DNG's colour filter of ", columns, "x", rows,
                    rows == 6 && columns == 6 ? " is X-Trans" : " is not a Bayer pattern",
                    ", and only 2x2 cells of red, two greens and blue are read");
}

raw::SensorCrop active_area_of(const Directory& own, double width, double height) {
  const Field sides = own[kActiveArea];
  if (sides.empty())
    return {0, 0, width, height, width, height};
  const double top = sides.whole(0);
  const double left = sides.whole(1);
  const raw::SensorCrop area{left, top, sides.whole(3) - left, sides.whole(2) - top, width, height};
  if (!area.fits())
    throw raw::Error("The DNG's ActiveArea of ", area.misfit());
  return area;
}

const raw::Layout& words_for(unsigned depth) {
  return raw::layout_named(std::to_string(std::max(depth + depth % 2, 10U)) + "le");
}

// Words say nothing of the sensor's depth, but the highest code in use does.
unsigned suggested_depth(const Directory& own, unsigned bits) {
  if (bits < 16)
    return bits;
  const size_t entries = own[kLinearisationTable].size();
  const Field white = own[kWhiteLevel];
  const double top = entries != 0    ? static_cast<double>(entries - 1)
                     : white.empty() ? UINT16_MAX
                                     : white.number();
  return std::bit_width(static_cast<unsigned>(std::clamp<double>(top, 0, UINT16_MAX)));
}

struct Grid {
  uint64_t width;
  uint64_t height;
  Field offsets;
  Field sizes;
};

Grid grid_of(const Directory& own, const raw::Frame& frame) {
  if (own[kTileOffsets].empty()) {
    const uint32_t rows = own[kRowsPerStrip].whole_or(0);
    return {frame.width, rows != 0 ? rows : frame.height, own[kStripOffsets], own[kStripBytes]};
  }
  const Grid grid{own[kTileWidth].whole(), own[kTileHeight].whole(), own[kTileOffsets],
                  own[kTileBytes]};
  if (std::min(grid.width, grid.height) == 0 ||
      std::max(grid.width, grid.height) > uint64_t{raw::kMaxSide}) {
    throw raw::Error("The DNG's tiles are ", grid.width, "x", grid.height,
                     ", but each side must be from 1 to ", raw::kMaxSide);
  }
  return grid;
}

// Of a tile, or of a last strip, the rows below the image may be stored or not.
bool fills(const Tile& tile, const Grid& grid, uint64_t samples) {
  return samples == grid.width * tile.height || samples == grid.width * grid.height;
}

void place_plain(Tile& tile, const Grid& grid, unsigned bits, uint64_t stated_bytes) {
  const uint64_t packed_row = (grid.width * bits + 7) / 8;
  // Some writers state the sensor's depth, and store words all the same.
  const bool is_in_words = bits > 8 && packed_row != 2 * grid.width && stated_bytes % 2 == 0 &&
                           stated_bytes != packed_row * grid.height &&
                           fills(tile, grid, stated_bytes / 2);
  tile.bits = is_in_words ? 16 : bits;
  const uint64_t needed = (is_in_words ? 2 * grid.width : packed_row) * tile.height;
  if (needed > tile.bytes.size()) {
    throw raw::Error("The DNG is cut short or damaged: the samples at ", tile.left, ",", tile.top,
                     " need ", needed, " bytes, but have ", tile.bytes.size());
  }
  tile.bytes = tile.bytes.first(static_cast<size_t>(needed));
}

raw::jpeg::Stream stream_of(const Tile& tile, const Grid& grid) {
  raw::jpeg::Stream stream(tile.bytes);
  const raw::jpeg::Shape& shape = stream.shape;
  if (!fills(tile, grid, uint64_t{shape.row_samples()} * shape.height)) {
    throw raw::Error("The DNG's JPEG at ", tile.left, ",", tile.top, " has ", shape.components,
                     " components of ", shape.width, "x", shape.height,
                     ", which do not make a tile of ", grid.width, "x", grid.height);
  }
  return stream;
}

void find_tiles(Image& image) {
  const raw::Frame& frame = image.frame;
  const raw::Bytes file = image.own.file();
  const Grid grid = grid_of(image.own, frame);
  const uint64_t across = (frame.width + grid.width - 1) / grid.width;
  const uint64_t count = across * ((frame.height + grid.height - 1) / grid.height);
  if (grid.offsets.size() < count || grid.sizes.size() < count) {
    throw raw::Error("The DNG's ", frame.width, "x", frame.height, " pixels need ", count,
                     " strips or tiles, but it lists ",
                     std::min(grid.offsets.size(), grid.sizes.size()));
  }
  image.tile_width = static_cast<size_t>(grid.width);
  const bool is_jpeg = image.own[kCompression].whole_or(kUncompressed) == kJpeg;
  uint64_t total = 0;
  for (size_t i = 0; i < count; i++) {
    const auto left = static_cast<size_t>(i % across * grid.width);
    const auto top = static_cast<size_t>(i / across * grid.height);
    const raw::Bytes rest = file.subspan(std::min<size_t>(grid.offsets.whole(i), file.size()));
    Tile tile{left, top, std::min(image.tile_width, frame.width - left),
              static_cast<size_t>(std::min<uint64_t>(grid.height, frame.height - top)),
              rest.first(std::min<size_t>(grid.sizes.whole(i), rest.size()))};
    if (!is_jpeg)
      place_plain(tile, grid, image.bits, grid.sizes.whole(i));
    total += tile.bytes.size();
    if (total > file.size()) {
      throw raw::Error("The DNG's strips or tiles share bytes: the first ", i + 1, " take ", total,
                       ", but the file has ", file.size());
    }
    if (is_jpeg)
      image.streams.push_back(stream_of(tile, grid));
    image.tiles.push_back(tile);
  }
}

}  // namespace

Image::Image(raw::Bytes file) : directories(directories_of(file)), own(main_image_in(directories)) {
  check_kind(own);
  bits = own[kBitsPerSample].whole();
  const raw::Layout& layout =
      bits == 8 ? raw::layout_named("") : words_for(suggested_depth(own, bits));
  frame = raw::checked_frame({order_of(own), &layout}, own[kWidth].whole(), own[kHeight].whole());
  active_area =
      active_area_of(own, static_cast<double>(frame.width), static_cast<double>(frame.height));
  // The pattern repeats every second pixel, so a step back is a step on.
  frame.format.order = raw::order_at(frame.format.order, static_cast<size_t>(active_area.left),
                                     static_cast<size_t>(active_area.top));
  find_tiles(*this);
}

raw::Frame Image::frame_for(unsigned used_bits, unsigned least_depth) const {
  const unsigned used = std::bit_width(used_bits);
  if (bits == 8 && used > 8)
    throw raw::Error("The DNG is said to have 8 bits, but its JPEG has samples of ", used);
  raw::Frame result = frame;
  if (bits > 8)
    result.format.layout = &words_for(std::max({used, least_depth, frame.format.layout->depth}));
  return result;
}

}  // namespace bayerpacked::dng
