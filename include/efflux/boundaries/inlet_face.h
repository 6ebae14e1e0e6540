#pragma once

#include <efflux/discretization/space.h>

namespace efflux {

/// The boundary of a flow rate as a problem of its own, for the speed along its normal. It is
/// small, so every rank holds all of it. Its unknowns are the nodes that no other boundary fixes.
template <int dim>
class InletFace {
 public:
  /// Takes the faces whose flow-rate condition names this boundary. Collective.
  InletFace(const Space<dim>& space, const std::string& boundary);

  static constexpr unsigned fixed = -1;
  unsigned unknown_at(unsigned node) const { return unknowns_[node]; }
  Tensor<1, dim> inward_at(unsigned node) const { return vector_at<dim>(inward_, node); }

  unsigned size() const { return inflows_.size(); }
  double width() const { return width_; }

  /// The flow in with these speeds at the unknowns, and that which moving walls add at the rim.
  double inflow(const Vector& speeds) const { return dot(inflows_.data(), speeds.data(), size()); }
  double rim_inflow(double time) const;

  /// The w with a flow of 1 and shift w - Laplace w = constant.
  Vector profile(double shift) const;

  /// With stiffness (grad w, grad v) + mass (w, v).
  Vector product(double stiffness, double mass, const Vector& w) const;

 private:
  using Faces = std::vector<const BoundaryFace<dim>*>;
  void number_unknowns(const Faces& faces, const std::string& boundary);
  void measure_inflows(const Faces& faces);
  void assemble(const Faces& faces);

  struct Entry {
    unsigned row;
    unsigned column;
    double stiffness;
    double mass;
  };
  struct RimNode {
    unsigned patch;
    Point<dim> position;
    Tensor<1, dim> inflow;  ///< of a unit velocity along each axis
  };

  const Space<dim>& space_;
  std::vector<unsigned> unknowns_;  ///< of the local nodes
  Vector inward_;                   ///< likewise
  Vector inflows_;                  ///< of a unit speed at each unknown
  double width_ = 0;
  std::vector<Entry> entries_;
  std::vector<RimNode> rim_;
};

}  // namespace efflux
