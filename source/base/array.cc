#include <efflux/base/array.h>

#include <sys/mman.h>

#include <memory>

namespace efflux {

void advise_huge_pages(void* block, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{1} << 21;
  if (std::align(huge_page, huge_page, block, bytes) != nullptr) {
    madvise(block, bytes - bytes % huge_page, MADV_HUGEPAGE);
  }
}

}  // namespace efflux
