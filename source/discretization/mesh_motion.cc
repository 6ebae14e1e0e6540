#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/discretization/kernels/cell_field.h>
#include <efflux/discretization/mesh_motion.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
MeshMotion<dim>::MeshMotion(Space<dim>& space, Displacement<dim> displacement)
    : space_(space),
      displacement_(std::move(displacement)),
      tolerance_(1e-6 * space.sizes.shortest_edge) {
  initial_ = from_formulas(0);
  Vector is_on_boundary(space.velocity_nodes.n_local);
  for (const BoundaryFace<dim>& face : space.faces) {
    for (const unsigned node : face.nodes) {
      is_on_boundary[node] += space.boundaries[face.patch].type == BoundaryType::periodic ? 0 : 1;
    }
  }
  space.velocity_nodes.max_equals(is_on_boundary);
  for (unsigned node = 0; node < is_on_boundary.size(); ++node) {
    if (is_on_boundary[node] > 0) {
      boundary_nodes_.push_back(node);
    }
  }
}

template <int dim>
void MeshMotion<dim>::refuse(unsigned node, double time, const std::string& cause) const {
  throw InputError(
      displacement_.where + ": at t = " + to_text(time) + " the node that comes from " +
      point_text(Point<dim>(vector_at<dim>(space_.mesh.undisplaced, node))) + " " + cause);
}

template <int dim>
Vector MeshMotion<dim>::from_formulas(double time) const {
  const Nodes& nodes = space_.velocity_nodes;
  Vector d = space_.zero_velocity();
  ranks::together([&] {
    for (unsigned node = 0; node < nodes.n_local; ++node) {
      const Point<dim> start(vector_at<dim>(space_.mesh.undisplaced, node));
      set_vector_at<dim>(d, node, displacement_.field(start, time));
      if (!std::isfinite(vector_at<dim>(d, node).norm_square())) {
        refuse(node, time, "has a displacement that is not finite");
      }
    }
    for (const auto& [node, master, weight] : nodes.links) {
      if (weight == 1 &&
          (vector_at<dim>(d, node) - vector_at<dim>(d, master)).norm() > tolerance_) {
        refuse(node, time, "is on a periodic boundary, and does not move as its partner does");
      }
    }
    for (const unsigned node : boundary_nodes_) {
      if ((vector_at<dim>(d, node) - vector_at<dim>(initial_, node)).norm() > tolerance_) {
        refuse(node, time, "is on the boundary, and has moved; only inner nodes may move in time");
      }
      set_vector_at<dim>(d, node, vector_at<dim>(initial_, node));
    }
  });
  nodes.fill_links(d);
  return d;
}

template <int dim>
const Vector& MeshMotion<dim>::displacement_at(double time) {
  constexpr std::size_t most_levels = 6;
  for (const auto& [known_time, d] : recent_) {
    if (std::abs(known_time - time) <= 1e-14 * time) {
      return d;
    }
  }
  recent_.resize(std::min(recent_.size(), most_levels - 1));
  return recent_.emplace_front(time, evaluate(time)).second;
}

template <int dim>
void MeshMotion<dim>::move_to(double time) {
  if (time_ != time) {
    time_.reset();
    place(displacement_at(time), time);
    time_ = time;
  }
}

template <int dim>
void MeshMotion<dim>::place(const Vector& displacement, double time) {
  space_.move(displacement, displacement_.where + ", at t = " + to_text(time));
}

template <int dim>
void MeshMotion<dim>::check_until(double end_time) {
  for (const double time : sample_times(end_time)) {
    evaluate(time);
  }
}

template <int dim>
Vector MeshMotion<dim>::positions_at_level(const Bdf& bdf, double time, unsigned level) {
  Vector positions;
  combine(positions, 1, space_.mesh.undisplaced, 1, displacement_at(bdf.time_of(level, time)));
  return positions;
}

template <int dim>
Vector MeshMotion<dim>::velocity(const Bdf& bdf, double time) {
  Vector w = displacement_at(time);
  scale(w, bdf.leading);
  for (unsigned level = 0; level < bdf.history.size(); ++level) {
    add(w, -bdf.history[level], displacement_at(bdf.time_of(level, time)));
  }
  return w;
}

template <int dim>
double strain_of(const Space<dim>& space, const Vector& shift) {
  Simd largest{};
  for (const Batch<dim>& batch : space.batches) {
    CellField<dim, dim> field(batch, shift);
    field.differentiate();
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      Simd square = field.hoop_strain(batch, q) * field.hoop_strain(batch, q);
      for (unsigned c = 0; c < dim; ++c) {
        for (const Simd& slope : field.gradient(batch.map(q), c, q)) {
          square += slope * slope;
        }
      }
      largest = batch.weight(q) > 0 ? lane_wise_max(largest, square) : largest;
    }
  }
  return std::sqrt(ranks::max(lane_max(largest)));
}

template double strain_of(const Space<2>&, const Vector&);
template double strain_of(const Space<3>&, const Vector&);
template class MeshMotion<2>;
template class MeshMotion<3>;

}  // namespace efflux
