#include <efflux/base/ranks.h>
#include <efflux/state/checkpoints/record_offsets.h>

#include <deal.II/base/mpi.h>

#include <boost/functional/hash.hpp>
#include <boost/serialization/vector.hpp>

#include <cstring>

namespace efflux {
namespace {

using Messages = std::map<unsigned, std::vector<std::uint64_t>>;  // by rank

Messages exchange(const Messages& sent) {
  return dealii::Utilities::MPI::some_to_some(MPI_COMM_WORLD, sent);
}

unsigned keeper_of(const CellKey& key) {
  return boost::hash_value(key) % ranks::count();
}

}  // namespace

std::vector<std::uint64_t> find_records(CheckpointReader& reader, std::size_t record_size,
                                        const std::vector<CellKey>& keys) {
  Messages offers;
  ranks::together([&] {
    reader.read_share([&](const std::string& block, std::uint64_t offset) {
      for (std::size_t at = 0; at + record_size <= block.size(); at += record_size) {
        CellKey key;
        std::memcpy(&key, &block[at], sizeof key);
        auto& message = offers[keeper_of(key)];
        message.insert(message.end(), {key[0], key[1], offset + at});
      }
    });
  });
  std::map<CellKey, std::uint64_t> kept;
  for (const auto& [rank, message] : exchange(offers)) {
    for (std::size_t i = 0; i < message.size(); i += 3) {
      kept[{message[i], message[i + 1]}] = message[i + 2];
    }
  }

  Messages questions;
  for (const CellKey& key : keys) {
    auto& message = questions[keeper_of(key)];
    message.insert(message.end(), key.begin(), key.end());
  }
  Messages answers;
  for (const auto& [rank, message] : exchange(questions)) {
    for (std::size_t i = 0; i < message.size(); i += 2) {
      answers[rank].push_back(kept[{message[i], message[i + 1]}]);
    }
  }
  answers = exchange(answers);
  std::vector<std::uint64_t> offsets(keys.size());
  for (std::size_t cell = keys.size(); cell-- > 0;) {
    auto& message = answers[keeper_of(keys[cell])];
    offsets[cell] = message.back();
    message.pop_back();
  }
  return offsets;
}

}  // namespace efflux
