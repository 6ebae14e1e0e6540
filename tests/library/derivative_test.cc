#include "flow_fixture.h"

#include <efflux/linear/trilinos.h>
#include <efflux/steady/jacobian_factor.h>

#include <gtest/gtest.h>

namespace efflux {
namespace {

/// |u|^2 u and (u . grad) u with a weight, in the fluid and on two kinds of boundary.
template <int dim>
struct NonlinearTerm : Term<dim> {
  explicit NonlinearTerm(const PartContext<dim>& /*context*/) {}

  Force<dim> in_fluid(const TermPoint<dim>& at) const override {
    const Tensor<1, dim>& u = at.velocity;
    const double weight = 1 + at.position[0];
    const Tensor<2, dim> identity = dealii::unit_symmetric_tensor<dim>();
    return {-(u * u) * u + weight * at.velocity_gradient * u,
            -(u * u) * identity - 2 * outer_product(u, u) + weight * at.velocity_gradient,
            weight * outer_product(identity, u)};
  }
  std::vector<std::string> boundaries() const override { return {"right", "top"}; }
  Force<dim> on_boundary(const TermPoint<dim>& at) const override { return in_fluid(at); }
};

struct DerivativeCase {
  std::string name;
  std::vector<std::string> keys;
  bool has_added_term = false;
  bool is_3d = false;
  bool is_local = false;  ///< so that the assembled matrix is all of the velocity's block
  double inertia = 1;
};

std::ostream& operator<<(std::ostream& out, const DerivativeCase& given) {
  return out << given.name;
}

/// A box with a given velocity, an outflow, a slip wall and a no-slip wall, and hanging nodes.
std::vector<std::string> box_with(const std::vector<std::string>& more) {
  std::vector<std::string> keys{"Problem/Viscosity=0.02",        "Mesh/Cells=3, 2",
                                "Mesh/Refine where=x + y - 1.7", "Problem/Body force=y; x * x",
                                "Boundary left/Type=velocity",   "Boundary left/Value=y; 0",
                                "Boundary right/Type=outflow",   "Boundary top/Type=slip",
                                "Boundary bottom/Type=no-slip",  "Scheme/Divergence penalty=off"};
  keys.insert(keys.end(), more.begin(), more.end());
  return keys;
}

std::vector<std::string> with_law(const std::string& law, std::vector<std::string> more = {}) {
  more.insert(more.end(), {"Problem/Viscosity=", "Problem/Dynamic viscosity=" + law});
  return box_with(more);
}

/// They must undo the matrix-free J, and J + i M too.
template <int dim>
void check_factors(const SteadyEquations<dim>& equations, FlowVector change) {
  const Space<dim>& space = equations.space;
  equations.operators.closed.remove_means(change.pressure);
  const auto gap = [&](FlowVector found, double factor) {
    add(found, -factor, change);
    const FlowLayout& layout = equations.layout;
    return layout.packed.norm(layout.pack(found, layout.unit_weights())) /
           layout.packed.norm(layout.pack(change, layout.unit_weights()));
  };
  const FlowVector force = equations.apply_derivative(change);
  JacobianFactor<dim, double> real(equations);
  ASSERT_TRUE(real.factorize(0));
  EXPECT_LT(gap(real.solve({force})[0], 1), 1e-9);

  FlowVector inertia = equations.product(equations.scalar_mass(), change);
  MomentumOperator<dim> mass(space);
  mass.weights.mass = 1;
  mass.apply(change.velocity, inertia.velocity);
  space.velocity_nodes.assemble(inertia.velocity);
  space.constraints.project(inertia.velocity);
  JacobianFactor<dim, std::complex<double>> complex(equations);
  ASSERT_TRUE(complex.factorize({0, 1}));
  const auto found = complex.solve({force, inertia});
  EXPECT_LT(gap(found[0], 1), 1e-9);
  EXPECT_LT(gap(found[1], 0), 1e-9);
}

template <int dim>
void check_derivative(const DerivativeCase& given) {
  Registry registry;
  if (given.has_added_term) {
    registry.add_term<NonlinearTerm>();
  }
  FlowFixture<dim> ours(given.keys, registry);
  const Space<dim>& space = *ours.space;
  const Nodes& nodes = space.velocity_nodes;
  MomentumEquation<dim>& momentum = ours.solver.velocity_step.equation();
  SteadyEquations<dim> equations(ours.discretization.operators, ours.flow.outlets(), momentum,
                                 ours.solver.transport, 0.5);
  equations.inertia = given.inertia;

  // A stream with noise on it: fluid enters and leaves, and some cells count as noisy.
  FlowVector x{
      space.interpolate(VectorField<dim>([](const Point<dim>& at, double) {
                          return to_point<dim>(Coordinates{std::cos(5 * at[1]), at[0], 0.3});
                        }),
                        0),
      random_values(space.pressure_nodes, 1, 21),
      Vector(ours.discretization.operators.outlets.size(), 0.7)};
  add(x.velocity, 0.3, random_values(nodes, dim, 22));

  FlowVector change{random_values(nodes, dim, 23), random_values(space.pressure_nodes, 1, 24),
                    Vector(x.outlets.size(), -0.4)};
  space.constraints.project(change.velocity);
  nodes.fill_links(change.velocity);
  for (const CarriedScalar<dim>& each : ours.solver.transport.scalars) {
    x.scalars.push_back(random_values(nodes, 1, 30 + each.index));
    each.boundary.project(change.scalars.emplace_back(random_values(nodes, 1, 40 + each.index)));
    nodes.fill_links(change.scalars.back());
  }
  equations.impose(x);

  constexpr double shift = 1e-6;
  // The derivatives by the scalars are differences themselves.
  const double allowed = x.scalars.empty() ? 1e-8 : 1e-6;
  const auto residual_at = [&](double factor) {
    FlowVector shifted = x;
    add(shifted, factor, change);
    return equations.linearize(shifted);
  };
  const FlowVector behind = residual_at(-shift);
  FlowVector difference = residual_at(shift);
  add(difference, -1, behind);
  scale(difference, 0.5 / shift);
  equations.linearize(x);
  const FlowVector derivative = equations.apply_derivative(change);
  EXPECT_LT(relative_gap(nodes, derivative.velocity, difference.velocity), allowed);
  for (std::size_t k = 0; k < x.scalars.size(); ++k) {
    EXPECT_LT(relative_gap(nodes, derivative.scalars[k], difference.scalars[k]), allowed) << k;
  }
  EXPECT_LT(relative_gap(space.pressure_nodes, derivative.pressure, difference.pressure), 1e-8);
  for (unsigned i = 0; i < x.outlets.size(); ++i) {
    EXPECT_NEAR(derivative.outlets[i], difference.outlets[i], 1e-8);
  }
  if (given.is_local) {
    check_factors(equations, change);
  }

  LocalMatrix<double> matrix(nodes, dim);
  momentum.left_side.assemble(matrix);
  Vector expected;
  momentum.left_side.apply(change.velocity, expected);
  nodes.assemble(expected);
  space.constraints.project(expected);
  if (given.is_local) {
    const Vector whole =
        equations
            .apply_derivative({change.velocity, space.zero_pressure(), Vector(x.outlets.size()),
                               equations.layout.zero().scalars})
            .velocity;
    EXPECT_LT(relative_gap(nodes, expected, whole), 1e-13);
  }
  for (const Nodes::Link& link : nodes.links) {
    set_vector_at<dim>(change.velocity, link.node, {});
  }
  Vector assembled;
  TrilinosMatrix(matrix).multiply(change.velocity, assembled);
  EXPECT_LT(relative_gap(nodes, assembled, expected), 1e-13);
}

class Derivative : public testing::TestWithParam<DerivativeCase> {};

TEST_P(Derivative, EqualsDifferencesOfTheResidualAndItsMatrix) {
  GetParam().is_3d ? check_derivative<3>(GetParam()) : check_derivative<2>(GetParam());
}

const std::string carreau = "0.01 + 0.05 * (1 + shear_rate^2)^-0.3";

INSTANTIATE_TEST_SUITE_P(
    EveryTermAndBoundary, Derivative,
    testing::Values(
        DerivativeCase{"Stokes", box_with({"Problem/Convection=none"}), false, false, true},
        DerivativeCase{"ConvectionAndBackflow", box_with({}), false, false, true},
        DerivativeCase{"Traction",
                       box_with({"Problem/Boundary type=traction", "Boundary right/Type=traction",
                                 "Boundary right/Value=y; 1"}),
                       false, false, true},
        DerivativeCase{
            "FlowRateAndWindkessel",
            box_with({"Boundary left/Type=flow-rate", "Boundary left/Value=0.3",
                      "Boundary right/Type=windkessel", "Boundary right/Proximal resistance=2",
                      "Boundary right/Distal resistance=5", "Boundary right/Value=1"}),
            false, false, true},
        DerivativeCase{"ClosedWithACurvedSlipWall",
                       {"Mesh/Shape=pipe", "Mesh/Length=2", "Mesh/Cells=2", "Problem/Viscosity=0.1",
                        "Mesh/Refine where=x + z - 2.4", "Boundary wall/Type=slip",
                        "Boundary inlet/Type=no-slip", "Boundary outlet/Type=no-slip",
                        "Scheme/Divergence penalty=off"},
                       false,
                       true,
                       true},
        DerivativeCase{
            "AShareOfTheInertia",
            with_law(carreau, {"Scheme/Divergence penalty=auto", "Boundary right/Type=pressure",
                               "Boundary top/Type=outflow"}),
            false, false, false, 0.3},
        DerivativeCase{"Periodic",
                       box_with({"Boundary left/Type=periodic", "Boundary left/Value=0",
                                 "Boundary right/Type=periodic"}),
                       false, false, true},
        DerivativeCase{"DongShen",
                       box_with({"Boundary right/Backflow=dong-shen", "Boundary right/Theta=0.6",
                                 "Boundary right/Alpha 1=0.2", "Boundary right/Alpha 2=0.3",
                                 "Boundary right/Delta=0.3"})},
        DerivativeCase{"ArtificialViscosity", box_with({"Scheme/Artificial viscosity=0.5"}), false,
                       false, true},
        DerivativeCase{"PenaltyAtAPressureInlet",
                       box_with({"Scheme/Divergence penalty=auto", "Boundary right/Type=pressure",
                                 "Boundary right/Value=1"})},
        DerivativeCase{"NoiseViscosity",
                       box_with({"Scheme/Divergence penalty=auto", "Scheme/Degree=4"})},
        DerivativeCase{"ThinningFluid", with_law(carreau), false, false, true},
        DerivativeCase{"ThickeningFluid",
                       with_law("0.01 * shear_rate^0.4", {"Problem/Boundary type=traction"}), false,
                       false, true},
        DerivativeCase{
            "PenaltyInAThinningFluid",
            with_law(carreau, {"Scheme/Divergence penalty=auto", "Boundary right/Type=pressure"})},
        DerivativeCase{"AddedTerm", box_with({"Scheme/Degree=3"}), true, false, true},
        DerivativeCase{"Axisymmetric",
                       with_law(carreau, {"Problem/Axisymmetric=true", "Mesh/Corners=0, 0.2; 1, 1",
                                          "Scheme/Divergence penalty=auto"})},
        DerivativeCase{"SwirlInAPorousFluid",
                       box_with({"Problem/Axisymmetric=true", "Problem/Swirl=true",
                                 "Mesh/Corners=0, 0.2; 1, 1", "Problem/Body force=y; x; 1",
                                 "Boundary left/Value=y; 0; y", "Problem/Resistance=1 + speed",
                                 "Problem/Boundary type=traction"}),
                       false, false, true},
        DerivativeCase{
            "ScalarsThatActAndReact",
            with_law("0.02 * exp(T / 2)",
                     {"Problem/Body force=c * T; T", "Scalar T/Diffusivity=0.01",
                      "Scalar T/Source=c * shear_rate", "Scalar T/Values=left: y",
                      "Scalar T/Fluxes=bottom: 1 - T^2", "Scalar c/Diffusivity=1e-4 * (1 + x)",
                      "Scalar c/Source=-c * T * speed", "Scalar c/Values=bottom: 1"}),
            false, false, true},
        DerivativeCase{"FreeSpin",
                       {"Mesh/Shape=disc", "Mesh/Refinements=1", "Problem/Viscosity=0.02",
                        "Boundary wall/Type=slip", "Problem/Body force=0; -1"}},
        DerivativeCase{
            "AllIn3d",
            with_law(carreau, {"Mesh/Cells=2, 2, 1", "Problem/Body force=y; x; 1",
                               "Boundary left/Value=y; 0; 0", "Boundary front/Type=pressure",
                               "Boundary back/Type=outflow", "Boundary back/Backflow=dong-shen",
                               "Boundary back/Theta=1", "Scheme/Divergence penalty=auto",
                               "Scheme/Artificial viscosity=0.2"}),
            true, true}),
    testing::PrintToStringParamName());

TEST(SteadyEquations, VanishForPoiseuilleFlowIntoAResistance) {
  FlowFixture<2> ours({"Problem/Viscosity=0.1", "Mesh/Cells=3, 2", "Boundary left/Type=velocity",
                       "Boundary left/Value=4 * y * (1 - y); 0", "Boundary right/Type=windkessel",
                       "Boundary right/Proximal resistance=3", "Boundary right/Value=1",
                       "Boundary top/Type=no-slip", "Boundary bottom/Type=no-slip"});
  const Space<2>& space = *ours.space;
  SteadyEquations<2> equations(ours.discretization.operators, ours.flow.outlets(),
                               ours.solver.velocity_step.equation(), ours.solver.transport, 0);
  const auto residual_with = [&](double outlet_pressure) {
    const VectorField<2> u = [](const Point<2>& x, double) {
      return Tensor<1, 2>({4 * x[1] * (1 - x[1]), 0});
    };
    const ScalarField<2> p = [&](const Point<2>& x, double) {
      return outlet_pressure + 0.8 * (1 - x[0]);
    };
    const FlowVector r = equations.linearize(
        {space.interpolate(u, 0), space.interpolate(p, 0), {outlet_pressure - 1}});
    return equations.layout.packed.norm(equations.layout.pack(r, equations.layout.unit_weights()));
  };
  EXPECT_LT(residual_with(1 + 3 * 2.0 / 3), 1e-13);
  EXPECT_GT(residual_with(1), 0.1);
}

}  // namespace
}  // namespace efflux
