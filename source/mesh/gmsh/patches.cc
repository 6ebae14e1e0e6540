#include <efflux/mesh/gmsh/patches.h>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/mesh/boundary_names.h>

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

/// The groups that the user's names stand for, and whether they are walls.
std::map<unsigned, bool> conditions_of_groups(const File& file, unsigned dimension,
                                              const std::map<std::string, bool>& conditions) {
  CoarseMesh all;
  GroupSet seen;
  for (const auto& [entity, groups] : file.groups_of_entity) {
    for (const unsigned group : groups) {
      if (entity.first == dimension && seen.insert(group).second) {
        all.groups.push_back({group, group_name(file, dimension, group), {}});
      }
    }
  }
  std::map<unsigned, bool> is_wall;
  for (const auto& [name, is_so] : conditions) {
    if (const BoundaryGroup* group = find_group(all, name)) {
      is_wall[group->number] = is_so;
    }
  }
  return is_wall;
}

/// The groups of each face that will be in a patch, and counts of the other tagged faces and of the
/// thin walls' faces for the notes.
struct Membership {
  std::map<FaceKey, GroupSet> groups_of_face;
  std::map<unsigned, std::size_t> n_ignored_in_group;
  std::map<unsigned, std::size_t> n_thin_in_group;
};

Membership find_membership(const File& file, unsigned face_dimension, const Faces& faces,
                           const std::map<unsigned, bool>& is_wall) {
  Membership membership;
  for (const FaceKey& key : faces.boundary) {
    membership.groups_of_face[key] = {};
  }
  const auto for_each_tag = [&](const auto& visit) {
    for (const Element& element : file.elements[face_dimension]) {
      const auto groups = file.groups_of_entity.find({face_dimension, element.entity});
      for (unsigned i = 0; groups != file.groups_of_entity.end() && i < groups->second.size();
           ++i) {
        visit(sorted_nodes<4>(file, element, element.shape().all_corners()), groups->second[i]);
      }
    }
  };
  for_each_tag([&](const FaceKey& key, unsigned group) {
    if (is_wall.count(group) > 0 && is_wall.at(group) &&
        std::binary_search(faces.inner.begin(), faces.inner.end(), key)) {
      membership.n_thin_in_group[group] += membership.groups_of_face[key].insert(group).second;
    }
  });
  for_each_tag([&](const FaceKey& key, unsigned group) {
    if (const auto face = membership.groups_of_face.find(key);
        face == membership.groups_of_face.end()) {
      ++membership.n_ignored_in_group[group];
    } else {
      face->second.insert(group);
    }
  });
  for (auto& [key, groups] : membership.groups_of_face) {
    if (groups.empty()) {
      groups.insert(0);
    }
  }
  return membership;
}

}  // namespace

PatchOfFace form_patches(const File& file, const Faces& faces,
                         const std::map<std::string, bool>& conditions, CoarseMesh& mesh) {
  const unsigned face_dimension = mesh.dimension - 1;
  const auto is_wall = conditions_of_groups(file, face_dimension, conditions);
  const Membership membership = find_membership(file, face_dimension, faces, is_wall);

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

  const auto inner_faces = [&](unsigned group, std::size_t n) {
    return std::to_string(n) + " interior " + (face_dimension == 1 ? "edge" : "face") +
           (n == 1 ? "" : "s") + " of " + group_label(file, face_dimension, group);
  };
  for (const auto& [group, n] : membership.n_thin_in_group) {
    mesh.notes.push_back("made a wall of no thickness from " + inner_faces(group, n));
  }
  for (const auto& [group, n] : membership.n_ignored_in_group) {
    if (is_wall.count(group) > 0 && !is_wall.at(group) && patches_of_group.count(group) == 0) {
      throw InputError(mesh.source + ": " + group_label(file, face_dimension, group) +
                       " lies inside the mesh, where only a wall can be: set its Type to no-slip, "
                       "slip or velocity, or leave it out");
    }
    mesh.notes.push_back("ignored " + inner_faces(group, n));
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
