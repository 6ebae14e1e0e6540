#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/directory.h>

#include <unistd.h>

#include <regex>

namespace efflux {
namespace fs = std::filesystem;

std::optional<double> frame_number(const std::string& file_name, const std::string& stem) {
  static const std::regex frame(R"(([a-z]+)-(\d{5,15})(\.\d+)?\.p?vtu(\.part)?)");
  std::smatch match;
  return std::regex_match(file_name, match, frame) && match[1] == stem
             ? std::optional(std::stod(match[2]))
             : std::nullopt;
}

void OutputDirectory::check(const fs::path& path, const Section& output) {
  ranks::on_root([&] {
    std::error_code ignored;
    fs::path existing = fs::absolute(path);
    while (!fs::exists(fs::symlink_status(existing, ignored))) {
      existing = existing.parent_path();
    }
    if (!fs::is_directory(existing, ignored)) {
      output.fail("Directory", existing.string() + " is a file, not a directory");
    }
    if (access(existing.c_str(), W_OK | X_OK) != 0) {
      output.fail("Directory", existing.string() + " is not writable");
    }
  });
}

OutputDirectory::OutputDirectory(const fs::path& path, const Section& output) : path_(path) {
  change_files([&] {
    if (std::error_code error; !fs::create_directories(path, error) && error) {
      output.fail("Directory", "cannot create " + path.string() + ": " + error.message());
    }
    const File::Lock lock = lock_.emplace(path / ".lock").try_lock();
    if (lock == File::Lock::held_by_another) {
      output.fail("Directory", "another run is writing to " + path.string());
    }
    if (lock == File::Lock::unsupported) {
      log::warning("the file system of " + path.string() +
                   " has no flock, so nothing keeps a second run from writing there too.");
    }
  });
}

void OutputDirectory::set_aside_earlier_run(const std::vector<std::string>& tables) const {
  change_files([&] {
    const std::regex ours(
        R"((checkpoints|plots|(run|critical)-\d+|summary\.json|parameters\.prm|errors\.(csv|txt|tex)|)"
        R"((history|cycles|forces|flow_rates|probes|profiles|quantities|scalars|eigenvalues|sweep)\.csv|)"
        R"((convergence|quantity_errors|adapt)\.csv|finer-(step|mesh)|mesh_size\.pos|)"
        R"(solution\.pvd)(\.part)?)");
    std::vector<fs::path> found;
    for (const fs::directory_entry& entry : fs::directory_iterator(path_)) {
      const std::string name = entry.path().filename();
      const bool is_our_folder = (name == "walls" && fs::exists(entry.path() / "walls.pvd")) ||
                                 (name == "modes" && fs::exists(entry.path() / "mode.pvd"));
      if (std::regex_match(name, ours) || frame_number(name, "solution") || is_our_folder ||
          std::count(tables.begin(), tables.end(), name) > 0) {
        found.push_back(entry.path());
      }
    }
    if (found.empty()) {
      return;
    }
    fs::path target;
    for (unsigned number = 1; target.empty() || !fs::create_directories(target); ++number) {
      target = path_ / "earlier" / std::to_string(number);
    }
    // Checkpoints go first: if this is cut short, none is left without its tables.
    std::partition(found.begin(), found.end(),
                   [](const fs::path& path) { return path.filename() == "checkpoints"; });
    for (const fs::path& path : found) {
      fs::rename(path, target / path.filename());
    }
    log::note("an earlier run's results were moved to " + target.string() + ".");
  });
}

fs::path OutputDirectory::study_folder(unsigned run) const {
  fs::path folder = path_ / ("run-" + std::to_string(run + 1));
  change_files([&] { fs::create_directories(folder); });
  return folder;
}

}  // namespace efflux
