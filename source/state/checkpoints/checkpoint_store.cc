#include <efflux/base/error.h>
#include <efflux/base/file.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/state/checkpoints/checkpoint_file.h>
#include <efflux/state/checkpoints/checkpoint_store.h>

#include <boost/format.hpp>

#include <regex>

namespace efflux {
namespace fs = std::filesystem;
namespace {

void set_aside(const fs::path& checkpoint) {
  fs::rename(checkpoint, checkpoint.string() + ".damaged");
}

void read_back(const fs::path& checkpoint) {
  forget_cached(checkpoint);
  try {
    const Checkpoint is_whole(checkpoint);
  } catch (const RunError& damage) {
    change_files([&] { set_aside(checkpoint); });
    throw RunError("cannot write " + checkpoint.string() + ": it reads back damaged (" +
                   damage.what() + "); the checkpoints before it are kept");
  }
}

}  // namespace

std::map<unsigned long, fs::path> CheckpointStore::list() const {
  static const std::regex pattern(R"(checkpoint-(\d{1,15})\.bin)");
  std::map<unsigned long, fs::path> found;
  std::error_code missing_is_empty;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, missing_is_empty)) {
    const std::string name = entry.path().filename();
    if (std::smatch match; std::regex_match(name, match, pattern)) {
      found.emplace(std::stoul(match[1]), entry.path());
    }
  }
  return found;
}

bool CheckpointStore::empty() const {
  return ranks::max(ranks::is_root() ? list().size() : 0) == 0;
}

Checkpoint CheckpointStore::newest(const std::string& where) const {
  std::vector<std::string> damaged;
  // The root's list counts, since another machine's may be out of date.
  for (auto all = ranks::is_root() ? list() : decltype(list()){};;) {
    const fs::path path =
        ranks::broadcast(all.empty() ? "" : all.extract(--all.end()).mapped().string());
    if (path.empty()) {
      throw InputError(where + ": " +
                       (damaged.empty() ? "there is no checkpoint in " + folder_.string()
                                        : joined(damaged, " and ")));
    }
    try {
      Checkpoint found(path);
      if (!damaged.empty()) {
        log::warning(joined(damaged, " and ") + "; falling back to the checkpoint before.");
      }
      return found;
    } catch (const RunError& damage) {
      damaged.push_back(path.string() + " is damaged (" + damage.what() + ")");
    }
  }
}

void CheckpointStore::set_aside_after(const fs::path& resumed) const {
  change_files([&] {
    const auto all = list();
    for (auto next = all.rbegin(); next != all.rend() && next->second != resumed; ++next) {
      set_aside(next->second);
    }
  });
}

fs::path CheckpointStore::add(const std::function<void(const fs::path&)>& write) const {
  fs::path path;
  change_files([&] {
    fs::create_directories(folder_);
    const auto all = list();
    const unsigned long number = all.empty() ? 0 : all.rbegin()->first + 1;
    path = folder_ / str(boost::format("checkpoint-%06d.bin") % number);
  });
  write(path);
  read_back(ranks::broadcast(path));
  change_files([&] {
    for (auto all = list(); all.size() > 2; all.erase(all.begin())) {
      fs::remove(all.begin()->second);
    }
  });
  return path;
}

}  // namespace efflux
