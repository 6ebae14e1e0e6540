#pragma once

namespace efflux {

/// Makes the allocator keep freed vectors for the next ones. By default it hands them back to the
/// kernel, which must then clear their pages again in the next step.
void keep_freed_memory();

/// Returns the bytes that the whole job may use: the smallest share that physical memory, control
/// groups and `ulimit` leave to a rank, times the number of ranks. Collective.
double memory_limit();

/// Returns the bytes that this rank may still allocate. The ranks in one machine or control group
/// divide its free memory in proportion to their `weight`, which must be positive. Collective.
double spare_memory(double weight);

/// Whether every rank may still allocate that much for each of its own `n_unknowns`, which must be
/// positive. Collective.
bool has_room_for(double bytes_per_unknown, double n_unknowns);

/// Returns the sum over the ranks of their peak resident set sizes, in bytes. Collective.
double peak_memory();

}  // namespace efflux
