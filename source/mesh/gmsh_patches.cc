#include <efflux/mesh/gmsh_patches.h>

#include <efflux/base/text.h>

#include <set>

namespace efflux::gmsh {
namespace {

using GroupSet = std::set<unsigned>;

std::string group_name(const File& file, unsigned dimension, unsigned group) {
  auto found = file.group_names.find({dimension, group});
  if (found == file.group_names.end()) {
    found = file.group_names.find({File::any_dimension, group});
  }
  return found == file.group_names.end() ? "" : found->second;
}

std::string group_label(const File& file, unsigned dimension, unsigned group) {
  const std::string name = group_name(file, dimension, group);
  return "physical group " + (name.empty() ? std::to_string(group) : in_quotes(name));
}

struct Membership {
  std::map<FaceKey, GroupSet> groups_of_face;
  std::map<unsigned, std::size_t> n_ignored_in_group;
};

Membership find_membership(const File& file, unsigned face_dimension,
                           const std::vector<FaceKey>& boundary) {
  Membership membership;
  for (const FaceKey& key : boundary) {
    membership.groups_of_face[key] = {};
  }
  for (const Element& element : file.elements[face_dimension]) {
    const auto groups = file.groups_of_entity.find({face_dimension, element.entity});
    if (groups == file.groups_of_entity.end()) {
      continue;
    }
    const auto face = membership.groups_of_face.find(
        sorted_nodes<4>(file, element, element.shape().all_corners()));
    for (const unsigned group : groups->second) {
      if (face == membership.groups_of_face.end()) {
        ++membership.n_ignored_in_group[group];
      } else {
        face->second.insert(group);
      }
    }
  }
  for (auto& [key, groups] : membership.groups_of_face) {
    if (groups.empty()) {
      groups.insert(0);
    }
  }
  return membership;
}

}  // namespace

PatchOfFace form_patches(const File& file, const std::vector<FaceKey>& boundary, CoarseMesh& mesh) {
  const unsigned face_dimension = mesh.dimension - 1;
  const Membership membership = find_membership(file, face_dimension, boundary);

  // Patches are numbered in the order of their groups, whatever the order of the file.
  std::map<GroupSet, int> patch_of_groups;
  for (const auto& [key, groups] : membership.groups_of_face) {
    patch_of_groups[groups] = 0;
  }
  std::map<unsigned, std::vector<unsigned>> patches_of_group;
  for (auto& [groups, patch] : patch_of_groups) {
    patch = mesh.n_patches++;
    for (const unsigned group : groups) {
      patches_of_group[group].push_back(patch);
    }
  }
  for (const auto& [group, patches] : patches_of_group) {
    mesh.groups.push_back({group, group_name(file, face_dimension, group), patches});
  }

  for (const auto& [group, n] : membership.n_ignored_in_group) {
    mesh.notes.push_back("ignored " + std::to_string(n) + " interior " +
                         (face_dimension == 1 ? "edge" : "face") + (n == 1 ? "" : "s") + " of " +
                         group_label(file, face_dimension, group));
  }
  for (const auto& [key, name] : file.group_names) {
    const auto [dimension, group] = key;
    if (dimension == face_dimension && patches_of_group.count(group) == 0 &&
        membership.n_ignored_in_group.count(group) == 0) {
      mesh.notes.push_back(group_label(file, dimension, group) +
                           " is empty (format 2.2 loses the groups if Mesh.SaveAll = 1)");
    }
  }

  PatchOfFace patch_of_face;
  for (const auto& [key, groups] : membership.groups_of_face) {
    patch_of_face[key] = patch_of_groups[groups];
  }
  return patch_of_face;
}

}  // namespace efflux::gmsh
