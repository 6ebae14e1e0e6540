#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/output/file.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <optional>
#include <utility>

namespace efflux {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path& path, int error) {
  throw RunError("cannot write " + path.string() + ": " + std::strerror(error));
}

}  // namespace

File::File(std::filesystem::path path, At start)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)),
      length_(start.offset) {
  if (descriptor_ < 0) {
    fail(errno);
  }
}

File::File(std::filesystem::path path, std::uint64_t length) : File(std::move(path), At{length}) {
  if (ftruncate(descriptor_, static_cast<off_t>(length)) != 0 && errno != EINVAL) {
    fail(errno);
  }
}

File::~File() {
  if (descriptor_ >= 0) {
    ::close(descriptor_);
  }
}

void File::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0 && errno != EINTR) {
    fail(errno);
  }
}

void File::append(std::string_view bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t written = pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                                   static_cast<off_t>(length_ + done));
    if (written < 0 && errno != EINTR) {
      const int error = errno;
      [[maybe_unused]] const int undone = ftruncate(descriptor_, static_cast<off_t>(length_));
      fail(error);
    }
    done += std::max<ssize_t>(written, 0);
  }
  length_ += bytes.size();
}

void File::sync() {
  if (fsync(descriptor_) != 0 && errno != EINVAL) {
    fail(errno);
  }
}

File::Lock File::try_lock() {
  if (flock(descriptor_, LOCK_EX | LOCK_NB) == 0) {
    return Lock::taken;
  }
  return errno == EWOULDBLOCK ? Lock::held_by_another : Lock::unsupported;
}

void File::fail(int error) const {
  fail_to_write(path_, error);
}

DraftFile::DraftFile(const std::filesystem::path& target)
    : File(target.string() + suffix), target_(target) {}

DraftFile::~DraftFile() {
  unlink((target_.string() + suffix).c_str());
}

void DraftFile::publish(bool durable) {
  if (durable) {
    sync();
  }
  close();
  if (std::rename((target_.string() + suffix).c_str(), target_.c_str()) != 0) {
    fail_to_write(target_, errno);
  }
  if (durable) {
    sync_path(std::filesystem::absolute(target_).parent_path());
  }
}

void sync_path(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  // What the user has moved away needs no sync, and some file systems cannot sync a directory.
  const bool has_failed =
      descriptor < 0 ? errno != ENOENT : fsync(descriptor) != 0 && errno != EINVAL;
  const int error = errno;
  if (descriptor >= 0) {
    close(descriptor);
  }
  if (has_failed) {
    fail_to_write(path, error);
  }
}

void write_jointly(const std::filesystem::path& target, std::uint64_t offset, bool durable,
                   const std::function<void(File&)>& write) {
  std::optional<DraftFile> draft;
  ranks::together([&] {
    if (offset == 0) {
      draft.emplace(target);
    }
  });
  ranks::together([&] {
    if (draft) {
      write(*draft);
    } else {
      File part(target.string() + DraftFile::suffix, File::At{offset});
      write(part);
      if (durable) {
        part.sync();
      }
      part.close();
    }
  });
  ranks::together([&] {
    if (draft) {
      draft->publish(durable);
    }
  });
}

void replace_file(const std::filesystem::path& path, std::string_view content) {
  DraftFile file(path);
  file.append(content);
  file.publish(false);
}

}  // namespace efflux
