// The paper's gauge-Uzawa form, in psi and q, written with deal.II's FEValues and dense matrices.
// It shares no code with the solver, which must give the same sequences.
#include "flow_fixture.h"

#include <efflux/discretization/point_values.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>
#include <deal.II/lac/full_matrix.h>
#include <deal.II/lac/vector.h>

#include <gtest/gtest.h>

namespace efflux {
namespace {

using Dense = dealii::FullMatrix<double>;
using Values = dealii::Vector<double>;

Values times(const Dense& matrix, const Values& x) {
  Values y(matrix.m());
  matrix.vmult(y, x);
  return y;
}

Values sum_of(std::initializer_list<std::pair<double, Values>> terms) {
  Values sum(terms.begin()->second.size());
  for (const auto& [factor, term] : terms) {
    sum.add(factor, term);
  }
  return sum;
}

/// Every matrix acts on all the unknowns, of velocity and pressure, and is zero outside its block.
struct PaperForms {
  static constexpr unsigned cells = 3;
  Dense mass, viscous, grad_div, gradient, divergence, surface, pressure_mass, laplace;
  std::vector<Point<2>> points;
  std::vector<unsigned> component;

  PaperForms(double viscosity, bool is_traction, unsigned degree) {
    dealii::Triangulation<2> mesh;
    dealii::GridGenerator::subdivided_hyper_cube(mesh, cells);
    const dealii::FESystem<2> element(dealii::FE_Q<2>(degree), 2, dealii::FE_Q<2>(degree - 1), 1);
    dealii::DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(element);
    for (Dense* matrix :
         {&mass, &viscous, &grad_div, &gradient, &divergence, &surface, &pressure_mass, &laplace}) {
      matrix->reinit(dofs.n_dofs(), dofs.n_dofs());
    }
    points.resize(dofs.n_dofs());
    component.resize(dofs.n_dofs());
    dealii::DoFTools::map_dofs_to_support_points(dealii::MappingQ<2>(1), dofs, points);

    const auto flags = dealii::update_values | dealii::update_gradients | dealii::update_JxW_values;
    dealii::FEValues<2> in_cell(element, dealii::QGauss<2>(degree + 1), flags);
    dealii::FEFaceValues<2> on_face(element, dealii::QGauss<1>(degree + 1),
                                    flags | dealii::update_normal_vectors);
    const dealii::FEValuesExtractors::Vector velocity(0);
    const dealii::FEValuesExtractors::Scalar pressure(2);
    std::vector<dealii::types::global_dof_index> index(element.n_dofs_per_cell());
    const auto for_each_pair = [&](const auto& values, const auto& visit) {
      for (const unsigned q : values.quadrature_point_indices()) {
        for (const unsigned i : values.dof_indices()) {
          component[index[i]] = element.system_to_component_index(i).first;
          for (const unsigned j : values.dof_indices()) {
            visit(values[velocity], values[pressure], i, j, q, [&](Dense& matrix, double value) {
              matrix(index[i], index[j]) += values.JxW(q) * value;
            });
          }
        }
      }
    };

    for (const auto& cell : dofs.active_cell_iterators()) {
      cell->get_dof_indices(index);
      in_cell.reinit(cell);
      for_each_pair(in_cell, [&](auto& v, auto& z, unsigned i, unsigned j, unsigned q, auto add) {
        add(mass, v.value(i, q) * v.value(j, q));
        add(viscous,
            viscosity * (is_traction ? 2 * (v.symmetric_gradient(i, q) * v.symmetric_gradient(j, q))
                                     : scalar_product(v.gradient(i, q), v.gradient(j, q))));
        add(grad_div, v.divergence(i, q) * v.divergence(j, q));
        add(gradient, v.divergence(i, q) * z.value(j, q));
        add(divergence, z.value(i, q) * v.divergence(j, q));
        add(pressure_mass, z.value(i, q) * z.value(j, q));
        add(laplace, z.gradient(i, q) * z.gradient(j, q));
      });
      for (const unsigned side : cell->face_indices()) {
        if (cell->at_boundary(side)) {
          on_face.reinit(cell, side);
          for_each_pair(on_face, [&](auto& v, auto& z, unsigned i, unsigned j, unsigned q,
                                     auto add) {
            const Tensor<1, 2> n = on_face.normal_vector(q);
            add(surface, (z.gradient(j, q) * n) * (v.divergence(i, q) - n * v.gradient(i, q) * n));
          });
        }
      }
    }
  }

  /// The inverse on the unknowns that are free, and zero on the others.
  static Dense inverse(Dense matrix, const std::function<bool(unsigned)>& is_free) {
    const auto hold = [&](double diagonal) {
      for (unsigned i = 0; i < matrix.m(); ++i) {
        for (unsigned j = 0; j < matrix.m() && !is_free(i); ++j) {
          matrix(i, j) = matrix(j, i) = i == j ? diagonal : 0;
        }
      }
    };
    hold(1);
    matrix.gauss_jordan();
    hold(0);
    return matrix;
  }
};

Tensor<1, 2> start_velocity(const Point<2>& x, double t) {
  return Tensor<1, 2>({std::sin(3 * x[0] + x[1] + t), std::cos(x[0] * x[1] - 2 * t) + x[1]});
}

class GaugeUzawa : public testing::TestWithParam<std::tuple<bool, bool, unsigned, unsigned>> {};

TEST_P(GaugeUzawa, GivesTheSameSequences) {
  const bool is_grad_div = std::get<0>(GetParam());
  const bool is_traction = std::get<1>(GetParam());
  const unsigned order = std::get<2>(GetParam());
  const unsigned degree = std::get<3>(GetParam());
  const double nu = 0.3;
  const double tau = 0.1;
  const double alpha = is_grad_div ? 1.5 : 0;
  const double beta = order == 1 ? 1 : 1.5;
  const double chi = is_grad_div || is_traction ? nu : nu / 2;

  FlowFixture<2> ours(free_square(
      {"Problem/Viscosity=0.3", "Problem/Convection=none", "Scheme/Alpha=1.5", "Mesh/Cells=3",
       "Solver/Tolerance=1e-13", "Scheme/Splitting tolerance=0",
       "Scheme/Order=" + std::to_string(order), "Scheme/Degree=" + std::to_string(degree),
       is_traction ? "Problem/Boundary type=traction" : "Problem/Boundary type=open",
       is_grad_div ? "Scheme/Name=grad-div" : "Scheme/Name=boundary-correction"}));
  const VectorField<2> start = start_velocity;
  ours.start_from(ours.space->interpolate(start, -tau), ours.space->interpolate(start, 0), tau);

  const PaperForms forms(nu, is_traction, degree);
  const PointValues<2> sample(*ours.space, forms.points, "test");
  const auto is_pressure = [&](unsigned i) { return forms.component[i] == 2; };
  Dense inertia = forms.mass;
  inertia.add(alpha, forms.grad_div);
  Dense momentum = forms.viscous;
  momentum.add(beta / tau, inertia);
  Dense projection = forms.laplace;
  projection.add(is_grad_div ? 1 : 0, forms.pressure_mass);
  const Dense solve_u = PaperForms::inverse(momentum, [&](unsigned i) { return !is_pressure(i); });
  const Dense solve_q = PaperForms::inverse(forms.pressure_mass, is_pressure);
  const Dense solve_psi = PaperForms::inverse(projection, [&](unsigned i) {
    const Point<2>& x = forms.points[i];
    return is_pressure(i) && (is_grad_div || x[0] * (1 - x[0]) * x[1] * (1 - x[1]) > 1e-9);
  });

  const Values zero(forms.points.size());
  Values u = zero, u_old = zero, q = zero, p = zero;
  std::array<Values, 3> psi{zero, zero, zero};
  for (unsigned i = 0; i < u.size(); ++i) {
    if (!is_pressure(i)) {
      u[i] = start_velocity(forms.points[i], 0)[forms.component[i]];
      u_old[i] = start_velocity(forms.points[i], -tau)[forms.component[i]];
    }
  }
  for (unsigned k = 1; k <= 6; ++k) {
    const Values change = sum_of({{1, psi[0]}, {-1, psi[1]}});
    const Values sharp =
        order == 1 ? change : sum_of({{4.0 / 3, change}, {-1.0 / 3, psi[1]}, {1.0 / 3, psi[2]}});
    const Values known = order == 1 ? u : sum_of({{2, u}, {-0.5, u_old}});
    u_old = u;
    u = times(solve_u,
              sum_of({{1 / tau, times(inertia, known)},
                      {1, times(forms.gradient, sum_of({{1, p}, {1, sharp}}))},
                      {is_grad_div ? 0 : -nu * tau / beta, times(forms.surface, change)}}));
    const Values divergence = times(forms.divergence, u);
    psi = {sum_of({{1, psi[0]}, {-beta / tau, times(solve_psi, divergence)}}), psi[0], psi[1]};
    q -= times(solve_q, divergence);
    p = sum_of({{1, psi[0]}, {chi, q}});

    ours.solver.advance(tau, k * tau);
    const auto values =
        sample(ours.flow.velocity(), ours.flow.state().fields.at("pressure").levels[0]);
    double gap = 0;
    for (unsigned i = 0; i < u.size(); ++i) {
      gap = std::max(gap, std::abs(values[i][forms.component[i]] - (u[i] + p[i])));
    }
    EXPECT_LT(gap, 1e-10) << "step " << k;
    EXPECT_GT(p.linfty_norm(), 0.01);
  }
}

INSTANTIATE_TEST_SUITE_P(Schemes, GaugeUzawa,
                         testing::Combine(testing::Bool(), testing::Bool(), testing::Values(1U, 2U),
                                          testing::Values(2U, 3U, 4U)));

}  // namespace
}  // namespace efflux
