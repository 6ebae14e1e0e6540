#include <efflux/base/text.h>
#include <efflux/output/formats/result_lines.h>
#include <efflux/output/formats/uncertain_value.h>
#include <efflux/output/measures/quantity.h>
#include <efflux/output/measures/table_averages.h>
#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// quantities.csv: the numbers that the user has named.
template <int dim>
class Quantities : public Observer {
 public:
  Quantities(const OutputContext<dim>& context, const std::vector<QuantitySettings>& settings,
             const FieldReader<dim>& formulas)
      : flow_(context.flow),
        ledger_(context.ledger),
        averages_(context.settings, context.ledger, "quantity_averages", {"value"}) {
    std::string header = "time";
    for (const QuantitySettings& given : settings) {
      // A force needs the last step's equations, which a resumed run no longer has.
      const std::string identity = given.identity();
      columns_.push_back(
          {given, Quantity<dim>(given, context.flow, context.transport, context.settings, formulas),
           context.ledger.number("quantities/last/" + identity),
           context.ledger.number("quantities/time/" + identity, -1)});
      averages_.add_label(given.name, identity);
      header += ',' + csv_text(given.name);
    }
    table_ = &context.tables.add("quantities.csv", header);
  }

  void begin() override { averages_.begin(flow_.state().time); }

  void after_step() override {
    std::vector<double> row;
    TableAverages::Rows rows;
    for (Column& column : columns_) {
      row.push_back(current_value(column));
      rows.push_back({row.back()});
    }
    table_->add_row(flow_.state().time, row);
    averages_.add(flow_.state().time, rows);
  }

  void finish(Summary& summary) override {
    Summary values;
    Summary errors;
    Summary rounded;
    std::size_t n_estimated = 0;
    std::vector<std::string> lines;
    for (Column& column : columns_) {
      const double value =
          column.time == flow_.state().time ? column.last : column.quantity.value();
      values.add(column.given.name, value);
      if (const std::optional<double> error = ledger_.find(column.given.error_key())) {
        const std::string text =
            with_error(value, *error, ledger_.find(column.given.bound_key()).value_or(0));
        errors.add(column.given.name, *error);
        rounded.add(column.given.name, text);
        lines.insert(lines.begin() + n_estimated++, column.given.name + " = " + text);
      } else {
        lines.push_back(column.given.name + " = " + to_text(value, 8));
      }
      if (!std::isfinite(value) && flow_.state().time > 0) {
        log::warning("the quantity " + in_quotes(column.given.name) + " is not finite.");
      }
    }
    summary.add("quantities", values);
    if (n_estimated > 0) {
      summary.add("quantity_errors", errors);
      summary.add("quantity_estimates", rounded);
    }
    print_results("Quantity", lines);
    averages_.finish(summary, "", {"value"});
  }

 private:
  struct Column {
    const QuantitySettings& given;
    Quantity<dim> quantity;
    double& last;
    double& time;  ///< of that
  };

  double current_value(Column& column) const {
    column.time = flow_.state().time;
    return column.last = column.quantity.value();
  }

  const Flow<dim>& flow_;
  const Ledger& ledger_;
  TableAverages averages_;
  std::vector<Column> columns_;
  Table* table_ = nullptr;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_quantities(const OutputContext<dim>& context,
                                             const std::vector<QuantitySettings>& settings,
                                             const FieldReader<dim>& formulas) {
  return std::make_unique<Quantities<dim>>(context, settings, formulas);
}

template std::unique_ptr<Observer> observe_quantities(const OutputContext<2>&,
                                                      const std::vector<QuantitySettings>&,
                                                      const FieldReader<2>&);
template std::unique_ptr<Observer> observe_quantities(const OutputContext<3>&,
                                                      const std::vector<QuantitySettings>&,
                                                      const FieldReader<3>&);

}  // namespace efflux
