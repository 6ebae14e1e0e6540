#pragma once

#include <efflux/output/file.h>
#include <efflux/output/ledger.h>

#include <fstream>
#include <stdexcept>

namespace efflux {

/// The container of a checkpoint; doc/checkpoints.md gives the format.
/// A header holds the format version and a Ledger, and blocks of cell records follow.
/// Each has its own CRC-32.
inline constexpr std::uint32_t checkpoint_format = 2;

/// Cut short, or with a wrong checksum.
struct DamagedCheckpoint : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class CheckpointWriter {
 public:
  CheckpointWriter(const std::filesystem::path& path, const Ledger& ledger);
  void add_block(std::string_view bytes);

  /// Only now does the file appear, and it is on disk.
  void finish();

 private:
  DraftFile file_;
};

class CheckpointReader {
 public:
  /// Throws DamagedCheckpoint, or InputError if a later release wrote it.
  explicit CheckpointReader(const std::filesystem::path& path);

  std::uint32_t format() const { return format_; }
  const Ledger& ledger() const { return ledger_; }

  /// Empty after the last.
  std::string next_block();

 private:
  std::string read(std::uint64_t size);

  std::ifstream stream_;
  std::uint64_t left_ = 0;
  std::uint32_t format_ = 0;
  Ledger ledger_;
};

}  // namespace efflux
