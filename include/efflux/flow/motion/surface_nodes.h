#pragma once

#include <efflux/flow/motion/mesh_extension.h>

namespace efflux {

/// The nodes of the free surfaces, with their normals, and the lines on which those surfaces end.
/// The nodes that may move are numbered over all ranks. All calls but the accessors are collective.
template <int dim>
class SurfaceNodes {
 public:
  /// Throws InputError if a surface ends on a boundary along which it cannot slide.
  SurfaceNodes(const Space<dim>& space, const MeshExtension<dim>& extension);

  const Space<dim>& space;
  const std::vector<const BoundaryFace<dim>*> faces =
      space.faces_where(&BoundaryCondition<dim>::is_free_surface);

  static constexpr unsigned pinned = -1;
  /// Also `pinned` for a node that is linked, or not on a surface.
  unsigned number_of(unsigned node) const { return numbers_[node]; }
  unsigned size() const { return size_; }
  /// This rank's nodes that have a number.
  const std::vector<unsigned>& numbered() const { return numbered_; }

  /// The mean of the faces' normals at each node. Complete.
  const Vector& normals() const;
  /// Orthonormal directions in which a node may move. The first is the nearest to the normal, and
  /// those that it does not have are 0.
  std::array<Tensor<1, dim>, dim> directions(unsigned node) const;

  /// A node of a line on which a surface meets a slip wall or an open boundary.
  struct End {
    const BoundaryFace<dim>* face;
    unsigned in_cell;
    unsigned patch;  ///< that it meets

    Tensor<1, dim> unit_tangent;  ///< times the node's weight on the edge
    Tensor<1, dim> wall_normal;
  };
  const std::vector<End>& ends() const { return ends_; }

  /// The place where a surface is about to touch a boundary from outside the fluid, if there is
  /// one. `shift` is the displacement of the last step.
  std::optional<Point<dim>> near_contact(const Vector& shift) const;

 private:
  void number_nodes();
  void find_ends();

  const MeshExtension<dim>& extension_;
  std::vector<unsigned> numbers_;
  std::vector<unsigned> numbered_;
  unsigned size_ = 0;
  std::vector<End> ends_;
  mutable Vector normals_;
  mutable bool has_normals_ = false;
  Subscription on_move_ = space.follow([this] { has_normals_ = false; });
};

/// The Jacobian of a face's cell at its node i.
template <int dim>
Tensor<2, dim> jacobian_at(const Space<dim>& space, const BoundaryFace<dim>& face, unsigned i) {
  return space.reference.velocity_at_nodes[i].vector_unit_gradient(
      space.geometry.positions, space.velocity_nodes.of_cell(face.cell));
}

/// A face's outward normal at the cell's node i. The cofactors serve even where the map is
/// singular.
template <int dim>
Tensor<1, dim> normal_at(const Space<dim>& space, const BoundaryFace<dim>& face, unsigned i) {
  const Tensor<2, dim> columns = transpose(jacobian_at(space, face, i));
  const Tensor<1, dim>& unit_normal = space.reference.sides[face.side].normal;
  Tensor<1, dim> normal;
  for (unsigned e = 0; e < dim; ++e) {
    if constexpr (dim == 2) {
      normal += (e == 0 ? 1 : -1) * unit_normal[e] * cross_product_2d(columns[1 - e]);
    } else {
      normal += unit_normal[e] * cross_product_3d(columns[(e + 1) % 3], columns[(e + 2) % 3]);
    }
  }
  return normal / normal.norm();
}

}  // namespace efflux
