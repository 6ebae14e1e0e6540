#pragma once

#include <boost/align/aligned_allocator.hpp>

#include <cstddef>
#include <vector>

namespace efflux {

/// Asks the kernel to back the whole 2 MiB pages within a block by huge pages, which spares TLB
/// misses. The kernel may decline.
void advise_huge_pages(void* block, std::size_t bytes);

/// The allocator of Array. It aligns blocks to 64 bytes and asks for huge pages.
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

/// A std::vector for data that grows with the mesh and is traversed often. It is aligned to cache
/// lines, and lies on huge pages where the system allows.
template <typename Entry>
using Array = std::vector<Entry, ArrayAllocator<Entry>>;

}  // namespace efflux
