#include "library_parts_wiring.h"

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/discretization/point_values.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/vector.h>
#include <deal.II/numerics/vector_tools_evaluate.h>
#include <deal.II/numerics/vector_tools_interpolate.h>

namespace efflux::benchmarks {
namespace {

std::vector<Point<2>> circle(double radius) {
  std::vector<Point<2>> points(100);
  for (unsigned i = 0; i < points.size(); ++i) {
    const double angle = 2 * M_PI * (i + 0.3) / points.size();
    points[i] = radius * Point<2>(std::cos(angle), std::sin(angle));
  }
  return points;
}

}  // namespace

/// Both sides have a disc of 20 Q2 cells, whose wall lies just inside the true circle, and u = x.
void compare_points(const Step& step) {
  constexpr double radius = 0.5;
  const std::vector<Point<2>> inside = circle(0.9 * radius);
  const Sample<2> disc("prm/paper/disc.prm", {"Mesh/Refinements=1"});
  const Space<2>& space = *disc.space;
  unsigned found = 0;
  for (const Point<2>& point : circle(radius)) {
    try {
      const PointValues<2> alone(space, {point}, "wall");
      ++found;
    } catch (const InputError&) {
      continue;
    }
  }
  const PointValues<2> probes(space, inside, "inside");
  const Vector zero = space.zero_pressure();
  Result ours{0, {}, std::to_string(found) + " wall points"};
  ours.seconds = best_time([&] {
    ours.answer.clear();
    for (const auto& values : probes(space.geometry.positions, zero)) {
      ours.answer.insert(ours.answer.end(), {values[0], values[1]});
    }
  });

  using namespace dealii;
  Triangulation<2> mesh;
  GridGenerator::hyper_ball(mesh, {}, radius);
  mesh.refine_global(1);
  const MappingQ<2> mapping(2);
  DoFHandler<2> velocity(mesh), pressure(mesh);
  velocity.distribute_dofs(FESystem<2>(FE_Q<2>(2), 2));
  pressure.distribute_dofs(FE_Q<2>(1));
  dealii::Vector<double> u(velocity.n_dofs()), p(pressure.n_dofs());
  VectorTools::interpolate(mapping, velocity, Functions::IdentityFunction<2>(), u);
  for (const double tolerance : {1e-6, 1e-2}) {  // its default, and one that covers the gap
    Utilities::MPI::RemotePointEvaluation<2> remote(tolerance);
    remote.reinit(circle(radius), mesh, mapping);
    const std::vector<unsigned>& starts = remote.get_point_ptrs();
    found = 0;
    for (unsigned i = 1; i < starts.size(); ++i) {
      found += starts[i] > starts[i - 1];
    }
    remote.reinit(inside, mesh, mapping);
    Result theirs{0, {}, std::to_string(found)};
    theirs.seconds = best_time([&] {
      theirs.answer.clear();
      VectorTools::point_values<1>(remote, pressure, p);
      for (const auto& value : VectorTools::point_values<2>(remote, velocity, u)) {
        theirs.answer.insert(theirs.answer.end(), {value[0], value[1]});
      }
    });
    print_row(step, "100 probes, RemotePointEvaluation to " + to_text(tolerance), 1, ours, theirs,
              tolerance);
  }
}

}  // namespace efflux::benchmarks
