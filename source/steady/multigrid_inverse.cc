#include <efflux/flow/preconditioners/coupled_multigrid.h>
#include <efflux/steady/jacobian_inverse.h>

namespace efflux {
namespace {

/// CoupledMultigrid for Newton's system.
template <int dim>
class MultigridInverse : public JacobianInverse {
 public:
  explicit MultigridInverse(const SteadyEquations<dim>& equations) : equations_(equations) {}

  bool build(const FlowVector& x, const FlowScales& scales) override {
    Vector wind = x.velocity;
    scale(wind, equations_.velocity_block().weights.convection ? equations_.inertia : 0);
    // Single precision needs more than the slight shift, to hold a fluid that no wall does.
    multigrid_.build(wind, scales.crossing_rate * scales.passage_width, scales.viscous_rate);
    return true;
  }

  bool strengthen() override { return multigrid_.strengthen(); }

  FlowVector apply(FlowVector residual) override {
    auto change = multigrid_.apply(residual.velocity, residual.pressure, residual.outlets,
                                   equations_.impedances());
    return {std::move(change.velocity), std::move(change.pressure), std::move(change.outlets)};
  }

  unsigned patience() const override { return 300; }
  unsigned build_cost() const override { return 10; }
  bool is_direct() const override { return false; }
  std::string name() const override { return "multigrid"; }

 private:
  const SteadyEquations<dim>& equations_;
  CoupledMultigrid<dim> multigrid_{equations_.velocity_block(), equations_.operators};
};

}  // namespace

template <int dim>
std::unique_ptr<JacobianInverse> make_multigrid_inverse(const SteadyEquations<dim>& equations) {
  return std::make_unique<MultigridInverse<dim>>(equations);
}

template std::unique_ptr<JacobianInverse> make_multigrid_inverse(const SteadyEquations<2>&);
template std::unique_ptr<JacobianInverse> make_multigrid_inverse(const SteadyEquations<3>&);

}  // namespace efflux
