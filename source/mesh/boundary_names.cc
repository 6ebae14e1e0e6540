#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/mesh/boundary_names.h>

#include <algorithm>

namespace efflux {

const BoundaryGroup* find_group(const CoarseMesh& mesh, const std::string& name) {
  std::vector<const BoundaryGroup*> alike;
  for (const BoundaryGroup& group : mesh.groups) {
    if (group.name == name) {
      return &group;
    }
    if (folded(group.name) == folded(name) || std::to_string(group.number) == name) {
      alike.push_back(&group);
    }
  }
  return alike.size() == 1 ? alike.front() : nullptr;
}

std::vector<unsigned> patches_named(const CoarseMesh& mesh, const std::string& name,
                                    const std::string& where) {
  if (const BoundaryGroup* group = find_group(mesh, name)) {
    return group->patches;
  }
  std::vector<std::string> labels(mesh.groups.size());
  std::transform(mesh.groups.begin(), mesh.groups.end(), labels.begin(), label);
  throw InputError(where + ": " + mesh.source + " has no boundary " + in_quotes(name) +
                   "; it has " + joined(labels));
}

std::string label(const BoundaryGroup& group) {
  return group.name.empty() ? std::to_string(group.number) : group.name;
}

std::string patch_label(const CoarseMesh& mesh, unsigned patch) {
  const BoundaryGroup* smallest = nullptr;
  for (const BoundaryGroup& group : mesh.groups) {
    const bool holds = std::count(group.patches.begin(), group.patches.end(), patch) > 0;
    if (holds && (smallest == nullptr || group.patches.size() < smallest->patches.size())) {
      smallest = &group;
    }
  }
  return label(*smallest);
}

}  // namespace efflux
