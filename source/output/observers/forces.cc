#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/output/formats/result_lines.h>
#include <efflux/output/measures/force_scales.h>
#include <efflux/output/measures/force_statistics.h>
#include <efflux/output/measures/table_averages.h>
#include <efflux/output/measures/wall_force.h>
#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// forces.csv, and the statistics of each boundary's drag and lift.
template <int dim>
class Forces : public Observer {
 public:
  explicit Forces(const OutputContext<dim>& context)
      : flow_(context.flow),
        density_(context.problem.fluid.density),
        end_time_(context.end_time),
        averages_(context.settings, context.ledger, "force_averages",
                  split(force_columns() + "," + torque_columns(), ',')),
        scales_(context.settings, context.problem.measurements) {
    const OutputSettings& settings = context.settings;
    const Measurements<dim>& own = context.problem.measurements;
    // The case's own boundary leads the summary, even if the user asks for rows on others.
    for (const std::string& name : own.forces_on) {
      watch(context, name).has_rows = settings.forces_on.empty();
    }
    for (const std::string& name : settings.forces_on) {
      watch(context, name).has_rows = true;
    }
    if (!walls_.empty()) {
      table_ = &context.tables.add("forces.csv", "time,boundary," + force_columns(),
                                   split(torque_columns(), ','));
    }
    on_move_ = flow_.space.follow([this, &transport = context.transport] {
      for (Wall& wall : walls_) {
        wall.force.emplace(flow_, transport, wall.patches, scales_.pivot);
      }
    });
  }

  void begin() override { averages_.begin(flow_.state().time); }

  void after_step() override {
    if (walls_.empty()) {
      return;
    }
    using Load = typename WallForce<dim>::Load;
    std::vector<Load> loads;
    loads.reserve(walls_.size());
    for (const Wall& wall : walls_) {
      loads.push_back((*wall.force)(flow_, scratch_));
    }
    ranks::sum(&loads[0][0], loads.size() * Load::dimension);
    TableAverages::Rows rows(walls_.size(), std::vector<double>(Load::dimension));
    for (std::size_t i = 0; i < walls_.size(); ++i) {
      const Tensor<1, dim> coefficients = scales_.to_coefficient * to_point<dim>(loads[i]);
      walls_[i].statistics.add(flow_.state().time, coefficients[0], coefficients[1],
                               coefficients.norm());
      std::vector<double>& row = rows[i];
      for (unsigned k = 0; k < row.size(); ++k) {
        row[k] = density_ * loads[i][k];
      }
      row.insert(row.begin() + dim, {coefficients[0], coefficients[1]});
      if (walls_[i].has_rows) {
        table_->add_row(flow_.state().time, walls_[i].name, row);
      }
    }
    averages_.add(flow_.state().time, rows);
  }

  void finish(Summary& summary) override {
    if (walls_.empty()) {
      return;
    }
    summary.merge(walls_.front().statistics.summary(scales_.time_scale));
    Summary all;
    std::vector<std::string> lines;
    // A run that was stopped will go on, and one that ended early is steady.
    const bool is_at_end = flow_.state().time >= end_time_ * (1 - 1e-12);
    for (const Wall& wall : walls_) {
      all.add(wall.name, wall.statistics.summary(scales_.time_scale));
      lines.push_back(wall.name + ": " + wall.statistics.text(scales_.time_scale));
      if (const auto growth = wall.statistics.unsettled_growth(); growth && is_at_end) {
        log::warning("the flow has not settled: the swing of the lift on " + in_quotes(wall.name) +
                     (*growth > 0 ? " grew by " : " fell by ") +
                     to_text(100 * std::abs(*growth), 3) +
                     " % in its last period, so there is no Strouhal number. Raise Time/End time.");
      }
    }
    summary.add("forces", all);
    print_results("Force", lines);
    averages_.finish(summary, "", {"drag", "lift"});
  }

 private:
  static std::string force_columns() { return component_columns("f", dim) + ",drag,lift"; }
  std::string torque_columns() const {
    return dim == 3                        ? component_columns("torque_", 3)
           : flow_.fluid().is_axisymmetric ? "torque_x"
                                           : "torque_z";
  }

  struct Wall {
    std::string name;
    std::vector<unsigned> patches;
    std::optional<WallForce<dim>> force;
    ForceStatistics statistics;
    bool has_rows;
  };

  Wall& watch(const OutputContext<dim>& context, const std::string& name) {
    for (Wall& wall : walls_) {
      if (wall.name == name) {
        return wall;
      }
    }
    const auto patches =
        patches_named(context.problem.mesh, name, context.settings.section.where("Forces on"));
    walls_.push_back({name, patches, {}, ForceStatistics(context.ledger, name), false});
    averages_.add_label(name, name);
    return walls_.back();
  }

  const Flow<dim>& flow_;
  double density_;
  double end_time_;
  TableAverages averages_;
  ForceScales<dim> scales_;
  std::vector<Wall> walls_;
  Table* table_ = nullptr;
  Vector scratch_;
  Subscription on_move_;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_forces(const OutputContext<dim>& context) {
  return std::make_unique<Forces<dim>>(context);
}

template std::unique_ptr<Observer> observe_forces(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_forces(const OutputContext<3>&);

}  // namespace efflux
