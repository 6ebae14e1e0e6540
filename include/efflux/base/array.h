#pragma once

#include <boost/align/aligned_allocator.hpp>

#include <cstddef>
#include <vector>

namespace efflux {

/// Asks the system for huge pages where a block has room for them. It may decline.
void advise_huge_pages(void* block, std::size_t bytes);

template <typename Entry>
struct ArrayAllocator : boost::alignment::aligned_allocator<Entry, 64> {
  using Base = boost::alignment::aligned_allocator<Entry, 64>;
  using Base::Base;

  template <typename Other>
  struct rebind {                         // NOLINT(readability-identifier-naming)
    using other = ArrayAllocator<Other>;  // NOLINT(readability-identifier-naming)
  };

  Entry* allocate(std::size_t size) {
    Entry* const block = Base::allocate(size);
    advise_huge_pages(block, size * sizeof(Entry));
    return block;
  }
};

/// For what grows with the mesh and is swept often: aligned to cache lines, and on huge pages.
template <typename Entry>
using Array = std::vector<Entry, ArrayAllocator<Entry>>;

}  // namespace efflux
