#include <efflux/base/ranks.h>
#include <efflux/discretization/nodes/nodes.h>

#include <deal.II/base/partitioner.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace efflux {
namespace {

constexpr unsigned channel = 0;

/// Whether two vectors differ by rounding at the most. What is not finite has its own checks.
bool agree(const Vector& a, const Vector& b) {
  Vector difference;
  combine(difference, 1, a, -1, b);
  return !(ranks::max(largest_magnitude(difference)) > 1e-4 * ranks::max(largest_magnitude(a)));
}

}  // namespace

Nodes::Nodes(std::shared_ptr<const Partitioner> of_nodes)
    : n_owned(of_nodes->locally_owned_size()),
      n_local(n_owned + of_nodes->n_ghost_indices()),
      n_global(of_nodes->size()),
      first_owned(ranks::sum_before(n_owned)),
      partitioners_{std::move(of_nodes)} {
  assert(n_owned == 0 || partitioner().local_to_global(0) == first_owned);
  for (unsigned n = 2; n <= partitioners_.size(); ++n) {
    const dealii::IndexSet components = dealii::complete_index_set(n);
    partitioners_[n - 1] = std::make_shared<Partitioner>(
        partitioner().locally_owned_range().tensor_product(components),
        partitioner().ghost_indices().tensor_product(components), MPI_COMM_WORLD);
  }
}

template <typename Number>
auto Nodes::partitioner_of(const Array<Number>& x) const -> const Partitioner* {
  if (!partitioners_[0] || n_local == 0) {
    return nullptr;
  }
  const Partitioner& chosen = *partitioners_[components(x) - 1];
  assert(n_local * components(x) == chosen.locally_owned_size() + chosen.n_ghost_indices());
  std::get<Array<Number>>(buffers_).resize(chosen.n_import_indices());
  return n_local == n_owned && chosen.n_import_indices() == 0 ? nullptr : &chosen;
}

template <typename Number, typename Work>
void Nodes::send_to_ghosts(Array<Number>& x, const Work& meanwhile) const {
  const Partitioner* const exchange = partitioner_of(x);
  if (exchange == nullptr) {
    meanwhile();
    return;
  }
  const dealii::ArrayView<const Number> owned(x.data(), owned_size(x));
  const dealii::ArrayView<Number> ghosts(x.data() + owned.size(), exchange->n_ghost_indices());
  auto& buffer = std::get<Array<Number>>(buffers_);
  std::vector<MPI_Request> requests;
  exchange->export_to_ghosted_array_start<Number>(channel, owned, {buffer.data(), buffer.size()},
                                                  ghosts, requests);
  meanwhile();
  exchange->export_to_ghosted_array_finish(ghosts, requests);
}

template <typename Number, typename Work>
void Nodes::send_to_owners(Array<Number>& x, bool adds, const Work& meanwhile) const {
  const Partitioner* const exchange = partitioner_of(x);
  if (exchange == nullptr) {
    meanwhile();
    return;
  }
  const auto operation = adds ? dealii::VectorOperation::add : dealii::VectorOperation::max;
  const dealii::ArrayView<Number> owned(x.data(), owned_size(x));
  const dealii::ArrayView<Number> ghosts(x.data() + owned.size(), exchange->n_ghost_indices());
  const dealii::ArrayView<Number> buffer(std::get<Array<Number>>(buffers_).data(),
                                         exchange->n_import_indices());
  std::vector<MPI_Request> requests;
  exchange->import_from_ghosted_array_start(operation, channel, ghosts, buffer, requests);
  meanwhile();
  exchange->import_from_ghosted_array_finish<Number>(
      operation, dealii::ArrayView<const Number>(buffer), owned, ghosts, requests);
}

template <typename Number>
void Nodes::update_ghosts(Array<Number>& x) const {
  send_to_ghosts(x, [] {});
}

void Nodes::sum_copies(Vector& x) const {
  send_to_owners(x, true, [] {});
  update_ghosts(x);
}

void Nodes::max_copies(Vector& x) const {
  send_to_owners(x, false, [] {});
  update_ghosts(x);
}

bool Nodes::is_complete(const Vector& x) const {
  Vector completed = x;
  update_ghosts(completed);
  fill_links(completed);
  return agree(x, completed);
}

bool Nodes::is_assembled(const Vector& x) const {
  Vector of_owners = x;
  update_ghosts(of_owners);
  for (const Link& link : links) {
    std::fill_n(&of_owners[link.node * components(x)], components(x), 0.0);
  }
  return agree(x, of_owners);
}

void Nodes::max_equals(Vector& x) const {
  for (const Link& link : links) {
    if (link.weight == 1) {
      x[link.master] = std::max(x[link.master], x[link.node]);
    }
  }
  max_copies(x);
  for (const Link& link : links) {
    if (link.weight == 1) {
      x[link.node] = x[link.master];
    }
  }
}

template <typename Number>
void Nodes::fill_links(Array<Number>& x) const {
  const unsigned n = components(x);
  for (const Link& link : links) {
    std::fill_n(&x[link.node * n], n, 0.0);
  }
  for (const Link& link : links) {
    for (unsigned c = 0; c < n; ++c) {
      x[link.node * n + c] += link.weight * x[link.master * n + c];
    }
  }
}

template <typename Number>
void Nodes::pass_to_masters(Array<Number>& x) const {
  const unsigned n = components(x);
  for (const Link& link : links) {
    for (unsigned c = 0; c < n; ++c) {
      x[link.master * n + c] += link.weight * x[link.node * n + c];
    }
  }
  for (const Link& link : links) {
    std::fill_n(&x[link.node * n], n, 0.0);
  }
}

template <typename Number>
void Nodes::assemble(Array<Number>& x) const {
  pass_to_masters(x);
  send_to_owners(x, true, [] {});
  update_ghosts(x);
}

template <typename Number>
void Nodes::assemble(Array<Number>& x, const std::function<void(unsigned)>& meanwhile) const {
  if (partitioner_of(x) != nullptr) {
    pass_to_masters(x);
  }
  send_to_owners(x, true, [&] { meanwhile(0); });
  send_to_ghosts(x, [&] { meanwhile(1); });
  pass_to_masters(x);
}

double Nodes::dot(const Vector& x, const Vector& y) const {
  assert(x.size() == y.size());
  return ranks::sum(efflux::dot(x.data(), y.data(), owned_size(x)));
}

double Nodes::norm(const Vector& x) const {
  return std::sqrt(dot(x, x));
}

std::pair<double, double> Nodes::mean_and_spread(const Vector& x) const {
  const double mean = ranks::sum(std::reduce(x.begin(), x.begin() + n_owned)) / n_global;
  const double square =
      std::transform_reduce(x.begin(), x.begin() + n_owned, 0.0, std::plus(),
                            [mean](double value) { return (value - mean) * (value - mean); });
  return {mean, std::sqrt(ranks::sum(square))};
}

std::vector<bool> Nodes::shared() const {
  std::vector<bool> result(n_local, true);
  std::fill_n(result.begin(), n_owned, false);
  for (const auto& [begin, end] : partitioner().import_indices()) {
    std::fill(result.begin() + begin, result.begin() + end, true);
  }
  return result;
}

std::vector<bool> Nodes::at_border() const {
  std::vector<bool> result = shared();
  for (const Link& link : links) {
    result[link.node] = result[link.node] || result[link.master];
  }
  return result;
}

std::size_t Nodes::count_shared() const {
  const std::vector<bool> is_shared = shared();
  return ranks::sum(std::count(is_shared.begin(), is_shared.begin() + n_owned, true));
}

std::vector<unsigned> Nodes::enumerate(const std::vector<bool>& selected) const {
  std::size_t next =
      ranks::sum_before(std::count(selected.begin(), selected.begin() + n_owned, true));
  Vector numbers(n_local);
  for (unsigned node = 0; node < n_owned; ++node) {
    numbers[node] = selected[node] ? static_cast<double>(next++) : 0;
  }
  update_ghosts(numbers);
  return {numbers.begin(), numbers.end()};
}

std::vector<unsigned> Nodes::global_unknowns(unsigned n_components) const {
  std::vector<unsigned> unknowns;
  for (unsigned node = 0; node < n_local; ++node) {
    const unsigned global = partitioner().local_to_global(node);
    for (unsigned c = 0; c < n_components; ++c) {
      unknowns.push_back(global * n_components + c);
    }
  }
  return unknowns;
}

template void Nodes::update_ghosts(Array<double>&) const;
template void Nodes::update_ghosts(Array<float>&) const;
template void Nodes::fill_links(Array<double>&) const;
template void Nodes::fill_links(Array<float>&) const;
template void Nodes::assemble(Array<double>&) const;
template void Nodes::assemble(Array<float>&) const;
template void Nodes::assemble(Array<double>&, const std::function<void(unsigned)>&) const;
template void Nodes::assemble(Array<float>&, const std::function<void(unsigned)>&) const;

}  // namespace efflux
