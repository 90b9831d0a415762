// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/decode/file_decoder.h"

#include <gst/tag/tag.h>

#include <exception>

#include "camera/frame_meta.h"
#include "dng/read/orientation.h"

namespace bayerpacked::dng {
namespace {

// Null unless it is a real "2024:02:29 13:14:15". TIFF names no time zone, so it is taken as UTC.
Ref<GstDateTime> date_of(std::string text) {
  constexpr size_t kLength = 19;
  if (text.size() != kLength)
    return nullptr;
  text[4] = text[7] = '-';
  GDateTime* date = g_date_time_new_from_iso8601((text + "Z").c_str(), nullptr);
  return adopt(date != nullptr ? gst_date_time_new_from_g_date_time(date) : nullptr);
}

}  // namespace

unsigned FileDecoder::read_samples(const Image& image, const raw::Target& target, size_t threads) {
  if (readers_.size() != threads) {
    workers_ = std::make_unique<Workers>(threads);
    readers_.resize(threads);
  }
  std::vector<unsigned> used(threads);
  std::vector<std::exception_ptr> faults(threads);
  workers_->run([&](size_t band) {
    try {
      used[band] = readers_[band].read(image, target, band, threads);
    } catch (...) {
      faults[band] = std::current_exception();
    }
  });
  unsigned all = 0;
  for (size_t band = 0; band < threads; band++) {
    if (faults[band])
      std::rethrow_exception(faults[band]);
    all |= used[band];
  }
  return all;
}

Decoded FileDecoder::decode(raw::Bytes file, size_t threads) {
  const Image image(file);
  const size_t stride = image.frame.stock_stride();
  if (suggested_ != image.frame) {
    pool_ = std::make_unique<ActivePool>(stride * image.frame.height);
    suggested_ = image.frame;
    depth_ = 0;
  }
  Ref<GstBuffer> buffer = pool_->acquire();
  unsigned used = 0;
  {
    const BufferMap map(buffer.get(), GST_MAP_WRITE);
    used = read_samples(image, {map.bytes().data(), stride}, threads);
  }
  // A sample above the white level must not make the format flicker.
  const raw::Frame frame = image.frame_for(used, depth_);
  depth_ = frame.format.layout->depth;
  Description description(image, depth_);
  write_frame_meta(buffer.get(), description.frame);
  write_shot_meta(buffer.get(), description.shot);
  return {std::move(buffer), frame, std::move(description)};
}

Ref<GstTagList> tags_of(const Description& description) {
  Ref<GstTagList> tags = adopt(gst_tag_list_new(
      GST_TAG_IMAGE_ORIENTATION, std::string(kOrientations.at(description.orientation - 1)).c_str(),
      nullptr));
  const auto add = [&](const char* tag, auto... value) {
    gst_tag_list_add(tags.get(), GST_TAG_MERGE_REPLACE, tag, value..., nullptr);
  };
  const auto add_text = [&](const char* tag, const std::string& text) {
    if (!text.empty())
      add(tag, adopt(g_utf8_make_valid(text.c_str(), -1)).get());
  };
  add_text(GST_TAG_DEVICE_MANUFACTURER, description.make);
  add_text(GST_TAG_DEVICE_MODEL, description.model);
  add_text(GST_TAG_ARTIST, description.artist);
  if (const Ref<GstDateTime> date = date_of(description.date))
    add(GST_TAG_DATE_TIME, date.get());
  if (const auto& seconds = description.exposure_seconds)
    add(GST_TAG_CAPTURING_SHUTTER_SPEED, seconds->first, seconds->second);
  if (description.iso_speed != 0)
    add(GST_TAG_CAPTURING_ISO_SPEED, static_cast<gint>(description.iso_speed));
  return tags;
}

}  // namespace bayerpacked::dng
