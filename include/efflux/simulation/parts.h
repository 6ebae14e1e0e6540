#pragma once

#include <efflux/boundaries/boundary_model.h>
#include <efflux/output/observers/observer.h>
#include <efflux/schemes/integrators/integrator.h>
#include <efflux/simulation/registry.h>

namespace efflux {

/// What extra terms are built from.
template <int dim>
struct TermContext {
  const Space<dim>& space;
  const Problem<dim>& problem;
  const FieldReader<dim>& fields;
};

/// Makes a part in either dimension, from its context and, if it takes them, the parameters.
template <template <int> class Context, typename In2d, typename In3d>
class PartMaker {
 public:
  template <template <int> class Part>
  static PartMaker of() {
    PartMaker maker;
    maker.in_2d_ = make<In2d, Part<2>, Context<2>>;
    maker.in_3d_ = make<In3d, Part<3>, Context<3>>;
    return maker;
  }

  auto operator()(const Context<2>& context, const Parameters& parameters) const {
    return in_2d_(context, parameters);
  }
  auto operator()(const Context<3>& context, const Parameters& parameters) const {
    return in_3d_(context, parameters);
  }

 private:
  template <typename Base, typename Part, typename Given>
  static std::unique_ptr<Base> make(const Given& context, const Parameters& parameters) {
    if constexpr (std::is_constructible_v<Part, const Given&, const Parameters&>) {
      return std::make_unique<Part>(context, parameters);
    } else {
      return std::make_unique<Part>(context);
    }
  }

  std::unique_ptr<In2d> (*in_2d_)(const Context<2>&, const Parameters&) = nullptr;
  std::unique_ptr<In3d> (*in_3d_)(const Context<3>&, const Parameters&) = nullptr;
};

/// The parts of a Registry that are no public API. doc/architecture.md has an example of each.
/// `Keys` is a struct that begins with a Section and declares keys, as the layers' settings do.
struct Parts {
  struct NoKeys {
    Section section;
  };

  template <template <int> class NewTerm>
  void add_term() {
    terms.push_back(TermMaker::of<NewTerm>());
  }
  template <template <int> class NewObserver>
  void add_observer() {
    observers.push_back(ObserverMaker::of<NewObserver>());
  }
  /// As a choice for `Scheme/Name`.
  template <template <int> class NewIntegrator>
  void add_integrator(const std::string& name) {
    integrators[name] = IntegratorMaker::of<NewIntegrator>();
  }
  /// As a choice for `Boundary NAME/Type`.
  template <template <int> class NewModel, typename Keys = NoKeys>
  void add_boundary_model(const std::string& name) {
    boundary_models.push_back({name, ModelMaker::of<NewModel>(), declare<Keys>});
  }
  /// A subsection that one of the parts reads.
  template <typename Keys>
  void add_section(const std::string& name) {
    sections[name] = declare<Keys>;
  }

  using TermMaker = PartMaker<TermContext, ExtraTerm<2>, ExtraTerm<3>>;
  using ObserverMaker = PartMaker<OutputContext, Observer, Observer>;
  using IntegratorMaker = PartMaker<IntegratorContext, Integrator<2>, Integrator<3>>;
  using ModelMaker = PartMaker<BoundaryInput, BoundaryModel<2>, BoundaryModel<3>>;
  using Declaration = void (*)(const Section&);
  struct NamedModel {
    std::string name;
    ModelMaker make;
    Declaration declare_keys;
  };

  const NamedModel& boundary_model(const std::string& name) const {
    return *std::find_if(boundary_models.begin(), boundary_models.end(),
                         [&](const NamedModel& model) { return model.name == name; });
  }

  std::vector<TermMaker> terms;
  std::vector<ObserverMaker> observers;
  std::map<std::string, IntegratorMaker> integrators;
  std::vector<NamedModel> boundary_models;
  std::map<std::string, Declaration> sections;

 private:
  template <typename Keys>
  static void declare(const Section& section) {
    [[maybe_unused]] const Keys keys{section};
  }
};

}  // namespace efflux
