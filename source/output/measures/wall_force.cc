#include <efflux/output/measures/wall_force.h>

#include <algorithm>

namespace efflux {

template <int dim>
WallForce<dim>::WallForce(const Flow<dim>& flow, const Transport<dim>& transport,
                          const std::vector<unsigned>& patches, const Point<dim>& pivot)
    : transport_(transport),
      patches_(patches),
      form_(flow.fluid().viscosity_law ? ViscousForm::traction : flow.fluid().form),
      pivot_(pivot) {
  const Space<dim>& space = flow.space;
  const Nodes& nodes = space.velocity_nodes;
  const auto has_residual = [&](const BoundaryFace<dim>& face) {
    return gives_normal_velocity(space.boundaries[face.patch]);
  };

  Vector test(nodes.n_local);
  for (const BoundaryFace<dim>* face : space.faces_in(patches)) {
    for (const unsigned node : face->nodes) {
      test[node] = std::max(test[node], has_residual(*face) ? 1.0 : 0.0);
    }
  }
  nodes.max_equals(test);
  nodes.fill_links(test);
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    if (test[node] != 0) {
      nodes_.push_back(node);
      test_values_.push_back(test[node]);
    }
  }
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    const unsigned batch = k / nodes.per_cell / simd_width;
    if (test[nodes.in_cells[k]] != 0 && (batches_.empty() || batches_.back() != batch)) {
      batches_.push_back(batch);
    }
  }

  // Each face adds what is wanted of it, less what the residual already holds.
  for (const BoundaryFace<dim>& face : space.faces) {
    const bool is_wanted = std::count(patches.begin(), patches.end(), face.patch) > 0;
    SurfaceTerm term{&face, std::vector<double>(face.points.size(), is_wanted ? 1 : 0), {}};
    for (const auto& point : face.points) {
      term.arms.push_back(term.weights[0] * (point.position - pivot));
    }
    if (is_wanted) {
      whole_surface_.push_back(term);
    }
    if (is_wanted && form_ == ViscousForm::open &&
        space.boundaries[face.patch].type == BoundaryType::velocity) {
      moving_faces_.push_back(&face);
    }
    for (unsigned q = 0; q < face.points.size() && has_residual(face); ++q) {
      for (unsigned i = 0; i < face.nodes.size(); ++i) {
        const double share = test[face.nodes[i]] * face.points[q].shape(face.in_cell[i]);
        term.weights[q] -= share;
        term.arms[q] -= share * (space.geometry.position(face.nodes[i]) - pivot);
      }
    }
    if (std::any_of(term.weights.begin(), term.weights.end(),
                    [](double weight) { return std::abs(weight) > 1e-12; })) {
      corrections_.push_back(term);
    }
  }
}

template <int dim>
auto WallForce<dim>::load_of(double weight, const Tensor<1, dim>& arm, const Tensor<1, dim>& force)
    -> Load {
  Load load;
  for (unsigned d = 0; d < dim; ++d) {
    load[d] = weight * force[d];
  }
  for (unsigned d = dim; d < Load::dimension; ++d) {  // about the axis d % 3
    load[d] = arm[(d + 1) % 3] * force[(d + 2) % 3] - arm[(d + 2) % 3] * force[(d + 1) % 3];
  }
  return load;
}

template <int dim>
auto WallForce<dim>::integrate(const std::vector<SurfaceTerm>& terms, const Flow<dim>& flow) const
    -> Load {
  Fluid fluid{0, form_};
  const ScalarVectors scalars = flow.scalars();
  Load sum;
  for (const auto& [face, weights, arms] : terms) {
    for (unsigned q = 0; q < weights.size(); ++q) {
      const auto& point = face->points[q];
      fluid.viscosity = viscosity_at(flow.fluid(), point, flow.velocity(), scalars);
      sum += point.weight *
             load_of(weights[q], arms[q],
                     fluid.traction(point.velocity_gradient(flow.velocity()),
                                    point.pressure(flow.felt_pressure()), point.normal));
    }
  }
  return sum;
}

template <int dim>
auto WallForce<dim>::operator()(const Flow<dim>& flow, Vector& scratch) const -> Load {
  Load on_fluid = integrate(flow.is_computed() ? corrections_ : whole_surface_, flow);
  if (flow.is_computed()) {
    flow.momentum_residual(nodes_, batches_, scratch);
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      on_fluid += test_values_[i] * load_of(1, flow.space.geometry.position(nodes_[i]) - pivot_,
                                            vector_at<dim>(scratch, nodes_[i]));
    }
  }
  for (const BoundaryFace<dim>* face : moving_faces_) {
    for (const auto& point : face->points) {
      on_fluid +=
          point.weight * flow.fluid().viscosity *
          load_of(0, point.position - pivot_, point.transposed_gradient_on_normal(flow.velocity()));
    }
  }
  if (flow.fluid().is_axisymmetric) {  // the radial forces cancel round the axis
    on_fluid[1] = 0;
    on_fluid[2] = ranks::is_root() ? -transport_.torque_on(patches_) : 0;
  }
  return -on_fluid;
}

template <int dim>
void WallForce<dim>::add_derivative(const Flow<dim>& flow, Load weights, Sensitivity& sum) const {
  if (flow.fluid().has_swirl && weights[2] != 0) {
    transport_.scalars.front().fluxes.add_derivative(transport_.known(flow.state().time), patches_,
                                                     weights[2], false, sum);
  }
  if (flow.fluid().is_axisymmetric) {
    weights[1] = weights[2] = 0;
  }

  // The rigid motion whose power is that product.
  const auto motion = [&](double weight, const Tensor<1, dim>& arm) {
    Tensor<1, dim> velocity;
    for (unsigned d = 0; d < dim; ++d) {
      velocity[d] = weights * load_of(weight, arm, Point<dim>::unit_vector(d));
    }
    return velocity;
  };
  const Space<dim>& space = flow.space;
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    add_vector_at<dim>(sum.test, nodes_[i],
                       test_values_[i] * motion(1, space.geometry.position(nodes_[i]) - pivot_));
  }
  space.velocity_nodes.fill_links(sum.test);
  for (const auto& [face, shares, arms] : corrections_) {
    for (unsigned q = 0; q < shares.size(); ++q) {
      const auto& point = face->points[q];
      const Tensor<1, dim> v = motion(shares[q], arms[q]);
      point.test_pressure(v * point.normal, sum.pressure);
      Tensor<2, dim> by_gradient = outer_product(v, point.normal);
      if (form_ == ViscousForm::traction) {
        by_gradient += transpose(by_gradient);
      }
      by_gradient *=
          -point.weight * viscosity_at(flow.fluid(), point, flow.velocity(), flow.scalars());
      for (unsigned i = 0; i < space.velocity_nodes.per_cell; ++i) {
        add_vector_at<dim>(sum.velocity, space.mesh.velocity_nodes_of(face->cell)[i],
                           by_gradient * point.shape_gradient(i));
      }
    }
  }
}

template class WallForce<2>;
template class WallForce<3>;

}  // namespace efflux
