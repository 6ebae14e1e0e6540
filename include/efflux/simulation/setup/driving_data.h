#pragma once

#include <efflux/input/formulas/signal.h>
#include <efflux/simulation/setup/setup.h>

namespace efflux {

/// The boundary values and the body force of a run, sampled in time before it begins. The flow
/// tells the steps only of the past; these tell them what is to come. Every rank holds the same.
class DrivingData {
 public:
  /// Collective. It is empty in a steady problem, and in a study that has no use for it.
  template <int dim>
  DrivingData(const Setup<dim>& setup, const Space<dim>& space, double step);

  /// The longest adaptive step from this time that resolves them.
  double longest_step(double time) const;

  /// Where equal steps pass over a part of them, and a step that would not.
  struct Miss {
    std::string source;
    double time;
    double share;  ///< of their amplitude
    double good_step;
  };
  std::optional<Miss> missed_by(double step) const;

  /// A jump or a kink, somewhere in the span.
  struct Break {
    Signal::Span span;
    std::string source;
    bool is_of_velocity;
  };
  /// In the order of their times.
  const std::vector<Break>& breaks() const { return breaks_; }

  /// Whether they begin with a jump, or a velocity with a kink.
  bool start_suddenly() const { return start_suddenly_; }
  /// Whether a given velocity changes its acceleration before this time.
  bool bend_velocity_before(double time) const;

  /// Until they first change, a speed that is nothing beside the flow to come. From then on, 0.
  double negligible_speed(double time) const { return time < onset_ ? negligible_speed_ : 0; }

  /// The time from which none changes by more than this share in unit time.
  double settling_time(double rate) const;

 private:
  /// The data at one point.
  struct Datum {
    Signal signal;
    std::string source;
    bool is_velocity;
    std::vector<Signal::Span> spans{};
  };
  using Function = std::function<double(double)>;

  Signal sampled(Function function) const;
  /// Keeps one of each shape that changes, and returns the largest amplitude.
  double add(const std::vector<Function>& functions, const std::string& source, bool is_velocity);
  void find_breaks();
  /// With `is_strict`, by the measure of adaptive steps.
  std::optional<Miss> largest_miss(double step, bool is_strict) const;

  double end_;
  double straightness_;  ///< the deviation from a chord that one step may have
  double step_share_;
  std::size_t intervals_;
  std::vector<double> table_times_;
  std::vector<Datum> data_;
  std::vector<Break> breaks_;
  bool start_suddenly_ = false;
  double onset_ = HUGE_VAL;
  double negligible_speed_ = 0;
};

}  // namespace efflux
