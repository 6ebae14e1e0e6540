#include <efflux/output/wall_force.h>

#include <algorithm>

namespace efflux {

template <int dim>
WallForce<dim>::WallForce(const Space<dim>& space, const Fluid& fluid,
                          const std::vector<unsigned>& patches)
    : fluid_(fluid) {
  const Nodes& nodes = space.velocity_nodes;
  const auto has_residual = [&](const BoundaryFace<dim>& face) {
    const BoundaryCondition<dim>& condition = space.boundaries[face.patch];
    return condition.fixes_velocity() || condition.type == BoundaryType::slip;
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
    SurfaceTerm term{&face, std::vector<double>(face.points.size(), is_wanted ? 1 : 0)};
    if (is_wanted) {
      whole_surface_.push_back(term);
    }
    for (unsigned q = 0; q < face.points.size() && has_residual(face); ++q) {
      for (unsigned i = 0; i < face.nodes.size(); ++i) {
        term.weights[q] -= test[face.nodes[i]] * face.points[q].shape(face.in_cell[i]);
      }
    }
    if (std::any_of(term.weights.begin(), term.weights.end(),
                    [](double weight) { return std::abs(weight) > 1e-12; })) {
      corrections_.push_back(term);
    }
  }
}

template <int dim>
Tensor<1, dim> WallForce<dim>::integrate(const std::vector<SurfaceTerm>& terms,
                                         const Flow<dim>& flow) const {
  Tensor<1, dim> sum;
  for (const auto& [face, weights] : terms) {
    for (unsigned q = 0; q < weights.size(); ++q) {
      const auto& point = face->points[q];
      sum += weights[q] * point.weight *
             fluid_.traction(point.velocity_gradient(flow.velocity()),
                             point.pressure(flow.felt_pressure()), point.normal);
    }
  }
  return sum;
}

template <int dim>
Tensor<1, dim> WallForce<dim>::operator()(const Flow<dim>& flow, Vector& scratch) const {
  if (!flow.is_computed()) {
    return -integrate(whole_surface_, flow);
  }
  flow.momentum_residual(nodes_, batches_, scratch);
  Tensor<1, dim> on_fluid = integrate(corrections_, flow);
  for (std::size_t i = 0; i < nodes_.size(); ++i) {
    on_fluid += test_values_[i] * vector_at<dim>(scratch, nodes_[i]);
  }
  return -on_fluid;
}

template class WallForce<2>;
template class WallForce<3>;

}  // namespace efflux
