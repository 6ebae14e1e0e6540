#pragma once

#include <efflux/flow/physics.h>
#include <efflux/transport/carried_scalar.h>

#include <deque>

namespace efflux {

/// All the scalars that the flow carries, with the swirl. Each takes a time step after the flow,
/// with its new velocity. A steady flow has them in Newton's system, so a step only measures them.
template <int dim>
class Transport : public Physics<dim> {
 public:
  struct Method {
    unsigned order;
    bool is_steady;
    double end_time;
  };

  Transport(SharedOperators<dim>& operators, Flow<dim>& flow, const Method& method,
            Profile& profile);

  void start() override;
  void advance(double step, double time) override;

  const bool is_steady;
  std::deque<CarriedScalar<dim>> scalars;  ///< as scalars_of

  /// The flow's newest fields, as those of a steady flow at that time.
  KnownTransport known(double time) const;

  /// The torque of the swirl on some patches, over the density; 0 without swirl.
  double torque_on(const std::vector<unsigned>& patches) const;

 private:
  void take_step(double step, double time, const std::vector<CarriedScalar<dim>*>& computed);
  /// Whether it has a known level at the end of the step that is under way.
  bool is_given(const Scalar& scalar, double time) const;

  SharedOperators<dim>& operators_;
  Flow<dim>& flow_;
  Method method_;
  Profile& profile_;
  mutable Fluid fluid_ = flow_.fluid();
};

}  // namespace efflux
