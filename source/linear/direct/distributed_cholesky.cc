#include <efflux/base/error.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/linear/direct/distributed_cholesky.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <dmumps_c.h>
#include <smumps_c.h>

#include <numeric>

namespace efflux {
namespace {

/// What a job of MUMPS lacked, by its manual's list of errors.
enum class Shortage {
  none,
  workspace,  ///< which ICNTL(14) enlarges
  memory
};

Shortage shortage_of(int code) {
  switch (code) {
    case -8:   // integers, to factorise
    case -9:   // reals
    case -11:  // reals, to solve
    case -14:  // integers
    case -17:  // the buffer that sends
    case -20:  // the one that receives
      return Shortage::workspace;
    case -5:   // allocating reals, to analyse
    case -7:   // integers
    case -13:  // allocating, to factorise or solve
    case -19:  // within ICNTL(23)
      return Shortage::memory;
    default:
      return Shortage::none;
  }
}

/// MUMPS's Cholesky factor in either precision, with the matrix and the vectors distributed.
template <typename Number>
class Mumps : public Inverse {
 public:
  explicit Mumps(const LocalMatrix<double>& matrix)
      : nodes_(matrix.nodes), components_(matrix.components) {
    job_.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
    job_.par = job_.sym = 1;
    run(begin);
    control(1) = control(2) = control(3) = -1;  // no output
  }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;
  ~Mumps() override { run(end); }

  /// Blocks are compressed to this accuracy, if it is above 0. False if the memory runs out.
  bool factorize(LocalMatrix<double> matrix, double accuracy) {
    choose_scales(matrix);
    Triplets lower = lower_triangle(matrix);
    matrix.values = std::vector<double>();  // makes room for the factor
    job_.n = nodes_.n_global * components_;
    job_.nnz_loc = lower.values.size();
    job_.irn_loc = lower.rows.data();
    job_.jcn_loc = lower.columns.data();
    job_.a_loc = lower.values.data();
    control(18) = 3;                               // each rank has a part of the matrix
    control(8) = 0;                                // which is scaled already
    control(15) = -static_cast<int>(components_);  // and has a block for each pair of nodes
    control(13) = 1;                               // the last block too may be compressed
    control(35) = accuracy > 0 ? 2 : 0;
    job_.cntl[6] = accuracy;
    if (!succeeded(run(analyse))) {
      return false;
    }
    const double needed_per_percent = 1e6 * std::max(job_.info[14], 1) / (100 + control(14));
    const double spare = 0.95 * spare_memory(needed_per_percent);  // MUMPS does not count all
    const auto attempt = [&] {
      bound_memory(needed_per_percent * (100 + control(14)), spare);
      const int code = run(factorise);
      return code < 0 ? code : solve_once();
    };
    int code = attempt();
    for (; shortage_of(code) == Shortage::workspace && control(14) < 300; code = attempt()) {
      control(14) = 2 * control(14) + 20;  // percent more workspace
    }
    if (!succeeded(code)) {
      return false;
    }
    prepare_scattering();
    return true;
  }

  void apply(const Vector& right_side, Vector& solution) override {
    solution = right_side;
    multiply(solution, scales_);
    const double size = ranks::max(largest_magnitude(solution));  // keeps floats in range
    std::transform(solution.begin(), solution.begin() + owned_.size(), right_side_.begin(),
                   [size](double entry) { return size > 0 ? entry / size : entry; });
    if (!succeeded(run(solve))) {
      throw SolveError("a solve with the Cholesky factor ran out of memory");
    }
    scattered_ = 0;
    for (std::size_t k = 0; k < places_.size(); ++k) {
      scattered_.local_element(places_[k]) = size * solved_[k];
    }
    scattered_.compress(dealii::VectorOperation::add);
    std::copy(scattered_.begin(), scattered_.end(), solution.begin());
    multiply(solution, scales_);
    nodes_.update_ghosts(solution);
  }

 private:
  enum Job { end = -2, begin = -1, analyse = 1, factorise = 2, solve = 3 };

  struct Triplets {
    std::vector<MUMPS_INT> rows;
    std::vector<MUMPS_INT> columns;
    std::vector<Number> values;
  };

  Triplets lower_triangle(const LocalMatrix<double>& matrix) const {
    const std::vector<unsigned> global = nodes_.global_unknowns(components_);
    Triplets lower;
    matrix.for_each_entry([&](unsigned row, unsigned column, double value) {
      if (column <= row && value != 0) {
        lower.rows.push_back(global[row] + 1);
        lower.columns.push_back(global[column] + 1);
        lower.values.push_back(scales_[row] * value * scales_[column]);
      }
    });
    return lower;
  }

  int run(Job job) {
    job_.job = job;
    if constexpr (std::is_same_v<Number, float>) {
      smumps_c(&job_);
    } else {
      dmumps_c(&job_);
    }
    return job_.infog[0];
  }
  /// As MUMPS's manual counts them.
  MUMPS_INT& control(unsigned number) { return job_.icntl[number - 1]; }

  /// False after a shortage. Any other error throws.
  static bool succeeded(int code) {
    if (code < 0 && shortage_of(code) == Shortage::none) {
      throw SolveError("a Cholesky factorisation failed with MUMPS's error " + to_text(code));
    }
    return code >= 0;
  }

  /// A factor that would not fit uncompressed may yet fit. No forecast knows, so it needs a bound,
  /// or the system would kill the run. Any other gets none, since MUMPS allocates half of what a
  /// bound leaves over, and keeps it.
  void bound_memory(double uncompressed, double spare) {
    const bool fits = ranks::max(uncompressed - spare) <= 0;
    control(23) = fits ? 0 : std::max(static_cast<int>(1e-6 * spare), 1);
  }

  /// For a unit diagonal.
  void choose_scales(const LocalMatrix<double>& matrix) {
    for (unsigned node = 0; node < nodes_.n_local; ++node) {
      for (unsigned c = 0; c < components_; ++c) {
        scales_.push_back(
            matrix.values[(matrix.position(node, node) * components_ + c) * components_ + c]);
      }
    }
    nodes_.sum_copies(scales_);
    for (double& entry : scales_) {
      entry = 1 / std::sqrt(entry);
    }
  }

  /// MUMPS leaves each entry of a solution on the rank that eliminated it. A first solve tells
  /// which.
  int solve_once() {
    owned_.resize(std::size_t{nodes_.n_owned} * components_);
    std::iota(owned_.begin(), owned_.end(), nodes_.first_owned * components_ + 1);
    const std::size_t n_solved = job_.info[22];
    right_side_.resize(owned_.size() + 1);  // MUMPS refuses null pointers
    owned_.reserve(1);
    solved_.resize(n_solved + 1);
    solved_numbers_.resize(n_solved + 1);
    control(20) = 10;
    control(21) = 1;
    job_.nrhs = 1;
    job_.nloc_rhs = job_.lrhs_loc = owned_.size();
    job_.irhs_loc = owned_.data();
    job_.rhs_loc = right_side_.data();
    job_.lsol_loc = solved_.size();
    job_.isol_loc = solved_numbers_.data();
    job_.sol_loc = solved_.data();
    return run(solve);
  }

  void prepare_scattering() {
    const std::size_t first = nodes_.first_owned * components_;
    std::vector<dealii::types::global_dof_index> numbers(solved_numbers_.size() - 1);
    std::transform(solved_numbers_.begin(), solved_numbers_.end() - 1, numbers.begin(),
                   [](MUMPS_INT number) { return number - 1; });
    auto sorted = numbers;
    std::sort(sorted.begin(), sorted.end());
    dealii::IndexSet ours(job_.n);
    dealii::IndexSet solved_here(job_.n);
    ours.add_range(first, first + owned_.size());
    solved_here.add_indices(sorted.begin(), sorted.end());
    scattered_.reinit(ours, solved_here, MPI_COMM_WORLD);
    for (const auto number : numbers) {
      places_.push_back(scattered_.get_partitioner()->global_to_local(number));
    }
  }

  const Nodes& nodes_;
  const unsigned components_;
  std::conditional_t<std::is_same_v<Number, float>, SMUMPS_STRUC_C, DMUMPS_STRUC_C> job_{};
  Vector scales_;
  std::vector<MUMPS_INT> owned_;
  std::vector<Number> right_side_;
  std::vector<MUMPS_INT> solved_numbers_;
  std::vector<Number> solved_;
  std::vector<unsigned> places_;  ///< of those, in `scattered_`
  dealii::LinearAlgebra::distributed::Vector<double> scattered_;
};

template <typename Number>
std::unique_ptr<Inverse> factorized(LocalMatrix<double> matrix, double accuracy) {
  auto factor = std::make_unique<Mumps<Number>>(matrix);
  return factor->factorize(std::move(matrix), accuracy) ? std::move(factor) : nullptr;
}

}  // namespace

bool allows_single_precision(double condition) {
  return condition < 1e6;
}

std::unique_ptr<Inverse> make_distributed_cholesky(LocalMatrix<double> matrix, double condition) {
  if (!allows_single_precision(condition)) {
    return factorized<double>(std::move(matrix), 0);
  }
  const double accuracy = matrix.components == 3 ? std::min(1e-4, 10 / condition) : 0;
  return factorized<float>(std::move(matrix), accuracy);
}

}  // namespace efflux
