// SPDX-License-Identifier: LGPL-2.1-or-later
#include "raw/identify/identify.h"

#include <algorithm>
#include <map>
#include <utility>

#include "raw/error.h"
#include "raw/identify/four_by_four.h"
#include "raw/identify/frames.h"
#include "raw/identify/margins.h"
#include "raw/identify/pixels.h"
#include "raw/identify/signature.h"
#include "raw/identify/stride.h"
#include "raw/identify/thresholds.h"
#include "raw/identify/views.h"
#include "raw/identify/yuv.h"
#include "raw/log.h"

namespace bayerpacked::raw {
namespace {

constexpr SearchBudget kBudget{.patches = 768, .lag_blocks = 24, .longest_lag = 65536};
constexpr size_t kLayoutPatches = 192;
constexpr size_t kRowsForLayout = 96;
// So that offsets of hundreds of rows cannot overflow a 32-bit size_t.
constexpr size_t kWidestStride = 1 << 20;

// Settles one thing after another: candidate layouts, the stride, the layout, the frames, the order
// and the depth. Each step notes its doubts.
class Identifier {
 public:
  Identifier(Bytes bytes, std::optional<uint64_t> length, const Constraints& given, size_t cell = 2)
      : bytes_(bytes), length_(length), given_(given), cell_(cell) {
    if (given.file.file_offset != 0 || given.file.frame_offset != 0)
      start_ = given.file.frame_offset;
    // The edges of a 4x4 mosaic's colours would be taken for a row's end.
    else if (cell == kWideCell && length && *length % given.file.stride == 0)
      start_ = 0;
  }

  Identity run() {
    rank_layouts();
    choose_stride();
    Frames frames = choose_layout();
    check_size(frames);
    join_views(frames);
    check_margins(frames);
    log_frames(frames);
    const RowWindow window = frames.best_lit_rows(stride_);
    judge_mosaic(window, frames.height);
    judge_fit(frames, window);
    Identity identity{.frame = frame_of(window, frames.height), .is_open_ended = !frames.ends};
    set_file_settings(identity, frames);
    judge_header(identity.file, frames);
    choose_depth(identity, frames);
    explain(identity);
    BAYERPACKED_LOG(identify, info, "answer: ", identity.properties(),
                    "; doubts: ", identity.doubts.empty() ? "none" : joined(identity.doubts));
    return identity;
  }

 private:
  void log_layouts(const char* stage) const {
    for (const LayoutFit& fit : fits_)
      BAYERPACKED_LOG(identify, info, stage, ": ", name_of(fit.sampler.layout()), " costs ",
                      fit.bits, " bits a byte");
  }

  void log_frames(const Frames& frames) const {
    const Columns& columns = frames.columns;
    BAYERPACKED_LOG(identify, info, "rows: ", columns.samples, " samples from byte ", columns.start,
                    columns.has_edges ? ", with" : ", without", " visible ends; outlier share ",
                    columns.outlier_share, ", anisotropy ", columns.anisotropy);
    BAYERPACKED_LOG(identify, info, "frames: ", frames.height, " rows of ", stride_, " bytes, ",
                    frames.frame_size != 0 ? text("repeating every ", frames.frame_size, " bytes")
                                           : "and no second frame");
  }

  template <typename Kind = Error>
  [[noreturn]] void fail(const MessageStart& reason) const {
    throw Kind({"Cannot tell what the ", reason.where}, bytes_.size() == length_ ? "" : "first ",
               bytes_.size(), " bytes of the input hold: ", reason.words,
               ". Try a well-lit scene, or set format, width and height");
  }

  void rank_layouts() {
    if (bytes_.size() < 4 * kPatchBytes)
      fail("that is too little to go by");
    fits_ = likely_layouts(bytes_, kLayoutPatches, cell_);
    if (fits_.empty())
      fail<NothingLit>("they are blank");
    log_layouts("candidate layout");
    if (given_.format)
      fits_ = {{{bytes_, *given_.format->layout, cell_}, 0}};
    else if (fits_.front().bits > kNoiseBits)
      fail("they look like noise, compressed data or a packing that we do not know");
  }

  [[nodiscard]] bool allows(size_t stride) const {
    return stride >= fits_.front().sampler.layout().row_bytes(given_.width);
  }

  // With slanted lines in the scene, a stride that is a little off costs as little as the true one.
  // Only at the true one do the rows' ends form a straight edge.
  void prefer_edges(StrideFinder& finder, std::vector<size_t>& strides) const {
    const Sampler& sampler = fits_.front().sampler;
    const auto has_edges = [&](size_t stride) {
      std::optional<SearchWindow> window = first_rows(sampler, start_.value_or(0), stride);
      if (!window || finder.bits(stride) > finder.bits(strides[0]) + kEdgesMargin)
        return false;
      window->to = std::min(bytes_.size(), window->from + 128 * stride);
      return find_columns(sampler, *window, 64, length_).has_edges;
    };
    if (const auto best = std::find_if(strides.begin(), strides.end(), has_edges);
        best != strides.end())
      strides.erase(strides.begin(), best);
  }

  void choose_stride() {
    const Sampler& sampler = fits_.front().sampler;
    StrideFinder finder(sampler, kBudget);
    const Frame stated{{Order::rggb, &sampler.layout()}, given_.width, given_.height};
    std::vector<size_t> strides{given_.file.stride};
    if (given_.file.stride == 0) {
      strides = finder.strides(given_.width != 0 ? stated.likely_strides() : std::vector<size_t>{});
      if (!strides.empty() && !allows(strides[0]))
        doubts_.push_back(
            text("the rows seem to be ", strides[0], " bytes apart, too few for the width"));
      std::erase_if(strides, [&](size_t stride) { return !allows(stride); });
    }

    if (strides.size() > 1)
      prefer_edges(finder, strides);
    if (strides.empty() && given_.width == 0)
      fail<NothingLit>(
          "they have no rows that line up, as with a dark frame, a blank one or noise");
    if (strides.empty())
      strides = {given_.height != 0
                     ? plan_framing(stated, given_.file,
                                    length_ ? std::optional(*length_ + given_.file.file_offset)
                                            : std::nullopt)
                           .stride
                     : 0};
    stride_ = strides[0] != 0 ? strides[0] : stated.row_bytes();
    if (stride_ < 8 || stride_ > bytes_.size() / 4)
      fail(text("with a stride of ", stride_, " that is too little to go by"));
    if (stride_ > kWidestStride)
      fail<SettingError>(
          text("a stride of ", stride_, " is over the ", kWidestStride, " that can be searched"));
    if (uint64_t{stride_} * given_.height > kMaxFrameBytes) {
      fail<SettingError>(text(given_.height, " rows with a stride of ", stride_,
                              " are over the limit of ", kMaxFrameBytes, " bytes a frame"));
    }
    BAYERPACKED_LOG(identify, info, "stride: ", stride_, " costs ", finder.bits(stride_),
                    " bits a sample, with a coherence of ", finder.coherence(stride_));
    if (finder.coherence(stride_) < kFaintCoherence)
      doubts_.emplace_back("there is hardly a picture in it");
    if (finder.rival() != 0)
      other_readings_.push_back(text("stride=", finder.rival()));
    for (const size_t other : std::span(strides).subspan(1)) {
      BAYERPACKED_LOG(identify, info, "other stride: ", other, " costs ", finder.bits(other));
      if (finder.bits(other) < finder.bits(stride_) + kCloseStrides)
        close_strides_.push_back(other);
    }
  }

  [[nodiscard]] FrameSearch frame_search() const {
    return {stride_, start_, given_.height, given_.file.frame_size, length_};
  }

  // Layouts that differ only in their low bits read alike at different phases, so one that needs a
  // header of an odd size has to be clearly better.
  Frames choose_layout() {
    const FrameSearch search = frame_search();
    std::map<const Layout*, Frames> found;
    Frames first = found[&fits_.front().sampler.layout()] =
        find_frames(fits_.front().sampler, search);
    std::optional<SearchWindow> window = first_rows(
        fits_.front().sampler,
        first.best_lit != 0 ? first.best_lit_rows(stride_).start : start_.value_or(0), stride_);
    if (!window || fits_.size() == 1)
      return first;
    window->starts_a_row = start_.has_value();
    window->to = std::min(bytes_.size(),
                          std::max(window->to, window->from + first.height * 7 / 8 * stride_));
    for (LayoutFit& fit : fits_)
      fit.bits = fit_phases(fit.sampler, *window, kRowsForLayout).front().bits;
    keep_best(fits_, kCostOfAnOddHeader + kCloseLayouts, fits_.size());
    for (LayoutFit& fit : fits_) {
      if (!found.contains(&fit.sampler.layout()))
        found[&fit.sampler.layout()] = find_frames(fit.sampler, search);
      const Columns& columns = found[&fit.sampler.layout()].columns;
      fit.bits += columns.start % 4 != 0 ? kCostOfAnOddHeader : 0;
    }
    log_layouts("layout in rows of that stride");
    keep_best(fits_, kCloseLayouts, fits_.size());
    return found[&fits_.front().sampler.layout()];
  }

  void judge_mosaic(const RowWindow& window, size_t height) {
    const Order order = given_.format ? given_.format->order : Order::rggb;
    const Sampler& sampler = fits_.front().sampler;
    // A 4x4 cell may have passed for a frame of a few rows, so this looks beyond such a frame.
    constexpr size_t kLeastRows = 256;
    height = std::max(height, std::min(kLeastRows, bytes_.size() / stride_));
    MosaicFit fit = fit_mosaic(sampler, window, height, order);
    std::string rows;
    // Where red is much like blue, two rows of RGB-IR pass for one of mono.
    if (fit.mosaic == Mosaic::unclear && stride_ % 2 == 0 && cell_ == 2) {
      const RowWindow halves{window.start, stride_ / 2,
                             std::min(window.samples, sampler.samples_in(stride_ / 2))};
      if (const MosaicFit half = fit_mosaic(sampler, halves, 2 * height, order);
          half.is_four_by_four()) {
        fit = half;
        rows = text("with stride=", halves.stride, " ");
      }
    }
    if (const std::string remark = remark_on_mosaic(fit.mosaic); !remark.empty())
      doubts_.push_back(rows + remark);
  }

  [[nodiscard]] bool has_picture(const Frames& frames) const {
    return frames.height >= 2 && frames.columns.samples >= 2 * fits_.front().sampler.period();
  }

  void check_size(const Frames& frames) const {
    if (!has_picture(frames))
      fail("no rows of a picture stand out");
  }

  [[nodiscard]] size_t width_of(size_t samples) const {
    return fits_.front().sampler.period() == 3 ? samples / 3 * 2 : samples;
  }

  [[nodiscard]] std::string reading_of(const Frames& frames) const {
    return text(
        "width=", width_of(frames.columns.samples), " height=", frames.height, " stride=", stride_,
        frames.frame_size != 0 ? text(" frame-size=", frames.frame_size) : "",
        frames.columns.start != 0 && !start_ ? text(" file-offset=", frames.columns.start) : "");
  }

  void join_views(Frames& frames) {
    const Sampler& sampler = fits_.front().sampler;
    const RowWindow window = frames.best_lit_rows(stride_);
    if (given_.file.stride != 0 || given_.width != 0 || sampler.period() != 2)
      return;
    const size_t views = views_in_turn(sampler, window, frames.height);
    if (views == 1)
      return;
    // The rows of a colour mosaic take turns too.
    if (const OrderFit fit = fit_order(sampler, window, frames.height);
        fit.order != Order::mono || fit.is_poor)
      return;
    FrameSearch search = frame_search();
    search.stride *= views;
    search.start = frames.columns.start;
    const Frames joined = find_frames(sampler, search);
    if (!has_picture(joined))
      return;
    doubts_.push_back(
        text("what is taken as ", views, " views side by side may be rows that take turns"));
    other_readings_.push_back(reading_of(frames));
    close_strides_.clear();
    stride_ = search.stride;
    frames = joined;
  }

  // Nothing that may be picture is cut off in silence.
  void check_margins(Frames& frames) {
    const Sampler& sampler = fits_.front().sampler;
    FrameSearch search = frame_search();
    Margins margins = judge_margins(sampler, search, frames);
    margins = {given_.width == 0 ? margins.columns : Margin::foreign,
               given_.height == 0 ? margins.rows : Margin::foreign};
    if (const size_t samples = frames.columns.samples_before_clipping;
        samples != 0 && given_.width == 0) {
      doubts_.emplace_back("the clipped columns at the right may be padding");
      other_readings_.push_back(text("width=", width_of(samples)));
    }
    if (frames.columns.samples_if_odd != 0 && given_.width == 0)
      other_readings_.push_back(text("width=", frames.columns.samples_if_odd));
    const Margin worst = std::max(margins.columns, margins.rows);
    if (worst == Margin::foreign)
      return;
    // A background lies all around, and the edges of an object on it pass for those of its rows.
    const bool starts_within_a_row = frames.columns.start % stride_ != 0;
    search.keeps_blank_columns =
        margins.columns == worst || (worst == Margin::background && starts_within_a_row);
    search.keeps_blank_rows = margins.rows == worst || worst == Margin::background;
    Frames other = find_frames(sampler, search);
    const bool keeps_all = worst == Margin::background && has_picture(other);
    if (keeps_all)
      std::swap(frames, other);
    doubts_.emplace_back(keeps_all ? "its blank border may be padding"
                                   : "what is cut off at its edges may be picture");
    if (has_picture(other) && reading_of(other) != reading_of(frames))
      other_readings_.push_back(reading_of(other));
  }

  void judge_fit(const Frames& frames, const RowWindow& window) {
    const Sampler& sampler = fits_.front().sampler;
    const Columns& columns = frames.columns;
    if (!frames.doubt.empty() && given_.height == 0) {
      doubts_.push_back(frames.doubt);
      if (!frames.other_reading.empty())
        other_readings_.push_back(frames.other_reading);
    }
    const size_t padding = stride_ - sampler.bytes_of(columns.samples);
    // Some packings put a row's high bytes first and its low bits after. That reads as 8-bit
    // samples with junk padding of a quarter, a half or three quarters of their length.
    const bool low_bits_may_follow =
        sampler.layout().depth == 8 && columns.has_junk && 4 * padding % columns.samples == 0;
    if (columns.is_poor() || low_bits_may_follow ||
        low_bits_are_misplaced(sampler, window, frames.height))
      doubts_.emplace_back(
          "the layout is a poor fit, so the packing may be one that we do not know");
    else if (padding > 2 * stride_ / 3 && given_.width == 0)
      doubts_.emplace_back("most of each row is not part of the picture");
    const bool fills_the_input = length_ && columns.start == 0 && *length_ % stride_ == 0;
    if (!columns.has_edges && !fills_the_input && given_.width == 0)
      doubts_.emplace_back("nothing marks the ends of the rows");
    if (columns.has_edges && fills_the_input)
      close_strides_.clear();
  }

  Frame frame_of(const RowWindow& window, size_t height) {
    const Sampler& sampler = fits_.front().sampler;
    const bool is_tight = sampler.samples_in(stride_) == window.samples;
    rows_together_ =
        is_tight && given_.file.stride == 0 ? rows_run_together(sampler, window, height) : 1;
    const size_t width = width_of(window.samples) / rows_together_;
    if ((given_.width == 0 && width % 2 != 0) ||
        (given_.height == 0 && height * rows_together_ % 2 != 0))
      doubts_.emplace_back("few sensors have an odd size, so an edge may be a little off");
    if (given_.width > width + sampler.layout().group_pixels)
      doubts_.push_back(text("the picture seems to be only ", width, " pixels wide"));
    if (given_.height > height * rows_together_)
      doubts_.push_back(text("the picture seems to have only ", height * rows_together_, " rows"));
    return checked_frame(
        given_.format.value_or(Format{choose_order(window, height), &sampler.layout()}),
        given_.width != 0 ? given_.width : width,
        given_.height != 0 ? given_.height : height * rows_together_);
  }

  Order choose_order(const RowWindow& window, size_t height) {
    if (given_.format)
      return given_.format->order;
    const OrderFit fit = fit_order(fits_.front().sampler, window, height);
    if (fit.is_poor || rows_together_ > 1)
      doubts_.emplace_back(fit.is_poor ? "its pattern of colours is a poor fit for Bayer or mono"
                                       : "the order of rows that run on is a guess");
    close_order_ = fit.runner_up;
    return fit.order;
  }

  // Expresses where the frames lie as the parser's properties. A header belongs to every frame if
  // whole frames fill the input, and otherwise to the file.
  void set_file_settings(Identity& identity, const Frames& frames) const {
    const size_t start = frames.columns.start;
    FileSettings& file = identity.file = given_.file;
    const uint64_t image = rows_together_ > 1 ? identity.frame.run_on_bytes()
                                              : uint64_t{stride_} * identity.frame.height;
    const uint64_t rest = length_ && frames.ends && rows_together_ == 1 ? *length_ - start : 0;
    const uint64_t size =
        std::max(frames.frame_size != 0 ? frames.frame_size : (rest < 2 * image ? rest : 0),
                 frames.frame_size != 0 && given_.height <= frames.height ? 0 : image);
    if (!start_ && frames.frame_size != 0 && length_ && *length_ % size == 0 &&
        start + image <= size)
      file.frame_offset = start;
    else if (!start_)
      file.file_offset = start;
    file.stride = rows_together_ > 1 ? 0 : stride_;
    const uint64_t with_header = size + (frames.frame_size == 0 ? file.frame_offset : 0);
    if (file.frame_size == 0 && (with_header != file.frame_offset + image || rows_together_ > 1))
      file.frame_size = static_cast<uint32_t>(std::min<uint64_t>(with_header, UINT32_MAX));
  }

  void judge_header(const FileSettings& file, const Frames& frames) {
    const bool cuts_the_last_frame = length_ && frames.frame_size != 0 && file.file_offset != 0 &&
                                     (*length_ - file.file_offset) % frames.frame_size != 0;
    if (!start_ && (frames.columns.start % 4 != 0 || cuts_the_last_frame))
      doubts_.push_back(text("a header of ", frames.columns.start, " bytes may be a little off"));
  }

  void choose_depth(Identity& identity, const Frames& frames) const {
    const Layout*& layout = identity.frame.format.layout;
    if (given_.format || !layout->is_words())
      return;
    layout = &narrowest_like(*layout);
    const size_t step = frames.frame_size != 0 ? frames.frame_size : bytes_.size();
    for (size_t at = frames.columns.start;
         at < bytes_.size() &&
         bytes_.size() - at >= std::min(step, stride_ * frames.height) - stride_;
         at += step)
      layout = &layout_keeping_all_bits(identity.frame, bytes_.subspan(at), stride_);
    if (layout->depth < 16)
      identity.unknowable.push_back(text("the samples need ", layout->depth,
                                         " bits, but in a dark scene the sensor may have more"));
  }

  void explain(Identity& identity) const {
    const Format format = identity.frame.format;
    if (!given_.format && !format.is_mono()) {
      identity.unknowable.insert(identity.unknowable.begin(),
                                 text("if red and blue are swapped, the format is ",
                                      Format{order_at(format.order, 1, 1), format.layout}.name()));
    }
    for (const LayoutFit& fit : std::span(fits_).subspan(1))
      identity.runners_up.push_back("format=" + Format{format.order, &fit.sampler.layout()}.name());
    if (close_order_)
      identity.runners_up.push_back("format=" + Format{*close_order_, format.layout}.name());
    for (const size_t stride : close_strides_)
      identity.runners_up.push_back(text("stride=", stride));
    identity.runners_up.insert(identity.runners_up.end(), other_readings_.begin(),
                               other_readings_.end());
    identity.doubts = doubts_;
    if (!identity.runners_up.empty())
      identity.doubts.push_back("it is a close call, and the runners-up are " +
                                joined(identity.runners_up));
  }

  Bytes bytes_;
  std::optional<uint64_t> length_;
  const Constraints& given_;
  size_t cell_;
  std::optional<size_t> start_;
  std::vector<LayoutFit> fits_;
  size_t stride_ = 0;
  size_t rows_together_ = 1;
  std::vector<size_t> close_strides_;
  std::vector<std::string> other_readings_;  // as properties
  std::optional<Order> close_order_;
  std::vector<std::string> doubts_;
};

// Taken two at a time, the rows of a 4x4 mosaic repeat their colours as Bayer's do, which gives the
// frames. The width then comes from single rows.
Identity identify_in_pairs(Bytes bytes, std::optional<uint64_t> length, const Constraints& given,
                           size_t stride) {
  Constraints known = given;
  if (given.height == 0) {
    Constraints pairs{.format = given.format, .file = given.file};
    pairs.file.stride = static_cast<uint32_t>(2 * stride);
    const Identity paired = Identifier(bytes, length, pairs, kWideCell).run();
    known.height = static_cast<uint32_t>(2 * paired.frame.height);
    known.file.frame_size = paired.file.frame_size;
    if (paired.is_open_ended && bytes.size() != length)
      known.height = 0;
  }
  known.file.stride = static_cast<uint32_t>(stride);
  return Identifier(bytes, length, known, kWideCell).run();
}

// No order describes such a mosaic, so the answer is mono.
std::optional<Identity> identify_four_by_four(Bytes bytes, std::optional<uint64_t> length,
                                              const Constraints& given) {
  constexpr size_t kPatches = 48;
  const std::vector<LayoutFit> fits = likely_layouts(bytes, kPatches, kWideCell);
  if (fits.empty())
    return std::nullopt;
  const Layout& layout = given.format ? *given.format->layout : fits[0].sampler.layout();
  const std::optional<FourByFour> found =
      find_four_by_four(bytes, layout, std::array<size_t, 1>{given.file.stride}, length);
  if (!found || (given.file.stride != 0 && given.file.stride != found->stride) ||
      found->stride < layout.row_bytes(given.width))
    return std::nullopt;
  const std::string remark = remark_on_mosaic(found->mosaic);
  Identity identity = [&] {
    try {
      return identify_in_pairs(bytes, length, given, found->stride);
    } catch (Error& error) {
      error.append(". In rows of ", found->stride, " bytes, ", remark);
      throw;
    }
  }();
  if (!given.format) {
    if (!identity.frame.format.is_mono())
      identity.unknowable.erase(identity.unknowable.begin());
    identity.frame.format.order = Order::mono;
  }
  identity.runners_up.clear();
  identity.doubts = {remark + ". The size and layout are less sure than for Bayer"};
  return identity;
}

}  // namespace

std::string Identity::properties() const {
  std::string all =
      text("format=", frame.format.name(), " width=", frame.width, " height=", frame.height);
  for (const auto& [name, value] : {std::pair<const char*, uint64_t>{"stride", file.stride},
                                    {"frame-size", file.frame_size},
                                    {"frame-offset", file.frame_offset},
                                    {"file-offset", file.file_offset}}) {
    if (value != 0)
      all += text(" ", name, "=", value);
  }
  return all;
}

Identity identify(Bytes start, std::optional<uint64_t> length, const Constraints& constraints) {
  if (std::max(constraints.width, constraints.height) > kMaxSide) {
    throw SettingError("A width of ", constraints.width, " and a height of ", constraints.height,
                       " are out of range: a side is at most ", kMaxSide);
  }
  if (constraints.file.file_offset == 0 && constraints.file.frame_offset == 0) {
    if (const std::optional<std::string> remark = remark_on_signature(start))
      throw Error(*remark);
  }
  if (!constraints.format) {
    if (const std::optional<std::string> remark = remark_on_yuv(start, length))
      throw Error(*remark, ". If it is raw after all, set format");
  }
  if (std::optional<Identity> identity = identify_four_by_four(start, length, constraints))
    return *identity;
  return Identifier(start, length, constraints).run();
}

}  // namespace bayerpacked::raw
