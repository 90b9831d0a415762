// SPDX-License-Identifier: LGPL-2.1-or-later
// From a raw frame to a picture in one pass: builds the stages, and shares the rows among bands.
#pragma once

#include <optional>

#include "raw/render/pipeline.h"

namespace bayerpacked::raw {

// The cropped frame, as 16le. Throws Error for a mosaic that lacks a colour.
Frame checked_mosaic(const Frame& input, const Crop& crop);

class Renderer {
 public:
  Renderer(const StreamConfig& config, size_t bands, Path path = Path::fastest,
           std::vector<StageFactory> factories = stage_list());
  Renderer(const Renderer&) = delete;
  Renderer& operator=(const Renderer&) = delete;

  [[nodiscard]] size_t width() const { return width_; }
  [[nodiscard]] size_t height() const { return height_; }
  [[nodiscard]] size_t bands() const { return reader_.bands(); }
  [[nodiscard]] std::string_view path() const;

  // To a window of the same size and Bayer order.
  void pan(const Crop& crop);

  // Before each frame. It allocates only when the parameters call for other stages.
  void prepare(const FrameParams& chosen);

  // Bands may run at once. The result does not depend on their number.
  void render(const Source& source, const Planes& picture, size_t band);

 private:
  void build(const FrameParams& params);

  StreamConfig config_;
  RowLoop reader_;
  size_t width_;
  size_t height_;
  bool uses_vectors_;
  std::vector<StageFactory> factories_;
  std::unique_ptr<Builder> built_;
  std::vector<NodePlan> plans_;
  std::vector<std::unique_ptr<Pipeline>> pipelines_;
};

}  // namespace bayerpacked::raw
