#include "library_parts.h"

#include <efflux/linear/direct/direct_solver.h>
#include <efflux/linear/incomplete_lu.h>
#include <efflux/linear/krylov.h>
#include <efflux/linear/trilinos.h>

#include <Amesos.h>
#include <Epetra_CrsMatrix.h>
#include <Epetra_Map.h>
#include <Epetra_MultiVector.h>
#include <Epetra_SerialComm.h>
#include <Ifpack_ILU.h>
#include <cholmod.h>

namespace efflux::benchmarks {
namespace {

Result time_inverse(Inverse& inverse, const Vector& right_side) {
  Result result;
  result.seconds = best_time([&] { inverse.apply(right_side, result.answer); });
  return result;
}

/// As in a run, the velocity's factor is in single precision, which its answer shows.
Result time_direct(const LocalMatrix<double>& matrix, const Vector& load) {
  if (matrix.components > 1) {
    DirectSolver<float> direct(matrix);
    return time_inverse(direct, load);
  }
  DirectSolver<double> direct(matrix);
  return time_inverse(direct, load);
}

double agreement(const LocalMatrix<double>& matrix) {
  return matrix.components > 1 ? 1e-2 : 1e-9;
}

/// By our GMRES from zero, with no product for the true residual.
Outcome solve(const System& system, const Action& precondition, const Goal& goal, Krylov& krylov,
              Vector& r, Vector& x) {
  const auto product = [&](const Vector& v, Vector& result) {
    system.multiply(v, r);
    precondition(r, result);
  };
  const auto residual = [&](const Vector& v, Vector& result) {
    system.multiply(v, r);
    combine(r, 1, system.right_side, -1, r);
    precondition(r, result);
  };
  const auto trusted = [](const Vector& v, Vector& result) { set_zero(result, v.size()); };
  set_zero(x, system.right_side.size());
  return krylov.gmres({system.one_component.nodes, product, residual, trusted}, x, goal);
}

}  // namespace

void compare_ilu(const Step& step, const System& system) {
  const LocalMatrix<float>& local = system.one_component;
  const int size = local.nodes.n_local;
  const int components = local.nodes.components(system.right_side);
  const Epetra_Map rows(size, 0, Epetra_SerialComm());
  Epetra_CrsMatrix matrix(Copy, rows, 0);
  local.for_each_entry([&](int row, int column, double value) {
    if (value != 0) {
      matrix.InsertGlobalValues(row, 1, &value, &column);
    }
  });
  matrix.FillComplete();
  Ifpack_ILU ifpack(&matrix);
  ifpack.Initialize();  // the pattern serves every build
  print_row(step, "ILU set-up, Ifpack", step.ilu_builds,
            {best_time([&] { const IncompleteLu built(local); })},
            {best_time([&] { ifpack.Compute(); })});

  // The change of layout is left out, as a solver built on Ifpack would not need it.
  double copying = 0;
  Epetra_MultiVector source(rows, components), target(rows, components);
  const Action theirs = [&](const Vector& in, Vector& out) {
    const auto each = [&](const auto& copy) {
      const Timed timed(copying);
      for (int i = 0; i < size * components; ++i) {
        copy(i, i % components, i / components);
      }
    };
    out.resize(in.size());
    each([&](int i, int c, int node) { source[c][node] = in[i]; });
    ifpack.ApplyInverse(source, target);
    each([&](int i, int c, int node) { out[i] = target[c][node]; });
    system.project(out);
  };
  IncompleteLu ilu(local);
  const Action ours = system.preconditioner(ilu);
  Vector r, x;
  const auto apply = [&](const Action& action) {
    return Result{best_time([&] { action(system.right_side, x); }, copying), x};
  };
  // Ours drops small entries, so it is a slightly different preconditioner.
  print_row(step, "ILU apply, Ifpack", step.iterations + 1, apply(ours), apply(theirs), 0.2);

  // Whole solves show what dropping costs. The goal is what ours reaches in a step's iterations.
  Krylov krylov;
  const Outcome reached = solve(system, ours, {0, step.iterations}, krylov, r, x);
  const double fall = 1.001 * reached.residual / reached.initial_residual;
  const auto whole = [&](const Action& action) {
    Outcome outcome;
    const auto work = [&] {
      outcome = solve(system, action, {fall, 100, reached.initial_residual}, krylov, r, x);
    };
    return Result{best_time(work, copying), x, std::to_string(outcome.iterations) + " iterations"};
  };
  print_row(step, "GMRES with ILU, Ifpack", 1, whole(ours), whole(theirs), 10 * fall);
}

void compare_cholesky(const Step& step, const LocalMatrix<double>& matrix, const Vector& load) {
  const Result ours = time_direct(matrix, load);  // on one rank, just a CholeskyFactor
  const std::size_t size = load.size();
  for (const int kind : {CHOLMOD_SIMPLICIAL, CHOLMOD_SUPERNODAL}) {
    cholmod_common common;
    cholmod_start(&common);
    common.supernodal = kind;
    common.nmethods = 4;  // the best of minimum degree and two nested dissections
    cholmod_sparse* a =
        cholmod_allocate_sparse(size, size, matrix.values.size(), 1, 1, 1, CHOLMOD_REAL, &common);
    int count = 0;
    *static_cast<int*>(a->p) = 0;
    matrix.for_each_entry([&](int row, int column, double value) {
      static_cast<int*>(a->i)[count] = column;
      static_cast<double*>(a->x)[count] = value;
      static_cast<int*>(a->p)[row + 1] = ++count;
    });
    cholmod_factor* factor = cholmod_analyze(a, &common);
    cholmod_factorize(a, factor, &common);
    cholmod_dense* b = cholmod_zeros(size, 1, CHOLMOD_REAL, &common);
    std::copy(load.begin(), load.end(), static_cast<double*>(b->x));
    cholmod_dense *x = nullptr, *y = nullptr, *e = nullptr;
    const double seconds = best_time(
        [&] { cholmod_solve2(CHOLMOD_A, factor, b, nullptr, &x, nullptr, &y, &e, &common); });
    const auto* answer = static_cast<const double*>(x->x);
    print_row(step, kind == CHOLMOD_SIMPLICIAL ? "CHOLMOD, simplicial" : "CHOLMOD, supernodal",
              step.direct_solves, ours, {seconds, Vector(answer, answer + size)},
              agreement(matrix));
    for (cholmod_dense* dense : {b, x, y, e}) {
      cholmod_free_dense(&dense, &common);
    }
    cholmod_free_factor(&factor, &common);
    cholmod_free_sparse(&a, &common);
    cholmod_finish(&common);
  }
}

void compare_mumps(const Step& step, const LocalMatrix<double>& matrix, const Vector& load) {
  const Result ours = time_direct(matrix, load);
  print_row(step, Amesos().Query("Mumps") ? "Amesos MUMPS" : "Amesos KLU", step.direct_solves, ours,
            time_inverse(*TrilinosMatrix(matrix).lu(), load), agreement(matrix));
}

}  // namespace efflux::benchmarks
