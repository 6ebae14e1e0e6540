// A term of the equations: the drag (sigma u, v) of a porous medium.
#pragma once

#include <efflux/simulation/parts.h>

namespace efflux {

struct DarcyKeys {
  Section section;
  std::string drag = section.text("Drag", "0", "A formula for sigma, in place and time.");
};

template <int dim>
class DarcyDrag : public ExtraTerm<dim> {
 public:
  DarcyDrag(const TermContext<dim>& context, const Parameters& parameters) : space_(context.space) {
    const DarcyKeys keys{parameters.section("Porous medium")};
    formula_ = or_zero(context.fields.scalar(keys.drag, keys.section.where("Drag")));
  }

  void prepare(const Vector& /*guess*/, double time) override {
    sigma_.clear();
    for (const Batch<dim>& batch : space_.batches) {
      const CellField<dim, dim> x(batch, space_.mesh.positions);
      for (unsigned q = 0; q < batch.n_points(); ++q) {
        sigma_.push_back(
            from_lanes([&](unsigned lane) { return formula_(x.point(q, lane), time); }));
      }
    }
  }

  void integrate(const Batch<dim>& batch, CellField<dim, dim>& u) const override {
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      for (unsigned c = 0; c < dim; ++c) {
        u.value[c][q] *= sigma_[batch.index * batch.n_points() + q] * batch.weight(q);
      }
    }
    u.template test<false>();
  }

 private:
  const Space<dim>& space_;
  ScalarField<dim> formula_;
  std::vector<Simd> sigma_;  ///< at each Gauss point
};

}  // namespace efflux
