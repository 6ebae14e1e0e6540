#pragma once

#include <efflux/mesh/gmsh/element_type.h>

#include <array>

namespace efflux::gmsh {

/// The values of a Gmsh element's shape functions at one reference point, indexed by node. They
/// interpolate the element's geometry. Prisms and pyramids are not supported.
class ShapeFunctions {
 public:
  ShapeFunctions(const ElementType& type, const Coordinates& reference_point);

  double operator[](unsigned node) const {
    if (type_.is_serendipity) {
      return serendipity_weight(type_.nodes[node]);
    }
    const auto [i, j, k] = type_.nodes[node];
    const double rest = is_simplex_ ? factors_[3][type_.order - i - j - k] : 1;
    return rest * factors_[0][i] * factors_[1][j] * factors_[2][k];
  }

 private:
  double serendipity_weight(const LatticePoint& node) const;

  const ElementType& type_;
  Coordinates point_;
  bool is_simplex_;
  /// The 1D factors of the shape functions, by coordinate and lattice index. A simplex has
  /// 1 - x - y - z as a fourth coordinate.
  std::array<std::array<double, max_order + 1>, 4> factors_;
};

}  // namespace efflux::gmsh
