// SPDX-License-Identifier: LGPL-2.1-or-later
// Precompiled, for speed alone: each file still includes what it uses.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <optional>
#include <span>
#include <sstream>
#include <string>
#include <vector>
