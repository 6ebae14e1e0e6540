#include <efflux/flow/preconditioners/inertial_correction.h>

namespace efflux {
namespace {

/// CellwiseInverse overshoots: with the mass term alone, by a factor of 1 to 1.8.
constexpr float cellwise_damping = 0.85F;

}  // namespace

InertialCorrection::InertialCorrection(const Space<3>& space, const OutletFaces<3>& outlets)
    : space_(space), outlets_(outlets), on_move_(space.follow([this] { find_face_entries(); })) {}

void InertialCorrection::find_face_entries() {
  on_walls_.clear();
  on_outlets_.clear();
  const auto add_entries = [](const BoundaryFace<3>& face, unsigned pressure, const auto& shape,
                              std::vector<FaceEntry>& entries) {
    for (unsigned i = 0; i < face.nodes.size(); ++i) {
      FaceEntry& entry = entries.emplace_back(FaceEntry{pressure, face.nodes[i], {}});
      for (const auto& point : face.points) {
        entry.normal += point.weight * shape(point) * point.shape(face.in_cell[i]) * point.normal;
      }
    }
  };
  for (const BoundaryFace<3>* face : space_.constraints.bent_faces()) {
    for (const unsigned j : space_.reference.pressure.on_side[face->side]) {
      add_entries(
          *face, space_.pressure_nodes.of_cell(face->cell)[j],
          [j](const auto& point) { return point.pressure_shape(j); }, on_walls_);
    }
  }
  for (const BoundaryFace<3>& face : space_.faces) {
    if (const unsigned outlet = outlets_.index_of(space_.boundaries[face.patch]);
        outlet < outlets_.size()) {
      add_entries(
          face, outlet, [](const auto&) { return 1.0; }, on_outlets_);
    }
  }
}

void InertialCorrection::multiply(const FloatVector& u, const Vector& p, const Vector& at_outlets,
                                  FloatVector& result) const {
  const FloatMomentum& momentum = solver_->momentum();
  set_zero(result, u.size());
  const double factor = 1 / (speed_ * momentum.unit());
  for (const auto& [pressure, node, normal] : on_walls_) {
    add_vector_at<3>(result, node, factor * p[pressure] * normal);
  }
  for (const auto& [outlet, node, normal] : on_outlets_) {
    add_vector_at<3>(result, node, factor * at_outlets[outlet] * normal);
  }
  momentum.add_and_assemble(u, result, &p, 1 / speed_);
}

void InertialCorrection::start(const InertialSolver& solver, const Vector& force, double pressure) {
  solver_ = &solver;
  const double unit = solver.momentum().unit();
  speed_ = std::max({nodes_.norm(force) / unit, pressure * std::pow(space_.mean_edge(), 2) / unit,
                     std::numeric_limits<double>::min()});
  set_zero(velocity_, force.size() + 1);
  force_.resize(velocity_.size());
  std::transform(force.begin(), force.end(), force_.begin(),
                 [factor = 1 / unit, this](double entry) { return factor * entry / speed_; });
}

void InertialCorrection::start(const InertialSolver& solver, const Vector& packed, const Vector& p,
                               const Vector& at_outlets) {
  solver_ = &solver;
  speed_ = 1;  // a Krylov vector has that norm
  velocity_.resize(3 * std::size_t{nodes_.n_local} + 1);
  std::copy_n(packed.begin(), 3 * std::size_t{nodes_.n_owned}, velocity_.begin());
  nodes_.update_ghosts(velocity_);
  nodes_.fill_links(velocity_);
  multiply(velocity_, p, at_outlets, force_);
}

void InertialCorrection::predict(Vector& divergence, Vector& rates) {
  solver_->inverse().apply(force_, predicted_);
  for (std::size_t i = 0; i < velocity_.size(); ++i) {
    predicted_[i] *= cellwise_damping;
    velocity_[i] = predicted_[i] - velocity_[i];
  }
  solver_->momentum().test_divergence(velocity_, divergence);
  for (const auto& [pressure, node, normal] : on_walls_) {
    divergence[pressure] -= normal * vector_at<3>(velocity_, node);
  }
  space_.pressure_nodes.assemble(divergence);
  scale(divergence, speed_);

  set_zero(rates, outlets_.size());
  for (const auto& [outlet, node, normal] : on_outlets_) {
    rates[outlet] += speed_ * (normal * vector_at<3>(velocity_, node));
  }
  if (!outlets_.empty()) {
    ranks::sum(rates.data(), rates.size());
  }
}

void InertialCorrection::finish(const Vector& p, const Vector& at_outlets, Vector& packed) {
  multiply(predicted_, p, at_outlets, rest_);
  for (std::size_t i = 0; i < rest_.size(); ++i) {
    rest_[i] = force_[i] - rest_[i];
  }
  solver_->inverse().apply(rest_, velocity_);
  for (std::size_t i = 0; i < 3 * std::size_t{nodes_.n_owned}; ++i) {
    packed[i] = speed_ * (predicted_[i] + cellwise_damping * velocity_[i]);
  }
}

}  // namespace efflux
