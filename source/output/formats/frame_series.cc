#include <efflux/base/ranks.h>
#include <efflux/output/directory.h>
#include <efflux/output/formats/frame_series.h>
#include <efflux/output/formats/tables.h>

namespace efflux {

FrameSeries::FrameSeries(Ledger& ledger, const std::string& prefix, std::string stem)
    : stem_(std::move(stem)),
      n_frames_(ledger.count(prefix + "/count")),
      last_time_(ledger.number(prefix + "/last_time", -1)),
      entries_(ledger.text(prefix + "/entries")) {}

void FrameSeries::open(const std::filesystem::path& folder) {
  folder_ = folder;
  if (!empty()) {
    change_files([&] { std::filesystem::create_directories(folder_); });
    write_list();
  }
  change_files([&] {
    std::error_code missing_is_empty;
    for (const auto& entry : std::filesystem::directory_iterator(folder_, missing_is_empty)) {
      if (const auto frame = frame_number(entry.path().filename(), stem_);
          frame && *frame >= n_frames_) {
        std::filesystem::remove(entry.path());
      }
    }
  });
}

void FrameSeries::add(const VtkCells& cells, const NodalField& positions, double detail,
                      const std::vector<NodalField>& fields, double time) {
  if (empty()) {
    change_files([&] { std::filesystem::create_directories(folder_); });
  }
  const std::string number = std::to_string(n_frames_);
  const std::string padding(5 - std::min<std::size_t>(5, number.size()), '0');
  const auto [file, written] =
      write_vtu(cells, positions, detail, fields, time, folder_ / (stem_ + '-' + padding + number));
  unsynced_.insert(unsynced_.end(), written.begin(), written.end());
  ++n_frames_;
  last_time_ = time;
  entries_ += "    <DataSet timestep=\"" + csv_number(time) + "\" file=\"" + file + "\"/>\n";
  write_list();
}

void FrameSeries::sync() {
  ranks::together([&] {
    for (const std::filesystem::path& path : unsynced_) {
      sync_path(path);
    }
    if (!unsynced_.empty()) {
      sync_path(folder_);
    }
  });
  unsynced_.clear();
}

void FrameSeries::write_list() const {
  ranks::on_root([&] {
    replace_file(folder_ / (stem_ + ".pvd"),
                 "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n"
                 "  <Collection>\n" +
                     entries_ + "  </Collection>\n</VTKFile>\n");
  });
}

}  // namespace efflux
