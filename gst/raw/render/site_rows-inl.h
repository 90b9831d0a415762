// SPDX-License-Identifier: LGPL-2.1-or-later
// The last step of each method of demosaicing, for its own stage and for one that writes the
// picture too. Highway includes this once for each target.
#if defined(BAYERPACKED_SITE_ROWS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef BAYERPACKED_SITE_ROWS_INL_H
#undef BAYERPACKED_SITE_ROWS_INL_H
#else
#define BAYERPACKED_SITE_ROWS_INL_H
#endif

#include "raw/render/lanes-inl.h"
#include "raw/render/site_rows.h"

#if BAYERPACKED_VECTOR_TARGET
HWY_BEFORE_NAMESPACE();
namespace bayerpacked::raw::simd::HWY_NAMESPACE {

// Of the two sites that flank a pixel, one has the pixel's own index. This gives the other.
HWY_INLINE const Lane* beside(const Lane* sites, bool is_before) {
  return is_before ? sites - 1 : sites + 1;
}

class NearestColours {
 public:
  HWY_INLINE explicit NearestColours(const ThreeRows& rows, ptrdiff_t first = 0)
      : sites_{rows[0].colour + first, rows[1].colour + first, rows[2].colour + first},
        beside_{beside(sites_[0], rows[0].green_first), beside(sites_[1], rows[1].green_first),
                beside(sites_[2], rows[2].green_first)} {}

  [[nodiscard]] HWY_INLINE Words own_at_colour(ptrdiff_t i) const { return load(sites_[1] + i); }
  [[nodiscard]] HWY_INLINE Words own_at_green(ptrdiff_t i) const {
    return mean_of(own_at_colour(i), load(beside_[1] + i));
  }
  [[nodiscard]] HWY_INLINE Words other_at_green(ptrdiff_t i) const {
    return mean_of(load(sites_[0] + i), load(sites_[2] + i));
  }
  [[nodiscard]] HWY_INLINE Words other_at_colour(ptrdiff_t i) const {
    return mean_of(other_at_green(i), mean_of(load(beside_[0] + i), load(beside_[2] + i)));
  }

 private:
  std::array<const Lane*, 3> sites_;
  std::array<const Lane*, 3> beside_;
};

struct SiteColours {
  Words own;
  Words green;
  Words other;
};

// What demosaicing makes of a vector of pairs.
struct PairColours {
  SiteColours at_green;
  SiteColours at_colour;
};

// The bilinear method, from pair `first` of a job on.
class Interpolator {
 public:
  HWY_INLINE explicit Interpolator(const Job& job, ptrdiff_t first = 0)
      : Interpolator(three_rows(job, job.in[0]), first) {}

  [[nodiscard]] HWY_INLINE PairColours at(ptrdiff_t i) const {
    const Words green = load(greens_[1] + i);
    const Words around = mean_of(mean_of(green, load(green_beside_ + i)),
                                 mean_of(load(greens_[0] + i), load(greens_[2] + i)));
    return {{nearest_.own_at_green(i), green, nearest_.other_at_green(i)},
            {nearest_.own_at_colour(i), around, nearest_.other_at_colour(i)}};
  }

 private:
  HWY_INLINE Interpolator(const ThreeRows& rows, ptrdiff_t first)
      : nearest_(rows, first),
        greens_{rows[0].green + first, rows[1].green + first, rows[2].green + first},
        green_beside_(beside(greens_[1], !rows[1].green_first)) {}

  NearestColours nearest_;
  std::array<const Lane*, 3> greens_;
  const Lane* green_beside_;
};

// The last step of the directional method, likewise. It gives light, or else its roots.
template <bool kSquares = true>
class Reconstructor {
 public:
  HWY_INLINE explicit Reconstructor(const Job& job, ptrdiff_t first = 0)
      : differences_(three_rows(job, job.in[1]), first),
        green_(site_row(job, job.in[0], 0).green + first),
        colour_(site_row(job, job.in[0], 0).colour + first) {}

  [[nodiscard]] HWY_INLINE PairColours at(ptrdiff_t i) const {
    const Words green = load(green_ + i);
    const Words colour = load(colour_ + i);
    // Greens get the differences' bias, so that unsigned saturation clips at both ends.
    const Words biased = hn::Xor(green, all(kBias));
    const Words found =
        hn::Max(hn::SaturatedAdd(colour, differences_.own_at_colour(i)), all(kBias));
    return {{colour_from(biased, differences_.own_at_green(i)), result(green),
             colour_from(biased, differences_.other_at_green(i))},
            {result(colour), result(hn::Xor(found, all(kBias))),
             colour_from(found, differences_.other_at_colour(i))}};
  }

 private:
  static constexpr int kBias = 32768;

  static HWY_INLINE Words result(Words roots) { return kSquares ? times(roots, roots) : roots; }
  static HWY_INLINE Words colour_from(Words biased_green, Words difference) {
    return result(hn::Min(hn::SaturatedSub(biased_green, difference), all(INT16_MAX)));
  }

  NearestColours differences_;
  const Lane* green_;
  const Lane* colour_;
};

}  // namespace bayerpacked::raw::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
#endif
