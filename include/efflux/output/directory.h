#pragma once

#include <efflux/base/file.h>
#include <efflux/input/parameters.h>

#include <functional>
#include <optional>

namespace efflux {

/// The output directory, locked against other runs for as long as this lives. Collective.
class OutputDirectory {
 public:
  /// Refuses a path that cannot become a directory, and changes nothing.
  static void check(const std::filesystem::path& path, const Section& output);

  OutputDirectory(const std::filesystem::path& path, const Section& output);

  /// Moves what an earlier run wrote, and any of these tables, to earlier/1, earlier/2, ... Other
  /// files stay.
  void set_aside_earlier_run(const std::vector<std::string>& tables) const;

  /// Creates and returns the folder of a study's run that is not its last. Runs count from 0.
  std::filesystem::path study_folder(unsigned run) const;

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
  std::optional<File> lock_;
};

/// The number of a file in a series such as solution-00012.vtu, with its pieces and drafts.
std::optional<double> frame_number(const std::string& file_name, const std::string& stem);

}  // namespace efflux
