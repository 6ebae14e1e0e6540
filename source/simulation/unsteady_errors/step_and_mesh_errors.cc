#include <efflux/base/log.h>
#include <efflux/base/richardson.h>
#include <efflux/base/text.h>
#include <efflux/simulation/unsteady_errors/quantity_history.h>
#include <efflux/simulation/unsteady_errors/step_and_mesh_errors.h>

#include <numeric>

namespace efflux {
namespace {

/// Turns a number's values in the three runs into the errors of the first.
class ErrorSplit {
 public:
  /// `histories` are those of the run as given, with the finer step, and with the finer mesh.
  ErrorSplit(const SchemeSettings& given, const SchemeSettings& of_finer_mesh,
             const std::vector<QuantityHistory>& histories)
      : order_(given.order),
        degree_(given.degree),
        raises_degree_(of_finer_mesh.degree > given.degree),
        step_ratio_(histories[0].equivalent_step(order_) / histories[1].equivalent_step(order_)),
        step_ratio_on_finer_mesh_(histories[0].equivalent_step(order_) /
                                  histories[2].equivalent_step(order_)) {
    constexpr double least_ratio = 1.3;
    if (step_ratio_ < least_ratio) {
      log::warning("the adaptive steps of the finer run were only " + to_text(step_ratio_, 3) +
                   " times shorter, which tells nothing. Lower Time/Time step.");
      step_ratio_ = NAN;
    }
  }

  ErrorParts operator()(double given, double finer_step, double finer_mesh) const {
    const double step = richardson::error_of_coarser(finer_step - given, step_ratio_, order_);
    // Adaptive steps follow the mesh, so that run has shed a part of the step's error too.
    const double change =
        finer_mesh - given - step * (1 - std::pow(step_ratio_on_finer_mesh_, -order_));
    // A higher degree leaves little of the error. Under refinement, the pressure's order is that of
    // the degree.
    const double mesh = raises_degree_ ? change : richardson::error_of_coarser(change, 2, degree_);
    return {step, mesh, step + mesh};
  }

 private:
  double order_;
  double degree_;
  bool raises_degree_;
  double step_ratio_;
  double step_ratio_on_finer_mesh_;
};

/// With its sign. NaN wins.
double larger_in_size(double a, double b) {
  return std::isnan(a) || std::abs(a) >= std::abs(b) ? a : b;
}

/// `noise` is the error that the solvers may leave.
std::string what_to_refine(const ErrorParts& errors, double noise) {
  constexpr double dominance = 3;
  const double step = std::abs(errors.step);
  const double mesh = std::abs(errors.mesh);
  if (!std::isfinite(step + mesh)) {
    return "unknown";
  }
  if (std::max(step, mesh) <= noise) {
    return "neither";
  }
  return step > dominance * mesh ? "step" : mesh > dominance * step ? "mesh" : "both";
}

}  // namespace

std::vector<QuantityErrors> step_and_mesh_errors(const ComparedRun& given,
                                                 const ComparedRun& finer_step,
                                                 const ComparedRun& finer_mesh) {
  const Settings& settings = given.settings;
  std::vector<QuantityHistory> histories;
  for (const ComparedRun* run : {&given, &finer_step, &finer_mesh}) {
    histories.emplace_back(run->settings.output.directory, settings.quantities.size());
  }
  const ErrorSplit errors_of(settings.scheme, finer_mesh.settings.scheme, histories);
  // No step resolves a sudden start.
  const double end = given.results.number({"end_time"});
  const std::vector<double> times =
      histories[0].times_from(std::max(end / 10, settings.output.average_from));

  std::vector<QuantityErrors> all;
  for (std::size_t i = 0; i < settings.quantities.size(); ++i) {
    const std::string& name = settings.quantities[i].name;
    const auto statistic = [&](const std::string& label, auto read) {
      const double value = (given.results.*read)(name);
      return StatisticErrors{
          label, value,
          errors_of(value, (finer_step.results.*read)(name), (finer_mesh.results.*read)(name)), ""};
    };
    std::vector<StatisticErrors> statistics{statistic("last", &StoredSummary::last_value)};
    if (settings.output.section.is_set("Average from") && settings.output.average_from < end) {
      statistics.push_back(statistic("mean", &StoredSummary::mean));
    }

    const std::vector<double> ours = histories[0].values_at(i, times);
    const std::vector<double> with_step = histories[1].values_at(i, times);
    const std::vector<double> with_mesh = histories[2].values_at(i, times);
    ErrorParts largest{0, 0, 0};
    for (std::size_t k = 0; k < times.size(); ++k) {
      const ErrorParts now = errors_of(ours[k], with_step[k], with_mesh[k]);
      largest = {larger_in_size(largest.step, now.step), larger_in_size(largest.mesh, now.mesh),
                 larger_in_size(largest.total, now.total)};
    }
    const double peak = std::accumulate(ours.begin(), ours.end(), 0.0, larger_in_size);
    statistics.push_back({"history", peak, largest, ""});

    for (StatisticErrors& one : statistics) {
      one.refine = what_to_refine(one.errors, 10 * settings.solver.tolerance * std::abs(peak));
    }
    // A last value may be right by luck, unless the run ended because it had settled.
    const bool has_settled = given.results.text("status") == "steady";
    all.push_back(
        {name, statistics, (has_settled ? statistics.front() : statistics.back()).refine});
  }
  return all;
}

}  // namespace efflux
