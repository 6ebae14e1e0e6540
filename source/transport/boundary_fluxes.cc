#include <efflux/discretization/nodes/masters.h>
#include <efflux/transport/boundary_fluxes.h>

namespace efflux {

template <int dim>
bool BoundaryFluxes<dim>::may_cross(const Face& face) const {
  const BoundaryCondition<dim>& condition = space_.boundaries[face.patch];
  return condition.type != BoundaryType::no_slip && condition.type != BoundaryType::slip &&
         !condition.moves();
}

template <int dim>
std::vector<double> BoundaryFluxes<dim>::carried(const KnownTransport& known) const {
  const unsigned n = space_.boundaries.size();
  // For each patch the flux, and then the integral of |u . n| c where the loss is made up.
  std::vector<double> sums(2 * n + 2);
  double& net = sums[2 * n];
  double& gross = sums[2 * n + 1];
  for (const Face& face : space_.faces) {
    const BoundaryCondition<dim>& condition = space_.boundaries[face.patch];
    const bool makes_up = space_.boundaries.is_closed() ? condition.type == BoundaryType::velocity
                                                        : condition.is_natural();
    for (std::size_t q = 0; q < face.points.size() && condition.moves(); ++q) {
      net +=
          face.points[q].weight * (face.points[q].velocity(known.velocity) * face.points[q].normal);
    }
    for (std::size_t q = 0; q < face.points.size() && may_cross(face); ++q) {
      const GaussPoint& point = face.points[q];
      const double rate = point.weight * (point.velocity(known.velocity) * point.normal);
      const double value = arm(point.position) * point.scalar(*known.scalars[index_]);
      sums[face.patch] += rate * value;
      if (!scalar_.sides[face.patch].value && rate < 0 &&
          condition.type != BoundaryType::periodic) {
        sums[face.patch] +=
            point.weight * arm(point.position) * boundary_.term_at(known, face, point).entering;
      }
      net += rate;
      gross += makes_up ? std::abs(rate) : 0;
      sums[n + face.patch] += makes_up ? std::abs(rate) * value : 0;
    }
  }
  ranks::sum(sums.data(), sums.size());
  const double loss = gross > 0 ? std::clamp(net / gross, -1.0, 1.0) : 0;
  for (unsigned patch = 0; patch < n; ++patch) {
    sums[patch] -= loss * sums[n + patch];
  }
  sums.resize(n);
  return sums;
}

template <int dim>
double BoundaryFluxes<dim>::from_gradient(const KnownTransport& known,
                                          const GaussPoint& point) const {
  const Vector& c = *known.scalars[index_];
  double slope = point.scalar_gradient(c) * point.normal;
  if (scalar_.is_swirl && known.has_whole_stress()) {
    slope -= point.inverse_radius * point.normal[1] * point.scalar(c);
  }
  return boundary_.diffusivity_at(known, point) * slope;
}

template <int dim>
double BoundaryFluxes<dim>::trust(const KnownTransport& known, const Face& face) const {
  double entry = 0;
  double excess = 0;
  for (std::size_t q = 0; q < face.points.size() && !known.is_steady() && may_cross(face); ++q) {
    const GaussPoint& point = face.points[q];
    entry += point.weight * std::max(-point.velocity(known.velocity) * point.normal, 0.0);
    excess += point.weight * boundary_.excess_entry_speed(known, point);
  }
  return entry > 0 ? 1 - excess / entry : 1;
}

template <int dim>
template <typename Visit>
void BoundaryFluxes<dim>::for_each_share(const Face& face, const Visit& visit) const {
  double area = 0;
  for (const GaussPoint& point : face.points) {
    area += point.weight;
  }
  for (const unsigned node : face.nodes) {
    for_each_master(space_.velocity_nodes, node, [&](unsigned master, double weight) {
      visit(master, std::abs(weight) * area / face.nodes.size());
    });
  }
}

template <int dim>
Vector BoundaryFluxes<dim>::given_areas() const {
  Vector areas(space_.velocity_nodes.n_local);
  for (const Face* face : boundary_.given_faces()) {
    for_each_share(*face, [&](unsigned node, double weight) { areas[node] += weight; });
  }
  space_.velocity_nodes.sum_copies(areas);
  return areas;
}

template <int dim>
std::vector<double> BoundaryFluxes<dim>::diffused(const KnownTransport& known,
                                                  const Vector* residual) const {
  const Nodes& nodes = space_.velocity_nodes;
  std::vector<double> sums(space_.boundaries.size());
  const bool has_values = scalar_.has_given_values();
  Vector by_gradient(has_values ? nodes.n_local : 0);
  for (const Face& face : space_.faces) {
    const Scalar::Side& side = scalar_.sides[face.patch];
    const bool is_periodic = space_.boundaries[face.patch].type == BoundaryType::periodic;
    for (std::size_t q = 0; q < face.points.size() &&
                            (side.value || is_periodic || scalar_.is_swirl || !side.flux.is_zero());
         ++q) {
      const GaussPoint& point = face.points[q];
      double inward = side.value || is_periodic ? from_gradient(known, point)
                                                : boundary_.term_at(known, face, point).flux;
      if (side.value) {
        point.test_scalar(inward, by_gradient);
      }
      if (scalar_.is_swirl && side.value &&
          !known.has_whole_stress()) {  // a turning wall feels the whole stress
        inward -= known.fluid.viscosity * point.inverse_radius * point.normal[1] *
                  point.scalar(*known.scalars[index_]);
      }
      sums[face.patch] -= point.weight * arm(point.position) * inward;
    }
  }
  if (residual != nullptr && has_values) {
    // What the residual has beyond the gradient is shared by the faces at each node.
    nodes.assemble(by_gradient);
    const Vector areas = given_areas();
    for (const Face* face : boundary_.given_faces()) {
      const double share = trust(known, *face);
      for_each_share(*face, [&](unsigned node, double weight) {
        if (weight > 0) {
          sums[face->patch] -= share * weight / areas[node] * arm(space_.geometry.position(node)) *
                               ((*residual)[node] - by_gradient[node]);
        }
      });
    }
  }
  ranks::sum(sums.data(), sums.size());
  return sums;
}

/// It leaves out the gradient's small part in a flux at given values.
template <int dim>
void BoundaryFluxes<dim>::add_derivative(const KnownTransport& known,
                                         const std::vector<unsigned>& patches, double factor,
                                         bool with_carried, Sensitivity& sum) const {
  const Vector areas = given_areas();
  Vector test(areas.size());
  for (const Face* face : space_.faces_in(patches)) {
    if (scalar_.sides[face->patch].value) {
      for_each_share(*face, [&](unsigned node, double weight) {
        test[node] += weight > 0 ? weight / areas[node] * arm(space_.geometry.position(node)) : 0;
      });
    }
    for (std::size_t q = 0; q < face->points.size() && with_carried && may_cross(*face); ++q) {
      const GaussPoint& point = face->points[q];
      point.test_scalar(factor * (point.velocity(known.velocity) * point.normal),
                        sum.scalars[index_]);
      point.test(factor * point.scalar(*known.scalars[index_]) * point.normal, sum.velocity);
    }
  }
  space_.velocity_nodes.sum_copies(test);
  space_.velocity_nodes.fill_links(test);
  add(sum.scalar_tests[index_], factor, test);
  for (const auto& [face, point, row, column, coefficient, row_slope, column_slope] :
       boundary_.derivatives(known)) {
    if (std::count(patches.begin(), patches.end(), face->patch) > 0) {
      const double weight = factor * arm(point->position) * coefficient;
      column < dim ? point->test(weight * Point<dim>::unit_vector(column), sum.velocity)
                   : point->test_scalar(weight, sum.scalars[column - dim]);
    }
  }
}

template class BoundaryFluxes<2>;
template class BoundaryFluxes<3>;

}  // namespace efflux
