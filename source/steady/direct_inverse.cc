#include <efflux/base/error.h>
#include <efflux/steady/jacobian_factor.h>
#include <efflux/steady/jacobian_inverse.h>

namespace efflux {
namespace {

/// The factors are in single precision, at half the time and memory, until a solve fails with them.
template <int dim>
class DirectInverse : public JacobianInverse {
 public:
  explicit DirectInverse(const SteadyEquations<dim>& equations)
      : equations_(equations), single_(equations) {}

  bool fits_in_memory() const {
    return single_ ? single_->fits_in_memory() : double_->fits_in_memory();
  }

  bool build(const FlowVector& /*x*/, const FlowScales& scales) override {
    try {
      if (single_) {
        return single_->factorize(scales.slight_shift(), scales.scalars_share_of_shift);
      }
    } catch (const SolveError&) {  // MUMPS finds it singular
      strengthen();
    }
    return double_->fits_in_memory() &&
           double_->factorize(scales.slight_shift(), scales.scalars_share_of_shift);
  }

  bool strengthen() override {
    if (!single_) {
      return false;
    }
    single_.reset();
    double_.emplace(equations_);
    return true;
  }

  bool transpose() override { return single_ ? single_->transpose() : double_->transpose(); }

  FlowVector apply(FlowVector residual) override {
    const std::array parts{std::move(residual)};
    return (single_ ? single_->solve(parts) : double_->solve(parts)).front();
  }

  /// Fresh factors need one or two iterations, if their precision is enough.
  unsigned patience() const override { return single_ ? 8 : 40; }
  unsigned build_cost() const override {
    return single_ ? single_->cost_in_solves() : double_->cost_in_solves();
  }
  bool is_direct() const override { return true; }
  std::string name() const override { return "direct"; }

 private:
  const SteadyEquations<dim>& equations_;
  std::optional<JacobianFactor<dim, float>> single_;
  std::optional<JacobianFactor<dim, double>> double_;
};

}  // namespace

template <int dim>
std::unique_ptr<JacobianInverse> make_direct_inverse(const SteadyEquations<dim>& equations) {
  auto inverse = std::make_unique<DirectInverse<dim>>(equations);
  return inverse->fits_in_memory() ? std::move(inverse) : nullptr;
}

template std::unique_ptr<JacobianInverse> make_direct_inverse(const SteadyEquations<2>&);
template std::unique_ptr<JacobianInverse> make_direct_inverse(const SteadyEquations<3>&);

}  // namespace efflux
