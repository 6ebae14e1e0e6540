#pragma once

#include <efflux/discretization/forest/refinement.h>
#include <efflux/state/checkpoints/checkpoint_file.h>

namespace efflux {

/// Where in a checkpoint the records of these cells begin; 0 for one that has none. Each rank looks
/// through its share of the blocks, and tells the rank that a key's hash names. Collective.
std::vector<std::uint64_t> find_records(CheckpointReader& reader, std::size_t record_size,
                                        const std::vector<CellKey>& keys);

}  // namespace efflux
