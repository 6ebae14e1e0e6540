#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// One complete vector for each of scalars_of.
using ScalarVectors = std::vector<const Vector*>;

inline ScalarVectors addresses_of(const std::vector<Vector>& vectors) {
  ScalarVectors addresses;
  addresses.reserve(vectors.size());
  for (const Vector& vector : vectors) {
    addresses.push_back(&vector);
  }
  return addresses;
}

/// All that the viscous stress depends on, at one point.
struct LocalFlow {
  /// [i][j] is the derivative of u_i along axis j. In an axisymmetric flow the third axis goes
  /// round x, and in a planar one it has zeros.
  Tensor<2, 3> gradient;
  std::vector<double> scalars;

  /// `at` has velocity_gradient, scalar, scalar_gradient and hoop_strain, as a face's Gauss point.
  template <typename Place>
  LocalFlow(const Fluid& fluid, const Place& at, const Vector& u, const ScalarVectors& fields) {
    const auto in_plane = at.velocity_gradient(u);
    constexpr unsigned dim = decltype(in_plane)::dimension;
    for (unsigned k = 0; k < dim * dim; ++k) {
      gradient[k / dim][k % dim] = in_plane[k / dim][k % dim];
    }
    for (const Vector* field : fields) {
      scalars.push_back(at.scalar(*field));
    }
    // On the axis a quotient by the radius becomes a derivative.
    const bool is_on_axis = at.inverse_radius == 0;
    if (fluid.is_axisymmetric) {
      gradient[2][2] = is_on_axis ? gradient[1][1] : at.hoop_strain(u);
    }
    if (fluid.has_swirl) {
      const auto of_swirl = at.scalar_gradient(*fields.front());
      gradient[2][0] = of_swirl[0];
      gradient[2][1] = of_swirl[1];
      gradient[1][2] = is_on_axis ? -of_swirl[1] : -at.inverse_radius * scalars.front();
    }
  }

  double shear_rate() const { return Fluid::shear_rate(gradient); }
  double viscosity(const Fluid& fluid) const {
    return fluid.viscosity_at_rate(shear_rate(), scalars.data());
  }
};

/// The kinematic viscosity at such a place.
template <typename Place>
double viscosity_at(const Fluid& fluid, const Place& at, const Vector& u,
                    const ScalarVectors& scalars) {
  return fluid.viscosity_law ? LocalFlow(fluid, at, u, scalars).viscosity(fluid) : fluid.viscosity;
}

/// The largest magnitude of each, for the steps of finite differences. Collective.
inline std::vector<double> magnitudes_of(const ScalarVectors& scalars) {
  std::vector<double> sizes;
  for (const Vector* scalar : scalars) {
    sizes.push_back(ranks::max(largest_magnitude(*scalar)));
  }
  return sizes;
}

}  // namespace efflux
