// SPDX-License-Identifier: LGPL-2.1-or-later
// The distances at which a stream of bytes resembles itself.
#pragma once

#include "raw/identify/sampler.h"

namespace bayerpacked::raw {

// For each lag in bytes up to `longest`, how much the samples near `spots` differ from those that
// far on. It is rough, since it looks at little.
std::vector<uint32_t> lag_costs(const Sampler& sampler, std::span<const size_t> spots,
                                size_t windows, size_t longest);

// The lags that cost much less than any somewhat shorter one, deepest first. Neighbours within a
// row are alike too, but there the cost only rises with the lag.
std::vector<size_t> deepest_dips(std::span<const uint32_t> costs, size_t shortest, size_t count);

}  // namespace bayerpacked::raw
