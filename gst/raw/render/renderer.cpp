// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/render/renderer.h"

#include <algorithm>

#include "raw/control/decompand_curve.h"
#include "raw/log.h"
#include "raw/packing/factory.h"
#include "raw/render/tone_curve.h"
#include "raw/simd/vector_kernel.h"

namespace bayerpacked::raw {
namespace {

std::string names_of(std::span<const Node> nodes) {
  std::vector<std::string_view> names;
  for (const Node& node : nodes)
    names.push_back(node.shape.name);
  return joined(names);
}

// The same picture, with the gain shared out so that 16 bits lose the least of it.
FrameParams as_rendered(FrameParams params) {
  params.headroom = headroom_for(params);
  params.gain /= params.headroom;
  return params.decompanding.curve != nullptr ? magnified_to_fit(params) : params;
}

}  // namespace

Frame checked_mosaic(const Frame& input, const Crop& crop) {
  const Frame mosaic = cropped(input, crop, layout_named("16le"));
  if (!mosaic.format.is_mono() && std::min(mosaic.width, mosaic.height) < 2) {
    throw Error("A Bayer frame of ", mosaic.width, "x", mosaic.height,
                " lacks a colour: it takes at least 2x2 pixels");
  }
  return mosaic;
}

Renderer::Renderer(const StreamConfig& config, size_t bands, Path path,
                   std::vector<StageFactory> factories)
    : config_(config),
      reader_(config.input, config.crop, checked_mosaic(config.input, config.crop),
              make_unpack_kernel(config.input, layout_named("16le"), config.junk_bits, path)),
      width_(binned(static_cast<int64_t>(reader_.output().width), config.binning)),
      height_(binned(static_cast<int64_t>(reader_.output().height), config.binning)),
      uses_vectors_(simd::is_chosen(path)),
      factories_(std::move(factories)) {
  reader_.set_bands(std::min(bands, (height_ + 1) / 2));
}

std::string_view Renderer::path() const { return uses_vectors_ ? simd::cpu().name : "scalar"; }

void Renderer::pan(const Crop& crop) {
  reader_.pan(crop);
  config_.crop = crop;
}

void Renderer::build(const FrameParams& params) {
  pipelines_.clear();
  built_.reset();
  auto builder = std::make_unique<Builder>(config_, params, uses_vectors_);
  for (const StageFactory& add : factories_)
    add(*builder);
  BAYERPACKED_EXPECT(builder->last_shape().output.domain == Domain::written);
  plans_ = make_schedule(builder->nodes(), static_cast<ptrdiff_t>(reader_.output().width),
                         static_cast<ptrdiff_t>(reader_.output().height));
  for (size_t band = 0; band < bands(); band++)
    pipelines_.push_back(std::make_unique<Pipeline>(builder->nodes(), plans_, reader_, band));
  built_ = std::move(builder);
  BAYERPACKED_LOG(render, info, "Stages: ", names_of(built_->nodes()), "; ", path(), " kernels");
}

void Renderer::prepare(const FrameParams& chosen) {
  const FrameParams params = as_rendered(chosen);
  if (!built_ || !built_->suits(params))
    build(params);
  for (const Node& node : built_->nodes().subspan(1))
    node.stage->prepare(params);
}

void Renderer::render(const Source& source, const Planes& picture, size_t band) {
  // Bands start on even rows, since two rows share their chroma.
  const auto top_of = [this](size_t index) {
    return static_cast<ptrdiff_t>(std::min((height_ + 1) / 2 * index / bands() * 2, height_));
  };
  pipelines_[band]->render(source, picture, top_of(band), top_of(band + 1));
}

}  // namespace bayerpacked::raw
