#include <efflux/flow/motion/boundary_motion.h>

#include <efflux/base/text.h>
#include <efflux/problem/fields.h>

namespace efflux {

template <int dim>
BoundaryMotion<dim>::BoundaryMotion(Space<dim>& space, Displacement<dim> initial,
                                    const SolverSettings& settings)
    : MeshMotion<dim>(space, {or_zero(initial.field), false, initial.where}),
      has_walls_(space.boundaries.any(
          [](const auto& side) { return static_cast<bool>(side.displacement); })) {
  space.move(this->initial_, initial.where);
  space.geometry.initial_positions = space.geometry.positions;
  for (const Batch<dim>& batch : space.batches) {
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      initial_determinants_.push_back(batch.map(q).determinant);
    }
  }
  extension_.emplace(space, settings);
  if (has_walls_) {
    space.move(BoundaryMotion::evaluate(0), "with the walls' Displacement at t = 0");
  }
  initial_volume_ = space.sizes.volume;
}

template <int dim>
void BoundaryMotion<dim>::check_until(double end_time) {
  Vector unused = this->initial_;
  for (const double time : sample_times(end_time)) {
    put_walls(unused, time);
  }
}

template <int dim>
void BoundaryMotion<dim>::put_walls(Vector& displacement, double time) const {
  const Space<dim>& space = this->space_;
  Vector shifts = space.zero_velocity();
  ranks::together([&] {
    const auto refuse = [&](unsigned node, unsigned patch, const std::string& cause) {
      throw InputError(
          space.boundaries[patch].origin + ": at t = " + to_text(time) + " the Displacement of " +
          point_text(Point<dim>(vector_at<dim>(space.geometry.initial_positions, node))) + " " +
          cause);
    };
    std::map<unsigned, unsigned> patches;
    for (const auto& [node, patch] : space.constraints.given()) {
      if (const VectorField<dim>& formula = space.boundaries[patch].displacement) {
        const Tensor<1, dim> shift =
            formula(Point<dim>(vector_at<dim>(space.geometry.initial_positions, node)), time);
        if (!std::isfinite(shift.norm_square())) {
          refuse(node, patch, "is not finite");
        }
        if ((shift - extension_->freedom(node) * shift).norm() > this->tolerance_) {
          refuse(node, patch, "takes that point off the next boundary, which does not move");
        }
        patches[node] = patch;
        set_vector_at<dim>(shifts, node, shift);
        set_vector_at<dim>(displacement, node, vector_at<dim>(this->initial_, node) + shift);
      }
    }
    for (const auto& [node, master, weight] : space.velocity_nodes.links) {
      if (weight == 1 && patches.count(node) > 0 &&
          (vector_at<dim>(shifts, node) - vector_at<dim>(shifts, master)).norm() >
              this->tolerance_) {
        refuse(node, patches[node], "differs from that of its periodic partner");
      }
    }
  });
}

template <int dim>
void BoundaryMotion<dim>::extend(Vector& displacement) const {
  add(displacement, -1, this->initial_);
  extension_->extend(displacement);
  add(displacement, 1, this->initial_);
}

template <int dim>
Vector BoundaryMotion<dim>::evaluate(double time) const {
  Vector displacement = this->initial_;
  if (has_walls_) {
    put_walls(displacement, time);
    extend(displacement);
  }
  return displacement;
}

template <int dim>
void BoundaryMotion<dim>::place(const Vector& displacement, double /*time*/) {
  try {
    this->space_.move(displacement, "the mesh tangles");
  } catch (const InputError& error) {
    throw Tangle(error.what());
  }
}

template <int dim>
std::optional<Point<dim>> BoundaryMotion<dim>::failing_cell() const {
  // Of the volume at a Gauss point over its initial one.
  constexpr double least = 2e-3;
  constexpr double least_over_largest = 0.02;
  const Space<dim>& space = this->space_;
  std::optional<Point<dim>> place;
  for (const Batch<dim>& batch : space.batches) {
    Simd minus_smallest = -HUGE_VAL + Simd{};
    Simd largest{};
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const Simd ratio = batch.map(q).determinant / initial_determinants_[batch.first_point() + q];
      minus_smallest = lane_wise_max(-ratio, minus_smallest);
      largest = lane_wise_max(ratio, largest);
    }
    for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
      if (-minus_smallest[lane] < std::max(least, least_over_largest * largest[lane])) {
        place = space.geometry.centre(batch.cell(lane));
      }
    }
  }
  return first_of_all_ranks(place);
}

template class BoundaryMotion<2>;
template class BoundaryMotion<3>;

}  // namespace efflux
