#include <efflux/base/ranks.h>
#include <efflux/flow/boundary/natural_boundary.h>
#include <efflux/linear/krylov.h>

namespace efflux {

template <int dim>
NaturalBoundary<dim>::NaturalBoundary(const Space<dim>& space)
    : space_(space),
      faces_(space.faces_where(&BoundaryCondition<dim>::is_natural)),
      nodes_(space.pressure_nodes_where(&BoundaryCondition<dim>::is_natural)) {}

template <int dim>
void NaturalBoundary<dim>::measure() {
  const Space<dim>& space = space_;
  face_nodes_.clear();
  faces_at_node_ = space.zero_pressure();
  for (const BoundaryFace<dim>* face : faces_) {
    for (const unsigned i : space.reference.pressure.on_side[face->side]) {
      const auto jacobian = space.reference.velocity_at_pressure_nodes[i].vector_unit_gradient(
          space.geometry.positions, space.velocity_nodes.of_cell(face->cell));
      const unsigned node = space.pressure_nodes.of_cell(face->cell)[i];
      // A cell with a straight angle has no Jacobian to invert there.
      const Tensor<1, dim> normal = determinant(jacobian) > 0
                                        ? face->normal(invert(jacobian))
                                        : face->points[face->points.size() / 2].normal;
      const Point<dim> position(vector_at<dim>(space.geometry.pressure_positions, node));
      face_nodes_.push_back({node, face->patch, position, normal});
      faces_at_node_[node] += 1;
    }
  }
  space.pressure_nodes.sum_copies(faces_at_node_);

  inverse_areas_ = space.zero_pressure();
  for (const BoundaryFace<dim>* face : faces_) {
    // With its own radius, a node on the axis could have no area at all.
    const double radius = face->points[face->points.size() / 2].position[1];
    for (const auto& point : face->points) {
      point.test_pressure(point.inverse_radius > 0 ? radius * point.inverse_radius : 1,
                          inverse_areas_);
    }
  }
  space.pressure_nodes.assemble(inverse_areas_);
  for (double& entry : inverse_areas_) {
    entry = entry == 0 ? 0 : 1 / std::abs(entry);
  }
}

template <int dim>
Vector NaturalBoundary<dim>::project(const PointValue& value) const {
  const Nodes& nodes = space_.pressure_nodes;
  // With the lumped mass matrix.
  const auto project_roughly = [&](const auto& function, Vector& result) {
    set_zero(result, nodes.n_local);
    for (const BoundaryFace<dim>* face : faces_) {
      for (const auto& point : face->points) {
        point.test_pressure(function(space_.boundaries[face->patch], point), result);
      }
    }
    nodes.assemble(result);
    multiply(result, inverse_areas_);
    nodes.fill_links(result);
  };
  Vector rough;
  project_roughly(value, rough);
  const auto product = [&](const Vector& p, Vector& result) {
    project_roughly([&](const auto&, const auto& point) { return point.pressure(p); }, result);
  };
  const auto residual = [&](const Vector& p, Vector& result) {
    product(p, result);
    combine(result, 1, rough, -1, result);
  };
  Vector p = rough;
  Krylov().gmres({nodes, product, residual, {}}, p, {1e-14, 100, 0, 1e-6});
  return p;
}

template <int dim>
Vector NaturalBoundary<dim>::normal_load(double time, const Selection& selected) const {
  Vector values = space_.zero_pressure();
  for (const auto& [node, patch, position, normal] : face_nodes_) {
    const BoundaryCondition<dim>& condition = space_.boundaries[patch];
    if (condition.traction && (!selected || selected(condition))) {
      values[node] -= condition.traction(position, time, normal) * normal / faces_at_node_[node];
    }
  }
  space_.pressure_nodes.sum_copies(values);
  space_.pressure_nodes.fill_links(values);
  return values;
}

template <int dim>
double NaturalBoundary<dim>::remove_level(Vector& pressure) const {
  std::array<double, 2> sum_and_count{0, static_cast<double>(nodes_.size())};
  for (const unsigned node : nodes_) {
    sum_and_count[0] += pressure[node];
  }
  ranks::sum(sum_and_count.data(), sum_and_count.size());
  const double level = sum_and_count[0] / std::max(sum_and_count[1], 1.0);
  Vector rest(pressure.size());
  for (const unsigned node : nodes_) {
    rest[node] = pressure[node] - level;
  }
  pressure.swap(rest);
  return level;
}

template <int dim>
double NaturalBoundary<dim>::driving_traction(double time) const {
  std::array<double, 3> largest{-HUGE_VAL, -HUGE_VAL, 0};
  auto& [pull, push, shear] = largest;
  for (const auto& [node, patch, position, normal] : face_nodes_) {
    const TractionField<dim>& g = space_.boundaries[patch].traction;
    const Tensor<1, dim> traction = g ? g(position, time, normal) : Tensor<1, dim>();
    pull = std::max(pull, traction * normal);
    push = std::max(push, -traction * normal);
    shear = std::max(shear, (traction - (traction * normal) * normal).norm());
  }
  ranks::max(largest.data(), largest.size());
  return std::max(pull + push, 0.0) + shear;
}

template <int dim>
double NaturalBoundary<dim>::largest_traction(double end_time) const {
  double largest = 0;
  for (const auto& [node, patch, position, normal] : face_nodes_) {
    const BoundaryCondition<dim>& condition = space_.boundaries[patch];
    if (!has_whole_traction(condition)) {
      continue;
    }
    for (const double time : sample_times(end_time)) {
      largest = std::max(largest, condition.traction(position, time, normal).norm());
    }
  }
  return ranks::max(largest);
}

template <int dim>
void NaturalBoundary<dim>::add_traction(double time, Vector& load) const {
  for (const BoundaryFace<dim>* face : faces_) {
    if (const TractionField<dim>& g = space_.boundaries[face->patch].traction) {
      for (const auto& point : face->points) {
        point.test(g(point.position, time, point.normal), load);
      }
    }
  }
}

template <int dim>
void NaturalBoundary<dim>::add_scheme_terms(const BoundaryStress& boundary_stress,
                                            const Vector& increment, const Vector* excess,
                                            Vector& load) const {
  for (const BoundaryFace<dim>* face : faces_) {
    for (const auto& point : face->points) {
      Tensor<1, dim> force = (excess != nullptr ? -point.pressure(*excess) : 0) * point.normal;
      const Tensor<1, dim> gradient = point.pressure_gradient(increment);
      if (point.inverse_radius > 0) {
        // Round the axis phi is constant, so the stress there is the one along the boundary that
        // the gradient's normal part gives.
        Tensor<1, dim> tangent;
        tangent[0] = -point.normal[1];
        tangent[1] = point.normal[0];
        force[1] -=
            point.inverse_radius *
            (tangent * boundary_stress(gradient * point.normal * point.normal, point.normal) *
             tangent);
      }
      point.test(force, -boundary_stress(gradient, point.normal), load);
    }
  }
}

template class NaturalBoundary<2>;
template class NaturalBoundary<3>;

}  // namespace efflux
