#include <efflux/adaptivity/degree_change.h>

namespace efflux {

template <int dim>
DegreeChange<dim>::DegreeChange(const LocalMesh<dim>& from, const LocalMesh<dim>& to)
    : from_(from), to_(to) {
  std::map<CellKey, unsigned> numbers;
  for (unsigned cell = 0; cell < to.n_cells(); ++cell) {
    numbers[to.keys[cell]] = cell;
  }
  for (const CellKey& key : from.keys) {
    cells_.push_back(numbers.at(key));
  }
  for (const Basis basis : both_bases) {
    at_new_nodes_[static_cast<unsigned>(basis)] =
        from.reference.element(basis).shapes_at(to.reference.element(basis).nodes);
  }
}

template <int dim>
Vector DegreeChange<dim>::operator()(Basis basis, unsigned components, const Vector& x) const {
  const Nodes& nodes = to_.nodes(basis);
  const std::vector<Shapes<dim>>& shapes = at_new_nodes_[static_cast<unsigned>(basis)];
  Vector result(std::size_t{nodes.n_local} * components);
  for (unsigned cell = 0; cell < cells_.size(); ++cell) {
    const unsigned* const sources = from_.nodes(basis).of_cell(cell);
    const unsigned* const targets = nodes.of_cell(cells_[cell]);
    for (unsigned i = 0; i < nodes.per_cell; ++i) {
      if (components == dim) {
        set_vector_at<dim>(result, targets[i], shapes[i].vector(x, sources));
      } else {
        result[targets[i]] = shapes[i].scalar(x, sources);
      }
    }
  }
  nodes.update_ghosts(result);
  nodes.fill_links(result);
  return result;
}

template class DegreeChange<2>;
template class DegreeChange<3>;

}  // namespace efflux
