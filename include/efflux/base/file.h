#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string_view>

namespace efflux {

/// A file open for appending. Every failure is a RunError with the path and the cause.
class File {
 public:
  /// Keeps the first `length` bytes of what is there.
  explicit File(std::filesystem::path path, std::uint64_t length = 0);
  /// Keeps all that is there, and writes from `offset` on.
  struct At {
    std::uint64_t offset;
  };
  File(std::filesystem::path path, At start);
  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  /// Writes all of the bytes or none.
  void append(std::string_view bytes);

  void move_to(std::uint64_t offset) { length_ = offset; }

  /// Returns once the content is on disk.
  void sync();

  /// A network file system may report a failed write only now. The destructor reports nothing.
  void close();

  enum class Lock { taken, held_by_another, unsupported };
  /// The lock lasts while the file is open.
  Lock try_lock();

  /// Has `append` lock the pages that it writes to. NFS reads a locked page afresh and sends it on
  /// unlocking, so writers on several machines cannot undo each other's bytes. False if the file
  /// system has no such locks.
  bool lock_writes();

  std::uint64_t length() const { return length_; }

 private:
  [[noreturn]] void fail(int error) const;

  std::filesystem::path path_;
  int descriptor_;
  std::uint64_t length_;
  bool locks_writes_ = false;
};

/// A file that appears under its name only when it is complete.
class DraftFile : public File {
 public:
  static constexpr const char* suffix = ".part";

  explicit DraftFile(const std::filesystem::path& target);
  ~DraftFile();

  /// If `durable`, the file and its name are on disk afterwards.
  void publish(bool durable);

 private:
  std::filesystem::path target_;
};

/// Returns once a file's content, or a directory's names, are on disk.
void sync_path(const std::filesystem::path& path);

/// Asks the system to drop its copy of a synced file, so that reading shows what the disk holds.
void forget_cached(const std::filesystem::path& path);

/// Has several ranks write one DraftFile, each at its own offset, under locks or else in turn. The
/// first of them is at 0, and makes the file and publishes it. Collective.
void write_jointly(const std::filesystem::path& target, std::uint64_t offset, bool durable,
                   const std::function<void(File&)>& write);

/// Runs file system calls on the root rank. Their errors become a RunError on every rank.
void change_files(const std::function<void()>& work);

/// Readers see the old content or the new, never a part of it.
void replace_file(const std::filesystem::path& path, std::string_view content);

}  // namespace efflux
