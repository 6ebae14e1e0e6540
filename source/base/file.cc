#include <efflux/base/error.h>
#include <efflux/base/file.h>
#include <efflux/base/ranks.h>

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

/// A write lock on the pages that hold some bytes of a file. It waits for other holders.
class PageLock {
 public:
  PageLock(const std::filesystem::path& path, int descriptor, std::uint64_t offset,
           std::uint64_t size)
      : descriptor_(descriptor) {
    const std::uint64_t page = sysconf(_SC_PAGE_SIZE);
    range_.l_type = F_WRLCK;
    range_.l_whence = SEEK_SET;
    range_.l_start = static_cast<off_t>(offset / page * page);
    range_.l_len = static_cast<off_t>((offset % page + size + page - 1) / page * page);
    while (fcntl(descriptor_, F_SETLKW, &range_) != 0) {
      if (errno != EINTR) {
        fail_to_write(path, errno);
      }
    }
  }
  PageLock(const PageLock&) = delete;
  PageLock& operator=(const PageLock&) = delete;
  ~PageLock() {
    range_.l_type = F_UNLCK;
    fcntl(descriptor_, F_SETLK, &range_);
  }

 private:
  int descriptor_;
  struct flock range_ {};
};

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
  std::optional<PageLock> lock;
  if (locks_writes_ && !bytes.empty()) {
    lock.emplace(path_, descriptor_, length_, bytes.size());
  }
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

bool File::lock_writes() {
  struct flock question {};
  question.l_type = F_WRLCK;
  return locks_writes_ = fcntl(descriptor_, F_GETLK, &question) == 0;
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

void forget_cached(const std::filesystem::path& path) {
  if (const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC); descriptor >= 0) {
    posix_fadvise(descriptor, 0, 0, POSIX_FADV_DONTNEED);
    close(descriptor);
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
  std::optional<File> part;
  const auto open_part = [&]() -> File& {
    return part.emplace(target.string() + DraftFile::suffix, File::At{offset});
  };
  const bool is_shared = ranks::max(offset) > 0;
  bool has_locks = true;
  ranks::together([&] { has_locks = !is_shared || (draft ? *draft : open_part()).lock_writes(); });
  // Without locks, NFS promises only that a file shows what was flushed before it was opened.
  const bool takes_turns = ranks::min(has_locks ? 1 : 0) == 0;
  for (unsigned turn = 0; turn < (takes_turns ? ranks::count() : 1); ++turn) {
    ranks::together([&] {
      if (takes_turns && turn != ranks::mine()) {
        return;
      }
      File& file = draft ? *draft : takes_turns ? open_part() : *part;
      write(file);
      if (draft ? takes_turns : durable) {
        file.sync();
      }
      if (part) {
        part->close();
      }
    });
  }
  ranks::together([&] {
    if (draft) {
      draft->publish(durable);
    }
  });
}

void change_files(const std::function<void()>& work) {
  ranks::on_root([&] {
    try {
      work();
    } catch (const std::filesystem::filesystem_error& error) {
      throw RunError("cannot write " + error.path1().string() + ": " + error.code().message());
    }
  });
}

void replace_file(const std::filesystem::path& path, std::string_view content) {
  DraftFile file(path);
  file.append(content);
  file.publish(false);
}

}  // namespace efflux
