#include <efflux/base/error.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/linear/algebraic_multigrid.h>

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>

namespace efflux {
namespace {

/// One V-cycle of hypre's BoomerAMG.
class BoomerAmg : public Inverse {
 public:
  explicit BoomerAmg(const LocalMatrix<double>& matrix) : nodes_(matrix.nodes) {
    [[maybe_unused]] static const int once = HYPRE_Init();
    size_ = nodes_.n_owned * matrix.components;
    const HYPRE_BigInt first = nodes_.first_owned * matrix.components;
    const HYPRE_BigInt last = first + size_ - 1;
    HYPRE_IJMatrixCreate(MPI_COMM_WORLD, first, last, first, last, &matrix_);
    fill(matrix);
    for (Operand* operand : {&right_side_, &solution_}) {
      HYPRE_IJVectorCreate(MPI_COMM_WORLD, first, last, &operand->entries);
      HYPRE_IJVectorSetObjectType(operand->entries, HYPRE_PARCSR);
      HYPRE_IJVectorInitialize(operand->entries);
      HYPRE_IJVectorAssemble(operand->entries);
      HYPRE_IJVectorGetObject(operand->entries, reinterpret_cast<void**>(&operand->vector));
    }
    HYPRE_BoomerAMGCreate(&cycle_);
    HYPRE_BoomerAMGSetMaxIter(cycle_, 1);
    HYPRE_BoomerAMGSetTol(cycle_, 0);
    HYPRE_BoomerAMGSetNumFunctions(cycle_, matrix.components);
    // A thin cell couples nodes across its long sides with up to half the strongest weight.
    HYPRE_BoomerAMGSetStrongThreshold(cycle_, 0.6);
    // So few couplings are strong that the first level would otherwise keep half of the nodes.
    HYPRE_BoomerAMGSetAggNumLevels(cycle_, 1);
    HYPRE_BoomerAMGSetNumPaths(cycle_, 3);  // with fewer, the iterations grow with the ranks
    HYPRE_BoomerAMGSetMaxCoarseSize(cycle_, 60);
    HYPRE_BoomerAMGSetup(cycle_, operator_, right_side_.vector, solution_.vector);
  }
  BoomerAmg(const BoomerAmg&) = delete;
  BoomerAmg& operator=(const BoomerAmg&) = delete;

  ~BoomerAmg() override {
    HYPRE_BoomerAMGDestroy(cycle_);
    HYPRE_IJVectorDestroy(solution_.entries);
    HYPRE_IJVectorDestroy(right_side_.entries);
    HYPRE_IJMatrixDestroy(matrix_);
  }

  void apply(const Vector& right_side, Vector& solution) override {
    solution.resize(right_side.size());
    HYPRE_IJVectorSetValues(right_side_.entries, size_, nullptr, right_side.data());
    HYPRE_ParVectorSetConstantValues(solution_.vector, 0);
    HYPRE_BoomerAMGSolve(cycle_, operator_, right_side_.vector, solution_.vector);
    HYPRE_IJVectorGetValues(solution_.entries, size_, nullptr, solution.data());
    HYPRE_ClearAllErrors();  // the Krylov method judges the result
    nodes_.update_ghosts(solution);
  }

 private:
  void fill(const LocalMatrix<double>& matrix) {
    const std::vector<unsigned> numbers = nodes_.global_unknowns(matrix.components);
    const std::vector<HYPRE_BigInt> rows(numbers.begin(), numbers.end());
    std::vector<HYPRE_Int> lengths(rows.size());
    std::vector<HYPRE_BigInt> columns;
    std::vector<double> values;
    const Vector sizes = matrix.row_sizes();
    matrix.for_each_entry([&](unsigned row, unsigned column, double value) {
      // In a cube, the neighbours along an edge are coupled by rounding alone.
      if (std::abs(value) > 1e-14 * sizes[row / matrix.components]) {
        ++lengths[row];
        columns.push_back(rows[column]);
        values.push_back(value);
      }
    });
    HYPRE_IJMatrixSetObjectType(matrix_, HYPRE_PARCSR);
    HYPRE_IJMatrixSetRowSizes(matrix_, lengths.data());
    HYPRE_IJMatrixInitialize(matrix_);
    HYPRE_IJMatrixAddToValues(matrix_, rows.size(), lengths.data(), rows.data(), columns.data(),
                              values.data());
    HYPRE_IJMatrixAssemble(matrix_);
    HYPRE_IJMatrixGetObject(matrix_, reinterpret_cast<void**>(&operator_));
  }

  struct Operand {
    HYPRE_IJVector entries = nullptr;
    HYPRE_ParVector vector = nullptr;
  };

  const Nodes& nodes_;
  HYPRE_Int size_ = 0;  ///< of this rank's part
  HYPRE_IJMatrix matrix_ = nullptr;
  HYPRE_ParCSRMatrix operator_ = nullptr;
  Operand right_side_;
  Operand solution_;
  HYPRE_Solver cycle_ = nullptr;
};

}  // namespace

std::unique_ptr<Inverse> make_algebraic_multigrid(const LocalMatrix<double>& matrix) {
  auto multigrid = std::make_unique<BoomerAmg>(matrix);
  const double code = ranks::max(HYPRE_GetError());
  HYPRE_ClearAllErrors();
  if (code != 0) {
    throw SolveError("setting up AMG failed with hypre's error " + to_text(code));
  }
  return multigrid;
}

}  // namespace efflux
