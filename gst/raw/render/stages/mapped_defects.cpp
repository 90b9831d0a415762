// SPDX-License-Identifier: LGPL-2.1-or-later
// Mends the pixels and lines that a calibration has mapped. They are few, so it has no vector
// kernel, and a stretch without any is passed on as it is.
#include <algorithm>
#include <cstdlib>

#include "raw/control/defect_map.h"
#include "raw/render/builder.h"

namespace bayerpacked::raw {
namespace {

constexpr Border kReach{4, 8};

struct Good {
  int value = 0;
  int steps = 0;  // 0 if there is none
};

class Mender {
 public:
  Mender(const Job& job, const DefectMap& map)
      : job_(job), map_(map), period_(job.order == Order::mono ? 1 : 2) {}

  // Between the two opposite neighbours that differ least, so that an edge stays. Where no two are
  // opposite, as at the frame's edge, it is the nearest one.
  [[nodiscard]] Lane mended(ptrdiff_t x) const {
    constexpr std::array<std::array<ptrdiff_t, 2>, 4> kWays{{{1, 0}, {0, 1}, {1, 1}, {1, -1}}};
    Good nearest{job_.in[0].at(0)[x - 2 * job_.first], INT16_MAX};
    int least_difference = INT32_MAX;
    int between = -1;
    for (const auto [dx, dy] : kWays) {
      const Good one = first_good(x, dx, dy);
      const Good other = first_good(x, -dx, -dy);
      for (const Good& good : {one, other})
        nearest = good.steps != 0 && good.steps < nearest.steps ? good : nearest;
      const int difference = std::abs(one.value - other.value);
      if (one.steps == 0 || other.steps == 0 || difference >= least_difference)
        continue;
      least_difference = difference;
      const int steps = one.steps + other.steps;
      between = (one.value * other.steps + other.value * one.steps + steps / 2) / steps;
    }
    return static_cast<Lane>(between >= 0 ? between : nearest.value);
  }

 private:
  [[nodiscard]] Good first_good(ptrdiff_t x, ptrdiff_t dx, ptrdiff_t dy) const {
    const ptrdiff_t reach = dy != 0 ? kReach.rows : kReach.columns;
    for (ptrdiff_t far = period_; far <= reach; far += period_) {
      if (!map_.is_bad(x + dx * far, job_.y + dy * far)) {
        return {job_.in[0].at(dy * far)[x + dx * far - 2 * job_.first],
                static_cast<int>(far / period_)};
      }
    }
    return {};
  }

  const Job& job_;
  const DefectMap& map_;
  ptrdiff_t period_;
};

void mend_mapped(const Job& job, const DefectMap* const& map) {
  const ptrdiff_t left = 2 * job.first;
  const ptrdiff_t end = std::min(left + 2 * job.pairs, job.width);
  const Mender mender(job, *map);
  bool is_copied = false;
  const auto mend = [&](ptrdiff_t x) {
    if (!is_copied)
      std::copy_n(job.in[0].at(0), 2 * job.pairs, job.out[0]);
    is_copied = true;
    job.out[0][x - left] = mender.mended(x);
  };
  if (std::binary_search(map->rows.begin(), map->rows.end(), job.y)) {
    for (ptrdiff_t x = left; x < end; x++)
      mend(x);
  }
  for (auto x = std::lower_bound(map->columns.begin(), map->columns.end(), left);
       x != map->columns.end() && *x < end; ++x)
    mend(*x);
  for (auto pixel =
           std::lower_bound(map->pixels.begin(), map->pixels.end(), DefectMap::Pixel{job.y, left});
       pixel != map->pixels.end() && pixel->y == job.y && pixel->x < end; ++pixel)
    mend(pixel->x);
  if (!is_copied)
    job.pass_on(0, job.in[0].at(0));
}

}  // namespace

void add_mapped_defects(Builder& builder) {
  if (!builder.holds([](const FrameParams& params) { return params.defects != nullptr; }))
    return;
  builder.add({"mapped defects", {{builder.last(), kReach}}, builder.last_shape().output},
              mend_mapped, [](const FrameParams& params) { return params.defects; });
}

}  // namespace bayerpacked::raw
