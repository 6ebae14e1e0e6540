#include <efflux/base/ranks.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/output/force_statistics.h>
#include <efflux/output/observer.h>
#include <efflux/output/wall_force.h>

namespace efflux {
namespace {

template <int dim>
class Forces : public Observer {
 public:
  explicit Forces(const OutputContext<dim>& context) : flow_(context.flow) {
    const OutputSettings& settings = context.settings;
    const Measurements<dim>& own = context.problem.measurements;
    const auto chosen = [&](const char* key, double from_user, double from_case) {
      return settings.section.is_set(key) ? from_user : from_case;
    };
    const double speed = chosen("Reference velocity", settings.reference_velocity, own.velocity);
    to_coefficient_ =
        2 / (speed * speed * chosen("Reference area", settings.reference_area, own.area));
    time_scale_ = chosen("Reference length", settings.reference_length, own.length) / speed;

    // The case's own boundary leads the summary, even if the user asks for rows on others.
    for (const std::string& name : own.forces_on) {
      watch(context, name).has_rows = settings.forces_on.empty();
    }
    for (const std::string& name : settings.forces_on) {
      watch(context, name).has_rows = true;
    }
    if (!walls_.empty()) {
      table_ = &context.tables.add("forces.csv",
                                   "time,boundary," + component_columns("f", dim) + ",drag,lift");
    }
  }

  void after_step() override {
    if (walls_.empty()) {
      return;
    }
    Vector forces(walls_.size() * dim);
    for (std::size_t i = 0; i < walls_.size(); ++i) {
      set_vector_at<dim>(forces, i, walls_[i].force(flow_, scratch_));
    }
    ranks::sum(forces.data(), forces.size());
    for (std::size_t i = 0; i < walls_.size(); ++i) {
      std::vector<double> row(forces.begin() + i * dim, forces.begin() + (i + 1) * dim);
      row.insert(row.end(), {to_coefficient_ * row[0], to_coefficient_ * row[1]});
      walls_[i].statistics.add(flow_.state().time, row[dim], row[dim + 1],
                               to_coefficient_ * vector_at<dim>(forces, i).norm());
      if (walls_[i].has_rows) {
        table_->add_row(flow_.state().time, walls_[i].name, row);
      }
    }
  }

  void finish(Summary& summary) override {
    if (walls_.empty()) {
      return;
    }
    summary.merge(walls_.front().statistics.summary(time_scale_));
    Summary all;
    for (const Wall& wall : walls_) {
      all.add(wall.name, wall.statistics.summary(time_scale_));
    }
    summary.add("forces", all);
  }

 private:
  struct Wall {
    std::string name;
    WallForce<dim> force;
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
    walls_.push_back({name, WallForce<dim>(context.space, context.problem.fluid, patches),
                      ForceStatistics(context.ledger, name), false});
    return walls_.back();
  }

  const Flow<dim>& flow_;
  double to_coefficient_;
  double time_scale_;
  std::vector<Wall> walls_;
  Table* table_ = nullptr;
  Vector scratch_;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_forces(const OutputContext<dim>& context) {
  return std::make_unique<Forces<dim>>(context);
}

template std::unique_ptr<Observer> observe_forces(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_forces(const OutputContext<3>&);

}  // namespace efflux
