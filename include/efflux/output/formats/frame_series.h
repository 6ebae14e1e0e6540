#pragma once

#include <efflux/output/formats/vtu.h>
#include <efflux/state/ledger.h>

namespace efflux {

/// The files STEM-00000.vtu, ..., and STEM.pvd, which lists them. Collective.
class FrameSeries {
 public:
  /// Its keys in the ledger begin with `prefix`.
  FrameSeries(Ledger& ledger, const std::string& prefix, std::string stem);

  /// A resumed run writes again what came after its checkpoint, perhaps in other pieces.
  void open(const std::filesystem::path& folder);

  void add(const VtkCells& cells, const NodalField& positions, double detail,
           const std::vector<NodalField>& fields, double time);

  bool empty() const { return n_frames_ == 0; }
  double last_time() const { return last_time_; }

  /// Returns once all frames are on disk.
  void sync();

 private:
  void write_list() const;

  std::string stem_;
  std::filesystem::path folder_;
  std::size_t& n_frames_;
  double& last_time_;
  std::string& entries_;
  std::vector<std::filesystem::path> unsynced_;  ///< this rank's files
};

}  // namespace efflux
