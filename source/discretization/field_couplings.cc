#include <efflux/discretization/field_couplings.h>

namespace efflux {

template <int dim>
void FieldCouplings<dim>::clear() {
  for (std::vector<Entry>& entries : of_batches_) {
    entries.clear();
  }
  on_faces_.clear();
}

template <int dim>
void FieldCouplings<dim>::transpose() {
  for (std::vector<Entry>& entries : of_batches_) {
    for (Entry& entry : entries) {
      std::swap(entry.row, entry.column);
    }
  }
  for (OnFace& entry : on_faces_) {
    std::swap(entry.row, entry.column);
    std::swap(entry.row_slope, entry.column_slope);
  }
}

template <int dim>
void FieldCouplings<dim>::add(const Batch<dim>& batch, unsigned q, Slot row, Slot column,
                              const Simd& coefficient) {
  const Simd in_cells = batch.weight(q) > 0 ? coefficient : Simd{};
  if (lane_sum(in_cells != 0 ? 1 + Simd{} : Simd{}) == 0) {
    return;
  }
  std::vector<Entry>& entries = of_batches_[batch.index];
  auto entry = std::find_if(entries.begin(), entries.end(), [&](const Entry& other) {
    return other.row.field == row.field && other.row.part == row.part &&
           other.column.field == column.field && other.column.part == column.part;
  });
  if (entry == entries.end()) {
    entry = entries.insert(entry, {row, column, Array<Simd>(batch.n_points(), Simd{})});
  }
  entry->values[q] += in_cells;
}

template <int dim>
void FieldCouplings<dim>::add(const OnFace& entry) {
  if (entry.coefficient != 0) {
    on_faces_.push_back(entry);
  }
}

template <int dim>
auto FieldCouplings<dim>::parts_of(const Batch<dim>& batch, Slot Entry::*side) const -> Parts {
  Parts parts(n_fields_);
  for (const Entry& entry : of_batches_[batch.index]) {
    parts[(entry.*side).field].set((entry.*side).part);
  }
  return parts;
}

template <int dim>
void FieldCouplings<dim>::add_terms(const Batch<dim>& batch, double factor, unsigned column,
                                    const Jet<dim>& field, std::vector<Jet<dim>>& tests) const {
  for (const Entry& entry : of_batches_[batch.index]) {
    for (unsigned q = 0; entry.column.field == column && q < entry.values.size(); ++q) {
      tests[entry.row.field].part[entry.row.part][q] +=
          factor * batch.weight(q) * entry.values[q] * field.part[entry.column.part][q];
    }
  }
}

template <int dim>
void FieldCouplings<dim>::add_product(double factor, const Vector& velocity,
                                      const std::vector<Vector>& scalars, Vector& on_velocity,
                                      std::vector<Vector>& on_scalars) const {
  if (scalars.empty() || factor == 0) {
    return;
  }
  std::vector<Jet<dim>> tests(n_fields_);
  Jet<dim> field;
  for (const Batch<dim>& batch : space_.batches) {
    const Parts columns = parts_of(batch, &Entry::column);
    const Parts rows = parts_of(batch, &Entry::row);
    for (Jet<dim>& test : tests) {
      test.clear(batch);
    }
    for (unsigned f = 0; f < n_fields_; ++f) {
      if (columns[f].any()) {
        f < dim ? field.read(batch, velocity, f, dim) : field.read(batch, scalars[f - dim]);
        field.evaluate(batch, columns[f]);
        add_terms(batch, factor, f, field, tests);
      }
    }
    for (unsigned f = 0; f < n_fields_; ++f) {
      if (rows[f].any()) {
        tests[f].integrate(batch, rows[f]);
        f < dim ? tests[f].add_to(batch, on_velocity, f, dim)
                : tests[f].add_to(batch, on_scalars[f - dim]);
      }
    }
  }
  for (const OnFace& entry : on_faces_) {
    const BoundaryFace<dim>& face = *entry.face;
    double value = 0;
    for (unsigned i = 0; i < face.nodes.size(); ++i) {
      value += entry.part(face.in_cell[i], entry.column_slope) *
               (entry.column < dim ? velocity[face.nodes[i] * dim + entry.column]
                                   : scalars[entry.column - dim][face.nodes[i]]);
    }
    value *= factor * entry.coefficient * entry.point->weight;
    for (unsigned i = 0; i < face.nodes.size(); ++i) {
      (entry.row < dim ? on_velocity[face.nodes[i] * dim + entry.row]
                       : on_scalars[entry.row - dim][face.nodes[i]]) +=
          value * entry.part(face.in_cell[i], entry.row_slope);
    }
  }
}

template <int dim>
void FieldCouplings<dim>::add_to(double factor, unsigned column,
                                 const std::vector<LocalMatrix<double>*>& matrices) const {
  const std::size_t n = space_.velocity_nodes.per_cell;
  std::vector<Jet<dim>> tests(n_fields_);
  std::vector<Array<Simd>> blocks(n_fields_, Array<Simd>(n * n));
  Jet<dim> shape;
  for (const Batch<dim>& batch : space_.batches) {
    const typename Jet<dim>::Parts wanted = parts_of(batch, &Entry::column)[column];
    Parts rows(n_fields_);
    std::vector<unsigned> row_fields;
    for (const Entry& entry : of_batches_[batch.index]) {
      if (entry.column.field == column && matrices[entry.row.field] != nullptr) {
        if (rows[entry.row.field].none()) {
          row_fields.push_back(entry.row.field);
        }
        rows[entry.row.field].set(entry.row.part);
      }
    }
    for (unsigned j = 0; j < n && !row_fields.empty(); ++j) {
      std::fill_n(shape.nodal, n, Simd{});
      shape.nodal[j] += 1;
      shape.evaluate(batch, wanted);
      for (const unsigned f : row_fields) {
        tests[f].clear(batch);
      }
      add_terms(batch, factor, column, shape, tests);
      for (const unsigned f : row_fields) {
        tests[f].integrate(batch, rows[f]);
        for (unsigned i = 0; i < n; ++i) {
          blocks[f][i * n + j] = tests[f].nodal[i];
        }
      }
    }
    for (const unsigned f : row_fields) {
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        matrices[f]->add(batch.cell(lane), matrices[f]->parts.front(),
                         reinterpret_cast<const double*>(blocks[f].data()) + lane, simd_width);
      }
    }
  }
  for (const OnFace& entry : on_faces_) {
    if (entry.column == column && matrices[entry.row] != nullptr) {
      std::vector<double> values;
      for (const unsigned i : entry.face->in_cell) {
        for (const unsigned j : entry.face->in_cell) {
          values.push_back(factor * entry.coefficient * entry.point->weight *
                           entry.part(i, entry.row_slope) * entry.part(j, entry.column_slope));
        }
      }
      matrices[entry.row]->add(entry.face->cell, entry.face->in_cell, values.data(), 1);
    }
  }
}

template <int dim>
Simd FieldCouplings<dim>::strength(const Batch<dim>& batch, unsigned q, Fields rows,
                                   Fields columns) const {
  const auto is_in = [](const Slot& slot, const Fields& fields) {
    return slot.part == Jet<dim>::value && slot.field >= fields.first && slot.field < fields.second;
  };
  Simd sum{};
  for (const Entry& entry : of_batches_[batch.index]) {
    if (is_in(entry.row, rows) && is_in(entry.column, columns)) {
      sum += lane_wise_max(entry.values[q], -entry.values[q]);
    }
  }
  return sum;
}

template class FieldCouplings<2>;
template class FieldCouplings<3>;

}  // namespace efflux
