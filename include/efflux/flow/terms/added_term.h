#pragma once

#include <efflux/extension/term.h>
#include <efflux/flow/terms/momentum_term.h>
#include <efflux/state/state.h>

namespace efflux {

/// A Term, which is given point by point, as a term of the momentum equation. Its derivatives go
/// into the operator's tensors, so K(u*) is its derivative already.
template <int dim>
class AddedTerm : public MomentumTerm<dim> {
 public:
  /// Throws InputError if the term names a boundary or a scalar field that is not there.
  AddedTerm(std::unique_ptr<Term<dim>> term, const Space<dim>& space, const CoarseMesh& mesh,
            const State& state);

  void linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) override;
  void add_load(const KnownFlow& known, MomentumOperator<dim>& momentum,
                Vector& load) const override;

  /// n . F(u) at a point of a natural boundary, which adds to g . n there.
  double normal_traction(const typename BoundaryFace<dim>::GaussPoint& point,
                         const Vector& u) const;

 private:
  /// On a face, F(u) = known - tensors u.
  struct Traction {
    typename FaceCoefficients<dim>::AtPoint tensors;
    Tensor<1, dim> known;
  };

  void linearize_in_cells(const KnownFlow& known, const std::vector<Vector>& fields,
                          TensorCoefficients<dim>& tensors) const;
  void linearize_on_faces(const KnownFlow& known, const std::vector<Vector>& fields,
                          FaceCoefficients<dim>& on_faces);

  std::unique_ptr<Term<dim>> term_;
  const Space<dim>& space_;
  std::vector<const BoundaryFace<dim>*> faces_;
  std::vector<const State::Field*> fields_;
  std::map<const typename BoundaryFace<dim>::GaussPoint*, Traction> tractions_;
};

}  // namespace efflux
