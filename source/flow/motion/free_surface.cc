#include <efflux/flow/motion/free_surface.h>

namespace efflux {

template <int dim>
FreeSurface<dim>::FreeSurface(const Space<dim>& space, BoundaryMotion<dim>& motion, State& state,
                              unsigned order)
    : space_(space),
      motion_(motion),
      state_(state),
      order_(order),
      levels_(
          state.field(space.mesh, "displacement", Basis::velocity, dim, std::max(order, 2U) + 1)) {
  motion.move_to(0);
  kinematics_.emplace(nodes_.emplace(space, motion.extension()));

  motion.path = [this](double time) -> const Vector& { return displacement_at(time); };
}

template <int dim>
FreeSurface<dim>::~FreeSurface() {
  motion_.path = {};
  motion_.forget_place();
}

template <int dim>
void FreeSurface<dim>::start() {
  std::fill(levels_.begin(), levels_.end(), motion_.evaluate(0));
  refresh();
}

template <int dim>
void FreeSurface<dim>::refresh() {
  step_.reset();
  finished_at_.reset();
  motion_.forget_place();
}

template <int dim>
void FreeSurface<dim>::fit_to_new_cells() {
  // Interpolation took the old mesh's initial displacement along, so only its boundaries count.
  for (Vector& level : levels_) {
    for (unsigned node = 0; node < space_.velocity_nodes.n_local; ++node) {
      const Tensor<1, dim> initial = vector_at<dim>(motion_.initial_displacement(), node);
      set_vector_at<dim>(
          level, node,
          initial + motion_.extension().freedom(node) * (vector_at<dim>(level, node) - initial));
    }
    motion_.extend(level);
  }
  refresh();
}

template <int dim>
const Vector& FreeSurface<dim>::displacement_at(double time) {
  if (is_steady || finished_at_ == time) {
    return levels_.front();
  }
  if (time > state_.time * (1 + 1e-13)) {
    if (!step_ || step_->time != time) {  // a level that is given
      begin_step(Bdf(state_.steps_with(time - state_.time, order_)), time);
    }
    return step_->predicted;
  }
  unsigned level = 0;
  for (double at = state_.time; level < state_.spacings.size() && state_.spacings[level] > 0 &&
                                time < at - state_.spacings[level] / 2;
       ++level) {
    at -= state_.spacings[level];
  }
  return levels_[level + (finished_at_ > state_.time ? 1 : 0)];
}

template <int dim>
void FreeSurface<dim>::begin_step(const Bdf& bdf, double time) {
  refresh();
  step_.emplace(Step{bdf, time, {}});
  set_combination(step_->predicted, bdf.extrapolation, levels_);
  if (motion_.has_walls()) {
    motion_.put_walls(step_->predicted, time);
    motion_.extend(step_->predicted);
  }
}

template <int dim>
Vector FreeSurface<dim>::relative_velocity(const Vector& u) {
  Vector relative;
  combine(relative, 1, u, -1, motion_.velocity(step_->bdf, step_->time));
  return relative;
}

template <int dim>
Vector FreeSurface<dim>::foresee(const Vector& u,
                                 const typename Kinematics<dim>::Field& sinking_rate) {
  const Vector relative = relative_velocity(u);
  kinematics_->factorize([rate = step_->bdf.leading](const auto&) { return rate; }, relative,
                         sinking_rate);
  step_->is_factorized = true;
  return kinematics_->solve(kinematics_->flux(relative));
}

template <int dim>
void FreeSurface<dim>::finish_step(const Vector& u, double time) {
  constexpr double relaxation = 0.05;  // in each step, of the nodes towards their initial spread
  motion_.move_to(time);
  if (!step_->is_factorized) {
    foresee(u, [rate = step_->bdf.leading](const auto&) { return rate; });
  }
  Vector drift = motion_.velocity(step_->bdf, time);
  combine(drift, 1 / step_->bdf.leading, drift, relaxation, step_->predicted);
  add(drift, -relaxation, motion_.initial_displacement());
  Vector shift = kinematics_->solve(kinematics_->flux(relative_velocity(u)), &drift);
  keep_volume(u, shift);

  Vector next = std::move(step_->predicted);
  add(next, 1, shift);
  motion_.extend(next);
  combine(shift, 1, next, -1, levels_.front());
  push(levels_, next);
  refresh();
  finished_at_ = time;
  motion_.move_to(time);
  last_strain_ = strain_of(space_, shift);
}

template <int dim>
void FreeSurface<dim>::keep_volume(const Vector& u, Vector& shift) {
  const auto integral = [](const std::vector<const BoundaryFace<dim>*>& faces, const Vector& v) {
    double sum = 0;
    for (const BoundaryFace<dim>* face : faces) {
      for (const auto& point : face->points) {
        sum += point.weight * (point.velocity(v) * point.normal);
      }
    }
    return ranks::sum(sum);
  };
  const Bdf& bdf = step_->bdf;
  const auto passages = space_.faces_where([](const auto& side) {
    return side.is_open() || (side.type == BoundaryType::velocity && !side.moves());
  });
  inflow_.add_step(bdf, -integral(passages, u));

  if (has_given_volume() && space_.boundaries.n_regions() == 1 && nodes_->size() > 0) {
    const Vector swelling = kinematics_->solve(kinematics_->load([](const auto&) { return 1.0; }));
    const double lack = motion_.initial_volume() + inflow_.value() - space_.sizes.volume -
                        integral(nodes_->faces, shift);
    add(shift, lack / integral(nodes_->faces, swelling), swelling);
    restored_ += lack * bdf.leading * bdf.spacings.front();  // later steps carry a share of it on
  }
}

template <int dim>
bool FreeSurface<dim>::has_given_volume() const {
  return !space_.boundaries.any([](const auto& side) { return side.is_open(); });
}

template <int dim>
double FreeSurface<dim>::volume_drift() const {
  return (space_.sizes.volume - inflow_.value()) / motion_.initial_volume() - 1;
}

template <int dim>
void FreeSurface<dim>::place(const Vector& displacement) {
  levels_.front() = displacement;
  refresh();
  motion_.move_to(state_.time);
}

template <int dim>
Point<dim> FreeSurface<dim>::fastest_place() const {
  double furthest = 0;
  Point<dim> place;
  for (const unsigned node : nodes_->numbered()) {
    const double way = (vector_at<dim>(levels_[0], node) - vector_at<dim>(levels_[1], node)).norm();
    if (way > furthest) {
      furthest = way;
      place = space_.geometry.position(node);
    }
  }
  return first_of_all_ranks(furthest == ranks::max(furthest) ? std::optional(place) : std::nullopt)
      .value_or(place);
}

template <int dim>
std::optional<Point<dim>> FreeSurface<dim>::near_contact() const {
  Vector shift;
  combine(shift, 1, levels_[0], -1, levels_[1]);
  return nodes_->near_contact(shift);
}

template class FreeSurface<2>;
template class FreeSurface<3>;

}  // namespace efflux
