#pragma once

#include <efflux/problem/local_formula.h>
#include <efflux/problem/problem.h>

namespace efflux {

/// The vector field in space that is `in_plane` on the half plane z = 0, y > 0, has the component
/// `round_axis` along z there, and is the same all round the x axis.
inline VectorField<3> revolved(const VectorField<2>& in_plane, const LocalFormula& round_axis) {
  return [in_plane, round_axis](const Point<3>& x, double time) {
    const double radius = std::hypot(x[1], x[2]);
    const Tensor<1, 2> u = in_plane ? in_plane({x[0], radius}, time) : Tensor<1, 2>();
    const double w = round_axis({x[0], radius, 0}, time);
    const double cosine = radius > 0 ? x[1] / radius : 0;
    const double sine = radius > 0 ? x[2] / radius : 0;
    return Tensor<1, 3>({u[0], cosine * u[1] - sine * w, sine * u[1] + cosine * w});
  };
}

inline ScalarField<3> revolved(const ScalarField<2>& in_plane) {
  return [in_plane](const Point<3>& x, double time) {
    return in_plane ? in_plane({x[0], std::hypot(x[1], x[2])}, time) : 0;
  };
}

}  // namespace efflux
