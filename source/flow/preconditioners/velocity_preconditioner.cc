#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/flow/preconditioners/inertial_solver.h>
#include <efflux/flow/preconditioners/low_order_inverse.h>
#include <efflux/flow/preconditioners/sheet_inverse.h>
#include <efflux/flow/preconditioners/step_regime.h>
#include <efflux/flow/preconditioners/velocity_preconditioner.h>
#include <efflux/linear/direct/direct_solver.h>
#include <efflux/linear/direct/distributed_cholesky.h>
#include <efflux/linear/incomplete_lu.h>

#include <cmath>

namespace efflux {
namespace {

struct Traits {
  std::string_view name;
  double build_cost;  ///< in iterations
  /// For each unknown, with the solver's vectors. The factors have forecasts of their own.
  double bytes;
};

/// In the order of Kind.
template <int dim>
constexpr std::array<Traits, 7> kinds{{{"cellwise", 100, 150},
                                       {"ilu", dim == 2 ? 12 : 50, dim == 2 ? 200 : 400},
                                       {"two-level", dim == 2 ? 6 : 25, dim == 2 ? 300 : 600},
                                       {"sheets", 100, 0},
                                       {"cholesky", 100, 0},
                                       {"lu", 50, 0},
                                       {"amg", 0, 0}}};

template <int dim>
const Traits& traits_of(typename VelocityPreconditioner<dim>::Kind kind) {
  return kinds<dim>[static_cast<unsigned>(kind)];
}

template <int dim>
auto find_kind(const std::string& name) {
  return std::find_if(kinds<dim>.begin(), kinds<dim>.end(),
                      [&](const Traits& kind) { return kind.name == name; });
}

/// What the coupled step adds to Traits::bytes.
template <int dim>
constexpr double coupled_bytes = dim == 2 ? 250 : 140;

/// In cells. Beyond this length, ILU takes hundreds of iterations.
constexpr double long_grad_div = 6;

/// The logarithm of the residual's fall in an iteration, below which ILU is faster.
constexpr double slowest_cellwise_rate = 0.12;

/// In iterations with `sheets`: what a step with the Cholesky factor costs, and what making it
/// does.
constexpr double factorised_step = 50;
constexpr double factorisation = 1500;

}  // namespace

template <int dim>
VelocityPreconditioner<dim>::VelocityPreconditioner(const MomentumOperator<dim>& momentum,
                                                    const SolverSettings& settings,
                                                    bool is_for_coupled_step)
    : momentum_(momentum),
      settings_(settings),
      is_for_coupled_step_(is_for_coupled_step),
      is_automatic_(find_kind<dim>(settings.velocity_preconditioner) == kinds<dim>.end()) {
  const std::string& named = settings.velocity_preconditioner;
  if (!settings.assembled && (named == "cellwise" || named == "sheets") &&
      !has_hexahedra(momentum.space)) {
    throw InputError(settings.section.where("Velocity preconditioner") + ": " + named +
                     " needs hexahedra; use auto");
  }
  if (!settings.assembled &&
      (named == "cholesky" || named == "lu" || (named == "sheets" && !suits_sheets()))) {
    factor_size(choose()).require_fit(settings.section.where("Velocity preconditioner"));
  }
}

template <int dim>
FactorSize VelocityPreconditioner<dim>::factor_size(Kind kind) const {
  using Method = FactorSize::Kind;
  const bool is_own = suits_own_factor(momentum_.space.velocity_nodes, dim, dim);
  const Method distributed = allows_single_precision(condition_number(momentum_))
                                 ? Method::distributed_single
                                 : Method::distributed_double;
  return {kind == Kind::lu ? Method::lu
          : is_own         ? Method::cholesky
                           : distributed,
          momentum_.space, Basis::velocity};
}

template <int dim>
std::string VelocityPreconditioner<dim>::name() const {
  return std::string(traits_of<dim>(kind_).name);
}

template <int dim>
auto VelocityPreconditioner<dim>::choose() const -> Kind {
  if (settings_.assembled) {
    return Kind::assembled_amg;
  }
  const auto named =
      static_cast<Kind>(find_kind<dim>(settings_.velocity_preconditioner) - kinds<dim>.begin());
  if (!is_automatic_ && (named != Kind::cellwise || allows_cellwise())) {
    return named;
  }
  const MomentumWeights& weights = momentum_.weights;
  const Space<dim>& space = momentum_.space;
  if (weights.grad_div > 0 && !has_run_out_of_memory_) {
    const auto factor_pays = [this] {
      return grad_div_cells(momentum_) > long_grad_div && factor_size(Kind::cholesky).fits();
    };
    if (suits_direct_solver(space.velocity_nodes, dim, dim)) {
      return Kind::cholesky;
    }
    if (suits_sheets()) {
      return sheets_excess_ > factorisation && factor_pays() ? Kind::cholesky : Kind::sheets;
    }
    if (factor_pays()) {
      return Kind::cholesky;
    }
  }
  const double reach = diffusion_number(momentum_);
  if (reach < 0.06 && allows_cellwise() && is_short_step(momentum_) &&
      weights.mass > 1.4 * outgrown_mass_) {
    return Kind::cellwise;
  }
  return reach > 1 ? Kind::two_level : Kind::ilu;
}

template <int dim>
bool VelocityPreconditioner<dim>::allows_cellwise() const {
  return has_hexahedra(momentum_.space) && momentum_.space.reference.degree <= highest_degree &&
         momentum_.weights.mass > 0 && momentum_.has_only_common_terms();
}

template <int dim>
bool VelocityPreconditioner<dim>::suits_sheets() const {
  if constexpr (dim == 3) {
    const Space<dim>& space = momentum_.space;
    if (has_hexahedra(space)) {
      if (!has_small_sheets_) {
        // Branches can join most tiles in one sheet, whose factor is then no smaller than the
        // whole.
        const std::vector<double> tiles = Sheets(space).sizes();
        has_small_sheets_ = *std::max_element(tiles.begin(), tiles.end()) <= space.sizes.n_cells;
      }
      const double ours = dim * (space.velocity_nodes.n_owned + 1.0);
      const bool fits =
          kind_ == Kind::sheets || has_room_for(SheetInverse::bytes_per_unknown, ours);
      return *has_small_sheets_ && fits;
    }
  }
  return false;
}

template <int dim>
double VelocityPreconditioner<dim>::understatement() const {
  if (kind_ == Kind::sheets) {
    // The smallest eigenvalue goes with the square of the rate, which is 0.7 where it is about 1.
    return slowest_rate_ > 0 ? std::max(std::pow(0.7 / slowest_rate_, 2), 1.0) : 100;
  }
  if (momentum_.weights.grad_div == 0 || kind_ == Kind::cholesky || kind_ == Kind::lu) {
    return 1;
  }
  // The others are too stiff for solenoidal fields.
  const double reach = grad_div_cells(momentum_) * momentum_.space.reference.subdivisions();
  return kind_ == Kind::assembled_amg ? 1000
                                      : 1 + 60 * MomentumWeights::grad_div_share * reach * reach;
}

template <int dim>
InertialSolver* VelocityPreconditioner<dim>::inertial_solver() const {
  return kind_ == Kind::cellwise ? static_cast<InertialSolver*>(inverse_.get()) : nullptr;
}

template <int dim>
void VelocityPreconditioner<dim>::warn_if_slow() const {
  const double cells = grad_div_cells(momentum_);
  if (cells > long_grad_div && (kind_ == Kind::ilu || kind_ == Kind::two_level)) {
    log::warning("the grad-div length spans " + to_text(std::round(cells)) +
                 " cells and its matrix is not factorised, so each step will take many "
                 "iterations; Scheme/Length in cells = 2 bounds them.");
  }
}

template <int dim>
void VelocityPreconditioner<dim>::update() {
  // A Cholesky factor has only the symmetric part, so the wind does not age it.
  const bool is_lasting = (kind_ == Kind::cholesky || kind_ == Kind::sheets) &&
                          !momentum_.has_varying_symmetric_part() && !has_moved_;
  is_fresh_ = false;
  if (ageing_.is_outdated(momentum_.weights)) {
    kind_ = choose();
    if (std::exchange(is_first_update_, false)) {
      warn_if_slow();
    }
    ageing_ = Ageing(momentum_.weights);
    build();
  } else if (kind_ == Kind::sheets && sheets_excess_ > factorisation &&
             !std::exchange(has_weighed_factor_, true) && choose() == Kind::cholesky) {
    kind_ = Kind::cholesky;
    build();
  } else if (kind_ == Kind::cellwise && (has_moved_ || !inverse_)) {
    build();  // it has a copy of the geometry
  } else if (!is_lasting &&
             ageing_.wasted_iterations() + cellwise_excess_ >= traits_of<dim>(kind_).build_cost) {
    renew();
  }
  if (kind_ == Kind::cellwise && !allows_cellwise()) {
    renew();
  } else if (kind_ == Kind::cellwise) {
    inertial_solver()->update();
  }
  is_fresh_ |= is_lasting || !momentum_.follows_the_flow();
  if (kind_ == Kind::two_level) {
    double penalty = 0;
    for (const Batch<dim>& batch : momentum_.space.batches) {
      penalty = std::max(penalty, lane_max(momentum_.penalty_in(batch)));
    }
    is_additive_ =
        momentum_.weights.grad_div > 0 || ranks::max(penalty) > momentum_.weights.viscosity;
  }
}

template <int dim>
void VelocityPreconditioner<dim>::release() {
  if (kind_ == Kind::cellwise) {
    inverse_.reset();
    inverse_row_sizes_ = Vector();
  }
}

template <int dim>
void VelocityPreconditioner<dim>::renew() {
  if (kind_ == Kind::cellwise) {
    outgrown_mass_ = momentum_.weights.mass;
    kind_ = Kind::ilu;
  }
  build();
}

template <int dim>
void VelocityPreconditioner<dim>::require_room() {
  const Space<dim>& space = momentum_.space;
  const double bytes =
      traits_of<dim>(kind_).bytes + (is_for_coupled_step_ ? coupled_bytes<dim> : 0);
  if (bytes <= granted_bytes_) {
    return;
  }
  const double ours = 1.0 * dim * space.velocity_nodes.n_local + space.pressure_nodes.n_local + 1;
  const double needed = (bytes - std::exchange(granted_bytes_, bytes)) * ours;
  const double spare = spare_memory(ours);
  if (ranks::max(needed - spare) > 0) {
    throw RunError(settings_.section.where("Velocity preconditioner") + ": " + name() +
                   (is_for_coupled_step_ ? " in the coupled step" : "") + " needs about " +
                   to_text(ranks::sum(needed) / 1e9, 2) + " GB more, but the memory has " +
                   to_text(ranks::sum(std::max(spare, 0.0)) / 1e9, 2) +
                   " GB left; use a coarser mesh, or more machines");
  }
}

template <int dim>
void VelocityPreconditioner<dim>::build() {
  require_room();
  const Nodes& nodes = momentum_.space.velocity_nodes;
  inverse_.reset();
  assembled_.reset();
  is_fresh_ = true;
  const bool has_moved = std::exchange(has_moved_, false);
  ageing_.forget_solves();
  slowest_rate_ = cellwise_excess_ = 0;

  if (kind_ != Kind::two_level) {
    coarse_.reset();
  } else if (!coarse_ || has_moved || momentum_.has_varying_symmetric_part() ||
             !coarse_->serves(momentum_.weights.mass)) {
    coarse_.emplace(momentum_, settings_);
  }
  if constexpr (dim == 3) {
    if (kind_ == Kind::cellwise) {
      whole_.reset();
      one_component_.reset();
      inverse_ = std::make_unique<InertialSolver>(momentum_);
      set_row_sizes(inertial_solver()->inverse().row_sizes());
      return;
    }
    if (kind_ == Kind::sheets) {
      one_component_.reset();
      try {
        auto inverse = std::make_unique<SheetInverse>(momentum_, Sheets(momentum_.space));
        set_row_sizes(inverse->row_sizes());
        inverse_ = std::move(inverse);
      } catch (const RunError& error) {
        do_without_factor(error.what());
      }
      return;
    }
  }
  if (kind_ == Kind::ilu || kind_ == Kind::two_level) {
    whole_.reset();
    if (!one_component_) {
      one_component_.emplace(momentum_.one_component_pattern());
    }
    momentum_.assemble_one_component(*one_component_);
    set_row_sizes(one_component_->row_sizes());
    inverse_ = std::make_unique<IncompleteLu>(*one_component_);
    if (momentum_.has_low_order_matrix()) {
      inverse_ = std::make_unique<LowOrderInverse<dim>>(momentum_.space, Basis::velocity,
                                                        std::move(inverse_));
    }
    return;
  }

  one_component_.reset();
  LocalMatrix<double>& matrix = whole_ ? *whole_ : whole_.emplace(nodes, dim);
  momentum_.assemble(matrix, kind_ == Kind::cholesky);
  set_row_sizes(matrix.row_sizes());
  if (kind_ == Kind::cholesky) {
    inverse_ = suits_own_factor(nodes, dim, dim)
                   ? std::make_unique<DirectSolver<float>>(matrix, true)
                   : make_distributed_cholesky(std::move(matrix), condition_number(momentum_));
    whole_.reset();
    if (!inverse_) {
      do_without_factor("the velocity's Cholesky factor outgrew the memory that is left");
    }
  } else if (kind_ == Kind::lu) {
    inverse_ = TrilinosMatrix(matrix).lu();
  } else {
    inverse_ = assembled_.emplace(matrix).multigrid();
  }
}

template <int dim>
void VelocityPreconditioner<dim>::do_without_factor(const std::string& cause) {
  has_run_out_of_memory_ = true;
  kind_ = choose();
  if (kind_ == Kind::cholesky || kind_ == Kind::sheets) {
    throw InputError(settings_.section.where("Velocity preconditioner") + ": " + cause +
                     "; use auto");
  }
  log::warning(cause + "; going on with " + name() + ", which takes many more iterations.");
  build();
}

template <int dim>
void VelocityPreconditioner<dim>::set_row_sizes(Vector of_nodes) {
  momentum_.space.velocity_nodes.sum_copies(of_nodes);
  inverse_row_sizes_.resize(of_nodes.size() * dim);
  for (std::size_t i = 0; i < inverse_row_sizes_.size(); ++i) {
    inverse_row_sizes_[i] = 1 / of_nodes[i / dim];
  }
}

template <int dim>
void VelocityPreconditioner<dim>::normalize(Vector& residual) const {
  momentum_.space.constraints.project(residual);
  efflux::multiply(residual, inverse_row_sizes_);
}

template <int dim>
void VelocityPreconditioner<dim>::observe(const Outcome& outcome) {
  const double fall = outcome.fall();
  if (fall <= 0) {
    return;
  }
  if (kind_ == Kind::cellwise && is_automatic_) {
    const double excess = outcome.iterations - 2.0 - fall / slowest_cellwise_rate;
    cellwise_excess_ = std::max(cellwise_excess_ + excess, 0.0);
  }
  if (kind_ == Kind::sheets) {
    const double rate = fall / outcome.iterations;
    slowest_rate_ = slowest_rate_ > 0 ? std::min(slowest_rate_, rate) : rate;
    sheets_excess_ = std::max(sheets_excess_ + outcome.iterations - factorised_step, 0.0);
  }
  if (kind_ != Kind::cellwise && momentum_.follows_the_flow()) {
    ageing_.observe(outcome);
  }
}

template <int dim>
unsigned VelocityPreconditioner<dim>::patience() const {
  if (kind_ == Kind::cellwise) {
    return 120;
  }
  if (!is_fresh_) {
    return 90;
  }
  // In 3D an LU factorisation takes minutes at sizes where a Cholesky factorisation takes seconds.
  const double most_unknowns = dim == 2 ? 1e6 : kind_ == Kind::cholesky ? 3e4 : 6e4;
  const bool is_small = momentum_.space.n_velocity_unknowns() < most_unknowns;
  if (is_small && !settings_.assembled && is_automatic_) {
    return kind_ == Kind::cholesky ? 90 : 450;
  }
  return 2400;
}

template <int dim>
bool VelocityPreconditioner<dim>::strengthen() {
  if (!is_fresh_ || kind_ == Kind::cellwise) {
    renew();
    return true;
  }
  for (const Kind stronger : {Kind::cholesky, Kind::lu}) {
    const bool is_stronger =
        kind_ < stronger || (kind_ == Kind::assembled_amg && stronger == Kind::lu);
    if (is_stronger && !has_run_out_of_memory_ && factor_size(stronger).fits()) {
      const std::string weaker = name();
      kind_ = stronger;
      if (!std::exchange(has_reported_fallback_, true)) {
        log::note("the velocity preconditioner " + weaker + " does not serve; going on with a " +
                  "factorisation.");
      }
      build();
      return true;
    }
  }
  return false;
}

template <int dim>
void VelocityPreconditioner<dim>::multiply(const Vector& v, Vector& result) const {
  if (assembled_) {
    assembled_->multiply(v, result);
  } else {
    set_zero(result, v.size());
    momentum_.add_and_assemble(v, result);
  }
}

template <int dim>
void VelocityPreconditioner<dim>::complete(Vector& correction) const {
  momentum_.space.constraints.project(correction);
  momentum_.space.velocity_nodes.fill_links(correction);
}

template <int dim>
void VelocityPreconditioner<dim>::apply(Vector& residual, Vector& correction) {
  const VelocityConstraints<dim>& constraints = momentum_.space.constraints;
  constraints.project(residual);
  if (coarse_) {
    coarse_->apply(residual, correction);
    if (!is_additive_) {
      complete(correction);
      multiply(correction, product_);
      add(residual, -1, product_);
      constraints.project(residual);
    }
    inverse_->apply(residual, smoothed_);
    add(correction, 1, smoothed_);
  } else {
    inverse_->apply(residual, correction);
  }
  complete(correction);
}

template class VelocityPreconditioner<2>;
template class VelocityPreconditioner<3>;

}  // namespace efflux
