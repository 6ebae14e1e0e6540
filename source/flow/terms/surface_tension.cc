#include <efflux/flow/terms/surface_tension.h>

#include <efflux/base/text.h>
#include <efflux/problem/fields.h>
#include <efflux/problem/local_formula.h>

#include <deal.II/base/symmetric_tensor.h>

namespace efflux {
namespace {

template <typename ValueOf>
std::vector<double> arguments_for(const LocalFormula& formula, const ScalarVectors& scalars,
                                  const ValueOf& value_of) {
  std::vector<double> values(formula.arguments.empty() ? 0 : scalars.size());
  for (const unsigned k : formula.arguments) {
    values[k] = value_of(*scalars[k]);
  }
  return values;
}

/// Over the density.
template <int dim>
double tension_at(const BoundaryCondition<dim>& side,
                  const typename BoundaryFace<dim>::GaussPoint& point, double time,
                  const ScalarVectors& scalars) {
  const LocalFormula& formula = *side.surface_tension;
  return formula(
      to_coordinates(point.position), time,
      arguments_for(formula, scalars, [&](const Vector& c) { return point.scalar(c); }).data());
}

}  // namespace

template <int dim>
double largest_tension(const SurfaceNodes<dim>& surface, double time,
                       const ScalarVectors& scalars) {
  double largest = 0;
  for (const BoundaryFace<dim>* face : surface.faces) {
    largest = std::max(largest, tension_at(surface.space.boundaries[face->patch],
                                           face->points.front(), time, scalars));
  }
  return ranks::max(largest);
}

template <int dim>
Vector capillary_pressure(const SurfaceNodes<dim>& surface, const NaturalBoundary<dim>& natural,
                          const ScalarVectors& scalars) {
  const Vector& normals = surface.normals();
  return natural.project([&](const BoundaryCondition<dim>& side, const auto& point) {
    const Tensor<2, dim> gradient = point.velocity_gradient(normals);
    const double curvature = trace(gradient) - point.normal * gradient * point.normal +
                             point.inverse_radius * point.normal[1];
    return side.is_free_surface() ? tension_at(side, point, 0, scalars) * curvature : 0;
  });
}

template <int dim>
double SurfaceTension<dim>::weight_at(const GaussPoint& point, double time) const {
  return problem_.body_force
             ? std::max(-problem_.body_force(point.position, time) * point.normal, 0.0)
             : 0;
}

template <int dim>
auto SurfaceTension<dim>::springs_on(const BoundaryFace<dim>& face, const KnownFlow& known,
                                     double rate) const -> typename FaceCoefficients<dim>::Springs {
  const std::size_t n = face.nodes.size();
  typename FaceCoefficients<dim>::Springs springs{&face, {}, std::vector<double>(n * n)};
  for (const unsigned node : face.nodes) {
    springs.normals.push_back(vector_at<dim>(surface_.nodes().normals(), node));
  }
  std::vector<Tensor<1, dim>> gradients(n);
  for (const GaussPoint& point : face.points) {
    const double tension =
        tension_at(space_.boundaries[face.patch], point, known.time, known.scalars);
    const double weight = weight_at(point, known.time);
    std::transform(face.in_cell.begin(), face.in_cell.end(), gradients.begin(),
                   [&](unsigned i) { return point.surface_gradient(i); });
    for (std::size_t k = 0; k < n * n; ++k) {
      springs.matrix[k] +=
          point.weight / rate *
          (tension * (gradients[k / n] * gradients[k % n]) +
           weight * point.shape(face.in_cell[k / n]) * point.shape(face.in_cell[k % n]));
    }
  }
  return springs;
}

/// The shift is that which u* would cause, plus (u - u*) / rate.
template <int dim>
void SurfaceTension<dim>::linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) {
  ranks::together([&] {
    for (const BoundaryFace<dim>* face : surface_.nodes().faces) {
      for (const GaussPoint& point : face->points) {
        if (const double own =
                tension_at(space_.boundaries[face->patch], point, known.time, known.scalars);
            !(own >= 0)) {
          throw RunError(space_.boundaries[face->patch].origin + ": the surface tension comes to " +
                         to_text(problem_.fluid.density * own, 3) + " at " +
                         point_text(point.position));
        }
      }
    }
  });
  if (surface_.is_steady) {
    return;
  }
  const double rate = momentum.weights.mass;
  const double tension = largest_tension(surface_.nodes(), known.time, known.scalars);
  momentum.least_speed =
      1e-4 * tension / (momentum.weights.viscosity + rate * std::pow(space_.sizes.domain_width, 2));
  // Of the shortest wave that the mesh holds, whether viscosity or inertia slows it.
  const auto sinking_rate = [&](const GaussPoint& point) {
    const double size = point.spacing();
    const double acceleration = tension / (size * size) + weight_at(point, known.time);
    return std::min(acceleration * size / momentum.weights.viscosity,
                    std::sqrt(acceleration / size));
  };
  combine(unstretching_, 1, known.velocity, -rate, surface_.foresee(known.velocity, sinking_rate));
  for (const BoundaryFace<dim>* face : surface_.nodes().faces) {
    momentum.on_faces.add_springs(springs_on(*face, known, rate));
  }
}

template <int dim>
void SurfaceTension<dim>::add_load(const KnownFlow& known, MomentumOperator<dim>& momentum,
                                   Vector& load) const {
  if (!surface_.has_tension) {
    return;
  }
  const Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
  for (const BoundaryFace<dim>* face : surface_.nodes().faces) {
    for (const GaussPoint& point : face->points) {
      const double tension =
          tension_at(space_.boundaries[face->patch], point, known.time, known.scalars);
      point.test(-tension * point.inverse_radius * Point<dim>::unit_vector(1), -tension * identity,
                 load);
    }
  }
  for (const auto& springs : momentum.on_faces.springs()) {
    springs.add_product(unstretching_, load);
  }

  momentum.wall_load.resize(load.size(), 0.0);
  for (const auto& end : surface_.nodes().ends()) {
    const unsigned node = space_.velocity_nodes.of_cell(end.face->cell)[end.in_cell];
    const Point<dim> x = space_.geometry.position(node);
    const LocalFormula& formula = *space_.boundaries[end.face->patch].surface_tension;
    const double tension = formula(
        to_coordinates(x), known.time,
        arguments_for(formula, known.scalars, [node](const Vector& c) { return c[node]; }).data());
    const BoundaryCondition<dim>& met = space_.boundaries[end.patch];
    const Tensor<1, dim> normal = normal_at(space_, *end.face, end.in_cell);
    const Tensor<1, dim> tangent = jacobian_at(space_, *end.face, end.in_cell) * end.unit_tangent;
    const double length = dim == 3                          ? tangent.norm()
                          : space_.geometry.is_axisymmetric ? 2 * M_PI * x[1]
                                                            : 1;
    // Across the line: along the wall and away from the fluid, or else along the surface and out.
    Tensor<1, dim> across = met.is_natural()
                                ? end.wall_normal - (end.wall_normal * normal) * normal
                                : normal - (normal * end.wall_normal) * end.wall_normal;
    across /= std::max(across.norm(), 1e-8);
    add_vector_at<dim>(met.is_natural() ? load : momentum.wall_load, node,
                       tension * length * (met.is_natural() ? 1 : met.contact_cosine) * across);
  }
}

template <int dim>
std::vector<unsigned> SurfaceTension<dim>::scalars() const {
  std::vector<unsigned> all;
  for (unsigned patch = 0; patch < space_.boundaries.size(); ++patch) {
    if (const auto& formula = space_.boundaries[patch].surface_tension) {
      all.insert(all.end(), formula->arguments.begin(), formula->arguments.end());
    }
  }
  return all;
}

/// It leaves out the pull at the ends.
template <int dim>
void SurfaceTension<dim>::differentiate_by_scalars(const KnownFlow& known,
                                                   FieldCouplings<dim>& couplings) const {
  const std::vector<double> sizes = magnitudes_of(known.scalars);
  for (const BoundaryFace<dim>* face : surface_.nodes().faces) {
    const LocalFormula& formula = *space_.boundaries[face->patch].surface_tension;
    for (std::size_t q = 0; q < face->points.size() && surface_.has_tension; ++q) {
      const GaussPoint& point = face->points[q];
      std::vector<double> values =
          arguments_for(formula, known.scalars, [&](const Vector& c) { return point.scalar(c); });
      for (const unsigned k : formula.arguments) {
        const double rise = partial_derivative(
            [&] { return formula(to_coordinates(point.position), known.time, values.data()); },
            values[k], sizes[k]);
        for (unsigned d = 0; d < dim; ++d) {
          couplings.add(
              {face, &point, d, dim + k, rise,
               Tensor<1, dim>(Point<dim>::unit_vector(d)) - point.normal[d] * point.normal});
        }
        couplings.add({face, &point, 1, dim + k, rise * point.inverse_radius});
      }
    }
  }
}

template class SurfaceTension<2>;
template class SurfaceTension<3>;
template double largest_tension(const SurfaceNodes<2>&, double, const ScalarVectors&);
template double largest_tension(const SurfaceNodes<3>&, double, const ScalarVectors&);
template Vector capillary_pressure(const SurfaceNodes<2>&, const NaturalBoundary<2>&,
                                   const ScalarVectors&);
template Vector capillary_pressure(const SurfaceNodes<3>&, const NaturalBoundary<3>&,
                                   const ScalarVectors&);

}  // namespace efflux
