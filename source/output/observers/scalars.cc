#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/output/formats/result_lines.h>
#include <efflux/output/observers/observer.h>
#include <efflux/transport/smoothing.h>

namespace efflux {
namespace {

/// scalars.csv: the extremes and the accounts of each of the user's scalars. A steady flow's
/// accounts are per unit time.
template <int dim>
class Scalars : public Observer {
 public:
  explicit Scalars(const OutputContext<dim>& context) : context_(context) {
    for (const CarriedScalar<dim>& each : context.transport.scalars) {
      if (!each.scalar.is_swirl) {
        const std::string prefix = each.scalar.field_name();
        watched_.push_back({each, context.ledger.number(prefix + "/min", HUGE_VAL),
                            context.ledger.number(prefix + "/max", -HUGE_VAL)});
      }
    }
    if (!watched_.empty()) {
      table_ = &context.tables.add("scalars.csv", "time,scalar," + joined(columns, ","));
    }
  }

  void after_step() override {
    for (const Watched& watched : watched_) {
      const Row row = measure(watched.carried);
      watched.least = std::min(watched.least, row.min);
      watched.largest = std::max(watched.largest, row.max);
      table_->add_row(context_.flow.state().time, watched.carried.scalar.name, row.values());
    }
  }

  void finish(Summary& summary) override {
    Summary all;
    std::vector<std::string> lines;
    for (const auto& [carried, least, largest] : watched_) {
      const Row row = measure(carried);
      Summary own;
      for (std::size_t i = 0; i < columns.size(); ++i) {
        own.add(columns[i], row.values()[i]);
      }
      own.add("min_in_run", least);
      own.add("max_in_run", largest);
      own.add("restored", carried.balance.restored());
      own.add("fluxes", fluxes(carried));
      all.add(carried.scalar.name, own);
      lines.push_back(carried.scalar.name + ": from " + to_text(row.min) + " to " +
                      to_text(row.max) + "; " + to_text(row.flows.entered) + " in, " +
                      to_text(row.flows.left) + " out, " + to_text(row.flows.produced) +
                      " produced, " + to_text(row.stored) + " stored");
      if (carried.is_computed()) {
        warn_of_imbalance(carried, row);
        warn_of_inflow(carried);
        tell_of_smoothing(carried);
      }
    }
    if (!watched_.empty()) {
      summary.add("scalars", all);
    }
    print_results("Scalar", lines);
  }

 private:
  static inline const std::vector<std::string> columns{"min",  "max",      "amount", "entered",
                                                       "left", "produced", "stored", "imbalance"};

  struct Row {
    double min;
    double max;
    double amount;
    Balance::Flows flows;
    double stored;
    double imbalance;

    std::vector<double> values() const {
      return {min, max, amount, flows.entered, flows.left, flows.produced, stored, imbalance};
    }
  };

  struct Watched {
    const CarriedScalar<dim>& carried;
    double& least;
    double& largest;
  };

  Row measure(const CarriedScalar<dim>& carried) const {
    const bool is_steady = context_.transport.is_steady;
    const Bounds extremes = extremes_of(carried.values());
    const double amount = carried.amount();
    const Balance::Flows flows = is_steady ? carried.balance.rates() : carried.balance.totals();
    const double stored = is_steady ? 0 : amount - carried.balance.initial_amount();
    return {extremes.lowest, extremes.highest, amount, flows, stored, carried.imbalance(is_steady)};
  }

  Summary fluxes(const CarriedScalar<dim>& carried) const {
    Summary outward;
    for (const BoundaryGroup& group : context_.problem.mesh.groups) {
      double sum = 0;
      for (const unsigned patch : group.patches) {
        sum += carried.balance.carried(patch) + carried.balance.diffused(patch);
      }
      outward.add(group.name.empty() ? std::to_string(group.number) : group.name, sum);
    }
    return outward;
  }

  void warn_of_imbalance(const CarriedScalar<dim>& carried, const Row& row) const {
    if (!(std::abs(row.imbalance) <= 1e-3)) {
      log::warning("the balance of " + in_quotes(carried.scalar.name) + " is off by " +
                   to_text(100 * std::abs(row.imbalance), 2) + " %. Refine the mesh" +
                   (context_.flow.is_frozen ? ", and compute the frozen flow on the same one."
                    : context_.transport.is_steady ? "."
                                                   : ", or shorten Time/Time step."));
    }
  }

  /// An outlet may take fluid in for a while, so it counts only in a steady flow.
  void warn_of_inflow(const CarriedScalar<dim>& carried) const {
    const Space<dim>& space = context_.space;
    for (unsigned patch = 0; patch < space.boundaries.size(); ++patch) {
      const BoundaryCondition<dim>& side = space.boundaries[patch];
      if (carried.scalar.sides[patch].priority > 0 || side.moves() ||
          !(side.type == BoundaryType::velocity ||
            (side.is_natural() && context_.transport.is_steady))) {
        continue;
      }
      std::array<double, 2> sums{};
      auto& [inflow, speed] = sums;
      for (const BoundaryFace<dim>* face : space.faces_in({patch})) {
        for (const auto& point : face->points) {
          inflow -= point.weight * (point.velocity(context_.flow.velocity()) * point.normal);
          speed += point.weight * std::max(point.velocity(context_.flow.velocity()).norm(),
                                           context_.flow.noise_speed());
        }
      }
      ranks::sum(sums.data(), sums.size());
      if (inflow > speed / 2) {
        log::warning(carried.scalar.origin + ": fluid enters through " +
                     in_quotes(patch_label(context_.problem.mesh, patch)) +
                     ", but Values does not say what it brings.");
      }
    }
  }

  /// Smoothing at a wall with a given value adds to the flux there.
  void tell_of_smoothing(const CarriedScalar<dim>& carried) const {
    if (ranks::max(largest_magnitude(carried.smoothing())) == 0) {
      return;
    }
    std::vector<const BoundaryFace<dim>*> walls;
    std::copy_if(carried.boundary.given_faces().begin(), carried.boundary.given_faces().end(),
                 std::back_inserter(walls), [&](const auto* face) {
                   return context_.space.boundaries[face->patch].type == BoundaryType::no_slip;
                 });
    const std::string cause = "the mesh does not resolve the layers of " +
                              in_quotes(carried.scalar.name) + ", so they are smoothed";
    if (const double share = smoothed_share(walls, carried.smoothing()); share > 0.1) {
      log::warning(cause + ". That touches " + to_text(100 * share, 2) +
                   " % of the walls with a given value, whose flux is then too large. Refine the "
                   "mesh there.");
    } else {
      log::note(cause + " to keep it within its bounds. A finer mesh would show less mixing.");
    }
  }

  OutputContext<dim> context_;
  std::vector<Watched> watched_;
  Table* table_ = nullptr;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_scalars(const OutputContext<dim>& context) {
  return std::make_unique<Scalars<dim>>(context);
}

template std::unique_ptr<Observer> observe_scalars(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_scalars(const OutputContext<3>&);

}  // namespace efflux
