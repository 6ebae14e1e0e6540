#include <efflux/base/error.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/discretization/nodes/local_matrix.h>
#include <efflux/linear/direct/factor_size.h>
#include <efflux/linear/direct/supernodes.h>

#include <limits>

namespace efflux {
namespace {

/// Of the Cholesky factor of this rank's scalar matrix.
double factor_entries(const Nodes& nodes) {
  std::vector<MatrixEntry> lower;
  LocalMatrix<float>(nodes, 1).for_each_entry([&](int row, int column, float) {
    if (column <= row) {
      lower.push_back({row, column, 1});
    }
  });
  double entries = 0;
  ranks::together([&] { entries = count_factor_entries(nodes.n_local, lower); });
  return entries;
}

bool is_within(const Nodes& nodes, unsigned components, double most_local, double most_shared) {
  const double local = ranks::max(static_cast<double>(nodes.n_local) * components);
  return nodes.count_shared() * components <= most_shared && local <= most_local;
}

}  // namespace

bool suits_direct_solver(const Nodes& nodes, unsigned components, unsigned dimension) {
  return is_within(nodes, components,
                   dimension == 2    ? 600000
                   : components == 1 ? 100000
                                     : 30000,
                   3000);
}

bool suits_own_factor(const Nodes& nodes, unsigned components, unsigned dimension) {
  return is_within(nodes, components, dimension == 2 ? 2e6 : 1.5e5, 3500);
}

template <int dim>
FactorSize::FactorSize(Kind kind, const Space<dim>& space, Basis basis, unsigned n_components)
    : limit_(memory_limit()) {
  const Nodes& nodes = space.mesh.nodes(basis);
  const unsigned components = n_components > 0 ? n_components : basis == Basis::velocity ? dim : 1;
  // Fill grows with the square of the unknowns on a cut through the mesh.
  const double degrees =
      1.0 * space.reference.element(basis).degree / space.reference.pressure.degree;
  const double on_cut = components * std::pow(degrees, dim - 1);
  const double local = on_cut * on_cut * factor_entries(space.pressure_nodes);
  const double shared = std::pow(static_cast<double>(nodes.count_shared()) * components, 2);
  const double matrix = nodes.n_cells() * std::pow(nodes.per_cell * components, 2);

  // In bytes an entry, on top of what is in use. Every rank holds the dense shared system of the
  // Cholesky solver.
  const bool is_own = kind == Kind::cholesky;
  const double per_entry = is_own             ? 14
                           : kind == Kind::lu ? 24
                           : kind == Kind::distributed_single
                               ? (dim == 3 ? 7.5 : 9)  // compressed in 3D
                               : 18;
  const double per_shared = is_own             ? 40.0 * ranks::count()
                            : kind == Kind::lu ? 16
                                               : 2 * per_entry / ranks::count();
  const double buffers = is_own || kind == Kind::lu ? 0 : 1e8;
  entries_ = ranks::sum(local) + shared / 2;
  bytes_ =
      peak_memory() + ranks::sum(per_entry * local + 16 * matrix + buffers) + per_shared * shared;
  has_room_in_indices_ =
      !is_own || std::max(ranks::max(local), shared) < std::numeric_limits<int>::max();
}

template FactorSize::FactorSize(Kind, const Space<2>&, Basis, unsigned);
template FactorSize::FactorSize(Kind, const Space<3>&, Basis, unsigned);

void FactorSize::require_fit(const std::string& where) const {
  if (!fits()) {
    throw InputError(where + ": with this factorisation the run would need about " +
                     to_text(bytes_ / 1e9, 2) + " GB, " +
                     (bytes_ > limit_
                          ? "but the memory limit is " + to_text(limit_ / 1e9, 3) + " GB"
                          : "and more than 2^31 entries on a rank") +
                     "; use auto");
  }
}

}  // namespace efflux
