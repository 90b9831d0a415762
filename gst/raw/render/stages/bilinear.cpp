// SPDX-License-Identifier: LGPL-2.1-or-later
// Bilinear demosaicing: each missing colour is the mean of its nearest samples.
#ifndef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "raw/render/stages/bilinear.cpp"

#include "raw/render/builder.h"
#include "raw/render/site_rows.h"
#include "raw/simd/config.h"

namespace bayerpacked::raw::scalar {
namespace {

void pass_samples_on(const Job& job, const SitePlanes& planes, const SiteRow& row) {
  job.pass_on(planes.at_green.green, row.green);
  job.pass_on(planes.at_colour.own, row.colour);
}

void interpolate(const Job& job) {
  const ThreeRows rows = three_rows(job, job.in[0]);
  const SitePlanes planes(job);
  pass_samples_on(job, planes, rows[1]);
  const Lane* greens = rows[1].flanking_green();
  for (ptrdiff_t i = 0; i < job.pairs; i++) {
    const NearestColours nearest(rows, i);
    job.out[planes.at_green.own][i] = nearest.own_at_green;
    job.out[planes.at_green.other][i] = nearest.other_at_green;
    job.out[planes.at_colour.other][i] = nearest.other_at_colour;
    job.out[planes.at_colour.green][i] =
        mean_of(mean_of(greens[i], greens[i + 1]), mean_of(rows[0].green[i], rows[2].green[i]));
  }
}

}  // namespace
}  // namespace bayerpacked::raw::scalar
#endif

#include <hwy/foreach_target.h>

#include "raw/render/site_rows-inl.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {
namespace {

void interpolate(const Job& job) {
  const SitePlanes planes(job);
  pass_samples_on(job, planes, site_row(job, job.in[0], 0));
  const Interpolator interpolator(job);
  const std::array out{job.out[planes.at_green.own], job.out[planes.at_green.other],
                       job.out[planes.at_colour.other], job.out[planes.at_colour.green]};
  for (ptrdiff_t i = 0, pairs = job.pairs; i < pairs; i += kLanes) {
    const auto [at_green, at_colour] = interpolator.at(i);
    store(at_green.own, out[0] + i);
    store(at_green.other, out[1] + i);
    store(at_colour.other, out[2] + i);
    store(at_colour.green, out[3] + i);
  }
}

}  // namespace
}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif

#if HWY_ONCE
namespace bayerpacked::raw {

void add_bilinear(Builder& builder) {
  if (builder.config().demosaics_by(Demosaicing::bilinear)) {
    builder.add({"bilinear", {{builder.last(), {1, 1}}}, {Domain::linear, Sampling::split, 3}},
                BAYERPACKED_KERNEL(builder.uses_vectors(), interpolate));
  }
}

}  // namespace bayerpacked::raw
#endif
