#include <efflux/adaptivity/settings.h>
#include <efflux/base/text.h>

#include <algorithm>

namespace efflux {
namespace {

const QuantitySettings& quantity_named(const std::string& name,
                                       const std::vector<QuantitySettings>& quantities,
                                       const Section& adapt) {
  std::vector<std::string> names;
  for (const QuantitySettings& quantity : quantities) {
    if (folded(quantity.name) == folded(name)) {
      return quantity;
    }
    names.push_back(quantity.name);
  }
  adapt.fail("Goals", "there is no subsection " + in_quotes("Quantity " + name) +
                          (names.empty() ? "" : "; the quantities are " + joined(names)));
}

}  // namespace

bool AdaptSettings::has_tolerance() const {
  return tolerance > 0 || std::any_of(absolute_tolerances.begin(), absolute_tolerances.end(),
                                      [](double value) { return value > 0; });
}

double AdaptSettings::absolute_tolerance(std::size_t goal) const {
  const std::size_t count = absolute_tolerances.size();
  return count == 0 ? 0 : absolute_tolerances[count == 1 ? 0 : goal];
}

void AdaptSettings::check(const std::vector<QuantitySettings>& quantities, bool is_steady) {
  const auto refuse = [this](bool is_wrong, const std::string& key, const std::string& cause) {
    if (is_wrong) {
      section.fail(key, cause);
    }
  };
  refuse(!is_steady && !goal_names.empty(), "Goals",
         "they need Problem/Steady = true; for an unsteady run, use efflux --estimate-errors");
  refuse(is_steady && interval > 0, "Interval",
         "a steady problem has no time; set Adapt/Goals and Adapt/Tolerance");
  refuse(tolerance > 0 && goal_names.empty() && interval == 0, "Tolerance",
         is_steady ? "it needs Adapt/Goals" : "in an unsteady run it needs Adapt/Interval");
  refuse(tolerance > 0 && tolerance < 1e-11, "Tolerance", "rounding errors are larger than that");
  refuse(!absolute_tolerances.empty() && goal_names.empty(), "Absolute tolerance",
         "it needs Adapt/Goals");
  refuse(absolute_tolerances.size() > 1 && absolute_tolerances.size() != goal_names.size(),
         "Absolute tolerance", "give one number, or one for each of Adapt/Goals");

  std::vector<std::string> columns{"cycle", "unknowns"};
  for (const std::string& name : goal_names) {
    refuse(tolerance == 0 && has_tolerance() && absolute_tolerance(goals.size()) == 0,
           "Absolute tolerance", in_quotes(name) + " has none, so set Adapt/Tolerance too");
    goals.push_back(quantity_named(name, quantities, section));
    for (const std::string& column : {goals.back().name, goals.back().name + "_error"}) {
      refuse(std::count(columns.begin(), columns.end(), column) > 0, "Goals",
             "adapt.csv would have two columns named " + in_quotes(column));
      columns.push_back(column);
    }
  }
}

}  // namespace efflux
