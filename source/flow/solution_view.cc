#include <efflux/base/ranks.h>
#include <efflux/discretization/point_values.h>
#include <efflux/flow/forms/tensor_coefficients.h>
#include <efflux/flow/solution_view.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
double SolutionView<dim>::integral(const Integrand& integrand) const {
  double sum = 0;
  for (const Batch<dim>& batch : flow_.space.batches) {
    const CellField<dim, dim> x(batch, flow_.space.geometry.positions);
    const CellField<dim, 1, Basis::pressure> p(batch, flow_.reported_pressure());
    CellField<dim, dim> u(batch, flow_.velocity());
    u.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto gradient = gradient_at<dim>(u, batch, q);
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        sum += batch.weight(q)[lane] * integrand({x.point(q, lane),
                                                  u.point(q, lane),
                                                  in_lane<dim>(gradient, lane),
                                                  p.value[0][q][lane],
                                                  {}});
      }
    }
  }
  return ranks::sum(sum);
}

template <int dim>
double SolutionView<dim>::integral_over(const std::string& boundary,
                                        const Integrand& integrand) const {
  const Vector& u = flow_.velocity();
  double sum = 0;
  for (const BoundaryFace<dim>* face : flow_.space.faces_in(
           patches_named(flow_.problem().mesh, boundary, "Solution::integral_over"))) {
    for (const auto& point : face->points) {
      sum +=
          point.weight * integrand({point.position, point.velocity(u), point.velocity_gradient(u),
                                    point.pressure(flow_.reported_pressure()), point.normal});
    }
  }
  return ranks::sum(sum);
}

template <int dim>
auto SolutionView<dim>::values_at(const std::vector<Point<dim>>& points) const
    -> std::vector<Values> {
  const PointValues<dim> evaluate(flow_.space, points, "Solution::values_at");
  std::vector<Values> found;
  for (const auto& values : evaluate(flow_.velocity(), flow_.reported_pressure())) {
    found.push_back({to_point<dim>(values), values[dim]});
  }
  return found;
}

template class SolutionView<2>;
template class SolutionView<3>;

}  // namespace efflux
