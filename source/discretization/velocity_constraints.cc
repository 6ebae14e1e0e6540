#include <efflux/discretization/velocity_constraints.h>

#include <deal.II/base/symmetric_tensor.h>

namespace efflux {
namespace {

/// The outward normal of a triangular face at the cell's node i, as long as the face is large.
/// It comes from the face's own tangents, since a curved cell's map may be singular at a node.
Tensor<1, 3> triangle_normal(const Geometry<3>& geometry, const BoundaryFace<3>& face, unsigned i) {
  const LocalMesh<3>& mesh = geometry.mesh;
  const Element<3>& linear = mesh.reference.linear;
  const auto vertex = [&](unsigned v) { return linear.nodes[linear.on_side[face.side][v]]; };
  const Tensor<2, 3> jacobian = mesh.reference.velocity_at_nodes[i].vector_unit_gradient(
      geometry.positions, mesh.velocity_nodes_of(face.cell));
  const Tensor<1, 3> normal = dealii::cross_product_3d(jacobian * (vertex(1) - vertex(0)),
                                                       jacobian * (vertex(2) - vertex(0)));
  return normal * face.points.front().normal < 0 ? -normal : normal;
}

/// A face's share of the normal at the cell's node i. The integral of the shape function times n
/// lets no fluid through, and is of second order on Gauss-Lobatto nodes. On a triangle it is of
/// first order, and means nothing at a vertex, so it would brake a flow along a curved wall.
template <int dim>
Tensor<1, dim> share_of_normal([[maybe_unused]] const Geometry<dim>& geometry,
                               const BoundaryFace<dim>& face, unsigned i) {
  if constexpr (dim == 3) {
    if (geometry.mesh.reference.kind.is_simplex) {
      return triangle_normal(geometry, face, i);
    }
  }
  Tensor<1, dim> normal;
  for (const auto& point : face.points) {
    normal += point.planar_weight * point.shape(i) * point.normal;
  }
  return normal;
}

/// For each node: its normal, and the sum of n n^T over its slip faces, which reveals edges.
template <int dim>
std::pair<Vector, std::array<Vector, dim>> slip_normals(const Geometry<dim>& geometry,
                                                        const Boundaries<dim>& boundaries) {
  const Nodes& nodes = geometry.mesh.nodes(Basis::velocity);
  Vector normals(std::size_t{nodes.n_local} * dim);
  std::array<Vector, dim> spreads;
  spreads.fill(normals);
  Vector areas(nodes.n_local);
  for (const BoundaryFace<dim>& face : geometry.faces) {
    if (boundaries[face.patch].type != BoundaryType::slip) {
      continue;
    }
    for (unsigned i = 0; i < face.nodes.size(); ++i) {
      const Tensor<1, dim> normal = share_of_normal(geometry, face, face.in_cell[i]);
      areas[face.nodes[i]] += normal.norm();
      add_vector_at<dim>(normals, face.nodes[i], normal);
      for (unsigned d = 0; d < dim; ++d) {
        add_vector_at<dim>(spreads[d], face.nodes[i], normal[d] / normal.norm_square() * normal);
      }
    }
  }
  nodes.assemble(normals);
  nodes.assemble(areas);
  // At the tip of a thin plate the normals cancel.
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    if (vector_at<dim>(normals, node).norm() < 1e-6 * areas[node]) {
      set_vector_at<dim>(normals, node, {});
    }
  }
  for (Vector& row : spreads) {
    nodes.assemble(row);
  }
  return {normals, spreads};
}

/// Onto the directions along the wall. Faces that meet at over 40 degrees form an edge.
template <int dim>
Tensor<2, dim> sliding_projector(const Tensor<1, dim>& normal, const Tensor<2, dim>& spread) {
  const double threshold = std::pow(std::tan(M_PI / 9), 2);
  const auto modes = dealii::eigenvectors(dealii::symmetrize(spread),
                                          dealii::SymmetricTensorEigenvectorMethod::jacobi);
  if (modes[1].first < threshold * modes[0].first) {
    const Tensor<1, dim> across = normal.norm() > 0 ? normal / normal.norm() : modes[0].second;
    return Tensor<2, dim>(dealii::unit_symmetric_tensor<dim>()) - outer_product(across, across);
  }
  const auto& [weakest, along_edge] = modes[dim - 1];
  return weakest < threshold * modes[0].first ? outer_product(along_edge, along_edge)
                                              : Tensor<2, dim>();
}

}  // namespace

template <int dim>
VelocityConstraints<dim>::VelocityConstraints(const Geometry<dim>& geometry,
                                              const Boundaries<dim>& boundaries)
    : geometry_(geometry), boundaries_(boundaries) {
  const Nodes& nodes = mesh_.nodes(Basis::velocity);
  const unsigned n_patches = boundaries.size();
  Vector priority(nodes.n_local);  // n_patches * kind + patch
  for (const BoundaryFace<dim>& face : geometry_.faces) {
    if (const BoundaryCondition<dim>& side = boundaries[face.patch]; side.fixes_velocity()) {
      const unsigned kind = side.displacement                    ? 4
                            : side.type == BoundaryType::no_slip ? 3
                            : side.nodal_velocity                ? 1
                                                                 : 2;
      for (const unsigned node : face.nodes) {
        priority[node] = std::max<double>(priority[node], kind * n_patches + face.patch);
      }
    }
  }
  nodes.max_equals(priority);

  for (unsigned node = 0; node < nodes.n_local; ++node) {
    if (priority[node] > 0) {
      given_.push_back({node, static_cast<unsigned>(priority[node]) % n_patches});
    }
  }
  find_sliding_nodes();
}

template <int dim>
void VelocityConstraints<dim>::find_sliding_nodes() {
  const auto [normals, spreads] = slip_normals(geometry_, boundaries_);
  sliding_.clear();
  auto given = given_.begin();
  for (unsigned node = 0; node < mesh_.nodes(Basis::velocity).n_local; ++node) {
    const Tensor<2, dim> spread = tensor_at<dim>(spreads, node);
    if (given != given_.end() && given->node == node) {
      ++given;
    } else if (trace(spread) > 0) {
      sliding_.push_back({node, sliding_projector(vector_at<dim>(normals, node), spread)});
    }
  }
  find_bent_faces();
}

template <int dim>
void VelocityConstraints<dim>::find_bent_faces() {
  bent_faces_.clear();
  const Nodes& nodes = mesh_.nodes(Basis::velocity);
  std::array<Vector, dim> projectors;
  for (unsigned d = 0; d < dim; ++d) {
    set_zero(projectors[d], std::size_t{nodes.n_local} * dim);
    for (const auto& [node, projector] : sliding_) {
      set_vector_at<dim>(projectors[d], node, projector[d]);
    }
    nodes.fill_links(projectors[d]);
  }
  for (const BoundaryFace<dim>& face : geometry_.faces) {
    if (boundaries_[face.patch].type != BoundaryType::slip) {
      continue;
    }
    constexpr double rounding = 1e-13;
    double crossing = 0;
    for (const unsigned node : face.nodes) {
      const Tensor<2, dim> projector = tensor_at<dim>(projectors, node);
      for (const auto& point : face.points) {
        crossing = std::max(crossing, (projector * point.normal).norm());
      }
    }
    if (crossing > rounding) {
      bent_faces_.push_back(&face);
    }
  }
}

template <int dim>
void VelocityConstraints<dim>::impose(Vector& u, double time) const {
  project(u);
  for (const auto& [node, patch] : given_) {
    if (const BoundaryCondition<dim>& side = boundaries_[patch]; side.nodal_velocity) {
      set_vector_at<dim>(u, node, side.nodal_velocity(node, time));
    } else if (side.displacement) {
      set_vector_at<dim>(u, node,
                         side.displacement_rate(
                             Point<dim>(vector_at<dim>(geometry_.initial_positions, node)), time));
    } else if (side.velocity) {
      set_vector_at<dim>(u, node, side.velocity(geometry_.position(node), time));
    }
  }
  mesh_.nodes(Basis::velocity).fill_links(u);
}

template <int dim>
template <typename Number>
void VelocityConstraints<dim>::project(Array<Number>& x) const {
  assert(x.size() / dim == mesh_.nodes(Basis::velocity).n_local);
  for (const Given& given : given_) {
    set_vector_at<dim>(x, given.node, {});
  }
  for (const auto& [node, projector] : sliding_) {
    set_vector_at<dim>(x, node, projector * vector_at<dim>(x, node));
  }
}

template <int dim>
void VelocityConstraints<dim>::add_projected(double factor, const Array<float>& x,
                                             Vector& u) const {
  for (std::size_t i = 0; i < u.size(); ++i) {
    u[i] += factor * x[i];
  }
  for (const auto& [node, projector] : sliding_) {
    const Tensor<1, dim> change = factor * vector_at<dim>(x, node);
    add_vector_at<dim>(u, node, projector * change - change);
  }
}

template class VelocityConstraints<2>;
template class VelocityConstraints<3>;
template void VelocityConstraints<2>::project(Array<double>&) const;
template void VelocityConstraints<3>::project(Array<double>&) const;
template void VelocityConstraints<3>::project(Array<float>&) const;

}  // namespace efflux
