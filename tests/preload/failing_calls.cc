// Preloaded into the program, this plays a file system that fails.
//
//   EFFLUX_FAIL="close history.csv"   makes that call fail on a file whose path ends so
//   EFFLUX_SHOW_SYNCS=1               prints the path of each file that is synced
//   EFFLUX_SHOW_FACTORS=1             prints a line for each Cholesky factorisation
//   EFFLUX_MEMINFO=path               is read in place of /proc/meminfo

#include <dlfcn.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <string>

namespace {

std::string path_of(int descriptor) {
  std::array<char, 4096> path{};
  const std::string link = "/proc/self/fd/" + std::to_string(descriptor);
  return readlink(link.c_str(), path.data(), path.size() - 1) > 0 ? path.data() : "";
}

bool is_to_fail(const std::string& call, int descriptor) {
  const char* const order = std::getenv("EFFLUX_FAIL");
  if (order == nullptr || std::string(order).rfind(call + ' ', 0) != 0) {
    return false;
  }
  const std::string end = order + call.size() + 1;
  const std::string path = path_of(descriptor);
  return path.size() >= end.size() && path.substr(path.size() - end.size()) == end;
}

int fail_with(int error) {
  errno = error;
  return -1;
}

}  // namespace

extern "C" int close(int descriptor) {
  const bool fails = is_to_fail("close", descriptor);
  const int result = syscall(SYS_close, descriptor);
  return fails ? fail_with(EDQUOT) : result;
}

extern "C" int fsync(int descriptor) {
  if (std::getenv("EFFLUX_SHOW_SYNCS") != nullptr) {
    std::fprintf(stderr, "synced %s\n", path_of(descriptor).c_str());
  }
  return is_to_fail("fsync", descriptor) ? fail_with(EIO) : syscall(SYS_fsync, descriptor);
}

extern "C" int cholmod_factorize(void* matrix, void* factor, void* common) {
  if (std::getenv("EFFLUX_SHOW_FACTORS") != nullptr) {
    std::fputs("factorised\n", stderr);
  }
  const auto real = reinterpret_cast<decltype(&cholmod_factorize)>(dlsym(RTLD_NEXT, __func__));
  return real(matrix, factor, common);
}

extern "C" FILE* fopen64(const char* path, const char* mode) {
  const char* const stand_in = std::getenv("EFFLUX_MEMINFO");
  const auto real =
      reinterpret_cast<FILE* (*)(const char*, const char*)>(dlsym(RTLD_NEXT, __func__));
  return real(stand_in != nullptr && std::string(path) == "/proc/meminfo" ? stand_in : path, mode);
}

extern "C" int flock(int descriptor, int operation) noexcept {
  return is_to_fail("flock", descriptor) ? fail_with(ENOLCK)
                                         : syscall(SYS_flock, descriptor, operation);
}
