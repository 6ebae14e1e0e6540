#include <efflux/base/error.h>
#include <efflux/base/file.h>
#include <efflux/base/ranks.h>
#include <efflux/output/formats/joint_vtu.h>

#include <deal.II/base/utilities.h>

#include <zlib.h>

#include <array>
#include <limits>
#include <numeric>

namespace efflux {
namespace {

constexpr std::uint64_t largest_block = std::numeric_limits<std::uint32_t>::max();

/// Adds deflate blocks, after which others may follow (RFC 1951).
void add_deflated(const unsigned char* bytes, std::uint64_t size,
                  std::vector<unsigned char>& packed) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::size_t start = packed.size();
  packed.resize(start + deflateBound(&stream, size) + 16);
  stream.next_in = const_cast<unsigned char*>(bytes);
  stream.avail_in = size;
  stream.next_out = &packed[start];
  stream.avail_out = packed.size() - start;
  deflate(&stream, Z_SYNC_FLUSH);
  packed.resize(start + stream.total_out);
  deflateEnd(&stream);
}

}  // namespace

JointVtu::JointVtu(unsigned file) {
  MPI_Comm_split(MPI_COMM_WORLD, static_cast<int>(file), 0, &sharers_);
  MPI_Comm_rank(sharers_, &rank_);
  MPI_Comm_size(sharers_, &n_ranks_);
}

std::vector<std::uint64_t> JointVtu::of_each(std::uint64_t ours) const {
  std::vector<std::uint64_t> all(n_ranks_);
  MPI_Allgather(&ours, 1, MPI_UINT64_T, all.data(), 1, MPI_UINT64_T, sharers_);
  return all;
}

JointVtu::Count JointVtu::count(std::uint64_t ours) const {
  const auto all = of_each(ours);
  return {std::reduce(all.begin(), all.begin() + rank_), std::reduce(all.begin(), all.end())};
}

void JointVtu::add_text(const std::string& text) {
  if (rank_ == 0) {
    parts_.emplace_back(length_, text);
  }
  length_ += text.size();
}

/// Encodes an array in VTK's binary format, as one zlib stream (RFC 1950) that runs through all the
/// ranks' parts.
void JointVtu::add_bytes(const std::string& attributes, const unsigned char* bytes,
                         std::uint64_t size) {
  const auto sizes = of_each(size);
  const auto checksums = of_each(size > 0 ? adler32_z(1, bytes, size) : 1);
  std::vector<unsigned char> packed;
  if (rank_ == 0) {
    packed = {0x78, 0x01};
  }
  add_deflated(bytes, size, packed);
  if (rank_ + 1 == n_ranks_) {
    uLong checksum = 1;
    for (int rank = 0; rank < n_ranks_; ++rank) {
      checksum = adler32_combine(checksum, checksums[rank], static_cast<z_off_t>(sizes[rank]));
    }
    packed.insert(packed.end(), {0x03, 0x00});  // an empty last block
    for (const int shift : {24, 16, 8, 0}) {
      packed.push_back(checksum >> shift);
    }
  }
  while (rank_ + 1 < n_ranks_ && packed.size() % 3 != 0) {  // base64 takes three bytes at a time
    packed.insert(packed.end(), {0, 0, 0, 0xFF, 0xFF});     // an empty block
  }

  const std::uint64_t total = std::reduce(sizes.begin(), sizes.end());
  const Count packed_size = count(packed.size());
  is_too_large_ |= std::max(total, packed_size.total) > largest_block;
  const std::array<std::uint32_t, 4> header{1, static_cast<std::uint32_t>(total),
                                            static_cast<std::uint32_t>(total),
                                            static_cast<std::uint32_t>(packed_size.total)};
  const auto* const first = reinterpret_cast<const unsigned char*>(header.data());
  add_text("<DataArray " + attributes + " format=\"binary\">\n" +
           dealii::Utilities::encode_base64({first, first + sizeof header}));
  parts_.emplace_back(length_ + packed_size.before / 3 * 4,
                      dealii::Utilities::encode_base64(packed));
  length_ += (packed_size.total + 2) / 3 * 4;
  add_text("\n</DataArray>\n");
}

void JointVtu::write(const std::filesystem::path& path) const {
  write_jointly(path, parts_.front().first, false, [&](File& file) {
    if (is_too_large_) {
      throw RunError("a part of a field is too large for a VTU file; use more ranks");
    }
    for (const auto& [offset, text] : parts_) {
      file.move_to(offset);
      file.append(text);
    }
  });
}

}  // namespace efflux
