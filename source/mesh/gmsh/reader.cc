#include <efflux/mesh/gmsh/reader.h>

#include <efflux/base/text.h>
#include <efflux/mesh/gmsh/cells.h>
#include <efflux/mesh/gmsh/cutting.h>
#include <efflux/mesh/gmsh/faces.h>
#include <efflux/mesh/gmsh/file.h>
#include <efflux/mesh/gmsh/jacobian.h>
#include <efflux/mesh/gmsh/patches.h>
#include <efflux/mesh/simplices.h>
#include <efflux/mesh/thin_walls.h>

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

/// Counts the elements for a note, as in "8 tetrahedra, 2 prisms and 1 pyramid".
std::string census(const std::vector<Element>& elements) {
  using Names = std::array<const char*, 2>;
  using Kind = std::pair<unsigned, std::size_t>;  // the dimension and the corners
  const std::map<Kind, Names> names{
      {{2, 3}, {"triangle", "triangles"}},     {{2, 4}, {"quadrilateral", "quadrilaterals"}},
      {{3, 4}, {"tetrahedron", "tetrahedra"}}, {{3, 5}, {"pyramid", "pyramids"}},
      {{3, 6}, {"prism", "prisms"}},           {{3, 8}, {"hexahedron", "hexahedra"}}};
  std::map<Kind, std::size_t> counts;
  for (const Element& element : elements) {
    ++counts[{element.shape().dimension, element.shape().corners.size()}];
  }
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [kind, n] : counts) {
    parts.push_back(std::to_string(n) + " " + names.at(kind)[n == 1 ? 0 : 1]);
  }
  const std::string last = parts.back();
  parts.pop_back();
  return parts.empty() ? last : joined(parts) + " and " + last;
}

/// Cuts a mixed mesh into simplices if need be. Returns whether cells are to be split; one simplex
/// makes every element split, or the mesh would not conform.
bool choose_cells(File& file, const GmshOptions& options, CoarseMesh& mesh) {
  const std::vector<Element>& elements = file.elements[mesh.dimension];
  const auto count = [&](bool (Shape::*is_so)() const) -> std::size_t {
    return std::count_if(elements.begin(), elements.end(),
                         [&](const Element& element) { return (element.shape().*is_so)(); });
  };
  const std::size_t n_simplices = count(&Shape::is_simplex);
  if (n_simplices + count(&Shape::is_prism_or_pyramid) == 0) {
    return false;
  }
  const bool is_mixed = n_simplices < elements.size();
  mesh.is_simplicial = options.keeps_simplices.value_or(is_mixed && mesh.dimension == 3);
  if (is_mixed && (mesh.is_simplicial || mesh.dimension == 3)) {
    const std::string before = census(elements);
    cut_into_simplices(file, mesh.dimension);
    mesh.notes.push_back("cut " + before + " into " + census(elements));
  }
  return !mesh.is_simplicial;
}

/// Returns a note that compares the unknowns at degree 2 with and without splitting. Splitting puts
/// a vertex at each vertex, edge, face and element, which tells the number of edges.
std::string note_on_splitting(const File& file, const Faces& faces, const CoarseMesh& mesh) {
  const std::vector<Element>& elements = file.elements[mesh.dimension];
  std::vector<bool> is_corner(file.points.size());
  for (const Element& element : elements) {
    for (unsigned corner = 0; corner < element.shape().corners.size(); ++corner) {
      is_corner[file.node(element, corner)] = true;
    }
  }
  const bool is_plane = mesh.dimension == 2;
  const std::size_t vertices = std::count(is_corner.begin(), is_corner.end(), true);
  const std::size_t sides = is_plane ? 0 : faces.boundary.size() + faces.inner.size();
  const std::size_t edges = mesh.n_vertices - vertices - sides - elements.size();
  const std::size_t cells = mesh.cells.size();
  const std::size_t diagonals = is_plane ? cells - 3 * elements.size() : 0;
  const std::size_t split_nodes =
      mesh.n_vertices + 2 * edges + (is_plane ? 2 * cells : 6 * sides + 14 * elements.size());
  return "split " + census(elements) + " into " + std::to_string(cells) +
         (is_plane ? " quadrilaterals" : " hexahedra") + ", with " +
         std::to_string(mesh.dimension * split_nodes + mesh.n_vertices) +
         " unknowns before any refinement; Mesh/Simplices = keep would have " +
         std::to_string(mesh.dimension * (vertices + edges + diagonals) + vertices);
}

}  // namespace
}  // namespace gmsh

CoarseMesh parse_gmsh(std::string_view bytes, const std::string& file_name,
                      const GmshOptions& options) {
  gmsh::Cursor in(bytes, file_name);
  const auto shared_file = std::make_shared<gmsh::File>(gmsh::read_sections(in));
  gmsh::File& file = *shared_file;

  CoarseMesh mesh;
  mesh.source = file_name;
  mesh.dimension = gmsh::dimension_of_cells(file, in);
  if (mesh.dimension == 2) {
    gmsh::check_planar(file, in);
  }
  gmsh::drop_repeated_cells(file, mesh.dimension, in);
  const bool split = gmsh::choose_cells(file, options, mesh);
  gmsh::find_handedness(file, mesh.dimension, split, in);
  const gmsh::Faces faces = gmsh::find_faces(file, mesh.dimension, in);
  gmsh::build_cells(shared_file, split, gmsh::form_patches(file, faces, options.conditions, mesh),
                    mesh);
  if (split) {
    mesh.notes.push_back(gmsh::note_on_splitting(file, faces, mesh));
  }
  part_at_thin_walls(mesh);
  if (mesh.is_simplicial) {
    cut_corner_tetrahedra(mesh);
  }
  return mesh;
}

}  // namespace efflux
