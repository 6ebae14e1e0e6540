#pragma once

namespace efflux {

/// The bytes of memory that the job may use, over all its machines. Collective.
double memory_limit();

/// This rank's part of the bytes that its machine has left now, if the ranks there share them in
/// proportion to their positive `weight`. Collective.
double spare_memory(double weight);

/// The sum of the ranks' largest resident sizes so far, in bytes. Collective.
double peak_memory();

}  // namespace efflux
