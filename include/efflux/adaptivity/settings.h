#pragma once

#include <efflux/output/settings.h>

namespace efflux {

/// The keys of the subsection Adapt.
struct AdaptSettings {
  Section section;
  std::vector<std::string> goal_names =
      section.names("Goals", "The quantities of a steady flow whose errors are estimated.");
  double tolerance = section.number(
      "Tolerance", "0",
      "Above 0, the mesh is refined until each goal's relative error is below this. With Interval, "
      "it is each field's relative error in each cell, and 0 stands for 0.001.",
      {0, 1});
  std::vector<double> absolute_tolerances =
      section.numbers("Absolute tolerance",
                      "An error that is small enough whatever the goal's value: one for all goals, "
                      "or one for each.",
                      non_negative);
  double max_unknowns = section.number(
      "Max unknowns", "0", "No refinement goes beyond this; 0 leaves the limit to the memory.",
      non_negative);
  double interval = section.number(
      "Interval", "0",
      "Above 0, the simulated time after which an unsteady run refines and coarsens its mesh.",
      non_negative);
  unsigned levels = section.integer(
      "Levels", "2", "With Interval, how often a cell of the given mesh may be halved.", {1, 10});

  /// The subsections that `goal_names` stand for, once `check` has passed.
  std::vector<QuantitySettings> goals{};

  bool has_tolerance() const;
  double absolute_tolerance(std::size_t goal) const;

  /// Finds the goals, and refuses keys that do not go together. Throws InputError.
  void check(const std::vector<QuantitySettings>& quantities, bool is_steady);
};

}  // namespace efflux
