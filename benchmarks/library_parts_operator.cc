#include "library_parts_wiring.h"

#include <cstdio>

namespace efflux::benchmarks {
namespace {

template <int dim>
double million_unknowns_a_second(unsigned degree, unsigned refinements, bool is_deformed) {
  Sample<dim> box("tests/data/empty.prm",
                  {"Problem/Test case=manufactured", "Scheme/Degree=" + std::to_string(degree)});
  CoarseMesh& mesh = box.setup.problem.mesh;
  mesh.chart = [is_deformed](std::size_t, Coordinates x) {
    double bump = is_deformed ? 0.08 : 0;
    for (unsigned d = 0; d < dim; ++d) {
      bump *= std::sin(M_PI * x[d]);
    }
    for (unsigned d = 0; d < dim; ++d) {
      x[d] += bump / (d + 1);
    }
    return x;
  };
  const auto space = std::make_unique<Space<dim>>(
      box.setup.make_forest(refinements), box.setup.boundaries(), box.settings.scheme.degree);
  const Vector& u = space->geometry.positions;
  MomentumOperator<dim> momentum(*space);
  momentum.weights = {300, 0.1, 0, 0, true};
  momentum.set_wind(u);
  Vector result;
  return 1e-6 * u.size() / best_time([&] { momentum.apply(u, result); });
}

template <int dim>
void print_speeds(unsigned degree, unsigned refinements) {
  std::printf("| %d | %u | %.0f | %.0f |\n", dim, degree,
              million_unknowns_a_second<dim>(degree, refinements, true),
              million_unknowns_a_second<dim>(degree, refinements, false));
}

}  // namespace

void print_operator_speeds() {
  std::puts("\nOur operator, million unknowns a second on one core\n");
  std::puts("| Dim | Degree | Deformed | Cartesian |\n|---|---|---|---|");
  print_speeds<2>(2, 6);
  print_speeds<2>(4, 5);
  print_speeds<3>(2, 5);
  print_speeds<3>(4, 4);
}

}  // namespace efflux::benchmarks
