#include <efflux/base/error.h>
#include <efflux/base/file.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/state/checkpoints/checkpoint_state.h>
#include <efflux/state/checkpoints/record_offsets.h>

#include <cstring>
#include <numeric>
#include <sstream>

namespace efflux {

/// One vector's part of a cell's record.
template <typename Values>
struct RecordEntry {
  const Nodes* nodes;
  unsigned components;
  Values* values;  ///< null for one that the state has no use for

  std::size_t bytes() const { return sizeof(double) * components * nodes->per_cell; }
};

namespace {

template <typename Values>
std::size_t record_size(const std::vector<RecordEntry<Values>>& entries) {
  std::size_t size = sizeof(CellKey);
  for (const RecordEntry<Values>& entry : entries) {
    size += entry.bytes();
  }
  return size;
}

/// Of the cells from `first` to before `end`.
template <int dim>
std::string records_of(const LocalMesh<dim>& mesh,
                       const std::vector<RecordEntry<const Vector>>& entries, unsigned first,
                       unsigned end) {
  std::string block;
  block.reserve((end - first) * record_size(entries));
  for (unsigned cell = first; cell < end; ++cell) {
    block.append(reinterpret_cast<const char*>(&mesh.keys[cell]), sizeof(CellKey));
    for (const auto& [nodes, components, values] : entries) {
      for (unsigned i = 0; i < nodes->per_cell; ++i) {
        const double* at_node = &(*values)[std::size_t{components} * nodes->of_cell(cell)[i]];
        block.append(reinterpret_cast<const char*>(at_node), components * sizeof(double));
      }
    }
  }
  return block;
}

/// A layout has such a line for each vector that follows the positions in a record.
std::string layout_line(const std::string& name, unsigned level, Basis basis, unsigned components) {
  return name + ' ' + std::to_string(level) +
         (basis == Basis::velocity ? " velocity " : " pressure ") + std::to_string(components);
}

std::vector<std::string> layout_of_format_1(unsigned dim) {
  const auto scalar = [](const std::string& name, unsigned level = 0) {
    return layout_line(name, level, Basis::pressure, 1);
  };
  return {layout_line("velocity", 0, Basis::velocity, dim),
          layout_line("velocity", 1, Basis::velocity, dim),
          scalar("pressure"),
          scalar("balanced_pressure"),
          scalar("gauge"),
          scalar("increment"),
          scalar("increment", 1),
          scalar("projected_divergence"),
          scalar("projected_divergence", 1)};
}

/// The state's vectors, by their lines in a layout.
template <typename Values, int dim, typename Flow>
std::map<std::string, RecordEntry<Values>> entries_of(const Space<dim>& space, Flow& state) {
  std::map<std::string, RecordEntry<Values>> entries;
  for (auto& [name, field] : state.fields) {
    for (unsigned level = 0; level < field.levels.size(); ++level) {
      entries[layout_line(name, level, field.basis, field.components)] = {
          &space.mesh.nodes(field.basis), field.components, &field.levels[level]};
    }
  }
  return entries;
}

/// Calls visit(key in the ledger, member).
template <typename Flow, typename Visit>
void for_each_number(Flow& state, const Visit& visit) {
  visit("state/step_number", state.step_number);
  visit("state/time", state.time);
  visit("state/step", state.step);
  visit("state/penalty/weight", state.penalty.weight);
  visit("state/penalty/fading_reynolds", state.penalty.fading_reynolds);
  visit("state/splitting_tolerance", state.splitting_tolerance);
  visit("state/coupled_steps", state.coupled_steps);
  for (unsigned j = 0; j < state.spacings.size(); ++j) {
    visit("state/spacing/" + std::to_string(j), state.spacings[j]);
  }
  for (auto& [name, value] : state.numbers) {
    visit("state/" + name, value);
  }
}

/// Takes each rank's cells from a checkpoint. Collective.
template <int dim>
class StateReader {
 public:
  StateReader(const std::filesystem::path& path, const Space<dim>& space, State& state)
      : path_(path), space_(space), state_(state) {}

  void read() {
    try {
      std::optional<CheckpointReader> reader;
      ranks::together([&] {
        reader.emplace(path_);
        take_header(reader->ledger(), stored_layout(*reader, dim));
      });
      const auto offsets = find_records(*reader, record_size(entries_), space_.mesh.keys);
      ranks::together([&] {
        take_records(*reader, offsets);
        check_positions();
      });
    } catch (const RunError& damage) {
      refuse(damage.what());
    }
  }

 private:
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("cannot resume from " + path_.string() + ": " + cause);
  }

  void take_header(Ledger ledger, const std::vector<StoredVector>& layout) {
    if (const double degree = ledger.number("mesh/degree", 2); degree != space_.reference.degree) {
      refuse("Scheme/Degree has changed from " + to_text(degree) + " to " +
             to_text(space_.reference.degree));
    }
    if (const double cells = ledger.number("mesh/cells"); cells != space_.sizes.n_cells) {
      refuse("the mesh has changed: it had " + to_text(cells, 12) + " cells and has " +
             to_text(space_.sizes.n_cells, 12));
    }
    for_each_number(state_,
                    [&](const std::string& key, auto& member) { member = ledger.number(key); });

    auto wanted = entries_of<Vector>(space_, state_);
    for (const StoredVector& stored : layout) {
      const auto found = wanted.extract(stored.line);
      entries_.push_back({&space_.mesh.nodes(stored.basis), stored.components,
                          found ? found.mapped().values : nullptr});
    }
    for (const auto& missing : wanted) {
      // The spacings say how many of the older levels there are.
      if (const auto words = split(missing.first, ' ');
          words[1] == "0" && words[0].rfind(optional_field_prefix, 0) != 0) {
        refuse("it lacks the field " + in_quotes(words[0]));
      }
    }
  }

  void take_records(CheckpointReader& reader, const std::vector<std::uint64_t>& offsets) {
    std::vector<unsigned> cells(offsets.size());
    std::iota(cells.begin(), cells.end(), 0);
    std::sort(cells.begin(), cells.end(),
              [&](unsigned a, unsigned b) { return offsets[a] < offsets[b]; });
    for (const unsigned cell : cells) {
      if (offsets[cell] == 0) {
        refuse("the mesh has changed: it is refined in other places");
      }
      take_cell(cell, &reader.read_at(offsets[cell], record_size(entries_))[sizeof(CellKey)]);
    }
  }

  void take_cell(unsigned cell, const char* record) {
    for (const RecordEntry<Vector>& entry : entries_) {
      const std::size_t size = sizeof(double) * entry.components;
      for (unsigned i = 0; i < entry.nodes->per_cell && entry.values != nullptr; ++i) {
        std::memcpy(&(*entry.values)[std::size_t{entry.components} * entry.nodes->of_cell(cell)[i]],
                    record + i * size, size);
      }
      record += entry.bytes();
    }
  }

  void check_positions() {
    const LocalMesh<dim>& mesh = space_.mesh;
    // Linked nodes follow their masters, and earlier releases misplaced some.
    for (const Nodes::Link& link : space_.velocity_nodes.links) {
      set_vector_at<dim>(positions_, link.node, mesh.position(link.node));
    }
    for (std::size_t i = 0; i < positions_.size(); ++i) {
      if (std::abs(positions_[i] - mesh.positions[i]) > 1e-6 * space_.sizes.shortest_edge) {
        refuse("the mesh has changed: the node at " + point_text(mesh.position(i / dim)) +
               " was elsewhere");
      }
    }
  }

  const std::filesystem::path& path_;
  const Space<dim>& space_;
  State& state_;
  Vector positions_ = space_.mesh.positions;
  std::vector<RecordEntry<Vector>> entries_{{&space_.velocity_nodes, dim, &positions_}};
};

}  // namespace

std::vector<StoredVector> stored_layout(const CheckpointReader& reader, unsigned dim) {
  Ledger ledger = reader.ledger();
  std::vector<StoredVector> layout;
  for (const std::string& line :
       reader.format() == 1 ? layout_of_format_1(dim) : split(ledger.texts["state/layout"], '\n')) {
    StoredVector stored{line, {}, 0, Basis::velocity, 0};
    std::string basis;
    std::istringstream(line) >> stored.name >> stored.level >> basis >> stored.components;
    stored.basis = basis == "velocity" ? Basis::velocity : Basis::pressure;
    layout.push_back(stored);
  }
  return layout;
}

template <int dim>
void write_checkpoint(const std::filesystem::path& path, const Space<dim>& space,
                      const State& state, Ledger ledger) {
  constexpr unsigned cells_per_block = 4096;
  const LocalMesh<dim>& mesh = space.mesh;
  for_each_number(state,
                  [&](const std::string& key, double value) { ledger.numbers[key] = value; });
  ledger.numbers["mesh/cells"] = space.sizes.n_cells;
  ledger.numbers["mesh/degree"] = space.reference.degree;
  ledger.numbers["mesh/is_simplex"] = space.reference.kind.is_simplex ? 1 : 0;
  std::vector<std::string> layout;
  std::vector<RecordEntry<const Vector>> entries{{&space.velocity_nodes, dim, &mesh.positions}};
  for (const auto& [line, entry] : entries_of<const Vector>(space, state)) {
    layout.push_back(line);
    entries.push_back(entry);
  }
  ledger.texts["state/layout"] = joined(layout, "\n");

  const std::string head = ranks::is_root() ? checkpoint_head(ledger) : "";
  const std::string empty_block = checkpoint_block({});
  const std::size_t n_blocks = (mesh.n_cells() + cells_per_block - 1) / cells_per_block;
  const std::size_t size =
      head.size() + n_blocks * empty_block.size() + mesh.n_cells() * record_size(entries);
  write_jointly(ranks::broadcast(path), ranks::sum_before(size), true, [&](File& file) {
    file.append(head);
    for (unsigned first = 0; first < mesh.n_cells(); first += cells_per_block) {
      file.append(checkpoint_block(
          records_of(mesh, entries, first, std::min(first + cells_per_block, mesh.n_cells()))));
    }
    if (ranks::mine() + 1 == ranks::count()) {
      file.append(empty_block);
    }
  });
}

template <int dim>
void read_checkpoint(const std::filesystem::path& path, const Space<dim>& space, State& state) {
  StateReader<dim>(path, space, state).read();
  // Some ghosts belong to no cell of this rank.
  for (const auto& [line, entry] : entries_of<Vector>(space, state)) {
    entry.nodes->update_ghosts(*entry.values);
  }
}

template void write_checkpoint(const std::filesystem::path&, const Space<2>&, const State&, Ledger);
template void write_checkpoint(const std::filesystem::path&, const Space<3>&, const State&, Ledger);
template void read_checkpoint(const std::filesystem::path&, const Space<2>&, State&);
template void read_checkpoint(const std::filesystem::path&, const Space<3>&, State&);

}  // namespace efflux
