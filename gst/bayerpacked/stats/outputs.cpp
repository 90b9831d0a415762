// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/stats/outputs.h"

#include "raw/report/findings.h"

namespace bayerpacked {
namespace {

using raw::ColourSurvey;

// A number for each colour.
struct Figure {
  const char* name;
  GType type;
  std::optional<double> (*of)(const ColourSurvey& colour);
};

template <auto kMember>
std::optional<double> member_of(const ColourSurvey& colour) {
  return colour.*kMember;
}

constexpr auto kFigures = std::to_array<Figure>({
    {"mean", G_TYPE_DOUBLE, member_of<&ColourSurvey::mean>},
    {"deviation", G_TYPE_DOUBLE, member_of<&ColourSurvey::deviation>},
    {"min", G_TYPE_UINT, member_of<&ColourSurvey::min>},
    {"max", G_TYPE_UINT, member_of<&ColourSurvey::max>},
    {"clipped", G_TYPE_UINT, member_of<&ColourSurvey::clipped>},
    {"temporal-noise", G_TYPE_DOUBLE, member_of<&ColourSurvey::temporal_noise>},
    {"row-noise", G_TYPE_DOUBLE, member_of<&ColourSurvey::row_noise>},
    {"column-noise", G_TYPE_DOUBLE, member_of<&ColourSurvey::column_noise>},
    {"outliers", G_TYPE_UINT, member_of<&ColourSurvey::outliers>},
});

GValue new_array() {
  GValue array = G_VALUE_INIT;
  g_value_init(&array, GST_TYPE_ARRAY);
  return array;
}

void append(GValue& array, GType type, double number) {
  GValue value = G_VALUE_INIT;
  g_value_init(&value, type);
  if (type == G_TYPE_DOUBLE)
    g_value_set_double(&value, number);
  else
    g_value_set_uint(&value, static_cast<guint>(number));
  gst_value_array_append_and_take_value(&array, &value);
}

GValue histograms_of(const raw::Survey& survey, size_t bins) {
  GValue histograms = new_array();
  for (const ColourSurvey& colour : survey.colours) {
    std::vector<uint64_t> counts(std::min(bins, colour.counts.size()));
    for (size_t code = colour.min; code <= colour.max; code++)
      counts[code * counts.size() >> survey.depth] += colour.counts[code];
    GValue histogram = new_array();
    for (const uint64_t count : counts)
      append(histogram, G_TYPE_UINT, static_cast<double>(count));
    gst_value_array_append_and_take_value(&histograms, &histogram);
  }
  return histograms;
}

// A spreadsheet would take some texts for formulas, even in quotes.
std::string as_text_cell(const std::string& words) {
  const size_t first = words.find_first_not_of(" \t\r\n");
  const bool looks_like_formula = first != std::string::npos &&
                                  std::string_view("=+-@").find(words[first]) != std::string::npos;
  std::string cell = looks_like_formula ? "\"'" : "\"";
  for (const char letter : words)
    cell.append(letter == '"' ? 2 : 1, g_ascii_iscntrl(letter) ? ' ' : letter);
  return cell + "\"";
}

}  // namespace

Ref<GstStructure> structure_of(const SurveyedFrame& frame, unsigned bins) {
  const raw::Survey& survey = frame.survey;
  Ref<GstStructure> fields = frame.times.structure("bayer-stats");
  gst_structure_set(fields.get(), "frame", G_TYPE_UINT64, guint64{frame.number}, "depth",
                    G_TYPE_UINT, survey.depth, nullptr);
  for (const auto& [name, type, of] : kFigures) {
    if (!of(survey.colours.front()))
      continue;
    GValue array = new_array();
    for (const ColourSurvey& colour : survey.colours)
      append(array, type, of(colour).value_or(0));
    gst_structure_take_value(fields.get(), name, &array);
  }
  gst_structure_set(fields.get(), "stuck-low", G_TYPE_UINT, survey.stuck_low, "stuck-high",
                    G_TYPE_UINT, survey.stuck_high, "focus", G_TYPE_DOUBLE, survey.focus, nullptr);
  if (bins > 0) {
    GValue histograms = histograms_of(survey, bins);
    gst_structure_take_value(fields.get(), "histogram", &histograms);
  }
  return fields;
}

std::string csv_heading() {
  std::string row = "frame,seconds,depth";
  for (const Figure& figure : kFigures) {
    for (const char* colour : {"r", "gr", "gb", "b"})
      row += raw::text(",", figure.name, "-", colour);
  }
  return row + ",stuck-low,stuck-high,focus,exposure-seconds,analogue-gain,source\n";
}

std::string csv_row(const SurveyedFrame& frame, const std::string& subject) {
  const raw::Survey& survey = frame.survey;
  std::string row = raw::text(frame.number);
  const auto add = [&](std::optional<double> value) {
    row += "," + (value ? raw::rounded(*value, 9) : "");
  };
  const auto add_seconds = [&](GstClockTime time) {
    add(GST_CLOCK_TIME_IS_VALID(time) ? std::optional(static_cast<double>(time) / GST_SECOND)
                                      : std::nullopt);
  };
  add_seconds(frame.times.timestamp);
  add(survey.depth);
  for (const Figure& figure : kFigures) {
    for (size_t i = 0; i < 4; i++)
      add(i < survey.colours.size() ? figure.of(survey.colours[i]) : std::nullopt);
  }
  add(survey.stuck_low);
  add(survey.stuck_high);
  add(survey.focus);
  add_seconds(frame.metadata.exposure_nanoseconds.value_or(GST_CLOCK_TIME_NONE));
  add(frame.metadata.analogue_gain);
  return row + "," + as_text_cell(subject) + "\n";
}

}  // namespace bayerpacked
