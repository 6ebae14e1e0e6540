#pragma once

#include <efflux/flow/forms/low_order.h>
#include <efflux/linear/inverse.h>

namespace efflux {

/// An approximate inverse of a high-order operator, from one of its low-order form.
template <int dim>
class LowOrderInverse : public Inverse {
 public:
  LowOrderInverse(const Space<dim>& space, Basis basis, std::unique_ptr<Inverse> of_low_order)
      : ratio_(space, basis), of_low_order_(std::move(of_low_order)) {}

  void apply(const Vector& right_side, Vector& solution) override {
    ratio_.apply(right_side, carried_);
    of_low_order_->apply(carried_, solution);
  }

 private:
  MassRatio<dim> ratio_;
  std::unique_ptr<Inverse> of_low_order_;
  Vector carried_;
};

}  // namespace efflux
