#pragma once

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace efflux {

/// Writes a VTU file with a single piece, to which several ranks each add their part of every
/// array. A piece for each rank would be simpler, but meshio reads only the last piece. All ranks
/// must make the same calls in the same order.
class JointVtu {
 public:
  /// Ranks that give the same number share a file.
  explicit JointVtu(unsigned file);
  JointVtu(const JointVtu&) = delete;
  JointVtu& operator=(const JointVtu&) = delete;
  ~JointVtu() { MPI_Comm_free(&sharers_); }

  struct Count {
    std::uint64_t before = 0;  ///< the sum over the ranks before this one
    std::uint64_t total = 0;
  };
  /// Sums `ours` over the ranks that share this file.
  Count count(std::uint64_t ours) const;

  /// Appends XML text, which must be the same on all ranks that share the file.
  void add_text(const std::string& text);

  /// Appends a compressed DataArray, which holds the ranks' `values` in rank order.
  template <typename Number>
  void add_array(const std::string& attributes, const std::vector<Number>& values) {
    add_bytes(attributes, reinterpret_cast<const unsigned char*>(values.data()),
              values.size() * sizeof(Number));
  }

  /// Writes all that was added. Throws RunError if the write fails or an array reaches 4 GiB.
  void write(const std::filesystem::path& path) const;

 private:
  void add_bytes(const std::string& attributes, const unsigned char* bytes, std::uint64_t size);
  std::vector<std::uint64_t> of_each(std::uint64_t ours) const;

  MPI_Comm sharers_ = MPI_COMM_NULL;
  int rank_ = 0;
  int n_ranks_ = 1;
  std::uint64_t length_ = 0;
  std::vector<std::pair<std::uint64_t, std::string>> parts_;  ///< this rank's, with their offsets
  bool is_too_large_ = false;
};

}  // namespace efflux
