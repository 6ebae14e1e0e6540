#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/discretization/point_values.h>
#include <efflux/output/formats/result_lines.h>
#include <efflux/output/measures/table_averages.h>
#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// The points in rows of `per_row` points each.
template <int dim>
std::vector<Point<dim>> points_in(const std::vector<std::vector<double>>& rows, unsigned per_row,
                                  const Section& section, const std::string& key) {
  std::vector<Point<dim>> points;
  for (const std::vector<double>& row : rows) {
    if (row.size() != per_row * dim) {
      section.fail(key, "expected " + std::to_string(per_row * dim) +
                            " coordinates between semicolons, found " + std::to_string(row.size()) +
                            " (decimals take a point, not a comma)");
    }
    for (unsigned i = 0; i < per_row; ++i) {
      points.push_back(to_point<dim>(&row[i * dim]));
    }
  }
  return points;
}

template <int dim>
std::vector<Point<dim>> profile_samples(const OutputSettings& settings) {
  const auto ends = points_in<dim>(settings.profiles, 2, settings.section, "Profiles");
  std::vector<Point<dim>> samples;
  for (std::size_t line = 0; line < ends.size(); line += 2) {
    for (unsigned i = 0; i < settings.profile_points; ++i) {
      const double along = i / (settings.profile_points - 1.0);
      samples.push_back(ends[line] + along * (ends[line + 1] - ends[line]));
    }
  }
  return samples;
}

template <int dim>
std::vector<Point<dim>> pressure_points(const Measurements<dim>& measurements) {
  const auto& points = measurements.pressure_difference;
  return points ? std::vector(points->begin(), points->end()) : std::vector<Point<dim>>();
}

/// Values at points: probes at every step; profiles and the pressure difference at the end.
template <int dim>
class Probes : public Observer {
 public:
  explicit Probes(const OutputContext<dim>& context)
      : context_(context),
        section_(context.settings.section),
        probes_(context.space, points_in<dim>(context.settings.probes, 1, section_, "Probes"),
                section_.where("Probes")),
        samples_(profile_samples<dim>(context.settings)),
        profiles_(context.space, samples_, section_.where("Profiles")),
        pressures_(context.space, pressure_points(context.problem.measurements),
                   context.problem.mesh.source + ": the test case's pressure difference"),
        averages_(context.settings, context.ledger, "probe_averages", split(value_columns(), ',')) {
    for (std::size_t i = 0; i < context.settings.probes.size(); ++i) {
      std::string place;
      for (const double coordinate : context.settings.probes[i]) {
        place += csv_number(coordinate) + ',';
      }
      averages_.add_label(std::to_string(i), place);
    }
    if (!context.settings.probes.empty()) {
      table_ = &context.tables.add("probes.csv", "time,probe," + value_columns());
    }
  }

  void begin() override { averages_.begin(context_.flow.state().time, evaluate(probes_)); }

  void after_step() override {
    const auto values = evaluate(probes_);
    averages_.add(context_.flow.state().time, values);
    for (std::size_t i = 0; i < values.size(); ++i) {
      table_->add_row(context_.flow.state().time, std::to_string(i), values[i]);
    }
  }

  void finish(Summary& summary) override {
    if (const auto values = pressures_(context_.flow.velocity(), context_.flow.reported_pressure());
        !values.empty()) {
      const double density = context_.problem.fluid.density;
      const double difference = density * values[0][dim] - density * values[1][dim];
      summary.add("pressure_difference", difference);
      print_results("Pressure", {"difference " + to_text(difference)});
    }
    averages_.finish(summary, "probe ", split(value_columns(), ','));
    if (!samples_.empty()) {
      write_profiles();
    }
  }

 private:
  std::string value_columns() const {
    std::string columns =
        component_columns("u", context_.problem.fluid.has_swirl ? 3U : dim) + ",p";
    for (const Scalar& scalar : scalars_of(context_.problem)) {
      columns += scalar.is_swirl ? "" : "," + scalar.name;
    }
    return columns;
  }

  TableAverages::Rows evaluate(const PointValues<dim>& points) const {
    TableAverages::Rows rows;
    for (auto& values : points(context_.flow.velocity(), context_.flow.reported_pressure())) {
      values[dim] *= context_.problem.fluid.density;
      rows.emplace_back(values.begin(), values.end());
    }
    for (const CarriedScalar<dim>& each : context_.transport.scalars) {
      const std::vector<double> values = points(each.values());
      for (std::size_t i = 0; i < rows.size(); ++i) {
        rows[i].insert(each.scalar.is_swirl ? rows[i].begin() + dim : rows[i].end(), values[i]);
      }
    }
    return rows;
  }

  void write_profiles() const {
    const auto values = evaluate(profiles_);
    std::string text = "profile," + component_columns("", dim) + "," + value_columns() + "\n";
    for (std::size_t i = 0; i < values.size(); ++i) {
      text += std::to_string(i / context_.settings.profile_points);
      for (unsigned d = 0; d < dim; ++d) {
        text += ',' + csv_number(samples_[i][d]);
      }
      for (const double value : values[i]) {
        text += ',' + csv_number(value);
      }
      text += '\n';
    }
    ranks::on_root([&] { replace_file(context_.folder / "profiles.csv", text); });
  }

  OutputContext<dim> context_;
  const Section& section_;
  PointValues<dim> probes_;
  std::vector<Point<dim>> samples_;
  PointValues<dim> profiles_;
  PointValues<dim> pressures_;
  TableAverages averages_;
  Table* table_ = nullptr;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_probes(const OutputContext<dim>& context) {
  return std::make_unique<Probes<dim>>(context);
}

template std::unique_ptr<Observer> observe_probes(const OutputContext<2>&);
template std::unique_ptr<Observer> observe_probes(const OutputContext<3>&);

}  // namespace efflux
