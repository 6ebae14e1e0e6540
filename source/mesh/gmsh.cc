#include <efflux/mesh/gmsh.h>

#include <efflux/base/text.h>
#include <efflux/mesh/gmsh_cells.h>
#include <efflux/mesh/gmsh_faces.h>
#include <efflux/mesh/gmsh_file.h>
#include <efflux/mesh/gmsh_jacobian.h>
#include <efflux/mesh/gmsh_patches.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace efflux {
namespace gmsh {
namespace {

unsigned dimension_of_cells(const File& file, const Cursor& in) {
  if (file.elements[2].empty() && file.elements[3].empty()) {
    in.fail_file(
        "the mesh has no cells; Gmsh saves only physical groups, so add a Physical Surface (2D) or "
        "Physical Volume (3D), and mesh with gmsh -2 or gmsh -3");
  }
  return file.elements[3].empty() ? 2 : 3;
}

void check_planar(const File& file, const Cursor& in) {
  const Coordinates& origin = file.point(file.elements[2].front(), 0);
  double extent = 0;
  double farthest_z = origin[2];
  const Element* farthest = &file.elements[2].front();
  for (const Element& element : file.elements[2]) {
    for (unsigned i = 0; i < element.type->nodes.size(); ++i) {
      const Coordinates& point = file.point(element, i);
      extent = std::max({extent, std::abs(point[0] - origin[0]), std::abs(point[1] - origin[1])});
      if (std::abs(point[2] - origin[2]) > std::abs(farthest_z - origin[2])) {
        farthest_z = point[2];
        farthest = &element;
      }
    }
  }
  if (std::abs(farthest_z - origin[2]) > 1e-8 * extent) {
    in.fail_at(farthest->offset, "a 2D mesh must lie in a plane z = const, but " +
                                     farthest->name() + " leaves z = " + to_text(origin[2]) +
                                     " by " + to_text(std::abs(farthest_z - origin[2])) +
                                     "; a 3D mesh needs a Physical Volume and gmsh -3");
  }
}

/// Format 2.2 lists a cell once for each of its physical groups, possibly reversed.
void drop_repeated_cells(File& file, unsigned dimension, const Cursor& in) {
  std::vector<Element>& elements = file.elements[dimension];
  std::vector<std::pair<std::array<unsigned, 8>, std::size_t>> by_corners;
  by_corners.reserve(elements.size());
  for (const Element& element : elements) {
    const auto nodes = sorted_nodes<8>(file, element, element.shape().all_corners());
    const auto twice = std::adjacent_find(nodes.begin(), nodes.end());
    if (twice != nodes.end() && *twice != no_node) {
      in.fail_at(element.offset, element.name() + " is degenerate: it uses a node twice");
    }
    by_corners.emplace_back(nodes, by_corners.size());
  }
  std::sort(by_corners.begin(), by_corners.end());
  for (std::size_t i = 1; i < by_corners.size(); ++i) {
    if (by_corners[i].first == by_corners[i - 1].first) {
      elements[by_corners[i].second].type = nullptr;
    }
  }
  const auto is_dropped = [](const Element& element) { return element.type == nullptr; };
  elements.erase(std::remove_if(elements.begin(), elements.end(), is_dropped), elements.end());
}

std::string counted(std::size_t n, const char* one, const char* many) {
  return std::to_string(n) + " " + (n == 1 ? one : many);
}

/// One simplex makes every element split, or the mesh would not conform.
bool decide_on_splitting(const File& file, CoarseMesh& mesh, const Cursor& in) {
  const std::vector<Element>& elements = file.elements[mesh.dimension];
  const std::size_t n_simplices = std::count_if(
      elements.begin(), elements.end(), [](const Element& e) { return e.shape().is_simplex(); });
  const std::size_t n_others = elements.size() - n_simplices;
  if (n_simplices == 0) {
    return false;
  }
  if (mesh.dimension == 2) {
    const std::string others =
        n_others == 0 ? "" : " and " + counted(n_others, "quadrilateral", "quadrilaterals");
    mesh.notes.push_back("split " + counted(n_simplices, "triangle", "triangles") + others +
                         " into " + std::to_string(3 * n_simplices + 4 * n_others) +
                         " quadrilaterals");
  } else if (n_others == 0) {
    mesh.notes.push_back("split " + counted(n_simplices, "tetrahedron", "tetrahedra") + " into " +
                         std::to_string(4 * n_simplices) + " hexahedra");
  } else {
    in.fail_file(
        "the mesh mixes hexahedra and tetrahedra; set Mesh.SubdivisionAlgorithm = 2 in "
        "Gmsh to get hexahedra");
  }
  return true;
}

}  // namespace
}  // namespace gmsh

CoarseMesh parse_gmsh(std::string_view bytes, const std::string& file_name) {
  gmsh::Cursor in(bytes, file_name);
  gmsh::File file = gmsh::read_sections(in);

  CoarseMesh mesh;
  mesh.source = file_name;
  mesh.dimension = gmsh::dimension_of_cells(file, in);
  if (mesh.dimension == 2) {
    gmsh::check_planar(file, in);
  }
  gmsh::drop_repeated_cells(file, mesh.dimension, in);
  const bool split = gmsh::decide_on_splitting(file, mesh, in);
  gmsh::find_handedness(file, mesh.dimension, split, in);
  const auto boundary = gmsh::find_boundary_faces(file, mesh.dimension, in);
  const auto patch_of_face = gmsh::form_patches(file, boundary, mesh);
  gmsh::build_cells(std::move(file), split, patch_of_face, mesh);
  return mesh;
}

}  // namespace efflux
