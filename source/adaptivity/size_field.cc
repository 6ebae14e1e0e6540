#include <efflux/adaptivity/marking.h>
#include <efflux/adaptivity/size_field.h>
#include <efflux/base/text.h>

namespace efflux {
namespace {

/// The model below is trusted only this far.
constexpr double least_ratio = 0.2;
constexpr double largest_ratio = 2;

/// New sizes over old ones. A goal's error in a region goes with h^(2k), and its number of cells
/// with h^-d, so the cheapest mesh has the same error in every cell.
Vector size_ratios(const Vector& errors, unsigned degree, unsigned dim) {
  const double order = 2 * degree;
  Vector ratios = errors;
  for (double& entry : ratios) {
    entry = std::pow(entry, dim / (order + dim));
  }
  const double factor = std::pow(total(ratios), -1 / order);
  for (std::size_t cell = 0; cell < ratios.size(); ++cell) {
    ratios[cell] =
        std::clamp(factor * std::pow(errors[cell], -1 / (order + dim)), least_ratio, largest_ratio);
  }
  return ratios;
}

/// The edge of a regular simplex of the cell's volume, which is how a mesher counts sizes.
template <int dim>
double regular_edge(const Space<dim>& space, unsigned cell) {
  const double volume = std::pow(space.batches[cell / simd_width].width()[cell % simd_width] *
                                     space.reference.subdivisions(),
                                 dim) /
                        space.reference.kind.per_cube();
  return dim == 2 ? std::sqrt(4 * volume / std::sqrt(3)) : std::cbrt(6 * M_SQRT2 * volume);
}

}  // namespace

template <int dim>
std::string size_field(const Space<dim>& space, const Vector& errors, double scale) {
  const Nodes& nodes = space.pressure_nodes;  // the vertices
  const Vector ratios = size_ratios(errors, space.reference.degree, dim);
  // The mean of the cells' densities at each vertex, which smooths the scatter of their errors.
  Vector densities(nodes.n_local);
  Vector counts(nodes.n_local);
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    const unsigned cell = k / nodes.per_cell;
    densities[nodes.in_cells[k]] += std::pow(ratios[cell] * regular_edge(space, cell), -dim);
    ++counts[nodes.in_cells[k]];
  }
  nodes.sum_copies(densities);
  nodes.sum_copies(counts);

  std::string lines;
  for (unsigned cell = 0; cell < space.mesh.n_cells(); ++cell) {
    std::vector<std::string> coordinates;
    std::vector<std::string> sizes;
    for (unsigned v = 0; v <= dim; ++v) {
      const unsigned vertex = space.mesh.velocity_nodes_of(cell)[v];
      for (unsigned d = 0; d < 3; ++d) {
        coordinates.push_back(
            d < dim ? to_text(space.mesh.undisplaced[vertex * dim + d] / scale, 12) : "0");
      }
      const unsigned node = nodes.of_cell(cell)[v];
      sizes.push_back(to_text(std::pow(densities[node] / counts[node], -1.0 / dim) / scale, 4));
    }
    lines +=
        (dim == 2 ? "ST(" : "SS(") + joined(coordinates, ",") + "){" + joined(sizes, ",") + "};\n";
  }
  return "View \"mesh size\" {\n" + ranks::concatenate(lines) + "};\n";
}

template std::string size_field(const Space<2>&, const Vector&, double);
template std::string size_field(const Space<3>&, const Vector&, double);

}  // namespace efflux
