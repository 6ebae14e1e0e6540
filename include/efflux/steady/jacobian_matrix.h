#pragma once

#include <efflux/linear/direct/condensation.h>
#include <efflux/steady/constraint_blocks.h>
#include <efflux/steady/scalar_blocks.h>

#include <optional>

namespace efflux {

/// This rank's share of J as a sparse matrix, in FlowLayout's flat numbers. The shares add up to J.
///
/// It has the free unknowns alone: none that a boundary gives or that is linked to others, and not
/// the one pressure that is held in each closed region. A Vector of flags has 1 or 0 for each
/// unknown. The constructor, `coupled_beyond_cells` and `scales` are collective.
template <int dim>
class JacobianMatrix {
 public:
  explicit JacobianMatrix(const SteadyEquations<dim>& equations);

  const Vector& is_free() const { return is_free_; }
  /// The free unknowns that another rank has too, or that lie on an outlet.
  Vector coupled_beyond_cells() const;
  /// The free ones, with masters in the place of linked nodes.
  std::vector<std::vector<unsigned>> unknowns_of_cells() const;

  void for_each_place(const EntryVisit& visit) const;

  /// Takes the velocity's block from this operator, and the scalars' as ScalarBlocks does.
  void assemble(const MomentumOperator<dim>& momentum, double of_derivative, double of_mass);
  /// Factors that make the largest entries about 1. They are 0 for the unknowns that are not free.
  struct Scales {
    Vector rows;
    Vector columns;
  };
  Scales scales() const;
  /// Adds the entries, with their rows and columns scaled, and times a factor for the
  /// pressures and the outlets, or another for the rest.
  template <typename Number>
  void add_values(const Scales& scales, Number of_constraints, Number of_fields,
                  ValueSink<Number> sink) const;

 private:
  /// Calls visit(row, column, value) for the blocks of the velocity and the scalars.
  template <typename Visit>
  void for_each_field_entry(const Visit& visit) const;
  void scale_flow(Vector& factors) const;
  void balance_scalars(Scales& scales) const;

  const Space<dim>& space_;
  const FlowLayout& layout_;
  const Unknowns unknowns_;
  Vector is_free_;
  std::vector<ConstraintEntry> constraints_;
  std::optional<LocalMatrix<double>> velocity_block_;
  ScalarBlocks<dim> scalar_blocks_;
};

}  // namespace efflux
