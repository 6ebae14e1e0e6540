#pragma once

#include <mpi.h>

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

namespace efflux {

/// A VTU file of one piece, to which each of some ranks adds its part of every array. A piece for
/// each rank would be simpler, but meshio reads only the last. All calls are collective.
class JointVtu {
 public:
  /// Ranks that give the same number share a file.
  explicit JointVtu(unsigned file);
  JointVtu(const JointVtu&) = delete;
  JointVtu& operator=(const JointVtu&) = delete;
  ~JointVtu() { MPI_Comm_free(&sharers_); }

  struct Count {
    std::uint64_t before = 0;  ///< this rank
    std::uint64_t total = 0;
  };
  /// Over the ranks of this file.
  Count count(std::uint64_t ours) const;

  /// The same on all of them.
  void add_text(const std::string& text);

  template <typename Number>
  void add_array(const std::string& attributes, const std::vector<Number>& values) {
    add_bytes(attributes, reinterpret_cast<const unsigned char*>(values.data()),
              values.size() * sizeof(Number));
  }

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
