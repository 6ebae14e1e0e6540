#pragma once

#include <efflux/base/vector.h>
#include <efflux/discretization/forest/refinement.h>

// These take a number for each of this rank's cells, and are collective.

namespace efflux {

double total(const Vector& of_cells);

/// Scales positive numbers so that they add up to 1. If all are 0, the cells get equal shares.
Vector as_shares(Vector of_cells);

/// Marks for refinement the fewest cells that hold this part of the total, but no
/// more than `most_cells` of all ranks. Cells with nearly equal errors are treated alike, so a
/// symmetric mesh stays symmetric.
Marks mark_largest(const std::vector<CellKey>& keys, const Vector& errors, double part,
                   double most_cells = HUGE_VAL);

}  // namespace efflux
