#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/flow/solution_view.h>
#include <efflux/output/observers/observer.h>

namespace efflux {
namespace {

/// The SolutionObservers of an outside program, with the tables and the totals that they ask for.
template <int dim>
class AddedObservers : public Observer {
 public:
  AddedObservers(const OutputContext<dim>& context, const PartContext<dim>& of_parts,
                 const std::vector<ObserverMaker<dim>>& makers)
      : context_(context), solution_(context.flow) {
    const ObserverContext<dim> given{
        of_parts,
        [this](const std::string& name, const std::vector<std::string>& columns) {
          return add_table(name, columns);
        },
        [this](const std::string& name) -> double& {
          return context_.ledger.number("observed/" + name);
        }};
    for (const auto& make : makers) {
      observers_.push_back(make(given));
    }
  }

  void after_step() override {
    for (const auto& observer : observers_) {
      observer->after_step(solution_);
    }
  }

  void finish(Summary& summary) override {
    std::map<std::string, double> all;
    for (const auto& observer : observers_) {
      auto results = observer->results(solution_);
      all.merge(results);
      if (!results.empty()) {
        throw RunError("two observers have a result named " + in_quotes(results.begin()->first));
      }
    }
    Summary observed;
    for (const auto& [name, value] : all) {
      observed.add(name, value);
    }
    if (!all.empty()) {
      summary.add("observed", observed);
    }
  }

 private:
  typename ObserverContext<dim>::RowWriter add_table(const std::string& name,
                                                     const std::vector<std::string>& columns) {
    const bool is_plain = std::all_of(name.begin(), name.end(), [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '_' || c == '-';
    });
    if (name.empty() || !is_plain || name == "errors" || name == "profiles") {
      throw InputError("an observer's table cannot be named " + in_quotes(name) +
                       "; use letters, digits, _ and -, and no name of Efflux's own tables");
    }
    std::string header = "time";
    for (const std::string& column : columns) {
      header += ',' + csv_text(column);
    }
    return [&table = context_.tables.add(name + ".csv", header), &state = context_.flow.state(),
            name, width = columns.size()](const std::vector<double>& values) {
      if (values.size() != width) {
        throw RunError("an observer's row has another number of columns than its table " +
                       in_quotes(name));
      }
      table.add_row(state.time, values);
    };
  }

  OutputContext<dim> context_;
  SolutionView<dim> solution_;
  std::vector<std::unique_ptr<SolutionObserver<dim>>> observers_;
};

}  // namespace

template <int dim>
std::unique_ptr<Observer> observe_with_added(const OutputContext<dim>& context,
                                             const PartContext<dim>& of_parts,
                                             const std::vector<ObserverMaker<dim>>& makers) {
  return std::make_unique<AddedObservers<dim>>(context, of_parts, makers);
}

template std::unique_ptr<Observer> observe_with_added(const OutputContext<2>&,
                                                      const PartContext<2>&,
                                                      const std::vector<ObserverMaker<2>>&);
template std::unique_ptr<Observer> observe_with_added(const OutputContext<3>&,
                                                      const PartContext<3>&,
                                                      const std::vector<ObserverMaker<3>>&);

}  // namespace efflux
