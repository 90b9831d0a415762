// SPDX-License-Identifier: LGPL-2.1-or-later
#include "bayerpacked/calibrate/tuning_editor.h"

#include <fcntl.h>
#include <glib/gstdio.h>

#include <cerrno>
#include <filesystem>

#include "camera/tuning_file.h"
#include "config.h"
#include "glue/ref.h"
#include "glue/report.h"

namespace bayerpacked {
namespace {

// The target is the one whose shading tables have 32x32 cells.
constexpr const char* kNewFile =
    "{\n    \"version\": 2.0,\n    \"target\": \"pisp\",\n    \"algorithms\": []\n}\n";
// As in Linux.
constexpr int kMostLinks = 40;

// The last link may point to a file that does not exist yet.
std::string behind_links(const std::string& location) {
  std::filesystem::path path = location;
  std::error_code ignored;
  for (int links = 0; std::filesystem::is_symlink(path, ignored); links++) {
    if (links == kMostLinks)
      throw ResourceError(GST_RESOURCE_ERROR_OPEN_WRITE, location, ": ", g_strerror(ELOOP));
    path = path.parent_path() / std::filesystem::read_symlink(path);
  }
  return path.string();
}

ResourceError unwritable(const std::string& path, const char* why) {
  return ResourceError(GST_RESOURCE_ERROR_OPEN_WRITE, "Cannot write ", path, ": ", why);
}

// A new file beside another, which is removed again unless it was renamed.
class Draft {
 public:
  explicit Draft(const std::string& beside) : path_(beside + ".XXXXXX") {
    const int file = g_mkstemp_full(path_.data(), O_WRONLY, 0666);
    if (file < 0)
      throw unwritable(beside, g_strerror(errno));
    g_close(file, nullptr);
  }
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft() { g_unlink(path_.c_str()); }

  [[nodiscard]] const char* path() const { return path_.c_str(); }

 private:
  std::string path_;
};

std::string load(const std::string& path, raw::Tuning& tuning) {
#ifndef HAVE_JSON_GLIB
  throw unwritable(path, "This build was made without json-glib");
#endif
  const Draft trial(path);
  GStatBuf status;
  if (g_stat(path.c_str(), &status) != 0)
    return kNewFile;
  if (g_access(path.c_str(), W_OK) != 0)
    throw unwritable(path, g_strerror(errno));
  if (S_ISREG(status.st_mode) && status.st_size == 0)
    return kNewFile;
  try {
    tuning = read_tuning_file(path);
    gchar* contents = nullptr;
    gsize size = 0;
    GError* error = nullptr;
    if (!g_file_get_contents(path.c_str(), &contents, &size, &error))
      throw raw::Error(adopt(error)->message);
    std::string text(adopt(contents).get(), size);
    if (text.find('\0') != std::string::npos)
      throw raw::Error("It is UTF-16. Save it as UTF-8");
    return text;
  } catch (const raw::Error& error) {
    throw ResourceError(GST_RESOURCE_ERROR_READ, "Cannot add to ", path,
                        ", which is left as it is: ", error.what());
  }
}

}  // namespace

TuningEditor::TuningEditor(const std::string& location)
    : path_(behind_links(location)), json_(load(path_, tuning_)) {}

bool TuningEditor::is_for_bcm2835() const {
  const auto target = json_.find(json_.root(), "target");
  return !target || json_.spelling(*target) != "\"pisp\"";
}

std::optional<JsonText::Value> TuningEditor::find(const char* entry) const {
  const auto list = json_.find(json_.root(), "algorithms");
  if (!list)
    return json_.find(json_.root(), entry);
  for (const JsonText::Value& item : json_.children(*list)) {
    if (auto found = json_.find(item, entry))
      return found;
  }
  return std::nullopt;
}

std::optional<JsonText::Value> TuningEditor::find(const char* entry, const char* member) const {
  const auto object = find(entry);
  return object ? json_.find(*object, member) : std::nullopt;
}

JsonText::Value TuningEditor::find_or_add(const char* entry) {
  if (auto found = find(entry))
    return *found;
  if (const auto list = json_.find(json_.root(), "algorithms"))
    json_.insert(*list, SIZE_MAX, raw::text("{\n    \"", entry, "\": {}\n}"));
  else
    json_.set(json_.root(), entry, "{}");
  if (auto added = find(entry))
    return *added;
  throw raw::Error("Cannot add ", entry, " to ", path_);
}

bool TuningEditor::has(const char* entry, const char* member) const {
  return find(entry, member).has_value();
}

std::vector<double> TuningEditor::numbers(const char* entry, const char* member) const {
  const auto value = find(entry, member);
  if (!value)
    return {};
  if (!json_.spelling(*value).starts_with('['))
    return {json_.number(*value)};
  std::vector<double> numbers;
  for (const JsonText::Value& item : json_.children(*value))
    numbers.push_back(json_.number(item));
  return numbers;
}

void TuningEditor::set(const char* entry, const char* member, double number) {
  json_.set(find_or_add(entry), member, json_number(number));
}

void TuningEditor::set(const char* entry, const char* member, std::span<const double> numbers,
                       size_t per_line) {
  json_.set(find_or_add(entry), member, json_list(numbers, per_line));
}

void TuningEditor::set_for_temperature(const char* entry, const char* list, double kelvin,
                                       const char* member, std::span<const double> numbers,
                                       size_t per_line) {
  if (!has(entry, list))
    set(entry, list, {}, 1);
  kelvin = std::round(kelvin);
  // Each turn finds the list anew, since an edit moves its end.
  size_t index = 0;
  while (const auto items = find(entry, list)) {
    const std::vector<JsonText::Value> known = json_.children(*items);
    const auto ct = index < known.size() ? json_.find(known[index], "ct") : std::nullopt;
    if (ct && json_.number(*ct) == kelvin) {
      json_.set(known[index], member, json_list(numbers, per_line));
      return;
    }
    if (index == known.size() || (ct && json_.number(*ct) > kelvin))
      json_.insert(*items, index, "{\n    \"ct\": " + json_number(kelvin) + "\n}");
    else
      index++;
  }
}

void TuningEditor::remove(const char* entry, const char* member) {
  if (const auto object = find(entry))
    json_.remove(*object, member);
}

void TuningEditor::save() const {
  const Draft draft(path_);
  GError* error = nullptr;
  if (!g_file_set_contents_full(draft.path(), json_.text().data(), std::ssize(json_.text()),
                                G_FILE_SET_CONTENTS_DURABLE, 0666, &error))
    throw unwritable(path_, adopt(error)->message);
  try {
    read_tuning_file(draft.path());
  } catch (const raw::Error& fault) {
    throw ResourceError(GST_RESOURCE_ERROR_WRITE, path_,
                        " is left as it is, since the result could not be read: ", fault.what());
  }
  // Some file systems have no modes, so that may fail.
  if (GStatBuf old; g_stat(path_.c_str(), &old) == 0)
    g_chmod(draft.path(), static_cast<int>(old.st_mode & 07777));
  if (g_rename(draft.path(), path_.c_str()) != 0)
    throw unwritable(path_, g_strerror(errno));
}

}  // namespace bayerpacked
