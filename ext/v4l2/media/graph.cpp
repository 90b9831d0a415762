// SPDX-License-Identifier: LGPL-2.1-or-later
#include "v4l2/media/graph.h"

#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>

namespace bayerpacked::v4l2 {
namespace {

// MEDIA_LNK_FL_ANCILLARY_LINK, which older headers lack.
constexpr uint32_t kAncillaryLink = 2U << 28;

std::map<dev_t, std::string> device_files(std::initializer_list<std::string_view> prefixes) {
  std::map<dev_t, std::string> files;
  const std::unique_ptr<GDir, void (*)(GDir*)> folder(g_dir_open("/dev", 0, nullptr), g_dir_close);
  while (const gchar* name = folder ? g_dir_read_name(folder.get()) : nullptr) {
    const std::string path = raw::text("/dev/", name);
    const auto is_start = [&](std::string_view prefix) {
      return std::string_view(name).starts_with(prefix);
    };
    struct stat status {};
    if (std::any_of(prefixes.begin(), prefixes.end(), is_start) &&
        lstat(path.c_str(), &status) == 0 && S_ISCHR(status.st_mode))
      files.emplace(status.st_rdev, path);
  }
  return files;
}

struct Topology {
  explicit Topology(const DeviceFile& media) {
    media_v2_topology request{};
    media.require(MEDIA_IOC_G_TOPOLOGY, &request, "read the media graph");
    const auto make_room = [](auto& items, uint32_t count) {
      items.resize(count);
      return reinterpret_cast<uintptr_t>(items.data());
    };
    request.ptr_entities = make_room(entities, request.num_entities);
    request.ptr_interfaces = make_room(interfaces, request.num_interfaces);
    request.ptr_pads = make_room(pads, request.num_pads);
    request.ptr_links = make_room(links, request.num_links);
    media.require(MEDIA_IOC_G_TOPOLOGY, &request, "read the media graph");
    entities.resize(request.num_entities);
    interfaces.resize(request.num_interfaces);
    pads.resize(request.num_pads);
    links.resize(request.num_links);
  }

  std::vector<media_v2_entity> entities;
  std::vector<media_v2_interface> interfaces;
  std::vector<media_v2_pad> pads;
  std::vector<media_v2_link> links;
};

std::map<uint32_t, std::string> paths_by_interface(const Topology& topology) {
  std::map<dev_t, std::string> files = device_files({"video", "v4l-subdev"});
  std::map<uint32_t, std::string> paths;
  for (const media_v2_interface& each : topology.interfaces)
    paths.emplace(uint32_t{each.id}, files[makedev(each.devnode.major, each.devnode.minor)]);
  return paths;
}

}  // namespace

Graph::Graph(const DeviceFile& media) {
  const Topology topology(media);
  for (const media_v2_entity& each : topology.entities)
    entities.emplace(uint32_t{each.id}, Entity{text_in(each.name), each.function});
  std::map<uint32_t, Pad> pads;
  for (const media_v2_pad& each : topology.pads) {
    const Pad pad{each.entity_id, each.index};
    pads.emplace(uint32_t{each.id}, pad);
    Entity& owner = entities.at(pad.entity);
    ((each.flags & MEDIA_PAD_FL_SINK) != 0 ? owner.sinks : owner.sources).push_back(pad);
  }
  const std::map<uint32_t, std::string> paths = paths_by_interface(topology);
  for (const media_v2_link& each : topology.links) {
    const uint32_t type = each.flags & static_cast<uint32_t>(MEDIA_LNK_FL_LINK_TYPE);
    const uint32_t from = each.source_id;
    const uint32_t to = each.sink_id;
    if (type == MEDIA_LNK_FL_DATA_LINK)
      links.push_back({pads.at(from), pads.at(to), each.flags});
    else if (type == MEDIA_LNK_FL_INTERFACE_LINK)
      entities.at(to).path = paths.at(from);
    else if (type == kAncillaryLink && entities.at(to).function == MEDIA_ENT_F_LENS)
      entities.at(from).lens = to;
  }
}

std::string Graph::name_of(Pad pad) const {
  return raw::text('"', entities.at(pad.entity).name, "\":", pad.index);
}

std::string Graph::name_of(const Link& link) const {
  return name_of(link.source) + " -> " + name_of(link.sink);
}

std::vector<Link> Graph::links_from(uint32_t entity) const {
  std::vector<Link> found;
  std::copy_if(links.begin(), links.end(), std::back_inserter(found),
               [&](const Link& link) { return link.source.entity == entity; });
  return found;
}

std::set<uint32_t> Graph::downstream_of(uint32_t entity) const {
  std::set<uint32_t> reached{entity};
  for (size_t before = 0; before != reached.size();) {
    before = reached.size();
    for (const Link& link : links) {
      if (link.is_enabled() && reached.contains(link.source.entity))
        reached.insert(link.sink.entity);
    }
  }
  return reached;
}

std::set<uint32_t> Graph::connected_to(std::set<uint32_t> start) const {
  for (size_t before = 0; before != start.size();) {
    before = start.size();
    for (const Link& link : links) {
      if (link.is_enabled() &&
          (start.contains(link.source.entity) || start.contains(link.sink.entity)))
        start.insert({link.source.entity, link.sink.entity});
    }
  }
  return start;
}

std::optional<uint32_t> Graph::entity_of(const DeviceFile& file) const {
  struct stat wanted {};
  if (fstat(file.descriptor(), &wanted) != 0)
    return std::nullopt;
  for (const auto& [id, entity] : entities) {
    struct stat status {};
    if (stat(entity.path.c_str(), &status) == 0 && status.st_rdev == wanted.st_rdev)
      return id;
  }
  return std::nullopt;
}

int switch_link(const DeviceFile& media, const Link& link, bool enabled) {
  media_link_desc request{};
  request.source.entity = link.source.entity;
  request.source.index = static_cast<uint16_t>(link.source.index);
  request.sink.entity = link.sink.entity;
  request.sink.index = static_cast<uint16_t>(link.sink.index);
  request.flags = (link.flags & ~MEDIA_LNK_FL_ENABLED) | (enabled ? MEDIA_LNK_FL_ENABLED : 0);
  return media.call(MEDIA_IOC_SETUP_LINK, &request);
}

std::vector<std::string> media_device_paths() {
  std::vector<std::string> paths;
  for (const auto& [number, path] : device_files({"media"}))
    paths.push_back(path);
  return paths;
}

}  // namespace bayerpacked::v4l2
