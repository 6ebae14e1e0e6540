// Public API.
#pragma once

#include <efflux/extension/boundary_model.h>
#include <efflux/extension/solution_observer.h>
#include <efflux/extension/term.h>
#include <efflux/extension/time_integrator.h>
#include <efflux/problem/case.h>
#include <efflux/schemes/scheme.h>

#include <functional>
#include <map>
#include <memory>
#include <tuple>

namespace efflux {

template <int dim>
class Integrator;
template <int dim>
struct IntegratorContext;
template <int dim>
class Physics;
template <int dim>
struct PhysicsContext;

/// All the parts that a program has: those of Efflux, and those that it adds. Give it to `run`.
///
/// Every part but a case is a class template on the dimension. `Keys` is a struct that begins with
/// a Section, and declares its keys in the initialisers of its other members.
class Registry {
 public:
  /// With those that Efflux brings.
  Registry();

  /// A choice for `Problem/Test case`.
  template <typename NewCase>
  void add_case(const std::string& name) {
    cases[name] = [](const Parameters& parameters) -> std::unique_ptr<Case> {
      if constexpr (std::is_constructible_v<NewCase, const Parameters&>) {
        return std::make_unique<NewCase>(parameters);
      } else {
        return std::make_unique<NewCase>();
      }
    };
  }

  /// A choice for `Scheme/Name`.
  template <template <int> class NewScheme>
  void add_scheme(const std::string& name) {
    schemes[name] = {
        [](const SchemeContext& context) { return std::make_unique<NewScheme<2>>(context); },
        [](const SchemeContext& context) { return std::make_unique<NewScheme<3>>(context); }};
  }

  /// A Term, which every run then has. Its constructor takes a PartContext.
  template <template <int> class NewTerm>
  void add_term() {
    terms.push_back(Makers<Term, PartContext>::of<NewTerm>());
  }

  struct NoKeys {
    Section section;
  };
  /// A choice for `Boundary NAME/Type`, with the keys that it adds to that subsection. Its
  /// constructor takes a BoundaryContext.
  template <template <int> class NewModel, typename Keys = NoKeys>
  void add_boundary_model(const std::string& name) {
    boundary_models.push_back(
        {name, Makers<BoundaryModel, BoundaryContext>::of<NewModel>(), declare<Keys>});
  }

  /// A SolutionObserver, which every run then has. Its constructor takes an ObserverContext.
  template <template <int> class NewObserver>
  void add_observer() {
    observers.push_back(Makers<SolutionObserver, ObserverContext>::of<NewObserver>());
  }

  /// A TimeIntegrator, as a choice for `Scheme/Name`. Its constructor takes a PartContext.
  template <template <int> class NewIntegrator>
  void add_integrator(const std::string& name) {
    added_integrators[name] = Makers<TimeIntegrator, PartContext>::of<NewIntegrator>();
  }

  /// A subsection that one of the added parts reads.
  template <typename Keys>
  void add_section(const std::string& name) {
    sections[name] = declare<Keys>;
  }

  // Internal.
  /// Makes one part, in either dimension.
  template <template <int> class Base, template <int> class Context>
  struct Makers {
    template <int dim>
    using Maker = std::function<std::unique_ptr<Base<dim>>(const Context<dim>&)>;

    template <template <int> class Part>
    static Makers of() {
      return {{[](const Context<2>& context) { return std::make_unique<Part<2>>(context); },
               [](const Context<3>& context) { return std::make_unique<Part<3>>(context); }}};
    }

    template <int dim>
    const Maker<dim>& in() const {
      return std::get<dim - 2>(both);
    }

    std::tuple<Maker<2>, Maker<3>> both;
  };

  using Declaration = void (*)(const Section&);
  struct NamedModel {
    std::string name;
    Makers<BoundaryModel, BoundaryContext> makers;
    Declaration declare_keys;
  };
  /// The last one that was added under this name.
  const NamedModel& boundary_model(const std::string& name) const;

  template <int dim>
  using SchemeMaker = std::function<std::unique_ptr<Scheme<dim>>(const SchemeContext&)>;
  std::map<std::string, std::function<std::unique_ptr<Case>(const Parameters&)>> cases;
  std::map<std::string, std::tuple<SchemeMaker<2>, SchemeMaker<3>>> schemes;
  std::map<std::string, Makers<Integrator, IntegratorContext>> integrators;
  std::map<std::string, Makers<TimeIntegrator, PartContext>> added_integrators;
  std::vector<Makers<Term, PartContext>> terms;
  std::vector<Makers<Physics, PhysicsContext>> physics;  ///< that the flow carries
  std::vector<NamedModel> boundary_models;
  std::vector<Makers<SolutionObserver, ObserverContext>> observers;
  std::map<std::string, Declaration> sections;

 private:
  template <typename Keys>
  static void declare(const Section& section) {
    [[maybe_unused]] const Keys keys{section};
  }
};

}  // namespace efflux
