// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/report/report.h"

#include <bit>
#include <cmath>
#include <numeric>

#include "raw/error.h"
#include "raw/report/findings.h"
#include "raw/report/svg.h"

namespace bayerpacked::raw {
namespace {

constexpr double kMargin = 20;
constexpr double kLine = 19;
// What fits across the page, in a wide font too.
constexpr size_t kLettersInLine = 125;
constexpr size_t kMostSubjectBytes = 100;
constexpr size_t kMostBins = 512;

struct Ink {
  std::string_view name;
  std::string_view colour;
};

Ink ink_of(const Survey& survey, size_t colour) {
  constexpr std::array kInks{Ink{"red", "#d62728"}, Ink{"green (r)", "#2ca02c"},
                             Ink{"green (b)", "#8a9a00"}, Ink{"blue", "#1f5fd0"}};
  return survey.colours.size() == 1 ? Ink{"mono", "#333"} : kInks.at(colour);
}

Chart histograms_of(const Survey& survey) {
  unsigned least = UINT16_MAX;
  unsigned most = 0;
  for (const ColourSurvey& colour : survey.colours) {
    least = std::min(least, colour.min);
    most = std::max(most, colour.max);
  }
  // A power of two, and no finer than the codes in use, or bins would hold unequal numbers of them.
  const unsigned unused = std::min<unsigned>(std::countr_one(survey.stuck_low), survey.depth - 1);
  const size_t width =
      std::max<size_t>(std::bit_ceil((most - least) / kMostBins + 1), size_t{1} << unused);
  Chart chart{"Histogram", width == 1 ? "code" : text("code, in bins of ", width), {}, true};
  for (size_t i = 0; i < survey.colours.size(); i++) {
    const uint64_t* counts = survey.colours[i].counts.data();
    Series& series = chart.series.emplace_back(Series{ink_of(survey, i).colour, {}});
    for (size_t code = least / width * width; code <= most; code += width) {
      const double count = std::accumulate(counts + code, counts + code + width, 0.0);
      series.points.push_back({static_cast<double>(code), std::log10(std::max(count, 1.0))});
    }
  }
  return chart;
}

// Even and odd lines have different colours, so each gets a curve.
Chart profile_of(const std::vector<double>& means, const std::string& line, bool is_mono) {
  Chart chart{
      "Mean of each " + line, is_mono ? line : line + " (even dark, odd light)", {{"#333", {}}}};
  if (!is_mono)
    chart.series.push_back({"#aaa", {}});
  for (size_t i = 0; i < means.size(); i++)
    chart.series[i % chart.series.size()].points.push_back({static_cast<double>(i), means[i]});
  return chart;
}

template <typename Value>
Series over_time(const History& history, std::string_view colour, const Value& value) {
  Series series{colour, {}};
  for (const History::Moment& moment : history.moments)
    series.points.push_back({static_cast<double>(moment.frame), value(moment)});
  return series;
}

std::vector<Chart> charts_of(const History& history, const Survey& survey) {
  const bool is_mono = survey.colours.size() == 1;
  Chart levels{"Level over time", "frame", {}};
  for (size_t i = 0; i < survey.colours.size(); i++)
    levels.series.push_back(over_time(history, ink_of(survey, i).colour,
                                      [i](const auto& moment) { return moment.means[i]; }));
  const Series focus = over_time(history, "#333", [](const auto& moment) { return moment.focus; });
  return {profile_of(survey.column_means, "column", is_mono),
          profile_of(survey.row_means, "row", is_mono),
          levels,
          {"Focus over time", "frame", {focus}}};
}

void write_table(Svg& svg, Point corner, const Survey& survey, uint64_t frames) {
  const auto optional = [](std::optional<double> value) {
    return value ? rounded(*value, 2) : "unknown";
  };
  const std::array names{"",
                         "mean",
                         "deviation",
                         "lowest code",
                         "highest code",
                         "clipped",
                         "outliers",
                         "noise between frames",
                         "noise between rows",
                         "noise between columns"};
  for (size_t row = 0; row < names.size(); row++)
    svg.write({corner.x, corner.y + kLine * static_cast<double>(row + 1)}, names.at(row));
  for (size_t i = 0; i < survey.colours.size(); i++) {
    const ColourSurvey& colour = survey.colours[i];
    const double count = std::accumulate(colour.counts.begin(), colour.counts.end(), 0.0);
    const std::array cells{std::string(ink_of(survey, i).name),
                           rounded(colour.mean, 2),
                           rounded(colour.deviation, 2),
                           text(colour.min),
                           text(colour.max),
                           rounded(100 * static_cast<double>(colour.clipped) / count, 2) + "%",
                           text(colour.outliers / frames),
                           optional(colour.temporal_noise),
                           rounded(colour.row_noise, 2),
                           rounded(colour.column_noise, 2)};
    for (size_t row = 0; row < cells.size(); row++) {
      svg.write({corner.x + 240 + 72 * static_cast<double>(i),
                 corner.y + kLine * static_cast<double>(row + 1)},
                cells.at(row), text(R"(text-anchor="end" fill=")", ink_of(survey, i).colour, "\""));
    }
  }
}

// Returns where the next line goes.
double write_wrapped(Svg& svg, double y, std::string_view words) {
  svg.write({kMargin, y}, "•");
  for (; !words.empty(); y += kLine) {
    const size_t end =
        words.size() > kLettersInLine ? words.rfind(' ', kLettersInLine) : words.size();
    svg.write({kMargin + 14, y}, words.substr(0, end));
    words.remove_prefix(std::min(end + 1, words.size()));
  }
  return y;
}

// Not in the middle of a character.
std::string shortened(std::string_view words) {
  size_t end = std::min(words.size(), kMostSubjectBytes);
  while (end > 0 && end < words.size() && (words[end] & 0xc0) == 0x80)
    end--;
  return text(words.substr(0, end), end < words.size() ? "…" : "");
}

}  // namespace

std::string report_of(const History& history, std::string_view subject) {
  Svg svg;
  double y = kMargin + kLine;
  svg.write({kMargin, y}, subject.empty() ? "Raw frames" : shortened(subject),
            R"(font-size="17" font-weight="bold")");
  if (history.whole) {
    svg.write({kMargin, y += kLine},
              text(history.whole->frame.description(), ", ", history.surveys,
                   history.surveys == 1 ? " frame" : " frames", " measured. Levels are ",
                   history.whole->depth, "-bit codes."));
  }
  svg.write({kMargin, y += 1.8 * kLine}, "Suspicious", R"(font-weight="bold")");
  std::vector<std::string> findings = findings_in(history);
  if (findings.empty())
    findings.emplace_back("Nothing was found.");
  y += kLine;
  for (const std::string& finding : findings)
    y = write_wrapped(svg, y, finding);
  if (history.whole) {
    write_table(svg, {kMargin, y}, *history.whole, history.surveys);
    svg.draw({kMargin + Svg::kChartWidth, y}, histograms_of(*history.whole));
    const std::vector<Chart> charts = charts_of(history, *history.whole);
    for (size_t i = 0; i < charts.size(); i++) {
      y += i % 2 == 0 ? Svg::kChartHeight : 0;
      svg.draw({kMargin + Svg::kChartWidth * static_cast<double>(i % 2), y}, charts[i]);
    }
    y += Svg::kChartHeight;
  }
  return svg.page(2 * (kMargin + Svg::kChartWidth), y + kMargin);
}

}  // namespace bayerpacked::raw
