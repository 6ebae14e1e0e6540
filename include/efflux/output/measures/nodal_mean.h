#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// A quantity at the velocity nodes, with up to 3 components.
struct NodalField {
  std::string name;
  unsigned components;
  Vector values;
};

/// The mean of what the cells or faces at each node give it.
class NodalMean {
 public:
  NodalMean(const Nodes& nodes, unsigned components)
      : nodes_(nodes),
        components_(components),
        sums_(std::size_t{nodes.n_local} * components),
        weights_(nodes.n_local) {}

  template <typename Values>
  void add(unsigned node, double weight, const Values& values) {
    for (unsigned c = 0; c < components_; ++c) {
      sums_[node * components_ + c] += weight * values[c];
    }
    weights_[node] += weight;
  }

  NodalField field(const std::string& name) {
    nodes_.sum_copies(sums_);
    nodes_.sum_copies(weights_);
    for (std::size_t i = 0; i < sums_.size(); ++i) {
      sums_[i] /= weights_[i / components_] > 0 ? weights_[i / components_] : 1;
    }
    return {name, components_, std::move(sums_)};
  }

 private:
  const Nodes& nodes_;
  unsigned components_;
  Vector sums_;
  Vector weights_;
};

/// It is linear between the vertices, so it keeps its sign wherever it is sampled.
template <int dim>
NodalField nodal_mean_of_cells(const Space<dim>& space, const Vector& of_cells,
                               const std::string& name) {
  const Nodes& nodes = space.velocity_nodes;
  NodalMean mean(nodes, 1);
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    mean.add(nodes.in_cells[k], 1, std::array{of_cells[k / nodes.per_cell]});
  }
  NodalField field = mean.field(name);
  const Vector means = field.values;
  const std::vector<unsigned>& vertices = space.reference.velocity.at_vertex;
  for (std::size_t k = 0; k < nodes.in_cells.size(); ++k) {
    const Shapes<dim>& linear = space.reference.linear_at_nodes[k % nodes.per_cell];
    double& value = field.values[nodes.in_cells[k]] = 0;
    for (unsigned v = 0; v < vertices.size(); ++v) {
      value += linear.value[v] * means[nodes.of_cell(k / nodes.per_cell)[vertices[v]]];
    }
  }
  return field;
}

/// A cell's map at one of its velocity nodes. It is a place for a LocalFlow.
template <int dim>
class CellAtNode {
 public:
  CellAtNode(const Space<dim>& space, unsigned cell, unsigned i)
      : shapes_(&space.reference.velocity_at_nodes[i]),
        nodes_(space.velocity_nodes.of_cell(cell)),
        node_(nodes_[i]) {
    if (const double radius = space.geometry.position(node_)[1];
        space.geometry.is_axisymmetric && radius > 1e-6 * space.sizes.shortest_edge) {
      inverse_radius = 1 / radius;
    }
    const Tensor<2, dim> jacobian = shapes_->vector_unit_gradient(space.geometry.positions, nodes_);
    if (determinant(jacobian) > 0) {
      weight = determinant(jacobian);
      inverse_jacobian = invert(jacobian);
    }
  }

  Tensor<2, dim> velocity_gradient(const Vector& u) const {
    return shapes_->vector_unit_gradient(u, nodes_) * inverse_jacobian;
  }
  double hoop_strain(const Vector& u) const { return inverse_radius * u[dim * node_ + 1]; }
  double scalar(const Vector& s) const { return s[node_]; }
  Tensor<1, dim> scalar_gradient(const Vector& s) const {
    return shapes_->scalar_unit_gradient(s, nodes_) * inverse_jacobian;
  }

  double weight = 0;  ///< 0 where the map is singular
  Tensor<2, dim> inverse_jacobian;
  double inverse_radius = 0;  ///< 0 on the axis, and unless the flow is axisymmetric

 private:
  const Shapes<dim>* shapes_;
  const unsigned* nodes_;
  unsigned node_;
};

}  // namespace efflux
