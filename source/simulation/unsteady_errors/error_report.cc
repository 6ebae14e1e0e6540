#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/output/formats/columns.h>
#include <efflux/output/formats/summary.h>
#include <efflux/output/formats/tables.h>
#include <efflux/output/formats/uncertain_value.h>
#include <efflux/simulation/unsteady_errors/error_report.h>

namespace efflux {
namespace {

std::string error_parts_csv(const std::vector<QuantityErrors>& quantities) {
  std::string csv = "quantity,statistic,value,error,step_error,mesh_error,refine\n";
  for (const QuantityErrors& quantity : quantities) {
    for (const auto& [statistic, value, errors, refine] : quantity.statistics) {
      csv +=
          joined({csv_text(quantity.name), statistic, csv_number(value), csv_number(errors.total),
                  csv_number(errors.step), csv_number(errors.mesh), refine},
                 ",");
      csv += '\n';
    }
  }
  return csv;
}

Summary error_parts_summary(const std::vector<QuantityErrors>& quantities) {
  Summary parts;
  Summary totals;
  Summary advice;
  for (const QuantityErrors& quantity : quantities) {
    Summary of_quantity;
    for (const StatisticErrors& one : quantity.statistics) {
      Summary entry;
      entry.add("error", one.errors.total);
      entry.add("step_error", one.errors.step);
      entry.add("mesh_error", one.errors.mesh);
      of_quantity.add(one.statistic, entry);
    }
    parts.add(quantity.name, of_quantity);
    totals.add(quantity.name, quantity.statistics.front().errors.total);
    advice.add(quantity.name, quantity.refine);
  }
  Summary summary;
  summary.add("quantity_error_parts", parts);
  summary.add("quantity_errors", totals);
  summary.add("refine", advice);
  summary.add("estimate_warnings", log::warnings_of_all_runs());
  return summary;
}

void print_error_parts(const std::vector<QuantityErrors>& quantities) {
  std::vector<std::vector<std::string>> rows{
      {"quantity", "", "value, and exact less ours", "from the step", "from the mesh", "refine"}};
  for (const QuantityErrors& quantity : quantities) {
    for (const auto& [statistic, value, errors, refine] : quantity.statistics) {
      rows.push_back({quantity.name, statistic,
                      statistic == "history" ? "largest error " + error_text(errors.total)
                                             : with_error(value, errors.total),
                      error_text(errors.step), error_text(errors.mesh), refine});
    }
  }
  log::line('\n' + in_columns(rows) + '\n');
}

void print_what_to_refine(const std::vector<QuantityErrors>& quantities) {
  for (const auto& [refine, advice] :
       {std::pair{"step", "the time step"}, std::pair{"mesh", "the mesh, or raise the degree,"},
        std::pair{"both", "both the time step and the mesh"}, std::pair{"neither", "nothing"},
        std::pair{"unknown", "(unknown, with no estimate)"}}) {
    std::vector<std::string> names;
    for (const QuantityErrors& quantity : quantities) {
      if (quantity.refine == refine) {
        names.push_back(quantity.name);
      }
    }
    if (!names.empty()) {
      log::line(std::string("Refine    ") + advice + " for " + joined(names));
    }
  }
}

}  // namespace

void report_step_and_mesh_errors(const std::vector<QuantityErrors>& quantities,
                                 const std::filesystem::path& folder) {
  const std::filesystem::path table = folder / "quantity_errors.csv";
  const std::filesystem::path summary = folder / "summary.json";
  replace_file(table, error_parts_csv(quantities));
  replace_file(summary, error_parts_summary(quantities).appended_to(read_file(summary)) + '\n');
  print_error_parts(quantities);
  print_what_to_refine(quantities);
  log::line("Estimated the errors are in " + table.string());
}

}  // namespace efflux
