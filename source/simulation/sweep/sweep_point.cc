#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/values.h>
#include <efflux/output/formats/tables.h>
#include <efflux/simulation/sweep/sweep_point.h>

namespace efflux {

void SweepPoint::take_results(const Settings& settings, const StoredSummary& results) {
  is_solved = results.has_ended();
  for (const QuantitySettings& quantity : settings.quantities) {
    quantities.push_back(results.last_value(quantity.name));
  }
  for (const QuantitySettings& goal : settings.adapt.goals) {
    errors.push_back(results.number({"quantity_errors", goal.name}));
  }
  newton_steps = settings.problem.is_steady ? results.number({"newton_steps"}) : 0;
  is_unstable = results.text("stability") == "unstable";
  growth_rate = results.number({"growth_rate"});
  angular_frequency = results.number({"angular_frequency"});
}

std::optional<double> SweepPoint::number() const {
  try {
    return parse_number(value, {});
  } catch (const InputError&) {
    return {};
  }
}

std::string sweep_table(const Settings& settings, const std::vector<SweepPoint>& points) {
  const bool has_modes = settings.stability.modes > 0;
  std::string table = "value";
  for (const QuantitySettings& quantity : settings.quantities) {
    table += ',' + csv_text(quantity.name);
  }
  table += has_modes ? ",growth_rate,angular_frequency,failed" : ",failed";
  for (const QuantitySettings& goal : settings.adapt.goals) {
    table += ',' + csv_text(goal.name + "_error");
  }
  table += '\n';
  for (const SweepPoint& point : points) {
    std::vector<double> row = point.quantities;
    row.resize(settings.quantities.size(), NAN);
    if (has_modes) {
      row.insert(row.end(), {point.growth_rate, point.angular_frequency});
    }
    row.push_back(point.is_solved ? 0 : 1);
    for (std::size_t goal = 0; goal < settings.adapt.goals.size(); ++goal) {
      row.push_back(goal < point.errors.size() ? point.errors[goal] : NAN);
    }
    const std::optional<double> number = point.number();
    table += number ? csv_number(*number) : csv_text(point.value);
    for (const double entry : row) {
      table += ',' + csv_number(entry);
    }
    table += '\n';
  }
  return table;
}

}  // namespace efflux
