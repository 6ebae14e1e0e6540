// A term of the momentum equation: the Darcy-Forchheimer drag of a porous medium, and Navier's
// friction on some walls.
#pragma once

#include <efflux/extension/term.h>

struct PorousKeys {
  efflux::Section section;
  std::string drag =
      section.text("Drag", "0", "A formula for sigma in the force -(sigma + beta |u|) u.");
  double inertial_drag = section.number("Inertial drag", "0", "beta.", efflux::non_negative);
  std::vector<std::string> rough_walls = section.names("Rough walls", "Slip walls with friction.");
  double friction =
      section.number("Friction", "0", "k in their traction -k u.", efflux::non_negative);
};

template <int dim>
class PorousDrag : public efflux::Term<dim> {
 public:
  explicit PorousDrag(const efflux::PartContext<dim>& context)
      : keys_{context.parameters.section("Porous medium")},
        sigma_(context.scalar_formula(keys_.drag, keys_.section, "Drag")) {}

  efflux::Force<dim> in_fluid(const efflux::TermPoint<dim>& at) const override {
    const auto& u = at.velocity;
    efflux::Force<dim> force =
        resisting(sigma_(at.position, at.time) + keys_.inertial_drag * u.norm(), u);
    if (u.norm() > 0) {
      force.by_velocity -= keys_.inertial_drag / u.norm() * outer_product(u, u);
    }
    return force;
  }

  std::vector<std::string> boundaries() const override { return keys_.rough_walls; }

  efflux::Force<dim> on_boundary(const efflux::TermPoint<dim>& at) const override {
    return resisting(keys_.friction, at.velocity);
  }

 private:
  /// -k u, and its derivative for a fixed k.
  static efflux::Force<dim> resisting(double k, const efflux::Tensor<1, dim>& u) {
    efflux::Force<dim> force{-k * u};
    for (unsigned d = 0; d < dim; ++d) {
      force.by_velocity[d][d] = -k;
    }
    return force;
  }

  PorousKeys keys_;
  efflux::ScalarField<dim> sigma_;
};
