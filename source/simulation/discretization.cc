#include <efflux/simulation/discretization.h>

#include <efflux/flow/motion/boundary_motion.h>

namespace efflux {
namespace {

/// Displaces the nodes, and returns the motion if it goes on.
template <int dim>
std::unique_ptr<MeshMotion<dim>> displace(const Setup<dim>& setup, Space<dim>& space, double time) {
  if (space.boundaries.move()) {
    auto motion =
        std::make_unique<BoundaryMotion<dim>>(space, setup.displacement, setup.settings.solver);
    motion->move_to(space.boundaries.has_free_surface() ? 0 : time);
    return motion;
  }
  if (!setup.displacement.field) {
    return nullptr;
  }
  auto motion = std::make_unique<MeshMotion<dim>>(space, setup.displacement);
  motion->move_to(time);
  return setup.displacement.changes_in_time ? std::move(motion) : nullptr;
}

}  // namespace

template <int dim>
Discretization<dim>::Discretization(const Setup<dim>& setup, std::shared_ptr<Forest<dim>> forest,
                                    double time, unsigned degree)
    : space(std::move(forest), setup.boundaries(), degree),
      motion_(displace(setup, space, time)),
      boundary_models_(space.follow([this, &setup] {
        for (const auto& model : setup.boundary_models) {
          model->adapt_to(space);
        }
      })),
      operators(setup.problem, space, motion_.get(), setup.settings.solver) {}

template class Discretization<2>;
template class Discretization<3>;

}  // namespace efflux
