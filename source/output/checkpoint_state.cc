#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/checkpoint_file.h>
#include <efflux/output/checkpoint_state.h>

#include <cstring>

namespace efflux {
namespace {

/// Calls visit(values of one node, their number) in the order of a cell's record.
template <int dim, typename Positions, typename Flow, typename Visit>
void for_each_value(const LocalMesh<dim>& mesh, unsigned cell, Positions& positions, Flow& state,
                    const Visit& visit) {
  for (auto* field : {&positions, &state.velocity[0], &state.velocity[1]}) {
    for (unsigned i = 0; i < n_points<dim>; ++i) {
      visit(&(*field)[std::size_t{dim} * mesh.velocity_nodes.of_cell(cell)[i]], dim);
    }
  }
  for (auto* field :
       {&state.pressure, &state.balanced_pressure, &state.gauge, &state.increment[0],
        &state.increment[1], &state.projected_divergence[0], &state.projected_divergence[1]}) {
    for (unsigned i = 0; i < (1U << dim); ++i) {
      visit(&(*field)[mesh.pressure_nodes.of_cell(cell)[i]], 1);
    }
  }
}

template <int dim>
constexpr std::size_t record_size = sizeof(CellKey) + 8 * (3 * dim * n_points<dim> + (7 << dim));

/// Calls visit(key in the memory, member).
template <typename Flow, typename Visit>
void for_each_scalar(Flow& state, const Visit& visit) {
  visit("state/step_number", state.step_number);
  visit("state/time", state.time);
  visit("state/step", state.step);
  visit("state/lifts_tractions", state.lifts_tractions);
  visit("state/penalty/weight", state.penalty.weight);
  visit("state/penalty/fading_reynolds", state.penalty.fading_reynolds);
  visit("state/step_over_beta/0", state.step_over_beta[0]);
  visit("state/step_over_beta/1", state.step_over_beta[1]);
}

}  // namespace

template <int dim>
void write_checkpoint(const std::filesystem::path& path, const Space<dim>& space,
                      const State& state, Memory memory) {
  constexpr unsigned cells_per_block = 4096;
  const LocalMesh<dim>& mesh = space.mesh;
  for_each_scalar(state, [&](const char* key, double value) { memory.numbers[key] = value; });
  memory.numbers["mesh/cells"] = space.sizes.n_cells;

  std::optional<CheckpointWriter> writer;
  ranks::on_root([&] { writer.emplace(path, memory); });
  const double most_cells = ranks::max(mesh.n_cells());
  for (unsigned first = 0; first < most_cells; first += cells_per_block) {
    std::string block;
    for (unsigned cell = first; cell < std::min(first + cells_per_block, mesh.n_cells()); ++cell) {
      block.append(reinterpret_cast<const char*>(&mesh.keys[cell]), sizeof(CellKey));
      for_each_value(mesh, cell, mesh.positions, state, [&](const double* values, unsigned count) {
        block.append(reinterpret_cast<const char*>(values), count * sizeof(double));
      });
    }
    ranks::funnel(block, [&](const std::string& bytes) {
      if (!bytes.empty()) {
        writer->add_block(bytes);
      }
    });
  }
  ranks::on_root([&] { writer->finish(); });
}

template <int dim>
State read_checkpoint(const std::filesystem::path& path, const Space<dim>& space) {
  const LocalMesh<dim>& mesh = space.mesh;
  State state;
  state.velocity.fill(space.zero_velocity());
  state.pressure = state.balanced_pressure = state.gauge = space.zero_pressure();
  state.increment = state.projected_divergence = {state.pressure, state.pressure};
  Vector positions = mesh.positions;
  const auto refuse = [&](const std::string& how) {
    throw InputError("cannot resume from " + path.string() + ": the mesh has changed: " + how);
  };

  std::map<CellKey, unsigned> missing;
  for (unsigned cell = 0; cell < mesh.n_cells(); ++cell) {
    missing.emplace(mesh.keys[cell], cell);
  }
  const auto take_record = [&](const char* record) {
    CellKey key;
    std::memcpy(&key, record, sizeof key);
    record += sizeof key;
    if (const auto ours = missing.extract(key)) {
      for_each_value(mesh, ours.mapped(), positions, state, [&](double* values, unsigned count) {
        std::memcpy(values, record, count * sizeof(double));
        record += count * sizeof(double);
      });
    }
  };

  ranks::together([&] {
    try {
      CheckpointReader reader(path);
      Memory memory = reader.memory();
      if (const double cells = memory.number("mesh/cells"); cells != space.sizes.n_cells) {
        refuse("it had " + to_text(cells, 12) + " cells and has " +
               to_text(space.sizes.n_cells, 12));
      }
      for_each_scalar(state, [&](const char* key, auto& member) { member = memory.number(key); });
      for (std::string block; !(block = reader.next_block()).empty();) {
        for (std::size_t at = 0; at + record_size<dim> <= block.size(); at += record_size<dim>) {
          take_record(&block[at]);
        }
      }
    } catch (const DamagedCheckpoint& damage) {
      throw InputError("cannot resume from " + path.string() + ": " + damage.what());
    }
    if (!missing.empty()) {
      refuse("it is refined in other places");
    }
    // Linked nodes follow their masters, and earlier releases misplaced some.
    for (const Nodes::Link& link : mesh.velocity_nodes.links) {
      set_vector_at<dim>(positions, link.node, mesh.position(link.node));
    }
    for (std::size_t i = 0; i < positions.size(); ++i) {
      if (std::abs(positions[i] - mesh.positions[i]) > 1e-6 * space.sizes.shortest_edge) {
        refuse("the node at " + point_text(mesh.position(i / dim)) + " was elsewhere");
      }
    }
  });

  // Some ghosts belong to no cell of this rank.
  for (unsigned level = 0; level < 2; ++level) {
    mesh.velocity_nodes.update_ghosts(state.velocity[level]);
    mesh.pressure_nodes.update_ghosts(state.increment[level]);
    mesh.pressure_nodes.update_ghosts(state.projected_divergence[level]);
  }
  for (Vector* field : {&state.pressure, &state.balanced_pressure, &state.gauge}) {
    mesh.pressure_nodes.update_ghosts(*field);
  }
  return state;
}

template void write_checkpoint(const std::filesystem::path&, const Space<2>&, const State&, Memory);
template void write_checkpoint(const std::filesystem::path&, const Space<3>&, const State&, Memory);
template State read_checkpoint(const std::filesystem::path&, const Space<2>&);
template State read_checkpoint(const std::filesystem::path&, const Space<3>&);

}  // namespace efflux
