#pragma once

#include <efflux/discretization/low_order.h>
#include <efflux/solvers/inverse.h>

namespace efflux {

/// An approximate inverse of a high-order operator, from one of its low-order stand-in.
template <int dim>
class StandInInverse : public Inverse {
 public:
  StandInInverse(const Space<dim>& space, Basis basis, std::unique_ptr<Inverse> of_stand_in)
      : ratio_(space, basis), of_stand_in_(std::move(of_stand_in)) {}

  void apply(const Vector& right_side, Vector& solution) override {
    ratio_.apply(right_side, carried_);
    of_stand_in_->apply(carried_, solution);
  }

 private:
  MassRatio<dim> ratio_;
  std::unique_ptr<Inverse> of_stand_in_;
  Vector carried_;
};

}  // namespace efflux
