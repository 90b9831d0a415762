// SPDX-License-Identifier: LGPL-2.1-or-later
// Finds the rows or columns of a sensor that differ from those around them.
#pragma once

#include <span>
#include <vector>

namespace bayerpacked::raw {

struct BadLine {
  size_t index;
  double offset;  // of its mean from that of its neighbours
};

// `means` has each line's mean, and lines `period` apart have the same colours. A bad line is off
// the median of the nearest such lines by more than `least_offset`, and by far more than is usual.
// The edge of something in the scene is not, and neither is a band of four or more of a colour.
std::vector<BadLine> find_bad_lines(std::span<const double> means, size_t period,
                                    double least_offset);

// Reorders `values`, which must not be empty.
double median_of(std::span<double> values);

}  // namespace bayerpacked::raw
