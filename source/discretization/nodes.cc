#include <efflux/base/ranks.h>
#include <efflux/discretization/nodes.h>

#include <mpi.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace efflux {
namespace {

using NodeList = std::vector<unsigned> Nodes::Neighbour::*;

/// Sends each neighbour the entries in its list `outgoing`, and merges what it sends into the
/// entries in its list `incoming`.
template <typename Merge>
void exchange(const Nodes& nodes, NodeList outgoing, NodeList incoming, Vector& x,
              const Merge& merge) {
  if (nodes.neighbours.empty()) {
    return;
  }
  constexpr int tag = 1;
  const unsigned components = nodes.components(x);
  std::vector<Vector> buffers(2 * nodes.neighbours.size());
  std::vector<MPI_Request> requests;
  for (std::size_t n = 0; n < nodes.neighbours.size(); ++n) {
    const Nodes::Neighbour& neighbour = nodes.neighbours[n];
    Vector& received = buffers[2 * n];
    Vector& sent = buffers[2 * n + 1];
    received.resize((neighbour.*incoming).size() * components);
    sent.reserve((neighbour.*outgoing).size() * components);
    for (const unsigned node : neighbour.*outgoing) {
      for (unsigned c = 0; c < components; ++c) {
        sent.push_back(x[node * components + c]);
      }
    }
    if (!received.empty()) {
      MPI_Irecv(received.data(), static_cast<int>(received.size()), MPI_DOUBLE, neighbour.rank, tag,
                MPI_COMM_WORLD, &requests.emplace_back());
    }
    if (!sent.empty()) {
      MPI_Isend(sent.data(), static_cast<int>(sent.size()), MPI_DOUBLE, neighbour.rank, tag,
                MPI_COMM_WORLD, &requests.emplace_back());
    }
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  for (std::size_t n = 0; n < nodes.neighbours.size(); ++n) {
    const double* received = buffers[2 * n].data();
    for (const unsigned node : nodes.neighbours[n].*incoming) {
      for (unsigned c = 0; c < components; ++c) {
        merge(x[node * components + c], *received++);
      }
    }
  }
}

}  // namespace

void Nodes::update_ghosts(Vector& x) const {
  exchange(*this, &Neighbour::exported, &Neighbour::imported, x,
           [](double& ours, double theirs) { ours = theirs; });
}

void Nodes::sum_copies(Vector& x) const {
  exchange(*this, &Neighbour::imported, &Neighbour::exported, x,
           [](double& ours, double theirs) { ours += theirs; });
  update_ghosts(x);
}

void Nodes::max_copies(Vector& x) const {
  exchange(*this, &Neighbour::imported, &Neighbour::exported, x,
           [](double& ours, double theirs) { ours = std::max(ours, theirs); });
  update_ghosts(x);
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

void Nodes::fill_links(Vector& x) const {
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

void Nodes::assemble(Vector& x) const {
  const unsigned n = components(x);
  for (const Link& link : links) {
    for (unsigned c = 0; c < n; ++c) {
      x[link.master * n + c] += link.weight * x[link.node * n + c];
    }
  }
  for (const Link& link : links) {
    std::fill_n(&x[link.node * n], n, 0.0);
  }
  sum_copies(x);
}

double Nodes::dot(const Vector& x, const Vector& y) const {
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
  for (const Neighbour& neighbour : neighbours) {
    for (const unsigned node : neighbour.exported) {
      result[node] = true;
    }
  }
  return result;
}

std::size_t Nodes::count_shared() const {
  const std::vector<bool> is_shared = shared();
  return ranks::sum(std::count(is_shared.begin(), is_shared.begin() + n_owned, true));
}

std::vector<unsigned> Nodes::global_numbers(const std::vector<bool>& selected) const {
  std::size_t next =
      ranks::sum_before(std::count(selected.begin(), selected.begin() + n_owned, true));
  Vector numbers(n_local);
  for (unsigned node = 0; node < n_owned; ++node) {
    numbers[node] = selected[node] ? static_cast<double>(next++) : 0;
  }
  update_ghosts(numbers);
  return {numbers.begin(), numbers.end()};
}

}  // namespace efflux
