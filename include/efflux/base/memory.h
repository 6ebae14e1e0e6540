#pragma once

namespace efflux {

/// The bytes of memory that the job may use, over all its machines. Collective.
double memory_limit();

/// The sum of the ranks' largest resident sizes so far, in bytes. Collective.
double peak_memory();

}  // namespace efflux
