// SPDX-License-Identifier: LGPL-2.1-or-later
// Directional demosaicing, on square roots, in which the difference of two colours changes less
// across an edge. At each red or blue site:
// 1. The colour difference to green is estimated along the row and along the column.
// 2. The direction in which it changes less is chosen.
// 3. A median clamp holds the result between its neighbours.
// Reconstruction then interpolates the differences, and adds them to the samples.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/directional.cpp"

#include "raw/render/builder.h"
#include "raw/render/site_rows.h"
#include "raw/render/stages/opponent.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

// Added to a colour difference, so that it is never negative.
constexpr int kNoDifference = 32768;

// Seven pixels in a line, around a red or blue site.
struct Line {
  std::array<const Lane*, 4> greens;
  std::array<const Lane*, 3> colours;
};

// A colour site and the next of its colour on each side.
using Triple = std::array<const Lane*, 3>;

Triple across(const Lane* row) { return {row - 1, row, row + 1}; }

Triple down(const Window& input) { return {input.at(-2), input.at(0), input.at(2)}; }

Line line_across(const Job& job) {
  const SiteRow row = site_row(job, job.in[0], 0);
  const Lane* greens = row.flanking_green();
  return {{greens - 1, greens, greens + 1, greens + 2}, across(row.colour)};
}

Line line_down(const Job& job) {
  const auto at = [&, plane = colour_parity(job.order, job.y)](ptrdiff_t dy) {
    return job.in[0].at(dy, plane);
  };
  return {{at(-3), at(-1), at(1), at(3)}, {at(-2), at(0), at(2)}};
}

// Hamilton and Adams's colour difference, smoothed 1-2-1: greens weigh 1-7-7-1 and colours 1-2-1.
void colour_difference(const Line& line, ptrdiff_t count, Lane* out) {
  const auto& [greens, colours] = line;
  for (ptrdiff_t i = 0; i < count; i++) {
    const Lane near = mean_of(greens[1][i], greens[2][i]);
    const Lane far = mean_of(greens[0][i], greens[3][i]);
    const Lane green = mean_of(near, mean_of(near, mean_of(near, far)));
    const Lane colour = mean_of(colours[1][i], mean_of(colours[0][i], colours[2][i]));
    out[i] = static_cast<Lane>(green - colour + kNoDifference);
  }
}

void row_difference(const Job& job) { colour_difference(line_across(job), job.pairs, job.out[0]); }

void column_difference(const Job& job) { colour_difference(line_down(job), job.pairs, job.out[0]); }

// The subtraction wraps at 16 bits as the vector's does. Only a step from one full colour to
// another is that large.
int change_along(const Triple& line, ptrdiff_t i) {
  const auto step = [&](size_t side) {
    return std::abs(static_cast<int16_t>(line[side][i] - line[1][i]));
  };
  return mean_of(step(0), step(2));
}

// A direction wins if the change along it is under half the other's. Otherwise both are averaged.
void choose_direction(const Job& job) {
  const Triple by_row = across(job.in[0].at(0));
  const Triple by_column = down(job.in[1]);
  const auto is_double = [](int one, int other) { return one / 2 > static_cast<int16_t>(other); };
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const int change_across = change_along(by_row, i);
    const int change_down = change_along(by_column, i);
    job.out[0][i] = mean_of(is_double(change_down, change_across) ? by_row[1][i] : by_column[1][i],
                            is_double(change_across, change_down) ? by_column[1][i] : by_row[1][i]);
  }
}

// The mean of the medians along the row and the column. It removes the false colour of fine detail.
void median_clamp(const Job& job) {
  const std::array lines{across(job.in[0].at(0)), down(job.in[0])};
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const auto median = [i](const Triple& line) {
      return std::clamp(line[1][i], std::min(line[0][i], line[2][i]),
                        std::max(line[0][i], line[2][i]));
    };
    job.out[0][i] = mean_of(median(lines[0]), median(lines[1]));
  }
}

template <bool kSquares>
void reconstruct(const Job& job) {
  const auto in_range = [](int root) { return std::clamp(root, 0, INT16_MAX); };
  const auto result = [](int root) {
    return static_cast<Lane>(kSquares ? times(root, root) : root);
  };
  const auto colour = [&](int green, int difference) {
    return result(in_range(green - (difference - kNoDifference)));
  };
  const SiteRow roots = site_row(job, job.in[0], 0);
  const ThreeRows differences = three_rows(job, job.in[1]);
  const auto [at_green, at_colour] = SitePlanes(job);
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const NearestColours nearest(differences, i);
    job.out[at_green.green][i] = result(roots.green[i]);
    job.out[at_green.own][i] = colour(roots.green[i], nearest.own_at_green);
    job.out[at_green.other][i] = colour(roots.green[i], nearest.other_at_green);
    const int green = in_range(roots.colour[i] + differences[1].colour[i] - kNoDifference);
    job.out[at_colour.green][i] = result(green);
    job.out[at_colour.own][i] = result(roots.colour[i]);
    job.out[at_colour.other][i] = colour(green, nearest.other_at_colour);
  }
}

void reconstruct_light(const Job& job) { reconstruct<true>(job); }

void reconstruct_roots(const Job& job) { reconstruct<false>(job); }

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/site_rows-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

void differences_along(const Line& line, ptrdiff_t count, Lane* out) {
  const auto [greens, colours] = line;
  BAYERPACKED_UNROLLED
  for (ptrdiff_t i = 0; i < count; i += kLanes) {
    const Words near = mean_of(load(greens[1] + i), load(greens[2] + i));
    const Words far = mean_of(load(greens[0] + i), load(greens[3] + i));
    const Words green = mean_of(near, mean_of(near, mean_of(near, far)));
    const Words colour =
        mean_of(load(colours[1] + i), mean_of(load(colours[0] + i), load(colours[2] + i)));
    store(hn::Xor(hn::Sub(green, colour), all(kNoDifference)), out + i);
  }
}

void row_difference(const Job& job) { differences_along(line_across(job), job.pairs, job.out[0]); }

void column_difference(const Job& job) { differences_along(line_down(job), job.pairs, job.out[0]); }

HWY_INLINE Words change_along(const Triple& line, Words middle, ptrdiff_t i) {
  return mean_of(as_words(hn::Abs(as_signed(hn::Sub(load(line[0] + i), middle)))),
                 as_words(hn::Abs(as_signed(hn::Sub(load(line[2] + i), middle)))));
}

HWY_INLINE Words if_double(Words one, Words other, Words yes, Words no) {
  return as_words(hn::IfThenElse(hn::Gt(as_signed(hn::ShiftRight<1>(one)), as_signed(other)),
                                 as_signed(yes), as_signed(no)));
}

void choose_direction(const Job& job) {
  const std::array lines{across(job.in[0].at(0)), down(job.in[1])};
  Lane* out = job.out[0];
  const ptrdiff_t count = job.pairs;
  BAYERPACKED_UNROLLED
  for (ptrdiff_t i = 0; i < count; i += kLanes) {
    const Words by_row = load(lines[0][1] + i);
    const Words by_column = load(lines[1][1] + i);
    const Words change_across = change_along(lines[0], by_row, i);
    const Words change_down = change_along(lines[1], by_column, i);
    store(mean_of(if_double(change_down, change_across, by_row, by_column),
                  if_double(change_across, change_down, by_column, by_row)),
          out + i);
  }
}

HWY_INLINE Words median(const Triple& line, ptrdiff_t i) {
  const Words before = load(line[0] + i);
  const Words after = load(line[2] + i);
  return hn::Min(hn::Max(load(line[1] + i), hn::Min(before, after)), hn::Max(before, after));
}

void median_clamp(const Job& job) {
  const std::array lines{across(job.in[0].at(0)), down(job.in[0])};
  Lane* out = job.out[0];
  const ptrdiff_t count = job.pairs;
  BAYERPACKED_UNROLLED
  for (ptrdiff_t i = 0; i < count; i += kLanes)
    store(mean_of(median(lines[0], i), median(lines[1], i)), out + i);
}

HWY_INLINE void store_site(const SiteColours& colours, const std::array<Lane*, 3>& out,
                           ptrdiff_t i) {
  store(colours.own, out[0] + i);
  store(colours.green, out[1] + i);
  store(colours.other, out[2] + i);
}

template <bool kSquares>
void reconstruct(const Job& job) {
  const Reconstructor<kSquares> reconstructor(job);
  const SitePlanes planes(job);
  const ptrdiff_t pairs = job.pairs;
  // Two loops, since one would need more pointers than x86 has registers.
  const std::array at_green{job.out[planes.at_green.own], job.out[planes.at_green.green],
                            job.out[planes.at_green.other]};
  for (ptrdiff_t i = 0; i < pairs; i += kLanes)
    store_site(reconstructor.at(i).at_green, at_green, i);
  const std::array at_colour{job.out[planes.at_colour.own], job.out[planes.at_colour.green],
                             job.out[planes.at_colour.other]};
  for (ptrdiff_t i = 0; i < pairs; i += kLanes)
    store_site(reconstructor.at(i).at_colour, at_colour, i);
}

void reconstruct_light(const Job& job) { reconstruct<true>(job); }

void reconstruct_roots(const Job& job) { reconstruct<false>(job); }

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_directional(Builder& builder) {
  if (!builder.config().demosaics_by(Demosaicing::directional))
    return;
  constexpr RowFormat kDifferences{Domain::colour_difference, Sampling::colour_sites};
  const bool vectors = builder.uses_vectors();
  const NodeId roots = builder.last();
  const NodeId by_column = builder.add({"column difference", {{roots, {.rows = 3}}}, kDifferences},
                                       BAYERPACKED_KERNEL(vectors, column_difference));
  const NodeId by_row = builder.add({"row difference", {{roots, {.columns = 3}}}, kDifferences},
                                    BAYERPACKED_KERNEL(vectors, row_difference));
  const NodeId chosen =
      builder.add({"direction", {{by_row, {.columns = 2}}, {by_column, {.rows = 2}}}, kDifferences},
                  BAYERPACKED_KERNEL(vectors, choose_direction));
  const NodeId clamped = builder.add({"median clamp", {{chosen, {2, 2}}}, kDifferences},
                                     BAYERPACKED_KERNEL(vectors, median_clamp));
  const bool keeps_roots = builder.holds(filters_detail);
  builder.add({"reconstruction",
               {{roots}, {clamped, {1, 1}}},
               {keeps_roots ? Domain::roots : Domain::linear, Sampling::split, 3}},
              keeps_roots ? BAYERPACKED_KERNEL(vectors, reconstruct_roots)
                          : BAYERPACKED_KERNEL(vectors, reconstruct_light));
}

}  // namespace bayerpacked::raw
#endif
