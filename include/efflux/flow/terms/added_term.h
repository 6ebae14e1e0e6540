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
  AddedTerm(std::unique_ptr<Term<dim>> term, const Space<dim>& space, const Problem<dim>& problem,
            const State& state);

  void linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) override;
  void add_load(const KnownFlow& known, MomentumOperator<dim>& momentum,
                Vector& load) const override;

  std::vector<unsigned> scalars() const override;
  void differentiate_by_scalars(const KnownFlow& known,
                                FieldCouplings<dim>& couplings) const override;

  /// The most that it speeds up the known flow at any of this rank's points.
  double largest_push() const { return largest_push_; }

  /// n . F(u) at a point of a natural boundary, which adds to g . n there.
  double normal_traction(const typename BoundaryFace<dim>::GaussPoint& point,
                         const Vector& u) const;

 private:
  /// On a face, F(u) = known - tensors u.
  struct Traction {
    typename FaceCoefficients<dim>::AtPoint tensors;
    Tensor<1, dim> known;
  };

  /// A field that the term reads.
  struct Read {
    const State::Field* field;
    std::optional<unsigned> scalar;  ///< its place among scalars_of
  };

  /// Calls visit(batch, q, lane, TermPoint&) at each Gauss point of the cells.
  template <typename Visit>
  void for_each_point(const KnownFlow& known, const Visit& visit) const;
  TermPoint<dim> on_face(const KnownFlow& known,
                         const typename BoundaryFace<dim>::GaussPoint& point) const;
  const Vector& values_of(const KnownFlow& known, unsigned read) const {
    return reads_[read].scalar ? *known.scalars[*reads_[read].scalar] : extrapolated_[read];
  }

  void linearize_in_cells(const KnownFlow& known, TensorCoefficients<dim>& tensors);
  void linearize_on_faces(const KnownFlow& known, FaceCoefficients<dim>& on_faces);

  std::unique_ptr<Term<dim>> term_;
  const Space<dim>& space_;
  std::vector<const BoundaryFace<dim>*> faces_;
  std::vector<Read> reads_;
  std::vector<Vector> extrapolated_;  ///< of those that are no scalar of the problem
  double largest_push_ = 0;
  std::map<const typename BoundaryFace<dim>::GaussPoint*, Traction> tractions_;
};

}  // namespace efflux
