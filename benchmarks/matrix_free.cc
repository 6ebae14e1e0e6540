// Times mass (u, v) + viscosity (grad u, grad v) + ((w . grad) u, v) with deal.II's MatrixFree.
#include "wide_matrix_free.h"

#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <chrono>
#include <cstdio>
#include <random>

namespace {

using namespace dealii;
using Values = LinearAlgebra::distributed::Vector<double>;
constexpr double mass = 300;
constexpr double viscosity = 0.1;

template <int dim, int degree>
class Operator {
 public:
  Operator(unsigned refinements, bool is_deformed) {
    GridGenerator::hyper_cube(mesh_);
    mesh_.refine_global(refinements);
    const auto deform = [is_deformed](Point<dim> x) {
      double bump = is_deformed ? 0.08 : 0;
      for (unsigned d = 0; d < dim; ++d) {
        bump *= std::sin(M_PI * x[d]);
      }
      for (unsigned d = 0; d < dim; ++d) {
        x[d] += bump / (d + 1);
      }
      return x;
    };
    GridTools::transform(deform, mesh_);
    dofs_.distribute_dofs(FESystem<dim>(FE_Q<dim>(degree), dim));
    typename Cells::AdditionalData options;
    options.tasks_parallel_scheme = Cells::AdditionalData::none;
    cells_.reinit(mapping_, dofs_, AffineConstraints<double>(), QGauss<1>(degree + 1), options);

    std::mt19937 engine;
    for (Values* x : {&u_, &v_, &w_, &result_}) {
      cells_.initialize_dof_vector(*x);
      std::generate(x->begin(), x->end(), [&] { return engine() / 2147483648.0 - 1; });
    }
    Field w(cells_);
    for (unsigned batch = 0; batch < cells_.n_cell_batches(); ++batch) {
      w.reinit(batch);
      w.gather_evaluate(w_, EvaluationFlags::values);
      for (unsigned q = 0; q < Field::static_n_q_points; ++q) {
        wind_.push_back(w.get_value(q));
      }
    }
  }

  /// Million unknowns a second, in the best product of a second's worth.
  double speed() {
    using Clock = std::chrono::steady_clock;
    std::chrono::duration<double> best = std::chrono::hours(1);
    for (const auto end = Clock::now() + std::chrono::seconds(1); Clock::now() < end;) {
      const auto start = Clock::now();
      apply();
      best = std::min<decltype(best)>(best, Clock::now() - start);
    }
    return 1e-6 * dofs_.n_dofs() / best.count();
  }

  /// The relative difference of v . A u from the same integral by FEValues.
  double error() {
    FEValues<dim> on_cell(mapping_, dofs_.get_fe(), QGauss<dim>(degree + 1),
                          update_values | update_gradients | update_JxW_values);
    const unsigned n = on_cell.n_quadrature_points;
    std::vector<Tensor<1, dim>> u(n), v(n), w(n);
    std::vector<Tensor<2, dim>> grad_u(n), grad_v(n);
    double integral = 0;
    for (const auto& cell : dofs_.active_cell_iterators()) {
      on_cell.reinit(cell);
      const auto& field = on_cell[FEValuesExtractors::Vector(0)];
      field.get_function_values(u_, u);
      field.get_function_values(v_, v);
      field.get_function_values(w_, w);
      field.get_function_gradients(u_, grad_u);
      field.get_function_gradients(v_, grad_v);
      for (unsigned q = 0; q < n; ++q) {
        integral += on_cell.JxW(q) * ((mass * u[q] + grad_u[q] * w[q]) * v[q] +
                                      viscosity * scalar_product(grad_u[q], grad_v[q]));
      }
    }
    apply();
    return std::abs(v_ * result_ / integral - 1);
  }

  unsigned size() const { return dofs_.n_dofs(); }

 private:
  using Cells = MatrixFree<dim, double, Wide>;
  using Field = FEEvaluation<dim, degree, degree + 1, dim, double, Wide>;

  void apply() { cells_.cell_loop(&Operator::integrate, this, result_, u_, true); }

  void integrate(const Cells& cells, Values& result, const Values& source,
                 const std::pair<unsigned, unsigned>& batches) const {
    const auto both = EvaluationFlags::values | EvaluationFlags::gradients;
    Field u(cells);
    for (unsigned batch = batches.first; batch < batches.second; ++batch) {
      u.reinit(batch);
      u.gather_evaluate(source, both);
      const auto* wind = &wind_[batch * Field::static_n_q_points];
      for (unsigned q = 0; q < Field::static_n_q_points; ++q) {
        const Tensor<2, dim, Wide> gradient = u.get_gradient(q);
        u.submit_value(Wide(mass) * u.get_value(q) + gradient * wind[q], q);
        u.submit_gradient(Wide(viscosity) * gradient, q);
      }
      u.integrate_scatter(both, result);
    }
  }

  Triangulation<dim> mesh_;
  MappingQ<dim> mapping_{1};  // a product costs the same on any cell that is not affine
  DoFHandler<dim> dofs_{mesh_};
  Cells cells_;
  AlignedVector<Tensor<1, dim, Wide>> wind_;
  Values u_, v_, w_, result_;
};

template <int dim, int degree>
void print_row(unsigned refinements) {
  using Timed = Operator<dim, degree>;
  const double error = std::max(Timed(2, true).error(), Timed(2, false).error());
  AssertThrow(error < 1e-10, ExcMessage("MatrixFree and FEValues disagree"));
  Timed deformed(refinements, true);
  std::printf("| %d | %d | %u | %.0f | %.0f | %.0e |\n", dim, degree, deformed.size(),
              deformed.speed(), Timed(refinements, false).speed(), error);
}

}  // namespace

int main(int argc, char** argv) try {
  const Utilities::MPI::MPI_InitFinalize mpi(argc, argv, 1);
  std::printf("%zu-wide MatrixFree, million unknowns a second on one core\n\n", Wide::size());
  std::puts(
      "| Dim | Degree | Unknowns | Deformed | Cartesian | Error |\n|---|---|---|---|---|---|");
  print_row<2, 2>(6);
  print_row<2, 4>(5);
  print_row<3, 2>(5);
  print_row<3, 4>(4);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
