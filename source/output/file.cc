#include <efflux/base/error.h>
#include <efflux/output/file.h>

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace efflux {

File::File(std::filesystem::path path, std::uint64_t length)
    : path_(std::move(path)),
      descriptor_(open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0666)),
      length_(length) {
  if (descriptor_ < 0) {
    fail(errno);
  }
  if (ftruncate(descriptor_, static_cast<off_t>(length)) != 0 && errno != EINVAL) {
    const int error = errno;
    close(descriptor_);
    fail(error);
  }
}

File::~File() {
  close(descriptor_);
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

bool File::try_lock() {
  // A file system without locks must not stop the run.
  return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void File::fail(int error) const {
  throw RunError("cannot write " + path_.string() + ": " + std::strerror(error));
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
  if (std::rename((target_.string() + suffix).c_str(), target_.c_str()) != 0) {
    throw RunError("cannot write " + target_.string() + ": " + std::strerror(errno));
  }
  if (durable) {
    const int directory = open(target_.parent_path().c_str(), O_RDONLY | O_CLOEXEC);
    fsync(directory);
    close(directory);
  }
}

void replace_file(const std::filesystem::path& path, std::string_view content) {
  DraftFile file(path);
  file.append(content);
  file.publish(false);
}

}  // namespace efflux
