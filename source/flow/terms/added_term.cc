#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/flow/terms/added_term.h>
#include <efflux/mesh/boundary_names.h>
#include <efflux/problem/scalar.h>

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
                          const Problem<dim>& problem, const State& state)
    : term_(std::move(term)), space_(space) {
  std::vector<unsigned> patches;
  for (const std::string& name : term_->boundaries()) {
    for (const unsigned patch : patches_named(problem.mesh, name, "an added term")) {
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
  const std::vector<Scalar>& scalars = scalars_of(problem);
  for (const std::string& name : term_->fields()) {
    const auto scalar = std::find_if(scalars.begin(), scalars.end(),
                                     [&](const Scalar& any) { return any.name == name; });
    const bool is_scalar = scalar != scalars.end();
    const auto found = state.fields.find(is_scalar ? scalar->field_name() : name);
    if (found == state.fields.end() || found->second.components != 1) {
      throw InputError("an added term reads the scalar field " + in_quotes(name) +
                       ", which this run does not have");
    }
    reads_.push_back({&found->second, is_scalar ? std::optional<unsigned>(scalar - scalars.begin())
                                                : std::nullopt});
  }
}

template <int dim>
void AddedTerm<dim>::linearize(const KnownFlow& known, MomentumOperator<dim>& momentum) {
  extrapolated_.resize(reads_.size());
  for (unsigned i = 0; i < reads_.size(); ++i) {
    if (const Levels& levels = reads_[i].field->levels; !reads_[i].scalar) {
      set_combination(
          extrapolated_[i],
          levels.size() >= known.extrapolation.size() ? known.extrapolation : std::vector{1.0},
          levels);
    }
  }
  momentum.weights.has_tensors = true;
  linearize_in_cells(known, momentum.tensors);
  linearize_on_faces(known, momentum.on_faces);
}

template <int dim>
template <typename Visit>
void AddedTerm<dim>::for_each_point(const KnownFlow& known, const Visit& visit) const {
  TermPoint<dim> at{{}, known.time, {}, {}, {}, std::vector<double>(reads_.size())};
  std::vector<std::vector<Simd>> fields(reads_.size());
  for (const Batch<dim>& batch : space_.batches) {
    const CellField<dim, dim> x(batch, space_.geometry.positions);
    CellField<dim, dim> u(batch, known.velocity);
    u.differentiate();
    for (unsigned i = 0; i < reads_.size(); ++i) {
      fields[i] = reads_[i].field->basis == Basis::velocity
                      ? at_gauss_points<Basis::velocity, dim>(batch, values_of(known, i))
                      : at_gauss_points<Basis::pressure, dim>(batch, values_of(known, i));
    }
    for (unsigned q = 0; q < batch.n_points(); ++q) {
      const auto gradient = gradient_at<dim>(u, batch, q);
      for (unsigned lane = 0; lane < batch.n_cells(); ++lane) {
        at.position = x.point(q, lane);
        at.velocity = u.point(q, lane);
        at.velocity_gradient = in_lane<dim>(gradient, lane);
        std::transform(fields.begin(), fields.end(), at.fields.begin(),
                       [&](const std::vector<Simd>& values) { return values[q][lane]; });
        visit(batch, q, lane, at);
      }
    }
  }
}

template <int dim>
TermPoint<dim> AddedTerm<dim>::on_face(const KnownFlow& known,
                                       const typename BoundaryFace<dim>::GaussPoint& point) const {
  TermPoint<dim> at{point.position,
                    known.time,
                    point.velocity(known.velocity),
                    point.velocity_gradient(known.velocity),
                    point.normal,
                    {}};
  for (unsigned i = 0; i < reads_.size(); ++i) {
    at.fields.push_back(reads_[i].field->basis == Basis::velocity
                            ? point.scalar(values_of(known, i))
                            : point.pressure(values_of(known, i)));
  }
  return at;
}

template <int dim>
void AddedTerm<dim>::linearize_in_cells(const KnownFlow& known, TensorCoefficients<dim>& tensors) {
  using Tensors = TensorCoefficients<dim>;
  largest_push_ = 0;
  for_each_point(
      known, [&](const Batch<dim>& batch, unsigned q, unsigned lane, const TermPoint<dim>& at) {
        const Force<dim> force = term_->in_fluid(at);
        if (force.value * at.velocity >= 0 &&
            force.value.norm_square() > largest_push_ * largest_push_) {
          largest_push_ = force.value.norm();
        }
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
      });
}

template <int dim>
void AddedTerm<dim>::linearize_on_faces(const KnownFlow& known, FaceCoefficients<dim>& on_faces) {
  for (const BoundaryFace<dim>* face : faces_) {
    for (const auto& point : face->points) {
      const Force<dim> force = term_->on_boundary(on_face(known, point));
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
std::vector<unsigned> AddedTerm<dim>::scalars() const {
  std::vector<unsigned> places;
  for (const Read& read : reads_) {
    if (read.scalar) {
      places.push_back(*read.scalar);
    }
  }
  return places;
}

/// A Term gives no derivatives by its fields, so these are differences.
template <int dim>
void AddedTerm<dim>::differentiate_by_scalars(const KnownFlow& known,
                                              FieldCouplings<dim>& couplings) const {
  const std::vector<double> sizes = magnitudes_of(known.scalars);
  for (unsigned i = 0; i < reads_.size(); ++i) {
    const std::optional<unsigned> scalar = reads_[i].scalar;
    if (!scalar) {
      continue;
    }
    const auto derivative = [&](auto force, TermPoint<dim>& at) {
      return partial_derivative([&] { return ((*term_).*force)(at).value; }, at.fields[i],
                                sizes[*scalar]);
    };
    for_each_point(known,
                   [&](const Batch<dim>& batch, unsigned q, unsigned lane, TermPoint<dim>& at) {
                     const Tensor<1, dim> change = derivative(&Term<dim>::in_fluid, at);
                     for (unsigned c = 0; c < dim; ++c) {
                       Simd coefficient{};
                       coefficient[lane] = -change[c];
                       couplings.add(batch, q, {c, Jet<dim>::value},
                                     {dim + *scalar, Jet<dim>::value}, coefficient);
                     }
                   });
    for (const BoundaryFace<dim>* face : faces_) {
      for (const auto& point : face->points) {
        TermPoint<dim> at = on_face(known, point);
        const Tensor<1, dim> change = derivative(&Term<dim>::on_boundary, at);
        for (unsigned c = 0; c < dim; ++c) {
          couplings.add({face, &point, c, dim + *scalar, -change[c]});
        }
      }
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
