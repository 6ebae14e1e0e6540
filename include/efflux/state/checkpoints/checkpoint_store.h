#pragma once

#include <efflux/state/checkpoints/checkpoint.h>

#include <filesystem>
#include <functional>

namespace efflux {

/// The folder of numbered checkpoints, of which the newest two are kept. Collective.
class CheckpointStore {
 public:
  explicit CheckpointStore(const std::filesystem::path& output_directory)
      : folder_(output_directory / "checkpoints") {}

  bool empty() const;

  /// The newest that is whole. Warns of each damaged one. If none is left, throws an InputError
  /// that begins with `where`.
  Checkpoint newest(const std::string& where) const;

  /// Renames the damaged ones after `resumed`, so that they are neither used nor counted.
  void set_aside_after(const std::filesystem::path& resumed) const;

  /// Has `write` make the next one, and removes old ones only once it has been read back whole.
  /// Returns its path.
  std::filesystem::path add(const std::function<void(const std::filesystem::path&)>& write) const;

 private:
  /// By number.
  std::map<unsigned long, std::filesystem::path> list() const;

  std::filesystem::path folder_;
};

}  // namespace efflux
