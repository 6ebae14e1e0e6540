#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/discretization/forest/forest.h>
#include <efflux/problem/fields.h>
#include <efflux/state/checkpoints/restore.h>

#include <numeric>

namespace efflux {
namespace {

template <int dim>
void check_header(const Checkpoint& checkpoint, const Space<dim>& space, const State& state) {
  const Checkpoint::Mesh& stored = checkpoint.mesh();
  if (stored.degree != space.reference.degree) {
    refuse_to_resume(checkpoint, "Scheme/Degree has changed from " + to_text(stored.degree) +
                                     " to " + to_text(space.reference.degree));
  }
  if (stored.n_cells != space.sizes.n_cells) {
    refuse_to_resume(checkpoint, "the mesh has changed: it had " + to_text(stored.n_cells, 12) +
                                     " cells and has " + to_text(space.sizes.n_cells, 12));
  }
  if (stored.is_simplex != space.reference.kind.is_simplex) {
    refuse_to_resume(checkpoint, "the mesh has changed: it had cells of another kind");
  }
  // Older levels may be missing. The spacings say how many there are.
  for (const auto& [name, field] : state.fields) {
    const RecordedVector* const part = checkpoint.layout().find(name);
    if (field.storage == Storage::required &&
        (part == nullptr || part->basis != field.basis || part->components != field.components)) {
      refuse_to_resume(checkpoint, "it lacks the field " + in_quotes(name));
    }
  }
}

/// Null if the state has no use for that part of the records.
Vector* target_of(const RecordedVector& part, State& state) {
  const auto found = state.fields.find(part.name);
  if (found == state.fields.end()) {
    return nullptr;
  }
  State::Field& field = found->second;
  const bool fits = field.basis == part.basis && field.components == part.components &&
                    part.level < field.levels.size();
  return fits ? &field.levels[part.level] : nullptr;
}

template <int dim>
void check_positions(const Checkpoint& checkpoint, const Space<dim>& space, const State& state,
                     Vector stored) {
  const Geometry<dim>& geometry = space.geometry;
  // A free surface is where the state says.
  if (const auto moved = state.fields.find("displacement"); moved != state.fields.end()) {
    add(stored, -1, moved->second.levels.front());
    add(stored, 1, geometry.positions);
    add(stored, -1, space.mesh.undisplaced);
  }
  // Linked nodes follow their masters, and earlier releases misplaced some.
  for (const Nodes::Link& link : space.velocity_nodes.links) {
    set_vector_at<dim>(stored, link.node, geometry.position(link.node));
  }
  for (std::size_t i = 0; i < stored.size(); ++i) {
    if (std::abs(stored[i] - geometry.positions[i]) > 1e-6 * space.sizes.shortest_edge) {
      refuse_to_resume(checkpoint, "the mesh has changed: the node at " +
                                       point_text(geometry.position(i / dim)) + " was elsewhere");
    }
  }
}

template <int dim>
void read_records(Checkpoint& checkpoint, const std::vector<std::uint64_t>& offsets,
                  const Space<dim>& space, State& state) {
  std::vector<unsigned> cells(offsets.size());
  std::iota(cells.begin(), cells.end(), 0);
  std::sort(cells.begin(), cells.end(),
            [&](unsigned a, unsigned b) { return offsets[a] < offsets[b]; });
  Vector positions =
      state.fields.count("displacement") > 0 ? space.mesh.undisplaced : space.geometry.positions;
  for (const unsigned cell : cells) {
    if (offsets[cell] == 0) {
      refuse_to_resume(checkpoint, "the mesh has changed: it is refined in other places");
    }
    const std::vector<double> record = checkpoint.record_at(offsets[cell]);
    for (const RecordedVector& part : checkpoint.layout().vectors()) {
      if (Vector* const target = part.offset == 0 ? &positions : target_of(part, state)) {
        read_from_record(space.mesh, cell, part, record.data(), *target);
      }
    }
  }
  check_positions(checkpoint, space, state, std::move(positions));
}

}  // namespace

void refuse_to_resume(const Checkpoint& checkpoint, const std::string& cause) {
  throw InputError("cannot resume from " + checkpoint.path().string() + ": " + cause);
}

/// A cell with no record has been halved, so each pass halves those.
template <int dim>
void restore_cells(Checkpoint& checkpoint, Forest<dim>& forest) {
  for (;;) {
    const std::vector<CellKey> keys = forest.owned_keys();
    const std::vector<std::uint64_t> offsets = checkpoint.find_records(keys);
    Marks marks;
    for (std::size_t cell = 0; cell < keys.size(); ++cell) {
      if (offsets[cell] == 0) {
        marks[keys[cell]] = Mark::refine;
      }
    }
    if (ranks::max(marks.size()) == 0) {
      return;
    }
    if (ranks::sum(keys.size()) >= checkpoint.mesh().n_cells) {
      refuse_to_resume(checkpoint, "the mesh has changed: its coarse cells are others");
    }
    forest.adapt(marks, nullptr);
  }
}

template <int dim>
void restore_state(Checkpoint& checkpoint, const Space<dim>& space, State& state) {
  check_header(checkpoint, space, state);
  checkpoint.fill_totals(state);
  const std::vector<std::uint64_t> offsets = checkpoint.find_records(space.mesh.keys);
  try {
    ranks::together([&] { read_records(checkpoint, offsets, space, state); });
  } catch (const RunError& damage) {
    refuse_to_resume(checkpoint, damage.what());
  }
  for (auto& [name, field] : state.fields) {
    for (Vector& level : field.levels) {
      space.mesh.nodes(field.basis).update_ghosts(level);
    }
  }
}

template void restore_cells(Checkpoint&, Forest<2>&);
template void restore_cells(Checkpoint&, Forest<3>&);
template void restore_state(Checkpoint&, const Space<2>&, State&);
template void restore_state(Checkpoint&, const Space<3>&, State&);

}  // namespace efflux
