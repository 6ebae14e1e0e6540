// Public API.
#pragma once

#include <efflux/problem/case.h>
#include <efflux/schemes/scheme.h>

#include <map>
#include <memory>
#include <tuple>
#include <type_traits>

namespace efflux {

struct Parts;

/// The choices for `Problem/Test case` and `Scheme/Name`.
class Registry {
 public:
  /// With those that Efflux brings.
  Registry();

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

  template <template <int> class NewScheme>
  void add_scheme(const std::string& name) {
    schemes[name] = {
        [](const SchemeContext& context) { return std::make_unique<NewScheme<2>>(context); },
        [](const SchemeContext& context) { return std::make_unique<NewScheme<3>>(context); }};
  }

  // Internal.
  template <int dim>
  using SchemeMaker = std::function<std::unique_ptr<Scheme<dim>>(const SchemeContext&)>;
  std::map<std::string, std::function<std::unique_ptr<Case>(const Parameters&)>> cases;
  std::map<std::string, std::tuple<SchemeMaker<2>, SchemeMaker<3>>> schemes;
  std::shared_ptr<Parts> parts;  ///< copies share them
};

}  // namespace efflux
