// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/stats/stream.h"

#include <cerrno>

#include "bayerpacked/stats/outputs.h"
#include "camera/frame_meta.h"
#include "filter/source_shift.h"
#include "glue/upstream_queries.h"
#include "raw/report/report.h"

namespace bayerpacked {
namespace {

std::ofstream opened(const std::string& path, const char* property, std::ios::openmode mode) {
  std::ofstream file(path, mode);
  if (!file)
    throw ResourceError(GST_RESOURCE_ERROR_OPEN_WRITE, "Cannot open ", property, "=", path, ": ",
                        g_strerror(errno));
  return file;
}

// At once, so that a program can follow the file, and a crash loses nothing.
void write(std::ofstream& file, const std::string& path, const std::string& contents) {
  if (!(file << contents << std::flush))
    throw ResourceError(GST_RESOURCE_ERROR_WRITE, "Cannot write to ", path, ": ",
                        g_strerror(errno));
}

void check_region(const std::vector<unsigned>& region) {
  if (!region.empty() && region.size() != 4)
    throw raw::SettingError("region takes 4 numbers, <left,top,width,height>, not ", region.size());
}

raw::Crop crop_to(const std::vector<unsigned>& region, const Input& input) {
  check_region(region);
  raw::Crop crop = input.crop();
  if (region.empty())
    return crop;
  const uint64_t width = input.frame().width - crop.left - crop.right;
  const uint64_t height = input.frame().height - crop.top - crop.bottom;
  const uint64_t right = uint64_t{region[0]} + region[2];
  const uint64_t bottom = uint64_t{region[1]} + region[3];
  if (region[2] == 0 || region[3] == 0 || right > width || bottom > height) {
    throw raw::SettingError("region: ", region[2], "x", region[3], " at ", region[0], ",",
                            region[1], " is empty, or does not lie within the frame of ", width,
                            "x", height);
  }
  return {crop.top + region[1], static_cast<uint32_t>(crop.bottom + height - bottom),
          crop.left + region[0], static_cast<uint32_t>(crop.right + width - right)};
}

}  // namespace

StatsStream::StatsStream(GstElement* element, const StatsSettings& settings)
    : status_{element},
      csv_path_(settings.location.value_or("")),
      report_path_(settings.report.value_or("")) {
  settings.input.check();
  check_region(settings.region);
  if (!csv_path_.empty() && csv_path_ == report_path_)
    throw raw::SettingError("location and report are both ", csv_path_);
  if (!report_path_.empty())
    opened(report_path_, "report", std::ios::app);
  if (!csv_path_.empty()) {
    csv_ = opened(csv_path_, "location", std::ios::trunc);
    write(csv_, csv_path_, csv_heading());
  }
}

void StatsStream::set_caps(GstCaps* caps) {
  caps_ = adopt(gst_caps_ref(caps));
  tried_.reset();
  surveyor_.reset();
  doubts_ = {};
}

void StatsStream::take_tags(const GstTagList* tags) {
  gst_tag_list_insert(tags_.get(), tags, GST_TAG_MERGE_REPLACE);
}

std::string StatsStream::subject() const {
  std::vector<std::string> parts;
  for (const char* tag : {GST_TAG_TITLE, GST_TAG_DEVICE_MANUFACTURER, GST_TAG_DEVICE_MODEL}) {
    if (const gchar* value = nullptr; gst_tag_list_peek_string_index(tags_.get(), tag, 0, &value))
      parts.emplace_back(adopt(g_utf8_make_valid(value, -1)).get());
  }
  return raw::joined(parts);
}

void StatsStream::start_afresh() {
  if (surveyor_)
    surveyor_->forget_last_frame();
}

void StatsStream::take_settings(GstPad* sink, GstBuffer* buffer, const StatsSettings& settings) {
  if (tried_ && tried_->input == settings.input && tried_->region == settings.region)
    return;
  const auto apply = [&](const StatsSettings& wanted) {
    const Input input(caps_.get(), after_source_shift(wanted.input, sink, caps_.get()));
    static_cast<void>(input.rows_in(buffer));
    // Unpacked words may be wider than the sensor's samples.
    const raw::Layout& layout = *input.frame().format.layout;
    const unsigned depth =
        layout.is_plain() && !input.is_relabelled() ? upstream_depth(sink).value_or(16) : 16;
    surveyor_ = std::make_unique<raw::Surveyor>(input.frame(), crop_to(wanted.region, input),
                                                input.junk_bits(), depth);
    input_.emplace(input);
    in_force_ = wanted;
  };
  // New caps may leave no room for the last good region or crop either.
  if (!held_.accepts(status_, [&] { apply(settings); }) && !surveyor_) {
    StatsSettings whole = in_force_.value_or(settings);
    whole.region.clear();
    whole.input.crop = {};
    apply(whole);
  }
  tried_ = settings;
}

void StatsStream::measure(GstPad* sink, GstBuffer* buffer, const GstSegment& segment,
                          const StatsSettings& settings) {
  if (!caps_)
    throw raw::Error("The input has no caps. For a file or a pipe, put bayerpackedparse first");
  take_settings(sink, buffer, settings);
  const Input& input = input_.value();
  const raw::Rows rows = input.rows_in(buffer);
  doubts_.examine(sink, input, rows, buffer);
  status_.is_playing = true;
  const uint64_t number = frames_++;
  if (number % settings.interval != 0) {
    if (frames_ % settings.interval == 0)
      surveyor_->remember(MappedSource(buffer, rows).source());
    else
      surveyor_->forget_last_frame();
    return;
  }
  const raw::FrameMetadata metadata = read_frame_meta(buffer);
  const std::optional<unsigned> white =
      settings.white_level != 0 ? settings.white_level : metadata.white_level;
  const SurveyedFrame frame{surveyor_->survey(MappedSource(buffer, rows).source(), white), number,
                            times_of(buffer, segment), metadata};
  if (!report_path_.empty())
    history_.add(frame.survey, number);
  report_is_due_ = true;
  if (csv_.is_open())
    write(csv_, csv_path_, csv_row(frame, subject()));
  if (settings.posts_messages) {
    gst_element_post_message(status_.element,
                             gst_message_new_element(GST_OBJECT(status_.element),
                                                     structure_of(frame, settings.bins).release()));
  }
}

void StatsStream::write_report() {
  if (report_path_.empty() || !std::exchange(report_is_due_, false))
    return;
  std::ofstream file = opened(report_path_, "report", std::ios::trunc);
  write(file, report_path_, raw::report_of(history_, subject()));
}

}  // namespace bayerpacked
