#include <efflux/flow/motion/surface_nodes.h>

#include <efflux/base/text.h>
#include <efflux/problem/fields.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/numerics/rtree.h>

namespace efflux {

template <int dim>
SurfaceNodes<dim>::SurfaceNodes(const Space<dim>& on, const MeshExtension<dim>& extension)
    : space(on), extension_(extension) {
  number_nodes();
  find_ends();
}

template <int dim>
void SurfaceNodes<dim>::number_nodes() {
  const Nodes& nodes = space.velocity_nodes;
  Vector patches(nodes.n_local);  // plus 1
  for (const BoundaryFace<dim>* face : faces) {
    for (const unsigned node : face->nodes) {
      patches[node] = face->patch + 1;
    }
  }
  nodes.max_equals(patches);
  std::vector<bool> moves(patches.begin(), patches.end());
  for (const auto& given : space.constraints.given()) {
    moves[given.node] = false;
  }
  for (const Nodes::Link& link : nodes.links) {
    moves[link.node] = false;
  }
  numbers_ = nodes.enumerate(moves);
  size_ = static_cast<unsigned>(
      ranks::sum(std::count(moves.begin(), moves.begin() + nodes.n_owned, true)));
  const Vector& outward = normals();
  ranks::together([&] {
    for (unsigned node = 0; node < nodes.n_local; ++node) {
      if (!moves[node]) {
        numbers_[node] = pinned;
        continue;
      }
      numbered_.push_back(node);
      if ((extension_.freedom(node) * vector_at<dim>(outward, node)).norm() < 0.02) {
        throw InputError(space.boundaries[static_cast<unsigned>(patches[node]) - 1].origin +
                         ": at " + point_text(space.geometry.position(node)) +
                         " the surface ends on a boundary that it cannot slide along. That "
                         "boundary must be straight where the surface moves, and cross it; or make "
                         "it no-slip, which pins the surface");
      }
    }
  });
}

/// An edge belongs to the boundary that has one of its inner nodes, or in 2D its only one.
template <int dim>
void SurfaceNodes<dim>::find_ends() {
  const Nodes& nodes = space.velocity_nodes;
  const auto is_end = [](const BoundaryCondition<dim>& side) {
    return side.type == BoundaryType::slip || side.is_open();
  };
  Vector patches(nodes.n_local);  // plus 1
  Vector wall_normals = space.zero_velocity();
  const Element<dim>& element = space.reference.velocity;
  for (const BoundaryFace<dim>* face : space.faces_where(is_end)) {
    for (const unsigned node : face->nodes) {
      patches[node] = std::max<double>(patches[node], face->patch + 1);
    }
  }
  nodes.max_copies(patches);

  const dealii::QGaussLobatto<1> rule(element.degree + 1);
  for (const BoundaryFace<dim>* face : faces) {
    for (unsigned other = 0; other < element.on_side.size(); ++other) {
      std::vector<unsigned> edge;
      std::copy_if(
          face->in_cell.begin(), face->in_cell.end(), std::back_inserter(edge), [&](unsigned i) {
            return std::count(element.on_side[other].begin(), element.on_side[other].end(), i) > 0;
          });
      if (other == face->side || edge.empty()) {
        continue;
      }
      const Tensor<1, dim> askew = to_point<dim>(Coordinates{1, 0.3, 0.1});
      std::sort(edge.begin(), edge.end(), [&](unsigned i, unsigned j) {
        return askew * element.nodes[i] < askew * element.nodes[j];
      });
      const double patch = patches[nodes.of_cell(face->cell)[edge[edge.size() / 2]]] - 1;
      for (unsigned k = 0; k < edge.size() && patch >= 0; ++k) {
        ends_.push_back(
            {face,
             edge[k],
             static_cast<unsigned>(patch),
             rule.weight(k) * (element.nodes[edge.back()] - element.nodes[edge.front()]),
             {}});
      }
    }
  }

  for (unsigned patch = 0; patch < space.boundaries.size(); ++patch) {
    set_zero(wall_normals, wall_normals.size());
    for (const BoundaryFace<dim>* face : space.faces_in({patch})) {
      for (unsigned i = 0; i < face->nodes.size(); ++i) {
        add_vector_at<dim>(wall_normals, face->nodes[i], normal_at(space, *face, face->in_cell[i]));
      }
    }
    nodes.sum_copies(wall_normals);
    for (End& end : ends_) {
      const Tensor<1, dim> normal =
          vector_at<dim>(wall_normals, nodes.of_cell(end.face->cell)[end.in_cell]);
      end.wall_normal =
          end.patch == patch && normal.norm() > 0 ? normal / normal.norm() : end.wall_normal;
    }
  }
}

template <int dim>
const Vector& SurfaceNodes<dim>::normals() const {
  if (std::exchange(has_normals_, true)) {
    return normals_;
  }
  const Nodes& nodes = space.velocity_nodes;
  normals_ = space.zero_velocity();
  for (const BoundaryFace<dim>* face : faces) {
    for (unsigned i = 0; i < face->nodes.size(); ++i) {
      add_vector_at<dim>(normals_, face->nodes[i], normal_at(space, *face, face->in_cell[i]));
    }
  }
  nodes.assemble(normals_);
  for (unsigned node = 0; node < nodes.n_local; ++node) {
    if (const Tensor<1, dim> sum = vector_at<dim>(normals_, node); sum.norm_square() > 0) {
      set_vector_at<dim>(normals_, node, sum / sum.norm());
    }
  }
  nodes.fill_links(normals_);
  return normals_;
}

template <int dim>
std::array<Tensor<1, dim>, dim> SurfaceNodes<dim>::directions(unsigned node) const {
  Tensor<2, dim> left = extension_.freedom(node);
  std::array<Tensor<1, dim>, dim> result{};
  Tensor<1, dim> next = left * vector_at<dim>(normals_, node);
  for (unsigned k = 0; k < dim && trace(left) > 0.5; ++k) {
    result[k] = next / next.norm();
    left -= outer_product(result[k], result[k]);
    // The weights break ties in the same way on every rank.
    unsigned longest = 0;
    for (unsigned d = 1; d < dim; ++d) {
      longest = left[d][d] > 1.137 * left[longest][longest] ? d : longest;
    }
    next = left[longest];
  }
  return result;
}

template <int dim>
std::optional<Point<dim>> SurfaceNodes<dim>::near_contact(const Vector& shift) const {
  struct Spot {
    Point<dim> position;
    Tensor<1, dim> normal;
    Tensor<1, dim> shift;
    double size;
    bool is_on_surface;
  };
  std::vector<Spot> spots;
  for (const BoundaryFace<dim>& face : space.faces) {
    const BoundaryCondition<dim>& side = space.boundaries[face.patch];
    const auto& point = face.points[face.points.size() / 2];
    if (side.type != BoundaryType::periodic) {
      spots.push_back({point.position, point.normal, point.velocity(shift), point.face_size(),
                       side.is_free_surface()});
    }
  }
  spots = ranks::concatenate_all(spots);
  std::vector<Point<dim>> positions(spots.size());
  std::transform(spots.begin(), spots.end(), positions.begin(),
                 [](const Spot& spot) { return spot.position; });
  const auto tree = dealii::pack_rtree_of_indices(positions);
  std::vector<std::size_t> found;
  for (const Spot& own : spots) {
    // Each face looks as far as its own size, so the larger of two finds the other.
    const Tensor<1, dim> reach =
        (own.size + 4 * own.shift.norm()) * to_point<dim>(Coordinates{1, 1, 1});
    found.clear();
    tree.query(boost::geometry::index::intersects(
                   dealii::BoundingBox<dim>({own.position - reach, own.position + reach})),
               std::back_inserter(found));
    for (const std::size_t index : found) {
      const Spot& other = spots[index];
      const Tensor<1, dim> way = other.position - own.position;
      const double gap = way * own.normal;
      const double closing = (own.shift - other.shift) * own.normal;
      if ((own.is_on_surface || other.is_on_surface) && own.normal * other.normal < -0.5 &&
          gap > 0 && closing > 0 && gap < std::max(0.05 * own.size, 2 * closing) &&
          (way - gap * own.normal).norm() < 0.75 * own.size) {
        return own.position;
      }
    }
  }
  return {};
}

template class SurfaceNodes<2>;
template class SurfaceNodes<3>;

}  // namespace efflux
