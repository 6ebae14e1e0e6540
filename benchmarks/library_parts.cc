// Times our parts against the libraries', on real flows. Run it from the top of the source tree:
// on one rank, and then on two for the parallel direct solvers.
#include "library_parts_wiring.h"

#include <efflux/base/error.h>

#include <deal.II/base/mpi.h>

#include <cstdio>

namespace efflux::benchmarks {
namespace {

/// Its solution is the present velocity, less the boundary values.
template <int dim>
System make_system(MomentumOperator<dim> given, Vector u) {
  const auto momentum = std::make_shared<MomentumOperator<dim>>(std::move(given));
  const Space<dim>& space = momentum->space;
  const auto project = [&space](Vector& x) { space.constraints.project(x); };
  const auto multiply = [momentum, project](const Vector& x, Vector& result) {
    momentum->apply(x, result);
    momentum->space.velocity_nodes.assemble(result);
    project(result);
  };
  System system{{space.velocity_nodes, 1}, multiply, project, {}};
  momentum->assemble_one_component(system.one_component);
  project(u);
  multiply(u, system.right_side);
  return system;
}

template <int dim>
Step compare(const std::string& name, const std::string& file, unsigned refinements,
             unsigned n_steps) {
  Sample<dim> sample(file, {"Mesh/Refinements=" + std::to_string(refinements),
                            "Solver/Velocity preconditioner=ilu"});
  Step step = sample.run(name, n_steps);
  if (ranks::is_root()) {
    std::printf("| %s | **a step: %zu unknowns, %u rank(s)** | %.0f | | %u iterations | | | |\n",
                name.c_str(),
                sample.space->n_velocity_unknowns() + sample.space->n_pressure_unknowns(),
                ranks::count(), 1e6 * step.seconds, step.iterations);
  }
  // The mass term makes the matrix definite, and a solve costs the same.
  const LocalMatrix<double> poisson = PressureOperator<dim>{*sample.space, 1, 1}.matrix();
  const Vector& load = sample.flow.reported_pressure();
  if (ranks::count() > 1) {
    compare_mumps(step, poisson, load);
    return step;
  }
  const Vector& u = sample.flow.velocity();
  const System usual = make_system(sample.next_momentum(0), u);
  compare_krylov(step, usual, make_system(sample.next_momentum(2), u));
  compare_vectors(step, u);
  compare_ilu(step, usual);
  compare_cholesky(step, poisson, load);
  return step;
}

/// Its factor is the velocity's preconditioner.
void compare_grad_div() {
  Sample<2> sample("prm/speed/cylinder.prm", {"Mesh/Refinements=2", "Scheme/Name=grad-div"});
  Step step = sample.run("2D, grad-div", 1000);
  step.direct_solves = step.iterations + 1;
  LocalMatrix<double> matrix(sample.space->velocity_nodes, 2);
  sample.next_momentum(1 / sample.space->mean_edge()).assemble(matrix, true);
  if (ranks::count() == 1) {
    compare_cholesky(step, matrix, sample.flow.velocity());
  } else {
    compare_mumps(step, matrix, sample.flow.velocity());
  }
}

}  // namespace

void print_row(const Step& step, const std::string& part, double calls, const Result& ours,
               const Result& theirs, double tolerance) {
  Vector gap;
  combine(gap, 1, ours.answer, -1, theirs.answer);
  const auto square = [](const Vector& x) { return ranks::sum(dot(x.data(), x.data(), x.size())); };
  const double difference = gap.empty() ? 0 : std::sqrt(square(gap) / square(ours.answer));
  if (ranks::is_root()) {
    std::printf("| %s | %s | %.1f | %.1f | %s | %.2g | %+.1f %% | %.0e |\n", step.flow.c_str(),
                part.c_str(), 1e6 * ours.seconds, 1e6 * theirs.seconds,
                ours.counts.empty() ? "" : (ours.counts + " against " + theirs.counts).c_str(),
                calls, 100 * calls * (theirs.seconds - ours.seconds) / step.seconds, difference);
  }
  if (!(difference <= tolerance)) {
    throw RunError("the answers differ: " + part);
  }
}

}  // namespace efflux::benchmarks

int main(int argc, char** argv) try {
  using namespace efflux::benchmarks;
  const dealii::Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  if (efflux::ranks::is_root()) {
    std::puts(
        "| Flow | Part | Ours, µs | Library, µs | Counts | Calls a step | Share of a step "
        "| Answers differ by |\n|---|---|---|---|---|---|---|---|");
  }
  const Step cylinder = compare<2>("2D", "prm/speed/cylinder.prm", 2, 1000);
  if (efflux::ranks::count() == 1) {
    compare_points(cylinder);
  }
  compare_grad_div();
  compare<3>("3D", "tests/data/faults/vortex-1600.prm", 4, 180);
  if (efflux::ranks::count() == 1) {
    print_operator_speeds();
  }
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
