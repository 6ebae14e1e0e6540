#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/state/checkpoints/checkpoint_file.h>

#include <zlib.h>

#include <cstring>
#include <utility>

namespace efflux {
namespace {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "checkpoints are little-endian");
constexpr std::string_view signature = "EFFLUXCP";

template <typename Number>
std::string bytes_of(Number value) {
  return {reinterpret_cast<const char*>(&value), sizeof value};
}

std::string sized(std::string_view text) {
  return bytes_of<std::uint64_t>(text.size()).append(text);
}

std::uint32_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

/// Takes values from the front of some bytes.
class ByteCursor {
 public:
  explicit ByteCursor(std::string_view bytes) : rest_(bytes) {}

  template <typename Number>
  Number number() {
    Number value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }
  std::string text() { return std::string(take(number<std::uint64_t>())); }

 private:
  std::string_view take(std::uint64_t size) {
    if (size > rest_.size()) {
      throw DamagedCheckpoint("its header is cut short");
    }
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  std::string_view rest_;
};

}  // namespace

std::string checkpoint_head(const Ledger& ledger) {
  std::string header = bytes_of(checkpoint_format);
  const auto numbers = ledger.numbers();
  header += bytes_of<std::uint64_t>(numbers.size());
  for (const auto& [key, value] : numbers) {
    header += sized(key) + bytes_of(value);
  }
  header += bytes_of<std::uint64_t>(ledger.texts().size());
  for (const auto& [key, value] : ledger.texts()) {
    header += sized(key) + sized(value);
  }
  return std::string(signature) + checkpoint_block(header);
}

std::string checkpoint_block(std::string_view bytes) {
  return sized(bytes) + bytes_of(checksum(bytes));
}

CheckpointReader::CheckpointReader(const std::filesystem::path& path)
    : stream_(path, std::ios::binary) {
  std::error_code error;
  size_ = std::filesystem::file_size(path, error);
  if (error || !stream_) {
    throw DamagedCheckpoint("it cannot be read");
  }
  if (read(signature.size()) != signature) {
    throw DamagedCheckpoint("it does not begin like a checkpoint");
  }
  const std::string header = next_block();
  ByteCursor cursor(header);
  format_ = cursor.number<std::uint32_t>();
  if (format_ > checkpoint_format) {
    throw InputError(path.string() + " has checkpoint format " + std::to_string(format_) +
                     ", from a later release; this one reads up to " +
                     std::to_string(checkpoint_format));
  }
  for (auto count = cursor.number<std::uint64_t>(); count > 0; --count) {
    const std::string key = cursor.text();
    ledger_.set(key, cursor.number<double>());
  }
  for (auto count = cursor.number<std::uint64_t>(); count > 0; --count) {
    const std::string key = cursor.text();
    ledger_.text(key) = cursor.text();
  }
}

std::string CheckpointReader::next_block() {
  return rest_of_block(ByteCursor(read(8)).number<std::uint64_t>());
}

std::string CheckpointReader::rest_of_block(std::uint64_t size) {
  std::string block = read(size);
  if (read(4) != bytes_of(checksum(block))) {
    throw DamagedCheckpoint("a checksum is wrong");
  }
  if (block.empty() && position_ < size_) {
    throw DamagedCheckpoint("part of it is blank");
  }
  return block;
}

auto CheckpointReader::read_share(
    const std::function<void(const std::string&, std::uint64_t)>& visit) -> std::vector<Block> {
  std::vector<Block> blocks;
  for (std::size_t number = 0;; ++number) {
    const auto size = ByteCursor(read(8)).number<std::uint64_t>();
    const std::uint64_t offset = position_;
    if (size == 0) {
      rest_of_block(0);
      return blocks;
    }
    blocks.push_back({offset, size});
    if (number % ranks::count() == ranks::mine()) {
      visit(rest_of_block(size), offset);
    } else {
      read_at(offset + std::min(size, size_), 4);
    }
  }
}

std::string CheckpointReader::read_at(std::uint64_t offset, std::uint64_t size) {
  if (std::exchange(position_, std::min(offset, size_)) != offset) {
    stream_.seekg(static_cast<std::streamoff>(position_));
  }
  return read(size);
}

std::string CheckpointReader::read(std::uint64_t size) {
  std::string bytes(std::min(size, size_ - position_), '\0');
  if (bytes.size() < size || !stream_.read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw DamagedCheckpoint("it is cut short");
  }
  position_ += size;
  return bytes;
}

}  // namespace efflux
