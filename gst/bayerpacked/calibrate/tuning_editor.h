// SPDX-License-Identifier: LGPL-2.1-or-later
// Changes some entries of a tuning file, and keeps the rest byte for byte.
#pragma once

#include "bayerpacked/calibrate/json_text.h"
#include "raw/control/tuning.h"

namespace bayerpacked {

// An `entry` is such as rpi.awb. The setters add it if it is missing.
class TuningEditor {
 public:
  // A missing or empty file starts afresh. Throws ResourceError if the file cannot be read as a
  // tuning file, or could not be replaced.
  explicit TuningEditor(const std::string& location);

  // As it was before any edit.
  [[nodiscard]] const raw::Tuning& tuning() const { return tuning_; }
  // Whether it is for the processor of the Raspberry Pi 4 and older.
  [[nodiscard]] bool is_for_bcm2835() const;
  [[nodiscard]] bool has(const char* entry, const char* member) const;
  // Of a list, or of a single number. Empty if the member is missing.
  [[nodiscard]] std::vector<double> numbers(const char* entry, const char* member) const;

  void set(const char* entry, const char* member, double number);
  void set(const char* entry, const char* member, std::span<const double> numbers, size_t per_line);
  // In a `list` of {"ct": kelvin, member: [numbers]}, which stays in rising order. An item of the
  // same temperature is replaced.
  void set_for_temperature(const char* entry, const char* list, double kelvin, const char* member,
                           std::span<const double> numbers, size_t per_line);
  void remove(const char* entry, const char* member);

  // Replaces the file in one step, and only once the new one has been read back.
  void save() const;

 private:
  [[nodiscard]] std::optional<JsonText::Value> find(const char* entry) const;
  [[nodiscard]] std::optional<JsonText::Value> find(const char* entry, const char* member) const;
  JsonText::Value find_or_add(const char* entry);

  std::string path_;  // after any symbolic links
  raw::Tuning tuning_;
  JsonText json_;
};

}  // namespace bayerpacked
