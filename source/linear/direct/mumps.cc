#include <efflux/base/error.h>
#include <efflux/base/memory.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/linear/direct/mumps.h>

#include <deal.II/lac/la_parallel_vector.h>

#include <dmumps_c.h>
#include <smumps_c.h>
#include <zmumps_c.h>

#include <complex>
#include <set>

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

void call_mumps(SMUMPS_STRUC_C& data) {
  smumps_c(&data);
}
void call_mumps(DMUMPS_STRUC_C& data) {
  dmumps_c(&data);
}
void call_mumps(ZMUMPS_STRUC_C& data) {
  zmumps_c(&data);
}

}  // namespace

/// MUMPS's own structure, and the arrays that it points to.
template <typename Number>
class Mumps<Number>::Job {
 public:
  static constexpr bool is_complex = !std::is_floating_point_v<Number>;
  using Data = std::conditional_t<
      is_complex, ZMUMPS_STRUC_C,
      std::conditional_t<std::is_same_v<Number, float>, SMUMPS_STRUC_C, DMUMPS_STRUC_C>>;
  enum Task { end = -2, begin = -1, analyse = 1, factorise = 2, solve = 3 };

  Job(Kind kind, std::size_t n_owned, std::vector<unsigned> wanted)
      : first_(ranks::sum_before(n_owned)), n_owned_(n_owned), wanted_(std::move(wanted)) {
    data.comm_fortran = MPI_Comm_c2f(MPI_COMM_WORLD);
    data.par = 1;
    data.sym = kind == Kind::cholesky ? 1 : 0;
    run(begin);
    control(1) = control(2) = control(3) = -1;  // no output
    control(18) = 3;                            // each rank has a part of the matrix
    data.n = ranks::sum(n_owned);
    // The last entries are there because MUMPS refuses null pointers.
    right_side_.resize(wanted_.size() + 1);
    right_side_numbers_.resize(wanted_.size() + 1);
    std::transform(wanted_.begin(), wanted_.end(), right_side_numbers_.begin(),
                   [](unsigned number) { return number + 1; });
  }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() { run(end); }

  Data data{};
  MUMPS_INT& control(unsigned number) { return data.icntl[number - 1]; }

  int run(Task task) {
    data.job = task;
    call_mumps(data);
    return data.infog[0];
  }

  /// False after a shortage. Any other error throws.
  bool succeeded(int code) const {
    if (code < 0 && shortage_of(code) == Shortage::none) {
      throw SolveError(name() + " factorisation failed with MUMPS's error " + to_text(code));
    }
    return code >= 0;
  }

  void take(Triplets<Number>& matrix) {
    data.nnz_loc = matrix.values.size();
    data.irn_loc = matrix.rows.data();
    data.jcn_loc = matrix.columns.data();
    data.a_loc = entries(matrix.values);
  }

  /// The bytes that the analysis foresees on this rank, with the workspace that is now allowed.
  double needed_bytes() { return bytes_per_percent * (100 + control(14)); }
  double bytes_per_percent = 0;
  double spare_bytes = 0;  ///< before the first factor

  /// MUMPS leaves each entry of a solution on the rank that eliminated it. A first solve tells
  /// which.
  int solve_once() {
    const std::size_t n_solved = data.info[22];
    solved_.resize(n_solved + 1);
    solved_numbers_.resize(n_solved + 1);
    control(20) = 10;
    control(21) = 1;
    data.nrhs = 1;
    data.nloc_rhs = data.lrhs_loc = wanted_.size();
    data.irhs_loc = right_side_numbers_.data();
    data.rhs_loc = entries(right_side_);
    data.lsol_loc = solved_.size();
    data.isol_loc = solved_numbers_.data();
    data.sol_loc = entries(solved_);
    return run(solve);
  }

  void prepare_scattering() {
    std::vector<unsigned> solved(solved_numbers_.size() - 1);
    std::transform(solved_numbers_.begin(), solved_numbers_.end() - 1, solved.begin(),
                   [](MUMPS_INT number) { return number - 1; });
    std::set<dealii::types::global_dof_index> of_others;
    for (const std::vector<unsigned>* numbers : {&solved, &wanted_}) {
      std::copy_if(
          numbers->begin(), numbers->end(), std::inserter(of_others, of_others.end()),
          [this](unsigned number) { return number < first_ || number >= first_ + n_owned_; });
    }
    dealii::IndexSet ours(data.n);
    dealii::IndexSet ghosts(data.n);
    ours.add_range(first_, first_ + n_owned_);
    ghosts.add_indices(of_others.begin(), of_others.end());
    scattered_.reinit(ours, ghosts, MPI_COMM_WORLD);
    const auto places_of = [this](std::vector<unsigned> numbers) {
      for (unsigned& number : numbers) {
        number = scattered_.get_partitioner()->global_to_local(number);
      }
      return numbers;
    };
    solved_places_ = places_of(solved);
    wanted_places_ = places_of(wanted_);
  }

  void solve_in_place(Number* x) {
    std::copy_n(x, wanted_.size(), right_side_.begin());
    if (!succeeded(run(solve))) {
      throw SolveError("a solve with " + name() + " factor ran out of memory");
    }
    // A complex number is two real ones.
    using Real = decltype(std::real(Number()));
    constexpr unsigned parts = is_complex ? 2 : 1;
    for (unsigned part = 0; part < parts; ++part) {
      scatter(reinterpret_cast<const Real*>(solved_.data()) + part, parts,
              reinterpret_cast<Real*>(x) + part);
    }
  }

 private:
  std::string name() const { return data.sym == 1 ? "a Cholesky" : "an LU"; }

  static auto entries(std::vector<Number>& values) {
    return reinterpret_cast<decltype(Data::a_loc)>(values.data());
  }

  template <typename Real>
  void scatter(const Real* solved, std::size_t stride, Real* wanted) {
    scattered_ = 0;
    for (std::size_t k = 0; k < solved_places_.size(); ++k) {
      scattered_.local_element(solved_places_[k]) = solved[k * stride];
    }
    scattered_.compress(dealii::VectorOperation::add);
    scattered_.update_ghost_values();
    for (std::size_t k = 0; k < wanted_places_.size(); ++k) {
      wanted[k * stride] = scattered_.local_element(wanted_places_[k]);
    }
  }

  std::size_t first_;
  std::size_t n_owned_;
  std::vector<unsigned> wanted_;
  std::vector<MUMPS_INT> right_side_numbers_;
  std::vector<Number> right_side_;
  std::vector<MUMPS_INT> solved_numbers_;
  std::vector<Number> solved_;
  dealii::LinearAlgebra::distributed::Vector<double> scattered_;
  std::vector<unsigned> solved_places_;  ///< in that
  std::vector<unsigned> wanted_places_;
};

template <typename Number>
Mumps<Number>::Mumps(Kind kind, std::size_t n_owned, std::vector<unsigned> wanted)
    : job_(std::make_unique<Job>(kind, n_owned, std::move(wanted))) {}

template <typename Number>
Mumps<Number>::~Mumps() = default;

template <typename Number>
void Mumps<Number>::set_control(unsigned number, int value) {
  job_->control(number) = value;
}

template <typename Number>
void Mumps<Number>::set_real_control(unsigned number, double value) {
  job_->data.cntl[number - 1] = value;
}

template <typename Number>
bool Mumps<Number>::analyse(Triplets<Number>& matrix) {
  job_->take(matrix);
  if (!job_->succeeded(job_->run(Job::analyse))) {
    return false;
  }
  job_->bytes_per_percent = 1e6 * std::max(job_->data.info[14], 1) / (100 + job_->control(14));
  // MUMPS does not count all that it allocates.
  job_->spare_bytes = 0.95 * spare_memory(job_->bytes_per_percent);
  return true;
}

template <typename Number>
bool Mumps<Number>::factorize(Triplets<Number>& matrix) {
  Job& job = *job_;
  job.take(matrix);
  job.control(9) = 1;
  const auto attempt = [&] {
    // A factor that would not fit uncompressed may yet fit. No forecast knows, so it needs a bound,
    // or the system would kill the run. Any other gets none, since MUMPS allocates half of what a
    // bound leaves over, and keeps it.
    job.control(23) = fits_in_memory() ? 0 : std::max(static_cast<int>(1e-6 * job.spare_bytes), 1);
    const int code = job.run(Job::factorise);
    return code < 0 ? code : job.solve_once();
  };
  int code = attempt();
  for (; shortage_of(code) == Shortage::workspace && job.control(14) < 300; code = attempt()) {
    job.control(14) = 2 * job.control(14) + 20;  // percent more workspace
  }
  if (!job.succeeded(code)) {
    return false;
  }
  job.prepare_scattering();
  return true;
}

template <typename Number>
void Mumps<Number>::solve(Number* x) {
  job_->solve_in_place(x);
}

/// The ranks may then get other entries of a solution.
template <typename Number>
bool Mumps<Number>::transpose() {
  job_->control(9) = 0;
  if (!job_->succeeded(job_->solve_once())) {
    return false;
  }
  job_->prepare_scattering();
  return true;
}

template <typename Number>
double Mumps<Number>::factor_entries() const {
  const double count = job_->data.infog[19];
  return count < 0 ? -1e6 * count : count;
}

template <typename Number>
double Mumps<Number>::factor_operations() const {
  return job_->data.rinfog[0];
}

template <typename Number>
bool Mumps<Number>::fits_in_memory() const {
  return ranks::max(job_->needed_bytes() - job_->spare_bytes) <= 0;
}

template class Mumps<float>;
template class Mumps<double>;
template class Mumps<std::complex<double>>;

}  // namespace efflux
