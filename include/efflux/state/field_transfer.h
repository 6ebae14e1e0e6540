#pragma once

#include <efflux/state/cell_records.h>

namespace efflux {

/// Carries all the fields of a state across a change of the forest. New cells get the interpolant
/// of the old field, which is exact where cells are halved or stay.
template <int dim>
class FieldTransfer {
 public:
  /// Copies the fields. The mesh and the state may then go.
  FieldTransfer(const LocalMesh<dim>& mesh, const State& state);

  /// For Forest::adapt.
  CellCargo& cargo() { return cargo_; }

  /// Fills the same fields, once they have been declared on the new mesh. Collective.
  void fill(const LocalMesh<dim>& mesh, State& state) const;

 private:
  RecordLayout layout_;
  CellCargo cargo_;
};

}  // namespace efflux
