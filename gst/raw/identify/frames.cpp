// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/frames.h"

#include <algorithm>
#include <functional>
#include <set>

#include "raw/error.h"
#include "raw/identify/frame_check.h"
#include "raw/identify/thresholds.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

constexpr size_t kFirstRows = 40;
constexpr size_t kMostBands = 64;
constexpr size_t kNearRows = 4;
constexpr size_t kSurveyedRows = 192;
constexpr size_t kLeastHeight = 8;
constexpr size_t kMostProfiledRows = 24576;

struct Candidate {
  size_t height;
  size_t frame_size;
  double similarity = 0;  // of one frame to the next
  double break_size = 0;
  bool divides = false;        // the input's length
  bool is_seen_twice = false;  // enough of a second frame is there to compare
  bool drifts = false;
  bool has_unlit = false;

  [[nodiscard]] std::string properties() const {
    return text("height=", height, " frame-size=", frame_size);
  }
  [[nodiscard]] bool is_credible() const {
    // With its dark or white parts left out, what remains of one frame may well be alike.
    if (has_unlit && break_size < kFaintBreak && similarity < kStrongSimilarity)
      return false;
    if (divides)
      return similarity > kClearSimilarity ||
             (similarity > kFaintSimilarity && break_size > kFaintBreak) ||
             break_size > kClearBreak;
    // The top of a scene often resembles another part of it.
    if (!is_seen_twice)
      return similarity > kStrongSimilarity && break_size > kClearBreak;
    return similarity > kStrongSimilarity ||
           (similarity > kFairSimilarity && break_size > kFairBreak);
  }
  [[nodiscard]] bool is_possible() const {
    return is_seen_twice ? similarity > kFaintSimilarity && break_size > kFairBreak
                         : similarity > kClearSimilarity && break_size > kClearBreak;
  }
  [[nodiscard]] double score() const {
    return (divides ? kDividesBonus : 0) + std::min(similarity, kSimilarityCap) +
           std::min(break_size, kBreakCap);
  }
  // A footer or a cut-off tail can make a wrong size divide the length. Its frames end off the
  // breaks.
  [[nodiscard]] bool fits_worse_than(const Candidate& other) const {
    return other.break_size > kFairBreak && break_size < kLeastShareOfBreak * other.break_size;
  }
};

Columns skip_header(const Sampler& sampler, Columns columns, const SearchWindow& window,
                    size_t from) {
  columns.start = from + (columns.start - from) % window.stride;
  const size_t rows = (window.to - from) / window.stride;
  const RowProfile profile(sampler, {columns.start, window.stride, columns.samples}, rows);
  // A row or two of a header may pass for a picture.
  size_t first = profile.next(0, true);
  for (size_t end = profile.next(first, false); end < first + 4 && end < profile.rows();
       end = profile.next(first, false))
    first = profile.next(end, true);
  columns.start += first < profile.rows() ? first * window.stride : 0;
  return columns;
}

class FrameFinder {
 public:
  FrameFinder(const Sampler& sampler, const FrameSearch& search, const Columns& columns)
      : sampler_(sampler),
        search_(search),
        columns_(columns),
        profile_(sampler, {columns.start, search.stride, columns.samples},
                 std::clamp<size_t>(6 * columns.samples, 4096, kMostProfiledRows)) {
    while (rows_ < profile_.rows() && !profile_.is_junk(rows_))
      rows_++;
    is_cut_short_ = rows_ == profile_.rows() &&
                    profile_.next(rows_ - std::min(rows_, kLeastHeight), false) == rows_ &&
                    (!search.length || end_of(rows_ + 1) <= *search.length);
  }

  [[nodiscard]] Frames find() const {
    if (search_.frame_size != 0) {
      Frames frames{columns_, height_within(search_.frame_size), search_.frame_size};
      frames.best_lit = series_of({frames.height, frames.frame_size}).best_lit();
      return frames;
    }
    std::vector<Candidate> credible;
    std::vector<Candidate> rejected;
    for (const size_t frame_size : frame_sizes()) {
      // Multiples of the true size are credible too, so stop soon after the first that is.
      if (!credible.empty() && frame_size > credible[0].frame_size + credible[0].frame_size / 3)
        break;
      const Candidate candidate = judged(frame_size);
      BAYERPACKED_LOG(identify, debug, "frame size ", frame_size, " with ", candidate.height,
                      " rows: similarity ", candidate.similarity, ", break ", candidate.break_size,
                      candidate.divides ? ", divides the input" : "",
                      candidate.drifts ? ", drifts" : "",
                      candidate.is_credible() ? ", credible" : ", rejected");
      (candidate.is_credible() ? credible : rejected).push_back(candidate);
    }
    add_dividing_neighbour(credible, rejected);
    Frames frames = credible.empty() ? one_frame() : best_of(credible);
    const auto near_miss = std::ranges::find_if(rejected, [&](const Candidate& each) {
      if (!credible.empty())
        return each.is_possible() && each.height < frames.height * 7 / 8;
      return each.is_possible() || (each.divides && each.similarity > kFairSimilarity);
    });
    if (near_miss != rejected.end() && frames.ends) {
      frames.doubt = text("another frame may start after row ", near_miss->height);
      frames.other_reading = near_miss->properties();
    }
    make_even(frames);
    return frames;
  }

 private:
  // In a moving scene, a size that is a few rows off may be the more alike.
  void add_dividing_neighbour(std::vector<Candidate>& credible,
                              std::span<const Candidate> rejected) const {
    if (credible.empty() || std::ranges::any_of(credible, &Candidate::divides))
      return;
    const Candidate best = std::ranges::max(credible, {}, &Candidate::score);
    for (Candidate each : rejected) {
      const size_t apart =
          std::max(each.frame_size, best.frame_size) - std::min(each.frame_size, best.frame_size);
      if (!each.divides || apart > kNearRows * search_.stride || apart % search_.stride != 0 ||
          each.similarity < kFaintSimilarity)
        continue;
      each.drifts = series_of(each).drifts();
      credible.push_back(each);
    }
  }

  // Sensors have an even number of rows, though the first or the last may be blank or black.
  void make_even(Frames& frames) const {
    if (frames.height % 2 == 0 || search_.height != 0)
      return;
    const size_t room =
        frames.frame_size != 0 ? frames.frame_size / search_.stride : profile_.rows() + 1;
    const bool has_row_above = !search_.start && columns_.start == search_.stride &&
                               is_filler(sampler_.bytes().first(search_.stride));
    const bool has_row_below = frames.height < rows_ || profile_.holds_registers(frames.height);
    if (frames.height < room && (has_row_above || has_row_below)) {
      frames.columns.start -= has_row_above ? search_.stride : 0;
      frames.height++;
    }
  }

  [[nodiscard]] size_t end_of(size_t rows) const { return columns_.start + rows * search_.stride; }

  [[nodiscard]] FrameSeries series_of(const Candidate& candidate) const {
    return {sampler_,
            {columns_.start, search_.stride, columns_.samples},
            candidate.height,
            candidate.frame_size};
  }

  [[nodiscard]] size_t without_filler(size_t rows) const {
    while (!search_.keeps_blank_rows && rows > 0 && !profile_.is_picture(rows - 1))
      rows--;
    return rows;
  }

  [[nodiscard]] size_t height_within(size_t frame_size) const {
    const size_t padding = search_.stride - sampler_.bytes_of(columns_.samples);
    // The first frame's header is likely to come again.
    const bool has_header =
        search_.length && *search_.length % frame_size == 0 && columns_.start < frame_size;
    const size_t room = frame_size - (has_header ? columns_.start : 0);
    return without_filler(std::min(rows_, (room + padding) / search_.stride));
  }

  // The distance to a picture that starts at or after row `height`.
  [[nodiscard]] std::optional<size_t> distance_to_next(size_t height) const {
    std::optional<SearchWindow> window = first_rows(sampler_, end_of(height), search_.stride);
    if (!window)
      return std::nullopt;
    window->to = std::min(sampler_.bytes().size(), window->from + height * 7 / 8 * search_.stride);
    const Columns next = find_columns(sampler_, *window, kSurveyedRows / 2);
    if (next.samples == 0)
      return std::nullopt;
    return skip_header(sampler_, next, *window, end_of(height)).start - columns_.start;
  }

  [[nodiscard]] std::set<size_t> frame_sizes() const {
    std::set<size_t> sizes;
    std::vector<size_t> ends = profile_.breaks(kLeastHeight, rows_, 12);
    for (const size_t rows : ends)
      sizes.insert(rows * search_.stride);
    for (const size_t rows : profile_.periods())
      sizes.insert(rows * search_.stride);
    // Dark frames have no breaks between them.
    for (const size_t parts : {2, 3, 4}) {
      if (!ends.empty() && ends[0] % parts == 0)
        sizes.insert(ends[0] / parts * search_.stride);
    }
    // With many frames there are many clear breaks, and the first few may end the first frame.
    std::erase_if(ends, [&, clearest = ends.empty() ? 0 : profile_.break_at(ends[0])](size_t y) {
      return profile_.break_at(y) < clearest / 2;
    });
    std::sort(ends.begin(), ends.end());
    ends.resize(std::min<size_t>(ends.size(), 3));
    ends.insert(ends.end(), {profile_.next(kLeastHeight, false), rows_, search_.height});
    for (const size_t rows : std::set(ends.begin(), ends.end())) {
      if (const std::optional<size_t> size =
              rows < kLeastHeight ? std::nullopt : distance_to_next(rows))
        sizes.insert(*size);
    }
    const size_t least = std::max(kLeastHeight, search_.height) * search_.stride;
    const size_t most =
        sampler_.bytes().size() - std::min(sampler_.bytes().size(), end_of(kLeastHeight));
    for (const uint64_t bytes :
         {search_.length.value_or(0), search_.length.value_or(columns_.start) - columns_.start}) {
      for (uint64_t count = std::max<uint64_t>(2, bytes / (most + 1)), tries = 0;
           count <= bytes / least && tries < 1000000; count++, tries++) {
        if (bytes % count == 0)
          sizes.insert(static_cast<size_t>(std::min<uint64_t>(bytes / count, SIZE_MAX)));
      }
    }
    std::erase_if(sizes, [&](size_t size) { return size < least || size > most; });
    return sizes;
  }

  [[nodiscard]] Candidate judged(size_t frame_size) const {
    Candidate candidate{height_within(frame_size), frame_size};
    if (candidate.height < kLeastHeight)
      return candidate;
    const size_t later_bytes = sampler_.bytes().size() - columns_.start - frame_size;
    const size_t seen = std::min(candidate.height, later_bytes / search_.stride);
    const FrameSeries series = series_of(candidate);
    const std::vector<size_t> pairs = series.lit_pairs();
    candidate.similarity = pairs.empty() ? 0 : similarity(candidate, pairs, seen);
    candidate.divides = search_.length && (*search_.length % frame_size == 0 ||
                                           (*search_.length - columns_.start) % frame_size == 0);
    const bool input_goes_on = search_.length != sampler_.bytes().size();
    candidate.is_seen_twice = (input_goes_on ? 2 * seen : seen + 1) > candidate.height;
    candidate.break_size = break_after(candidate, series);
    candidate.has_unlit = series.has_unlit();
    candidate.drifts =
        candidate.is_credible() && (starts_off_the_picture(frame_size, series) || series.drifts());
    return candidate;
  }

  [[nodiscard]] bool starts_off_the_picture(size_t frame_size, const FrameSeries& series) const {
    const size_t row = frame_size / search_.stride;
    return frame_size % search_.stride == 0 && row < profile_.rows() && profile_.is_picture(0) &&
           profile_.is_junk(row) && series.is_lit(1);
  }

  // Of the first `seen` rows of each of `frames` to those of the frame after it.
  [[nodiscard]] double similarity(const Candidate& candidate, std::span<const size_t> frames,
                                  size_t seen) const {
    const size_t frame_size = candidate.frame_size;
    std::vector<uint16_t> here(std::min<size_t>(48, columns_.samples));
    std::vector<uint16_t> there(here.size());
    std::array<double, 3> bits{};
    constexpr size_t kPlaces = 256;
    constexpr size_t kAhead = 8;
    // A place, and those two rows on, a frame on and far away.
    const auto offsets_of = [&](size_t i) {
      const size_t y = i * (seen - 2) / kPlaces;
      const size_t x = scattered(i, columns_.samples - here.size()) / sampler_.group_samples() *
                           sampler_.group_bytes() +
                       frames[scattered(7 * i, frames.size())] * frame_size;
      const size_t far = (y + candidate.height * 3 / 16 * 2) % (candidate.height / 2 * 2);
      return std::array{end_of(y) + x, end_of(y + 2) + x, end_of(y) + frame_size + x,
                        end_of(far) + x};
    };
    for (size_t i = 0; i < kPlaces; i++) {
      for (const size_t offset : offsets_of(i + kAhead))
        sampler_.prefetch(offset, sampler_.bytes_of(here.size()));
      const std::array offsets = offsets_of(i);
      sampler_.read(offsets[0], here);
      for (size_t other = 0; other < bits.size(); other++) {
        sampler_.read(offsets.at(other + 1), there);
        bits.at(other) += sampler_.bits_between(here, there) / kPlaces;
      }
    }
    const auto [near, next, far] = bits;
    return (far - next) / std::max(far - near, kLeastSceneContrast);
  }

  // The weakest break at the ends of the first few lit frames and at the top of the last, since
  // every true frame has one at each.
  [[nodiscard]] double break_after(const Candidate& candidate, const FrameSeries& series) const {
    std::optional<double> least;
    const auto add = [&](size_t frame, size_t row) {
      const size_t from = end_of(row) + frame * candidate.frame_size - 4 * search_.stride;
      const RowProfile around(sampler_, {from, search_.stride, columns_.samples}, 8);
      if (around.rows() == 8)
        least = std::min(least.value_or(around.break_at(4)), around.break_at(4));
    };
    const std::vector<size_t>& lit = series.lit();
    for (size_t i = 0; i < lit.size(); i++) {
      if (lit[i] > 0 && (i < 4 || i + 1 == lit.size()))
        add(lit[i], 0);
      if (i < 4 && end_of(4) + (lit[i] + 1) * candidate.frame_size <= sampler_.bytes().size())
        add(lit[i], candidate.height);
    }
    return least.value_or(0);
  }

  // Whether the input ends, soon after the last whole frame, with a row that is no picture.
  [[nodiscard]] bool leaves_a_footer(const Candidate& candidate) const {
    const Bytes bytes = sampler_.bytes();
    if (!search_.length ||
        (*search_.length - columns_.start) % candidate.frame_size > candidate.frame_size / 2)
      return false;
    const Bytes end = bytes.last(search_.stride);
    return *search_.length > bytes.size() || is_filler(end) || is_text(end) ||
           picture_patches(sampler_, bytes.size() - end.size(), bytes.size(), 6).size() < 3;
  }

  // Of sizes that are all credible.
  [[nodiscard]] Frames best_of(std::vector<Candidate> candidates) const {
    if (!std::ranges::all_of(candidates, &Candidate::drifts))
      std::erase_if(candidates, std::mem_fn(&Candidate::drifts));
    Candidate best = std::ranges::max(candidates, {}, &Candidate::score);
    Candidate other = std::ranges::max(candidates, {}, &Candidate::break_size);
    if (!best.fits_worse_than(other))
      return several_frames(best);
    if (leaves_a_footer(other) && other.similarity > best.similarity)
      std::swap(best, other);
    Frames frames = several_frames(best);
    if (frames.doubt.empty())
      frames.doubt = "the clearest break between frames is elsewhere";
    frames.other_reading = other.properties();
    return frames;
  }

  [[nodiscard]] Frames several_frames(const Candidate& best) const {
    const FrameSeries series = series_of(best);
    Frames frames{.columns = columns_,
                  .height = best.height,
                  .frame_size = best.frame_size,
                  .best_lit = series.best_lit()};
    if (series.has_unlit() && series.lit().size() == 1) {
      frames.doubt = "only one of the frames shows a picture";
      frames.other_reading = text("height=", without_filler(rows_));
    }
    if (best.drifts)
      frames.doubt = "the rows of a later frame do not start where those of the first do";
    if (series.ends_in_junk())
      frames.doubt = "the last frame ends in noise, which may be a footer";
    if (const uint64_t rest = (search_.length.value_or(0) - columns_.start) % best.frame_size;
        search_.length && !best.divides && rest + search_.stride < best.height * search_.stride)
      frames.doubt = text("the last ", rest, " bytes are a footer, or a frame that is cut off");
    if (!best.divides && best.break_size < kFaintBreak && best.similarity < kExactSimilarity)
      frames.doubt = "no clear break marks the end of a frame";
    if (best.frame_size / search_.stride > best.height + std::max<size_t>(best.height / 2, 128))
      frames.doubt = "much of each frame is not part of the picture";
    return frames;
  }

  [[nodiscard]] Frames one_frame() const {
    Frames frames{.columns = columns_, .height = without_filler(rows_), .ends = !is_cut_short_};
    const uint64_t rest =
        search_.length.value_or(sampler_.bytes().size()) -
        std::min<uint64_t>(search_.length.value_or(sampler_.bytes().size()), end_of(frames.height));
    const std::vector<size_t> breaks =
        profile_.breaks(kLeastHeight, frames.height - std::min(frames.height, kLeastHeight), 1);
    if (!frames.ends)
      frames.doubt = "no end of a frame was found";
    else if (rest > std::max<uint64_t>(frames.height / 2, 64) * search_.stride)
      frames.doubt = text("the last ", rest, " bytes are not part of the picture");
    else if (!breaks.empty() && profile_.break_at(breaks[0]) > kGlaringBreak)
      frames.doubt = text("another frame may start at row ", breaks[0]);
    else if (frames.height > kTallestAspect * columns_.samples)
      frames.doubt = "so tall a picture may be several frames";
    else if (columns_.samples > kWidestAspect * frames.height)
      frames.doubt = "so wide a picture may be many rows side by side";
    return frames;
  }

  const Sampler& sampler_;
  const FrameSearch& search_;
  Columns columns_;
  RowProfile profile_;
  size_t rows_ = 0;  // up to the first junk
  bool is_cut_short_ = false;
};

// Blank frames at the start are skipped like a header at first.
void restore_blank_frames(const Sampler& sampler, const FrameSearch& search, Frames& frames) {
  size_t& start = frames.columns.start;
  const size_t header = start;
  const bool is_alone = frames.frame_size == 0;
  const size_t size = is_alone ? sampler.bytes().size() - start : frames.frame_size;
  const auto is_blank = [&](size_t from) {
    for (size_t y = 0; y < frames.height; y++) {
      if (!is_filler(sampler.bytes().subspan(from + y * search.stride,
                                             sampler.bytes_of(frames.columns.samples))))
        return false;
    }
    return true;
  };
  if (search.start || frames.height == 0 || (is_alone && (!frames.ends || start % size != 0)))
    return;
  for (; start >= size && is_blank(start - size); start -= size) {
    frames.frame_size = size;
    frames.best_lit++;
  }
  if (start != header && (is_alone || (start != 0 && search.length.value_or(0) % size != 0))) {
    frames.doubt = "the blank frames at the start may be a header";
    frames.other_reading = text("file-offset=", header);
  }
}

// The columns of a picture whose background cannot be told from padding or from a header.
Columns with_background(const Sampler& sampler, const FrameSearch& search, const Frames& cut) {
  Columns columns = cut.columns;
  const size_t first_row = search.start.value_or(0);
  if (search.length.value_or(0) % search.stride == 0 &&
      columns.start % search.stride != first_row % search.stride) {
    const size_t from = columns.start - (columns.start - first_row) % search.stride;
    const size_t to = std::min(sampler.bytes().size(), from + cut.height * search.stride);
    if (const Columns whole = find_columns(sampler, {from, to, search.stride, true}, kSurveyedRows);
        whole.samples != 0)
      columns = whole;
  }
  if (search.keeps_blank_columns)
    columns.samples = columns.samples_before_junk;
  while (search.keeps_blank_rows && !search.start && columns.start >= search.stride &&
         is_filler(sampler.bytes().subspan(columns.start - search.stride,
                                           sampler.bytes_of(columns.samples))))
    columns.start -= search.stride;
  return columns;
}

// Generated bars have no detail downwards, yet are lit. A clipped row changes only at its padding.
bool shows_bars(const Sampler& sampler, const SearchWindow& window) {
  constexpr size_t kLeastEdges = 6;
  const Bytes pair = sampler.bytes().subspan(window.from, 2 * window.stride);
  if (!std::ranges::equal(pair, sampler.bytes().subspan(window.from + pair.size(), pair.size())))
    return false;
  const size_t cycle = 2 * sampler.group_bytes();
  size_t edges = 0;
  size_t run = 0;
  for (size_t at = cycle; at < pair.size(); at++) {
    const bool changes = pair[at] != pair[at - cycle];
    edges += changes && run >= 2 * cycle ? 1 : 0;
    run = changes ? 0 : run + 1;
  }
  return edges >= kLeastEdges;
}

// Dark or white rows show no columns, so the window grows until it has some that are lit.
void reach_lit_rows(const Sampler& sampler, SearchWindow& window) {
  if (shows_bars(sampler, window))
    return;
  const size_t rows = (sampler.bytes().size() - window.from) / window.stride;
  const size_t step = std::max(kFirstRows, rows / kMostBands);
  for (size_t y = 0; y + kFirstRows <= rows; y += step) {
    const RowWindow band{window.from + y * window.stride, window.stride,
                         sampler.samples_in(window.stride)};
    if (detail_in(sampler, band, kFirstRows) <= kLeastDetail)
      continue;
    if (y > 0)
      window.to = window.from + std::min(rows, y + std::max(kFirstRows, y / 8)) * window.stride;
    return;
  }
}

}  // namespace

std::optional<SearchWindow> first_rows(const Sampler& sampler, size_t from, size_t stride) {
  const size_t size = sampler.bytes().size();
  // Rows that are clipped to white show nothing, but are no header.
  const auto is_white = [&](size_t at) {
    const Bytes row = sampler.bytes().subspan(at, stride);
    return std::all_of(row.begin(), row.end(), [](uint8_t byte) { return byte == 0xff; });
  };
  // Steps grow, so that a long header takes no long time.
  for (size_t at = from; at + 4 * stride <= size; at += (1 + (at - from) / stride / 16) * stride) {
    if (!is_text(sampler.bytes().subspan(at, stride)) &&
        picture_patches(sampler, at, at + std::max(stride, 2 * kPatchBytes), 6).size() >= 3 &&
        picture_patches(sampler, at + stride, at + 4 * stride + kPatchBytes, 6).size() >= 3)
      return SearchWindow{is_white(from) ? from : at, std::min(size, at + kFirstRows * stride),
                          stride};
  }
  return std::nullopt;
}

Frames find_frames(const Sampler& sampler, const FrameSearch& search) {
  const size_t from = search.start.value_or(0);
  std::optional<SearchWindow> window = first_rows(sampler, from, search.stride);
  if (!window)
    return {};
  window->starts_a_row = search.start.has_value();
  reach_lit_rows(sampler, *window);
  // A header may shift the rows of later frames, so columns are measured within the first frame
  // only. Its height needs the columns, so there are two rounds: on its first rows, then on all of
  // them.
  Frames frames;
  for (int round = 0; round < 2; round++) {
    Columns columns = find_columns(sampler, *window, kSurveyedRows, search.length);
    if (columns.samples == 0)
      return {};
    if (frames.best_lit != 0) {
      const size_t lit = frames.best_lit_rows(search.stride).start;
      const Columns clearer = find_columns(
          sampler, {lit, lit + frames.height * search.stride, search.stride}, kSurveyedRows);
      columns = clearer.start == lit && clearer.samples != 0 ? clearer : columns;
      columns.start -= columns.start == lit ? lit - frames.columns.start : 0;
    }
    if (search.start)
      columns.start = from;
    else
      columns = skip_header(sampler, columns, *window, from);
    if (columns.start == frames.columns.start && columns.samples == frames.columns.samples) {
      frames.columns = columns;
      break;
    }
    frames = FrameFinder(sampler, search, columns).find();
    window->to =
        std::min(sampler.bytes().size(), std::max(window->from + kLeastHeight * search.stride,
                                                  columns.start + frames.height * search.stride));
  }
  if (search.keeps_blank_columns || search.keeps_blank_rows)
    frames = FrameFinder(sampler, search, with_background(sampler, search, frames)).find();
  restore_blank_frames(sampler, search, frames);
  return frames;
}

}  // namespace bayerpacked::raw
