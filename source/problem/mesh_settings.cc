#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/mesh/cad/cad_walls.h>
#include <efflux/mesh/gmsh/reader.h>
#include <efflux/mesh/shapes.h>
#include <efflux/mesh/simplices.h>
#include <efflux/problem/mesh_settings.h>

#include <boost/algorithm/string/replace.hpp>

#include <cmath>
#include <set>

namespace efflux {
namespace {

/// One number for each axis, from a list that has one, one for all, or none.
Coordinates per_axis(const std::vector<double>& given, unsigned dimension, const Section& section,
                     const std::string& key) {
  if (given.size() > 1 && given.size() != dimension) {
    section.fail(key, "expected " + std::to_string(dimension) + " numbers, found " +
                          std::to_string(given.size()));
  }
  Coordinates result{1, 1, 1};
  for (unsigned d = 0; d < dimension && !given.empty(); ++d) {
    result[d] = given[d % given.size()];
  }
  return result;
}

/// As a user would type it.
std::string shell_word(const std::string& text) {
  const bool is_plain = std::all_of(text.begin(), text.end(), [](unsigned char c) {
    return std::isalnum(c) != 0 || std::string_view("/._-+").find(c) != std::string_view::npos;
  });
  return is_plain ? text : "'" + boost::replace_all_copy(text, "'", R"('\'')") + "'";
}

void refuse_other_formats(const std::filesystem::path& file, std::string_view bytes) {
  const std::set<std::string> converted{".su2",  ".inp",  ".e",   ".exo", ".ex2", ".g",
                                        ".gen",  ".xdmf", ".ucd", ".avs", ".h5",  ".hdf5",
                                        ".pvtu", ".xmf",  ".vtu", ".vtk"};
  if (converted.count(folded(file.extension().string())) > 0 &&
      bytes.find("$MeshFormat") == std::string_view::npos) {
    throw InputError(file.string() + " is not a Gmsh mesh. Convert it, and set File to " +
                     file.stem().string() + ".msh, which this writes beside it: efflux-mesh " +
                     shell_word(file.string()));
  }
}

/// Collective.
void follow_geometry(const MeshSettings& settings, CoarseMesh& mesh) {
  try {
    std::string bytes;
    ranks::on_root([&] { bytes = read_file(settings.geometry); });
    bytes = ranks::broadcast(std::move(bytes));
    ranks::together([&] {
      bend_to_cad_walls(mesh, bytes, settings.geometry.string(), ranks::mine(), ranks::count());
    });
  } catch (const InputError& error) {
    settings.section.fail("Geometry", error.what());
  }
}

}  // namespace

bool MeshSettings::is_given() const {
  return !file.empty() || section.is_set("Shape") || !corners.empty() || !cells.empty();
}

std::optional<CoarseMesh> MeshSettings::read(const std::map<std::string, bool>& conditions) const {
  if (file.empty()) {
    if (!geometry.empty()) {
      section.fail("Geometry", "set File to a mesh that was made from " + geometry.string());
    }
    return {};
  }
  for (const char* key : {"Shape", "Corners", "Cells", "Grading", "Radius", "Length"}) {
    if (section.is_set(key)) {
      section.fail(key, "this describes a built-in mesh, but File is set too");
    }
  }
  std::optional<CoarseMesh> mesh;
  try {
    std::string bytes;
    ranks::on_root([&] {
      bytes = read_file(file);
      refuse_other_formats(file, bytes);
    });
    bytes = ranks::broadcast(std::move(bytes));
    ranks::together([&] {
      mesh = parse_gmsh(
          bytes, file.string(),
          {section.is_set("Simplices") ? std::optional(simplices == "keep") : std::nullopt,
           conditions});
    });
  } catch (const InputError& error) {
    section.fail("File", error.what());
  }
  if (mesh && !geometry.empty()) {
    follow_geometry(*this, *mesh);
  }
  return mesh;
}

CoarseMesh MeshSettings::scaled(CoarseMesh mesh) const {
  if (scale == 1) {
    return mesh;
  }
  if (!is_given()) {
    section.fail("Scale", "there is no mesh to scale; give File, Shape or Corners");
  }
  mesh.chart = [chart = mesh.chart, factor = scale](std::size_t cell, const Coordinates& unit) {
    const Coordinates x = chart(cell, unit);
    return Coordinates{factor * x[0], factor * x[1], factor * x[2]};
  };
  return mesh;
}

unsigned MeshSettings::implied_dimension() const {
  if (shape != "box") {
    return shape == "disc" ? 2 : 3;
  }
  const std::size_t size = corners.empty() ? cells.size() : corners.front().size();
  return size == 2 || size == 3 ? size : 0;
}

CoarseMesh MeshSettings::generate(unsigned dimension, double memory) const {
  if (shape != "box" && implied_dimension() != dimension) {
    section.fail("Shape", "a " + shape + " is not " + std::to_string(dimension) + "D");
  }
  const Coordinates counts = per_axis(cells, shape == "box" ? dimension : 1, section, "Cells");
  std::array<unsigned, 3> whole{};
  for (unsigned d = 0; d < 3; ++d) {
    whole[d] = static_cast<unsigned>(counts[d]);
    if (whole[d] != counts[d]) {
      section.fail("Cells", to_text(counts[d]) + " is not a whole number");
    }
  }
  const double n_cells = counts[0] * counts[1] * counts[2];
  check_mesh_size(n_cells, n_cells, {dimension, false}, 2, memory, section.where("Cells"));
  if (shape != "box") {
    return shape == "disc" ? disc_mesh(radius) : pipe_mesh(radius, length, whole[0]);
  }

  Coordinates lower{0, 0, 0};
  Coordinates upper{1, 1, 1};
  if (!corners.empty()) {
    if (corners.size() != 2 || corners[0].size() != dimension || corners[1].size() != dimension) {
      section.fail("Corners", "expected two points of " + std::to_string(dimension) +
                                  " coordinates, with ';' between them");
    }
    for (unsigned d = 0; d < dimension; ++d) {
      lower[d] = corners[0][d];
      upper[d] = corners[1][d];
      if (lower[d] >= upper[d]) {
        section.fail("Corners", "each coordinate of the first must be below that of the second");
      }
    }
  }
  return box_mesh(dimension, lower, upper, whole, per_axis(grading, dimension, section, "Grading"));
}

double unknowns_per_cube(unsigned dimension, unsigned degree) {
  return dimension * std::pow(degree, dimension) + std::pow(degree - 1, dimension);
}

void check_mesh_size(double n_cells, double n_coarse, CellKind kind, unsigned degree, double memory,
                     const std::string& where, double bytes_per_unknown) {
  constexpr double largest_index = 2147483647;
  const unsigned dimension = kind.dimension;
  const double cubes = n_cells / kind.per_cube();
  const double unknowns = cubes * unknowns_per_cube(dimension, degree);
  const std::string size = std::isfinite(unknowns) ? "about " + to_text(unknowns, 2) : "countless";
  if (unknowns * bytes_per_unknown > memory) {
    throw InputError(where + ": the mesh would have " + size +
                     " unknowns, but the memory limit of " + to_text(memory / 1e9, 3) +
                     " GB holds about " + to_text(memory / bytes_per_unknown, 2));
  }
  // Every rank holds the coarse mesh, and refines all simplices until they can be shared out.
  const double n_whole =
      std::max(n_coarse, std::min(n_cells, 8.0 * simplices_to_share(ranks::count())));
  const double on_each_rank =
      kind.is_simplex ? 300 * n_whole : (dimension == 2 ? 700 : 1500) * n_coarse;
  if (unknowns * bytes_per_unknown + (ranks::count() - 1) * on_each_rank > memory) {
    throw InputError(
        where + ": beside its share of " + size + " unknowns, every rank would hold " +
        to_text(on_each_rank / 1e9, 2) + " GB of the mesh, and the memory limit is " +
        to_text(memory / 1e9 / ranks::count(), 3) +
        " GB a rank; use fewer ranks on each machine, or a coarser mesh with more Refinements");
  }
  if (unknowns > largest_index) {
    throw InputError(where + ": the mesh would have " + size +
                     " unknowns, above the limit of 2^31");
  }
}

}  // namespace efflux
