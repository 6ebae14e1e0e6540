#include <efflux/base/mail.h>
#include <efflux/linear/multigrid/block_matrix.h>

#include <deal.II/base/partitioner.h>

#include <numeric>

namespace efflux {
namespace {

/// An entry in a row that another rank owns.
struct ForeignEntry {
  unsigned row;
  unsigned column;
  Block block;
};

const Block* blocks_of(const LocalMatrix<float>& matrix) {
  return reinterpret_cast<const Block*>(matrix.values.data());
}

/// Sends the ghosts' rows to their owners, and returns what arrives, by row.
std::vector<ForeignEntry> exchange_ghost_rows(const LocalMatrix<float>& parts,
                                              const std::vector<unsigned>& numbers) {
  std::vector<std::vector<ForeignEntry>> mail(ranks::count());
  unsigned node = parts.nodes.n_owned;
  for (const auto& [owner, count] : parts.nodes.partitioner().ghost_targets()) {
    for (const unsigned end = node + count; node < end; ++node) {
      for (std::size_t k = parts.row_start[node]; k < parts.row_start[node + 1]; ++k) {
        mail[owner].push_back({numbers[node], numbers[parts.columns[k]], blocks_of(parts)[k]});
      }
    }
  }
  ranks::exchange(mail);
  std::vector<ForeignEntry> arrived;
  for (const std::vector<ForeignEntry>& entries : mail) {
    arrived.insert(arrived.end(), entries.begin(), entries.end());
  }
  std::stable_sort(arrived.begin(), arrived.end(),
                   [](const ForeignEntry& a, const ForeignEntry& b) { return a.row < b.row; });
  return arrived;
}

}  // namespace

void BlockMatrix::Rows::append(std::vector<Entry>& entries) {
  std::stable_sort(entries.begin(), entries.end(),
                   [](const Entry& a, const Entry& b) { return a.first < b.first; });
  for (const auto& [column, block] : entries) {
    if (columns.size() > start.back() && columns.back() == column) {
      add(blocks.back(), *block);
    } else {
      columns.push_back(column);
      blocks.push_back(*block);
    }
  }
  start.push_back(columns.size());
}

BlockMatrix::BlockMatrix(Rows rows)
    : rows_(std::move(rows)), first_owned_(ranks::sum_before(n_owned())) {
  const std::size_t end_of_owned = first_owned_ + n_owned();
  const auto is_ghost = [&](unsigned column) {
    return column < first_owned_ || column >= end_of_owned;
  };
  std::copy_if(rows_.columns.begin(), rows_.columns.end(), std::back_inserter(ghosts_), is_ghost);
  std::sort(ghosts_.begin(), ghosts_.end());
  ghosts_.erase(std::unique(ghosts_.begin(), ghosts_.end()), ghosts_.end());

  for (unsigned row = 0; row < n_owned(); ++row) {
    unsigned* const columns = rows_.columns.data() + rows_.start[row];
    Block* const blocks = rows_.blocks.data() + rows_.start[row];
    const std::size_t length = rows_.start[row + 1] - rows_.start[row];
    const auto lower = std::lower_bound(columns, columns + length, first_owned_) - columns;
    const auto upper = std::lower_bound(columns, columns + length, end_of_owned) - columns;
    std::rotate(columns, columns + lower, columns + upper);
    std::rotate(blocks, blocks + lower, blocks + upper);
    std::transform(columns, columns + length, columns, [&](unsigned column) {
      return is_ghost(column) ? std::lower_bound(ghosts_.begin(), ghosts_.end(), column) -
                                    ghosts_.begin() + n_owned()
                              : column - first_owned_;
    });
    owned_end_.push_back(rows_.start[row] + upper - lower);
    if (owned_end_.back() < rows_.start[row + 1]) {
      border_rows_.push_back(row);
    }
  }

  const auto size = static_cast<std::size_t>(4 * ranks::sum(n_owned()));
  dealii::IndexSet owned(size);
  dealii::IndexSet ghosts(size);
  owned.add_range(4 * first_owned_, 4 * end_of_owned);
  for (const unsigned ghost : ghosts_) {
    ghosts.add_range(4 * ghost, 4 * ghost + 4);
  }
  partitioner_ = std::make_shared<Nodes::Partitioner>(owned, ghosts, MPI_COMM_WORLD);
  buffer_.resize(partitioner_->n_import_indices());
}

BlockMatrix BlockMatrix::sum_of(const LocalMatrix<float>& parts) {
  assert(parts.components == 4);
  const Nodes& nodes = parts.nodes;
  const std::vector<unsigned> numbers = nodes.global_unknowns(1);
  const std::vector<ForeignEntry> arrived = exchange_ghost_rows(parts, numbers);

  Rows rows;
  rows.columns.reserve(parts.row_start[nodes.n_owned] + arrived.size());
  rows.blocks.reserve(rows.columns.capacity());
  std::vector<Rows::Entry> entries;
  auto next = arrived.begin();
  for (unsigned node = 0; node < nodes.n_owned; ++node) {
    entries.clear();
    for (std::size_t k = parts.row_start[node]; k < parts.row_start[node + 1]; ++k) {
      entries.emplace_back(numbers[parts.columns[k]], blocks_of(parts) + k);
    }
    for (; next != arrived.end() && next->row == numbers[node]; ++next) {
      entries.emplace_back(next->column, &next->block);
    }
    rows.append(entries);
  }
  return BlockMatrix(std::move(rows));
}

unsigned BlockMatrix::n_local() const {
  return n_owned() + ghosts_.size();
}

std::size_t BlockMatrix::n_global() const {
  return partitioner_->size() / 4;
}

unsigned BlockMatrix::global_number(unsigned column) const {
  return column < n_owned() ? first_owned_ + column : ghosts_[column - n_owned()];
}

template <typename Work>
void BlockMatrix::update_ghosts(BlockVector& x, const Work& meanwhile) const {
  x.resize(n_local());
  auto* const floats = reinterpret_cast<float*>(x.data());
  const dealii::ArrayView<const float> owned(floats, std::size_t{4} * n_owned());
  const dealii::ArrayView<float> ghosts(floats + owned.size(), 4 * ghosts_.size());
  std::vector<MPI_Request> requests;
  partitioner_->export_to_ghosted_array_start<float>(0, owned, {buffer_.data(), buffer_.size()},
                                                     ghosts, requests);
  meanwhile();
  partitioner_->export_to_ghosted_array_finish(ghosts, requests);
}

std::vector<unsigned> BlockMatrix::with_ghosts(const std::vector<unsigned>& numbers) const {
  constexpr unsigned half = 16;  // a float holds this many bits exactly
  BlockVector halves;
  for (const unsigned number : numbers) {
    halves.push_back(
        NodeValues{static_cast<float>(number >> half), static_cast<float>(number % (1U << half))});
  }
  update_ghosts(halves, [] {});
  std::vector<unsigned> all;
  for (const NodeValues& parts : halves) {
    all.push_back((static_cast<unsigned>(parts[0]) << half) + static_cast<unsigned>(parts[1]));
  }
  return all;
}

void BlockMatrix::residual(const BlockVector& b, BlockVector& x, BlockVector& result) const {
  result.resize(n_owned());
  update_ghosts(x, [&] {
    for (unsigned row = 0; row < n_owned(); ++row) {
      result[row] = b[row] - rows_.product(rows_.start[row], owned_end_[row], x);
    }
  });
  for (const unsigned row : border_rows_) {
    result[row] -= rows_.product(owned_end_[row], rows_.start[row + 1], x);
  }
}

}  // namespace efflux
