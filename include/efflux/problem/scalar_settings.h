#pragma once

#include <efflux/input/parameters.h>
#include <efflux/problem/scalar.h>

namespace efflux {

/// The keys of a subsection "Scalar NAME", and the scalar that they describe.
struct ScalarSettings {
  std::string name;
  Section section;
  std::string diffusivity = section.text(
      "Diffusivity", "0", "A formula, which may use the scalars, speed and shear_rate.");
  std::string source = section.text("Source", "0", "Likewise, for a source or a reaction.");
  std::string initial_value = section.text(
      "Initial value", "0",
      "A formula. If not set, it is Exact value or, in a steady problem, the mean of Values.");
  std::string exact_value =
      section.text("Exact value", "", "A formula that adds the scalar to the error tables.");
  std::string values = section.text("Values", "", "Formulas by boundary, as in: hot: 1; cold: 0");
  std::string fluxes =
      section.text("Fluxes", "",
                   "Likewise, for the diffusive flux into the fluid, which may use the scalars. It "
                   "is 0 on the boundaries that neither key names.");

  /// Throws InputError if formulas or outputs use the name for something else.
  void check_name(const Constants& constants, const DataTables& tables) const;

  /// One value that stands for the whole field before a run. `constants` has those of the scalars
  /// before this one.
  double typical_value(const Constants& constants, const DataTables& tables, bool is_steady) const;

  /// `reader` has the names of all scalars, and `earlier` has those before this one.
  Scalar read(const LocalFormulaReader& reader, const std::vector<Scalar>& earlier,
              const CoarseMesh& mesh, double typical, bool is_steady) const;
};

}  // namespace efflux
