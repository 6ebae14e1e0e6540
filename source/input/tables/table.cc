#include <efflux/input/tables/table.h>

#include <algorithm>
#include <cmath>

#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/text.h>
#include <efflux/input/formulas/expression.h>
#include <efflux/input/tables/spline.h>

namespace efflux {
namespace {

double range_of_values(const std::vector<TableRow>& rows) {
  const auto [lowest, highest] = std::minmax_element(
      rows.begin(), rows.end(), [](const auto& a, const auto& b) { return a.value < b.value; });
  return highest->value - lowest->value;
}

void check_table_name(const std::string& name, const DataTables& earlier) {
  check_name(name);
  for (const char* taken : {"x", "y", "z", "t", "nu", "shear_rate"}) {
    if (name == taken) {
      throw InputError("a table cannot be named " + in_quotes(name) +
                       ": x, y, z, t, nu and shear_rate are taken");
    }
  }
  if (is_built_in(name)) {
    throw InputError("a table cannot be named " + in_quotes(name) +
                     ": that is a built-in function or constant");
  }
  if (earlier.count(name) > 0) {
    throw InputError("the table " + in_quotes(name) + " is defined twice");
  }
}

std::string table_bytes(const TableSettings& settings) {
  if (settings.file.empty()) {
    settings.section.fail("File", "a table needs this key");
  }
  try {
    return read_file(settings.file);
  } catch (const InputError& error) {
    settings.section.fail("File", error.what());
  }
}

std::shared_ptr<const DataTable> load_table(const std::string& name,
                                            const TableSettings& settings) {
  if (settings.period > 0 && !settings.periodic) {
    settings.section.fail("Period", "this needs \"Periodic = true\"");
  }
  const std::string file = settings.file.string();
  try {
    return std::make_shared<const DataTable>(
        name, file, parse_table_rows(table_bytes(settings), file, settings.column),
        settings.periodic, settings.period);
  } catch (const WrongColumn& error) {
    settings.section.fail("Column", error.what());
  }
}

}  // namespace

DataTable::DataTable(std::string name, std::string file, std::vector<TableRow> rows, bool periodic,
                     double period)
    : name_(std::move(name)), file_(std::move(file)), first_(rows.front()), last_(rows.back()) {
  const auto share_a_time = [](const TableRow& a, const TableRow& b) { return a.time == b.time; };
  has_jumps_ = std::adjacent_find(rows.begin(), rows.end(), share_a_time) != rows.end();
  if (periodic) {
    period_ = period > 0 ? period : last_.time - first_.time;
    close_period(rows);
  }
  std::vector<double> times;
  std::vector<double> values;
  for (const TableRow& row : rows) {
    times.push_back(row.time);
    values.push_back(row.value);
  }
  curve_ = spline_through(times, values, periodic);
  if (!curve_) {
    reject_table_line(file_, first_.line,
                      "the numbers are too large, or the times too close, to interpolate");
  }
  times_ = std::move(times);
}

std::vector<double> DataTable::telling_times(double end) const {
  constexpr std::size_t enough = 1U << 18U;
  std::vector<double> found;
  double shift = is_periodic() ? -std::ceil(first_.time / period_) * period_ : 0;
  do {
    for (std::size_t i = 1; i < times_.size(); ++i) {
      for (const double time : {shift + (times_[i - 1] + times_[i]) / 2, shift + times_[i]}) {
        if (time > 0 && time < end) {
          found.push_back(time);
        }
      }
    }
    shift += period_;
  } while (is_periodic() && shift + first_.time < end && found.size() < enough);
  return found;
}

void DataTable::close_period(std::vector<TableRow>& rows) {
  const double end = first_.time + period_;
  // A file holds few digits, so its last time may miss a period such as 60/70 by a little.
  const auto before_last = std::find_if(rows.rbegin(), rows.rend(),
                                        [&](const TableRow& row) { return row.time < last_.time; });
  const double slack = 0.01 * (last_.time - before_last->time);
  for (const TableRow& row : rows) {
    if (row.time > end + slack) {
      reject_table_line(file_, row.line,
                        "the time " + to_text(row.time, 12) + " is more than the Period, " +
                            to_text(period_, 12) + ", after the first row");
    }
  }
  if (last_.time < end - slack) {
    rows.push_back({end, first_.value, last_.line});
    return;
  }
  std::for_each(rows.rbegin(), before_last, [end](TableRow& row) { row.time = end; });
  if (has_jumps_) {
    return;
  }
  const double mean = first_.value / 2 + last_.value / 2;
  if (std::abs(last_.value - first_.value) > 0.01 * range_of_values(rows)) {
    warning_ = file_ + ":" + std::to_string(last_.line) + ": the periodic table " +
               in_quotes(name_) + " begins with " + to_text(first_.value) + " but ends with " +
               to_text(last_.value) + ", so both ends take " + to_text(mean) +
               "; if the rows stop short of a full cycle, set Period to its length";
  }
  rows.front().value = rows.back().value = mean;
}

double DataTable::value(double time) const {
  if (has_jumps_ && time > first_.time) {
    // Rounding must not carry the end of a step past a jump.
    time = std::max(time - 1e-12 * std::max(std::abs(time), std::abs(first_.time)), first_.time);
  }
  if (!is_periodic()) {
    return curve_(time);
  }
  const double phase = std::fmod(time - first_.time, period_);
  return curve_(first_.time + (phase < 0 ? phase + period_ : phase));
}

double DataTable::operator()(double time) const {
  if (!first_miss_ && !covers(time)) {
    first_miss_ = time;
  }
  return value(time);
}

bool DataTable::covers(double time) const {
  const double rounding = 1e-9 * (last_.time - first_.time);
  return is_periodic() || !(time < first_.time - rounding || time > last_.time + rounding);
}

void DataTable::require_covered(double time) const {
  if (!covers(time)) {
    reject_table_line(file_, time < first_.time ? first_.line : last_.line,
                      name_ + "(" + to_text(time, 12) + ") is outside the table, which runs from " +
                          to_text(first_.time, 12) + " to " + to_text(last_.time, 12) +
                          "; add rows, or set \"Periodic = true\" to repeat it");
  }
}

DataTables read_tables(const Parameters& parameters) {
  DataTables tables;
  for (const auto& [name, section] : parameters.labelled_sections("Table")) {
    try {
      check_table_name(name, tables);
    } catch (const InputError& error) {
      section.fail("", error.what());
    }
    tables[name] = load_table(name, {section});
    if (const std::string& warning = tables[name]->warning(); !warning.empty()) {
      log::warning(warning);
    }
  }
  return tables;
}

void require_in_range(const DataTables& tables) {
  for (const auto& [name, table] : tables) {
    if (const std::optional<double> miss = table->first_miss()) {
      table->require_covered(*miss);
    }
  }
}

void forget_misses(const DataTables& tables) {
  for (const auto& [name, table] : tables) {
    table->forget_miss();
  }
}

bool can_miss(const DataTables& tables) {
  return std::any_of(tables.begin(), tables.end(),
                     [](const auto& named) { return !named.second->is_periodic(); });
}

}  // namespace efflux
