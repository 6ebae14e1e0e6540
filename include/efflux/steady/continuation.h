#pragma once

#include <efflux/state/ledger.h>

namespace efflux {

/// Chooses the stages by which Newton's method goes from Stokes flow to the user's. A stage has a
/// share of the fluid's inertia, and so of the Reynolds number.
///
/// The share grows by a ratio. Newton's first step at a stage contracts the residual roughly in
/// proportion to that ratio's logarithm, so it tells how large the next may be.
class Continuation {
 public:
  explicit Continuation(Ledger& totals)
      : has_begun_(totals.flag("continuation/has_begun")),
        inertia_(totals.number("continuation/inertia")),
        reached_(totals.number("continuation/reached")),
        steps_at_stage_(totals.count("continuation/steps_at_stage")),
        first_contraction_(totals.number("continuation/first_contraction")),
        has_retreated_(totals.flag("continuation/has_retreated")) {}

  /// Until it begins, the inertia is 1 and nothing has been reached.
  bool has_begun() const { return has_begun_; }
  double inertia() const { return has_begun_ ? inertia_ : 1; }
  /// The inertia of the last stage that was solved; negative if none was.
  double reached() const { return has_begun_ ? reached_ : -1; }
  std::size_t steps_at_stage() const { return steps_at_stage_; }

  /// Goes to Stokes flow.
  void begin();
  /// Goes back to before it began.
  void forget() {
    has_begun_ = false;
    go_to(0);
  }
  /// After each Newton step that was accepted, with the contraction that a whole step would give.
  void count_step(double contraction);
  /// The stage is solved. The Reynolds number is that of its flow with all the inertia.
  void advance(double reynolds_number);
  /// The stage has failed. Goes to one nearer the last, or returns false if none is left.
  bool retreat();

 private:
  void go_to(double inertia);

  bool& has_begun_;
  double& inertia_;
  double& reached_;
  std::size_t& steps_at_stage_;
  double& first_contraction_;
  bool& has_retreated_;  ///< since the last stage was solved
};

}  // namespace efflux
