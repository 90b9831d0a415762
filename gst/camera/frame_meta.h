// SPDX-License-Identifier: LGPL-2.1-or-later
// BayerFrameMeta, which takes a frame's exposure and levels along with it. It is a GstCustomMeta,
// so programs in any language read and write it as a GstStructure, without a header of ours.
#pragma once

#include <gst/gst.h>

#include <string>

#include "raw/control/frame_metadata.h"
#include "raw/control/shot_metadata.h"
#include "raw/format/geometry.h"

namespace bayerpacked {

constexpr const char* kFrameMetaName = "BayerFrameMeta";
// What our filters have cropped off a frame. It is a meta apart, since the frames of a dump have no
// other, and since it holds only as long as nothing else changes the frame's size.
constexpr const char* kCropMetaName = "BayerCropMeta";

// Each plugin calls this when it loads.
void register_frame_meta();

// Empty without a meta. A field of the wrong type or out of range is left out, and named in
// `faults` if that is given.
raw::FrameMetadata read_frame_meta(GstBuffer* buffer, std::string* faults = nullptr);

// Replaces our fields in the meta of a writable buffer, and keeps any others.
void write_frame_meta(GstBuffer* buffer, const raw::FrameMetadata& metadata);

// The same two for the fields that come from a raw file.
raw::ShotMetadata read_shot_meta(GstBuffer* buffer, std::string* faults = nullptr);
void write_shot_meta(GstBuffer* buffer, const raw::ShotMetadata& shot);

// The active area within what our filters have left of the frame.
std::optional<raw::SensorCrop> active_area_left_in(GstBuffer* buffer);
// The same once `crop` is taken off `frame` too.
std::optional<raw::SensorCrop> active_area_after(GstBuffer* input, const raw::Frame& frame,
                                                 const raw::Crop& crop);

// Sent ahead of caps, so that an element that crops to the area need not negotiate twice.
GstEvent* new_active_area_event(const raw::SensorCrop& area);
bool is_active_area_event(GstEvent* event);
std::optional<raw::SensorCrop> announced_active_area(GstEvent* event);

// What is left of the source's frame once `crop` is taken off `frame`, which is in `input`. Empty
// if nothing was ever cropped.
std::optional<raw::SensorCrop> crop_after(GstBuffer* input, const raw::Frame& frame,
                                          const raw::Crop& crop);
void write_crop_meta(GstBuffer* buffer, const raw::SensorCrop& crop);

bool has_frame_meta(GstBuffer* buffer);

// For a filter that changes what the samples mean. A buffer without the meta gets none. The balance
// and the linearisation go too, and without new levels so does all else that describes a mosaic.
void replace_levels_in_meta(GstBuffer* buffer, std::optional<unsigned> black,
                            std::optional<unsigned> white);

}  // namespace bayerpacked
