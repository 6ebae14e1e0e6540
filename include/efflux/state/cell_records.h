#pragma once

#include <efflux/state/state.h>

namespace efflux {

/// One level of one field, as a part of each cell's record.
struct RecordedVector {
  std::string name;
  unsigned level;
  Basis basis;
  unsigned components;
  std::size_t offset;  ///< in the record, counted in numbers
};

/// A cell's record is the values of some vectors at its nodes, one vector after the other. Records
/// do not depend on how nodes are numbered or shared out, so the state travels in this form:
/// through a checkpoint, and from one mesh to the next.
class RecordLayout {
 public:
  RecordLayout(unsigned velocity_nodes, unsigned pressure_nodes)
      : per_cell_{velocity_nodes, pressure_nodes} {}
  template <int dim>
  explicit RecordLayout(const ReferenceCell<dim>& cell)
      : RecordLayout(cell.velocity.size(), cell.pressure.size()) {}

  void add(const std::string& name, unsigned level, Basis basis, unsigned components) {
    vectors_.push_back({name, level, basis, components, size_});
    size_ += std::size_t{components} * per_cell_[static_cast<unsigned>(basis)];
  }

  void add(const std::string& name, const State::Field& field) {
    for (unsigned level = 0; level < field.levels.size(); ++level) {
      add(name, level, field.basis, field.components);
    }
  }

  /// The newest level of this field, or null.
  const RecordedVector* find(const std::string& name) const {
    const auto found = std::find_if(
        vectors_.begin(), vectors_.end(),
        [&](const RecordedVector& vector) { return vector.name == name && vector.level == 0; });
    return found == vectors_.end() ? nullptr : &*found;
  }

  const std::vector<RecordedVector>& vectors() const { return vectors_; }
  /// How many numbers a record has.
  std::size_t size() const { return size_; }

 private:
  std::array<unsigned, 2> per_cell_;
  std::vector<RecordedVector> vectors_;
  std::size_t size_ = 0;
};

/// Copies a complete vector's values in one cell into its place in a record.
template <int dim>
void write_to_record(const LocalMesh<dim>& mesh, unsigned cell, const RecordedVector& part,
                     const Vector& x, double* record) {
  const Nodes& nodes = mesh.nodes(part.basis);
  const std::size_t n = part.components;
  for (unsigned i = 0; i < nodes.per_cell; ++i) {
    std::copy_n(&x[n * nodes.of_cell(cell)[i]], n, record + part.offset + n * i);
  }
}

/// The reverse. Ghosts that belong to no cell of this rank are left for the caller to update.
template <int dim>
void read_from_record(const LocalMesh<dim>& mesh, unsigned cell, const RecordedVector& part,
                      const double* record, Vector& x) {
  const Nodes& nodes = mesh.nodes(part.basis);
  const std::size_t n = part.components;
  for (unsigned i = 0; i < nodes.per_cell; ++i) {
    std::copy_n(record + part.offset + n * i, n, &x[n * nodes.of_cell(cell)[i]]);
  }
}

}  // namespace efflux
