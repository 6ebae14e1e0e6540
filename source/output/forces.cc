#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/output/force_statistics.h>
#include <efflux/output/observer.h>
#include <efflux/output/wall_force.h>

namespace efflux {
namespace {

template <int dim>
class Forces : public Observer {
 public:
  explicit Forces(const OutputContext<dim>& context)
      : flow_(context.flow), density_(context.problem.fluid.density) {
    const OutputSettings& settings = context.settings;
    const Measurements<dim>& own = context.problem.measurements;
    const auto chosen = [&](const char* key, double from_user, double from_case) {
      return settings.section.is_set(key) ? from_user : from_case;
    };
    const double speed = chosen("Reference velocity", settings.reference_velocity, own.velocity);
    to_coefficient_ =
        2 / (speed * speed * chosen("Reference area", settings.reference_area, own.area));
    time_scale_ = chosen("Reference length", settings.reference_length, own.length) / speed;

    if (settings.torque_about.size() == dim) {
      pivot_ = to_point<dim>(settings.torque_about);
    } else if (!settings.torque_about.empty()) {
      settings.section.fail("Torque about", "expected " + std::to_string(dim) +
                                                " coordinates, found " +
                                                std::to_string(settings.torque_about.size()));
    }

    // The case's own boundary leads the summary, even if the user asks for rows on others.
    for (const std::string& name : own.forces_on) {
      watch(context, name).has_rows = settings.forces_on.empty();
    }
    for (const std::string& name : settings.forces_on) {
      watch(context, name).has_rows = true;
    }
    if (!walls_.empty()) {
      table_ = &context.tables.add(
          "forces.csv", "time,boundary," + component_columns("f", dim) + ",drag,lift",
          split(dim == 2 ? "torque_z" : component_columns("torque_", 3), ','));
    }
  }

  void after_step() override {
    if (walls_.empty()) {
      return;
    }
    using Load = typename WallForce<dim>::Load;
    std::vector<Load> loads;
    loads.reserve(walls_.size());
    for (const Wall& wall : walls_) {
      loads.push_back(wall.force(flow_, scratch_));
    }
    ranks::sum(&loads[0][0], loads.size() * Load::dimension);
    for (std::size_t i = 0; i < walls_.size(); ++i) {
      const Tensor<1, dim> coefficients = to_coefficient_ * to_point<dim>(loads[i]);
      walls_[i].statistics.add(flow_.state().time, coefficients[0], coefficients[1],
                               coefficients.norm());
      std::vector<double> row(Load::dimension);
      for (unsigned k = 0; k < row.size(); ++k) {
        row[k] = density_ * loads[i][k];
      }
      row.insert(row.begin() + dim, {coefficients[0], coefficients[1]});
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
    walls_.push_back({name, WallForce<dim>(context.space, context.problem.fluid, patches, pivot_),
                      ForceStatistics(context.ledger, name), false});
    return walls_.back();
  }

  const Flow<dim>& flow_;
  double density_;
  Point<dim> pivot_;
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
