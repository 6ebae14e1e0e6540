#pragma once

#include <efflux/base/vector.h>
#include <efflux/discretization/nodes/local_mesh.h>
#include <efflux/state/ledger.h>

#include <map>
#include <string>

namespace efflux {

/// The highest order of the backward differences.
inline constexpr unsigned highest_order = 4;

/// Complete vectors at the times k, k - 1, ...
using Levels = std::vector<Vector>;

/// Makes `newest` level k, and leaves it the oldest level as scratch.
inline void push(Levels& levels, Vector& newest) {
  assert(newest.size() == levels.front().size());
  std::rotate(levels.begin(), levels.end() - 1, levels.end());
  levels.front().swap(newest);
}

/// What a checkpoint does with a field. Every field outlasts a change of the mesh.
enum class Storage {
  required,  ///< a checkpoint that lacks it is refused
  optional,  ///< it is zero after a resume from one that lacks it
  none
};

/// All that the next step depends on: the time, named fields and named totals. It knows nothing of
/// what they mean. Whoever needs one declares it, and keeps a reference.
struct State {
  struct Field {
    Basis basis;
    unsigned components;
    Storage storage;
    Levels levels;
  };

  std::size_t step_number = 0;
  double time = 0;
  double step = 0;  ///< the one that led here; 0 at the start
  /// Between the velocity's levels, the newest first; 0 where a level is missing.
  std::array<double, highest_order> spacings{};

  std::map<std::string, Field> fields;
  Ledger totals;  ///< that a step may change, and that going back a step must undo

  /// The field with this name, which holds no spaces. It gets at least so many levels, and new ones
  /// are zero. The reference lasts until the cells of the mesh change.
  template <int dim>
  Levels& field(const LocalMesh<dim>& mesh, const std::string& name, Basis basis,
                unsigned components, unsigned n_levels, Storage storage = Storage::required) {
    Field& found = fields.try_emplace(name, Field{basis, components, storage, {}}).first->second;
    assert(found.basis == basis && found.components == components);
    assert(name.find(' ') == std::string::npos && components <= 3);
    found.levels.resize(std::max<std::size_t>(found.levels.size(), n_levels),
                        Vector(std::size_t{components} * mesh.nodes(basis).n_local));
    return found.levels;
  }

  /// The step `next`, and then as many spacings as there are, up to `count` in all.
  std::vector<double> steps_with(double next, unsigned count) const {
    std::vector<double> steps{next};
    for (unsigned j = 0; j + 1 < count && spacings[j] > 0; ++j) {
      steps.push_back(spacings[j]);
    }
    return steps;
  }

  /// Goes back to a copy of itself, and keeps all references valid.
  void restore(State copy) {
    for (auto& [name, field] : fields) {
      field.levels = std::move(copy.fields.at(name).levels);
    }
    totals.assign(copy.totals);
    copy.fields.swap(fields);
    std::swap(copy.totals, totals);
    std::swap(*this, copy);
  }
};

}  // namespace efflux
