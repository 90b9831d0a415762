// SPDX-License-Identifier: LGPL-2.1-or-later
// One run of bayerstats, from start to stop. It belongs to the streaming thread.
#pragma once

#include <fstream>

#include "glue/held_setting.h"
#include "glue/input_doubts.h"
#include "raw/report/history.h"

namespace bayerpacked {

struct StatsSettings {
  InputSettings input{.check_label = true};
  std::vector<unsigned> region{};
  unsigned interval = 1;
  unsigned white_level = 0;
  unsigned bins = 256;
  bool posts_messages = true;
  std::optional<std::string> location{};
  std::optional<std::string> report{};
};

class StatsStream {
 public:
  // Throws if a setting is wrong in itself, or a file cannot be written.
  StatsStream(GstElement* element, const StatsSettings& settings);

  void set_caps(GstCaps* caps);
  void take_tags(const GstTagList* tags);
  // The next frame does not follow the last.
  void start_afresh();
  void measure(GstPad* sink, GstBuffer* buffer, const GstSegment& segment,
               const StatsSettings& settings);
  // Unless it is up to date.
  void write_report();

 private:
  void take_settings(GstPad* sink, GstBuffer* buffer, const StatsSettings& settings);
  [[nodiscard]] std::string subject() const;

  ElementStatus status_;
  Ref<GstCaps> caps_;
  Ref<GstTagList> tags_ = adopt(gst_tag_list_new_empty());
  std::string csv_path_;
  std::ofstream csv_;
  std::string report_path_;
  bool report_is_due_ = true;

  // The settings that were last tried, and those that last worked.
  std::optional<StatsSettings> tried_;
  std::optional<StatsSettings> in_force_;
  HeldSetting held_;
  std::optional<Input> input_;
  std::unique_ptr<raw::Surveyor> surveyor_;
  InputDoubts doubts_;
  raw::History history_;
  uint64_t frames_ = 0;
};

}  // namespace bayerpacked
