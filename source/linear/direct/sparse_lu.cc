#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/linear/direct/sparse_lu.h>

#include <complex>

namespace efflux {

template <typename Number>
SparseLu<Number>::SparseLu(const Structure& structure) {
  const std::vector<int>& numbers = structure.kept_numbers;
  std::vector<bool> is_kept(numbers.size());
  std::vector<unsigned> wanted;
  for (unsigned unknown = 0; unknown < numbers.size(); ++unknown) {
    if (numbers[unknown] >= 0) {
      is_kept[unknown] = true;
      kept_.push_back(unknown);
      wanted.push_back(numbers[unknown]);
    }
  }
  const auto add_to_schur = [&](unsigned row, unsigned column) {
    schur_.add(numbers[row], numbers[column], 1);
  };
  double entries = 0;
  double operations = 0;
  double bytes = 1;
  if (structure.elements.empty()) {
    structure.pattern(add_to_schur);
  } else {
    condensation_.emplace(structure.elements, is_kept, structure.pattern);
    condensation_->for_each_schur_entry(add_to_schur);
    entries = condensation_->factor_entries();
    operations = condensation_->factor_operations();
    bytes += 1.2 * condensation_->bytes();  // leaves room for the solver's vectors
  }
  entries = ranks::sum(entries);
  operations = ranks::sum(operations);
  fits_ = ranks::max(bytes - spare_memory(std::min(bytes, 1e15))) <= 0;

  if (ranks::sum(structure.n_owned_kept) > 0) {
    mumps_.emplace(Mumps<Number>::Kind::lu, structure.n_owned_kept, std::move(wanted));
    fits_ = fits_ && mumps_->analyse(schur_) && mumps_->fits_in_memory();
    entries += mumps_->factor_entries();
    operations += mumps_->factor_operations();
  }
  // A solve waits for the memory, where a factorisation does many operations on each entry.
  cost_in_solves_ = 20 + operations / std::max(entries, 1.0) / 40;
}

template <typename Number>
ValueSink<Number> SparseLu<Number>::clear() {
  std::fill(schur_.values.begin(), schur_.values.end(), Number());
  return condensation_ ? condensation_->clear() : ValueSink<Number>(schur_.values.data());
}

template <typename Number>
bool SparseLu<Number>::factorize() {
  is_transposed_ = false;
  if (condensation_) {
    schur_.values = condensation_->factorize();
  }
  return !mumps_ || mumps_->factorize(schur_);
}

template <typename Number>
void SparseLu<Number>::solve(Array<Number>& x) {
  if (condensation_) {
    is_transposed_ ? condensation_->forward_transposed(x) : condensation_->forward(x);
  }
  if (mumps_) {
    std::vector<Number> at_kept(kept_.size());
    std::transform(kept_.begin(), kept_.end(), at_kept.begin(), [&](unsigned k) { return x[k]; });
    mumps_->solve(at_kept.data());
    for (std::size_t k = 0; k < kept_.size(); ++k) {
      x[kept_[k]] = at_kept[k];
    }
  }
  if (condensation_) {
    is_transposed_ ? condensation_->backward_transposed(x) : condensation_->backward(x);
  }
}

template class SparseLu<float>;
template class SparseLu<double>;
template class SparseLu<std::complex<double>>;

}  // namespace efflux
