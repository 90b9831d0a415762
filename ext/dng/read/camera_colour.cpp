// SPDX-License-Identifier: LGPL-2.1-or-later
#include "dng/read/camera_colour.h"

#include <cmath>

#include "raw/control/settings.h"

namespace bayerpacked::dng {
namespace {

using raw::Matrix;
using Vector = std::array<double, 3>;

struct CalibrationTags {
  Tag matrix;
  Tag unit;  // how this very camera differs from its model
  Tag light;
};

constexpr std::array<CalibrationTags, 2> kCalibrations{
    {{{50721, "ColorMatrix1"}, {50723, "CameraCalibration1"}, {50778, "CalibrationIlluminant1"}},
     {{50722, "ColorMatrix2"}, {50724, "CameraCalibration2"}, {50779, "CalibrationIlluminant2"}}}};
constexpr Tag kAnalogueBalance{50727, "AnalogBalance"};
constexpr Tag kNeutral{50728, "AsShotNeutral"};
constexpr Tag kWhite{50729, "AsShotWhiteXY"};
constexpr Tag kUnitSignature{50931, "CameraCalibrationSignature"};
constexpr Tag kProfileSignature{50932, "ProfileCalibrationSignature"};

constexpr Matrix kXyzToSrgb{3.2406, -1.5372, -0.4986, -0.9689, 1.8758,
                            0.0415, 0.0557,  -0.2040, 1.0570};
// From XYZ to the cone responses in which Bradford's method adapts to a light.
constexpr Matrix kBradford{0.8951, 0.2664, -0.1614, -0.7502, 1.7135,
                           0.0367, 0.0389, -0.0685, 1.0296};
constexpr Vector kD65{0.9505, 1, 1.0890};
// The light depends on the matrix and the matrix on the light, but they soon agree.
constexpr int kRounds = 8;

Vector applied(const Matrix& matrix, const Vector& vector) {
  Vector result{};
  for (size_t i = 0; i < matrix.size(); i++)
    result.at(i / 3) += matrix.at(i) * vector.at(i % 3);
  return result;
}

Matrix checked(const char* name, const Matrix& matrix) {
  return raw::checked_matrix(raw::text("The DNG's ", name), matrix);
}

Matrix matrix_of(const Directory& shot, Tag tag) {
  Matrix matrix{};
  for (size_t i = 0; i < matrix.size(); i++)
    matrix.at(i) = shot[tag].number(i);
  return checked(tag.name, matrix);
}

// By Exif's LightSource. Those that it leaves unknown count as D65.
double kelvin_of(uint32_t light) {
  constexpr auto kLights = std::to_array<std::pair<uint32_t, double>>({{1, 5500},
                                                                       {2, 4150},
                                                                       {3, 2850},
                                                                       {4, 5500},
                                                                       {9, 5500},
                                                                       {11, 7500},
                                                                       {12, 6400},
                                                                       {13, 5000},
                                                                       {14, 4150},
                                                                       {15, 3500},
                                                                       {16, 2925},
                                                                       {17, 2856},
                                                                       {18, 4874},
                                                                       {19, 6774},
                                                                       {20, 5503},
                                                                       {22, 7504},
                                                                       {23, 5003},
                                                                       {24, 3200}});
  for (const auto& [code, kelvin] : kLights) {
    if (code == light)
      return kelvin;
  }
  return 6504;
}

// McCamy's cubic, within the range in which it falls steadily.
double kelvin_of(const Vector& xyz) {
  const double sum = xyz[0] + xyz[1] + xyz[2];
  const double over = xyz[0] - 0.3320 * sum;
  const double under = 0.1858 * sum - xyz[1];
  const double n = under < 0 ? std::clamp(over / under, -1.0, 1.0) : 1;
  return ((449 * n + 3525) * n + 6823.3) * n + 5520.33;
}

struct Calibration {
  double kelvin;
  Matrix xyz_to_camera;
};

std::vector<Calibration> calibrations_in(const Directory& shot) {
  const Field gains = shot[kAnalogueBalance];
  const bool has_unit = shot[kUnitSignature].text() == shot[kProfileSignature].text();
  std::vector<Calibration> all;
  for (const CalibrationTags& tags : kCalibrations) {
    if (shot[tags.matrix].empty())
      continue;
    Matrix matrix = matrix_of(shot, tags.matrix);
    if (has_unit && !shot[tags.unit].empty())
      matrix = raw::product(matrix_of(shot, tags.unit), matrix);
    if (!gains.empty()) {
      matrix =
          raw::product(raw::diagonal(gains.number(0), gains.number(1), gains.number(2)), matrix);
    }
    all.push_back({kelvin_of(shot[tags.light].whole_or(0)), matrix});
  }
  return all;
}

Matrix xyz_to_camera(const std::vector<Calibration>& all, const Vector& light) {
  const double from = 1 / all.front().kelvin;
  const double to = 1 / all.back().kelvin;
  const double share =
      from != to ? std::clamp((1 / kelvin_of(light) - from) / (to - from), 0.0, 1.0) : 0;
  Matrix matrix{};
  for (size_t i = 0; i < matrix.size(); i++)
    matrix.at(i) =
        std::lerp(all.front().xyz_to_camera.at(i), all.back().xyz_to_camera.at(i), share);
  return checked("colour matrix", matrix);
}

raw::Balance balance_for(const Vector& neutral) {
  const auto gain = [&](double level) {
    const double ratio = level > 0 ? neutral[1] / level : 0;
    if (ratio >= raw::kMinChannelGain && ratio <= raw::kMaxChannelGain)
      return ratio;
    throw raw::Error("The DNG's neutral of ", raw::joined(neutral), " is no colour of a light");
  };
  return {gain(neutral[0]), gain(neutral[2])};
}

}  // namespace

std::optional<raw::Balance> balance_in(const Directory& shot) {
  if (const Field neutral = shot[kNeutral]; !neutral.empty())
    return balance_for({neutral.number(0), neutral.number(1), neutral.number(2)});
  const Field white = shot[kWhite];
  if (white.empty())
    return std::nullopt;
  const std::vector<Calibration> all = calibrations_in(shot);
  if (all.empty())
    return std::nullopt;
  const Vector light{white.number(0), white.number(1), 1 - white.number(0) - white.number(1)};
  return balance_for(applied(xyz_to_camera(all, light), light));
}

std::optional<Matrix> matrix_in(const Directory& shot, std::optional<raw::Balance> balance) {
  const std::vector<Calibration> all = calibrations_in(shot);
  if (all.empty())
    return std::nullopt;
  Vector light = kD65;
  const Vector neutral = balance ? Vector{1 / balance->red, 1, 1 / balance->blue}
                                 : applied(xyz_to_camera(all, light), light);
  Matrix to_xyz{};
  for (int round = 0; round < kRounds; round++) {
    to_xyz = raw::inverse(xyz_to_camera(all, light));
    light = applied(to_xyz, neutral);
  }
  const Vector from = applied(kBradford, light);
  const Vector to = applied(kBradford, kD65);
  if (std::min({from[0], from[1], from[2]}) <= 0)
    throw raw::Error("The DNG's colour matrix takes its neutral to no real colour");
  Matrix matrix = raw::diagonal(neutral[0], neutral[1], neutral[2]);
  for (const Matrix& step :
       {to_xyz, kBradford, raw::diagonal(to[0] / from[0], to[1] / from[1], to[2] / from[2]),
        raw::inverse(kBradford), kXyzToSrgb})
    matrix = raw::product(step, matrix);
  return checked("matrix to sRGB", matrix);
}

}  // namespace bayerpacked::dng
