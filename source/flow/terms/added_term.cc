#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/flow/terms/added_term.h>
#include <efflux/mesh/boundary_names.h>

namespace efflux {
namespace {

/// Of a scalar field, at the Gauss points of a batch.
template <Basis basis, int dim>
std::vector<Simd> at_gauss_points(const Batch<dim>& batch, const Vector& x) {
  const CellField<dim, 1, basis> field(batch, x);
  return {field.value[0], field.value[0] + batch.n_points()};
}

}  // namespace

template <int dim>
AddedTerm<dim>::AddedTerm(std::unique_ptr<Term<dim>> term, const Space<dim>& space,
                          const CoarseMesh& mesh, const State& state)
    : term_(std::move(term)), space_(space) {
  std::vector<unsigned> patches;
  for (const std::string& name : term_->boundaries()) {
    for (const unsigned patch : patches_named(mesh, name, "an added term")) {
      if (space.boundaries[patch].type == BoundaryType::periodic) {
        throw InputError("an added term acts on the boundary " + in_quotes(name) +
                         ", which is periodic");
      }
      if (!space.boundaries[patch].fixes_velocity()) {
        patches.push_back(patch);
      }
    }
  }
  faces_ = space.faces_in(patches);
  for (const std::string& name : term_->fields()) {
    const auto found = state.fields.find(name);
    if (found == state.fields.end() || found->second.components != 1) {
      throw InputError("an added term reads the scalar field " + in_quotes(name) +
                       ", which this run does not have");
    }
    fields_.push_back(&found->second);
  }
}

template <int dim>
void AddedTerm<dim>::linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) {
  std::vector<Vector> fields;
  for (const State::Field* field : fields_) {
    const bool has_levels = field->levels.size() >= known.extrapolation.size();
    set_combination(fields.emplace_back(), has_levels ? known.extrapolation : std::vector{1.0},
                    field->levels);
  }
  momentum.weights.has_tensors = true;
  linearize_in_cells(known, fields, momentum.tensors);
  linearize_on_faces(known, fields, momentum.on_faces);
}

template <int dim>
void AddedTerm<dim>::linearize_in_cells(const KnownFlow& known, const std::vector<Vector>& fields,
                                        TensorCoefficients<dim>& tensors) const {
  using Tensors = TensorCoefficients<dim>;
  TermPoint<dim> at{{}, known.time, {}, {}, {}, std::vector<double>(fields.size())};
  std::vector<std::vector<Simd>> scalars(fields.size());
  for (const Batch<dim>& batch : space_.batches) {
    const CellField<dim, dim> x(batch, space_.geometry.positions);
    CellField<dim, dim> u(batch, known.velocity);
    u.differentiate();
    for (unsigned i = 0; i < fields.size(); ++i) {
      scalars[i] = fields_[i]->basis == Basis::velocity
                       ? at_gauss_points<Basis::velocity, dim>(batch, fields[i])
                       : at_gauss_points<Basis::pressure, dim>(batch, fields[i]);
    }
    for (unsigned k = 0; k < batch.n_points() * batch.n_cells(); ++k) {
      const unsigned q = k / batch.n_cells();
      const unsigned lane = k % batch.n_cells();
      at.position = x.point(q, lane);
      at.velocity = u.point(q, lane);
      at.velocity_gradient = in_lane<dim>(gradient_at<dim>(u, batch, q), lane);
      std::transform(scalars.begin(), scalars.end(), at.fields.begin(),
                     [&](const std::vector<Simd>& values) { return values[q][lane]; });

      const Force<dim> force = term_->in_fluid(at);
      const auto add = [&](typename Tensors::Block block, unsigned index, double value) {
        if (value != 0) {
          tensors.at(block, batch, q)[index][lane] += value;
        }
      };
      for (unsigned i = 0; i < dim; ++i) {
        add(Tensors::source, i, force.value[i]);
        for (unsigned j = 0; j < dim; ++j) {
          add(Tensors::force_by_velocity, i * dim + j, -force.by_velocity[i][j]);
          for (unsigned l = 0; l < dim; ++l) {
            add(Tensors::force_by_gradient, (i * dim + j) * dim + l, -force.by_gradient[i][j][l]);
          }
        }
      }
    }
  }
}

template <int dim>
void AddedTerm<dim>::linearize_on_faces(const KnownFlow& known, const std::vector<Vector>& fields,
                                        FaceCoefficients<dim>& on_faces) {
  for (const BoundaryFace<dim>* face : faces_) {
    for (const auto& point : face->points) {
      TermPoint<dim> at{point.position,
                        known.time,
                        point.velocity(known.velocity),
                        point.velocity_gradient(known.velocity),
                        point.normal,
                        {}};
      for (unsigned i = 0; i < fields.size(); ++i) {
        at.fields.push_back(fields_[i]->basis == Basis::velocity ? point.scalar(fields[i])
                                                                 : point.pressure(fields[i]));
      }
      const Force<dim> force = term_->on_boundary(at);
      Traction& traction = tractions_[&point];
      traction.tensors = {face, &point, -force.by_velocity, {}};
      if (force.by_gradient.norm_square() > 0) {
        traction.tensors.by_gradient = -force.by_gradient;
      }
      traction.known = force.value + traction.tensors.times(known.velocity);
      on_faces.add(traction.tensors);
    }
  }
}

template <int dim>
void AddedTerm<dim>::add_load(const KnownFlow& /*known*/, MomentumOperator<dim>& momentum,
                              Vector& load) const {
  for (const BoundaryFace<dim>* face : faces_) {
    const bool is_wall = gives_normal_velocity(space_.boundaries[face->patch]);
    if (is_wall) {
      momentum.wall_load.resize(load.size(), 0.0);
    }
    for (const auto& point : face->points) {
      point.test(tractions_.at(&point).known, is_wall ? momentum.wall_load : load);
    }
  }
}

template <int dim>
double AddedTerm<dim>::normal_traction(const typename BoundaryFace<dim>::GaussPoint& point,
                                       const Vector& u) const {
  const auto found = tractions_.find(&point);
  return found == tractions_.end()
             ? 0
             : (found->second.known - found->second.tensors.times(u)) * point.normal;
}

template class AddedTerm<2>;
template class AddedTerm<3>;

}  // namespace efflux
