#include <efflux/linear/incomplete_lu.h>
#include <efflux/steady/jacobian_inverse.h>

#include <deque>

namespace efflux {
namespace {

/// One sweep of block Gauss-Seidel, from the flow to the scalars that it carries. An adjoint's goes
/// the other way.
template <int dim>
class FieldByField : public JacobianInverse {
 public:
  explicit FieldByField(const SteadyEquations<dim>& equations)
      : equations_(equations),
        flow_(equations.unknowns.has_flow ? make_multigrid_inverse(equations) : nullptr) {}

  bool build(const FlowVector& x, const FlowScales& scales) override {
    factors_.clear();
    for (const unsigned k : equations_.unknowns.scalars) {
      LocalMatrix<double> block(nodes_, 1);
      block.clear();
      std::vector<LocalMatrix<double>*> matrices(dim + equations_.n_scalars());
      matrices[dim + k] = &block;
      equations_.scalar_blocks().add_to(1, dim + k, matrices);
      equations_.scalar_mass().add_to(scales.viscous_rate * scales.scalars_share_of_shift, dim + k,
                                      matrices);
      for (const auto& given : equations_.transport.scalars[k].boundary.given()) {
        block.confine(given.node);
      }
      factors_.emplace_back(LocalMatrix<float>(block));
    }
    return !flow_ || flow_->build(x, scales);
  }

  bool strengthen() override { return flow_ && flow_->strengthen(); }

  FlowVector apply(FlowVector residual) override {
    FlowVector change = equations_.layout.zero();
    const bool is_adjoint = equations_.is_transposed();
    is_adjoint ? solve_scalars(residual, change) : solve_flow(residual, change);
    if (flow_) {
      add(residual, -1, equations_.product(equations_.scalar_blocks(), change));
    }
    is_adjoint ? solve_flow(residual, change) : solve_scalars(residual, change);
    return change;
  }

  unsigned patience() const override { return 1000; }
  unsigned build_cost() const override { return 20; }
  bool is_direct() const override { return false; }
  std::string name() const override { return flow_ ? "multigrid and ilu" : "ilu"; }

 private:
  void solve_flow(const FlowVector& residual, FlowVector& change) {
    if (flow_) {
      add(change, 1, flow_->apply({residual.velocity, residual.pressure, residual.outlets}));
    }
  }

  void solve_scalars(const FlowVector& residual, FlowVector& change) {
    for (std::size_t i = 0; i < factors_.size(); ++i) {
      const unsigned k = equations_.unknowns.scalars[i];
      factors_[i].apply(residual.scalars[k], change.scalars[k]);
      equations_.transport.scalars[k].boundary.project(change.scalars[k]);
      nodes_.fill_links(change.scalars[k]);
    }
  }

  const SteadyEquations<dim>& equations_;
  const Nodes& nodes_ = equations_.space.velocity_nodes;
  std::unique_ptr<JacobianInverse> flow_;
  std::deque<IncompleteLu> factors_;
};

}  // namespace

template <int dim>
std::unique_ptr<JacobianInverse> make_iterative_inverse(const SteadyEquations<dim>& equations) {
  if (equations.unknowns.scalars.empty()) {
    return make_multigrid_inverse(equations);
  }
  return std::make_unique<FieldByField<dim>>(equations);
}

template std::unique_ptr<JacobianInverse> make_iterative_inverse(const SteadyEquations<2>&);
template std::unique_ptr<JacobianInverse> make_iterative_inverse(const SteadyEquations<3>&);

}  // namespace efflux
