#pragma once

#include <efflux/flow/flow.h>
#include <efflux/flow/scheme_settings.h>
#include <efflux/flow/terms/added_term.h>
#include <efflux/flow/terms/varying_viscosity.h>

namespace efflux {

template <int dim>
using Terms = std::vector<std::unique_ptr<Term<dim>>>;

/// All the terms of the momentum equation, which it makes into one linear system K u = b:
///
///   mass (u, v) + grad_div mass (div u, div v) + the sum of the MomentumTerms
///   = (h, v) + grad_div (div h, div v) + (p, div v) + (f, v) + <g, v>.
///
/// This is the one list of the terms. Time steps, the residual and its derivative all go through
/// it. All calls are collective.
template <int dim>
class MomentumEquation {
 public:
  MomentumEquation(SharedOperators<dim>& operators, Flow<dim>& flow, const SchemeSettings& settings,
                   Terms<dim> added);

  /// Sets K. The other calls must get the same known flow. Throws SolveError.
  void linearize(const KnownFlow& known, double mass, double grad_div = 0);
  /// Sets b, as a local vector, and the operator's load on the walls.
  void set_load(const KnownFlow& known, const Vector& h, double grad_div, const Vector& p,
                Vector& load);

  /// Turns K into the derivative of K u - b at the known flow, but for `add_nonlocal_derivative`.
  /// The load must be set before that.
  void differentiate(const KnownFlow& known);
  void add_nonlocal_derivative(const KnownFlow& known, const Vector& change, Vector& result) const;

  /// The scalars that any term depends on, in any order.
  std::vector<unsigned> scalars() const;
  /// After `differentiate`, adds the derivative by those.
  void differentiate_by_scalars(const KnownFlow& known, FieldCouplings<dim>& couplings) const;

  /// K
  MomentumOperator<dim> left_side;

  /// Null if the viscosity is constant.
  const VaryingViscosity<dim>* varying_viscosity() const { return varying_; }
  const std::vector<const AddedTerm<dim>*>& added_terms() const { return added_; }

 private:
  template <typename NewTerm, typename... Arguments>
  const NewTerm* add_term(Arguments&&... arguments) {
    auto term = std::make_unique<NewTerm>(std::forward<Arguments>(arguments)...);
    const NewTerm* const added = term.get();
    terms_.push_back(std::move(term));
    return added;
  }

  const SharedOperators<dim>& operators_;
  std::vector<std::unique_ptr<MomentumTerm<dim>>> terms_;
  const VaryingViscosity<dim>* varying_ = nullptr;
  std::vector<const AddedTerm<dim>*> added_;
};

}  // namespace efflux
