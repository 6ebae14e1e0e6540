#include <efflux/mesh/gmsh/shape_functions.h>

namespace efflux::gmsh {
namespace {

using Factors = std::array<double, max_order + 1>;

/// Entry i is the polynomial of degree i that is 1 at x = i / order and 0 at the lattice points
/// before it. A Lagrange weight is a product of these, one for the distance from each face.
void fill_factors(unsigned order, double x, Factors& factors) {
  factors[0] = 1;
  factors[1] = order * x;
  for (unsigned i = 1; i < order; ++i) {
    factors[i + 1] = factors[i] * (factors[1] - i) / (i + 1);
  }
}

}  // namespace

ShapeFunctions::ShapeFunctions(const ElementType& type, const Coordinates& reference_point)
    : type_(type), point_(reference_point), is_simplex_(type.shape->is_simplex()) {
  for (unsigned d = 0; d < 3; ++d) {
    fill_factors(type.order, point_[d], factors_[d]);
  }
  if (is_simplex_) {
    fill_factors(type.order, 1 - point_[0] - point_[1] - point_[2], factors_[3]);
    return;
  }
  for (unsigned d = 0; d < type.shape->dimension; ++d) {
    Factors from_far_face;
    fill_factors(type.order, 1 - point_[d], from_far_face);
    for (unsigned i = 0; i <= type.order; ++i) {
      factors_[d][i] *= from_far_face[type.order - i];
    }
  }
}

double ShapeFunctions::serendipity_weight(const LatticePoint& node) const {
  double weight = 1;
  double distance = 0;
  bool is_corner = true;
  for (unsigned d = 0; d < type_.shape->dimension; ++d) {
    const double linear = node[d] == 0 ? 1 - point_[d] : point_[d];
    weight *= node[d] == 1 ? factors_[d][1] : linear;
    distance += 1 - linear;
    is_corner = is_corner && node[d] != 1;
  }
  return is_corner ? weight * (1 - 2 * distance) : weight;
}

}  // namespace efflux::gmsh
