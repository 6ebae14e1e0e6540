// deal.II's MatrixFree at the processor's full width. Include this before any other header.
#pragma once

// These fix the default width at the library's, which its compiled classes rely on.
#include <deal.II/base/config.h>
#include <deal.II/base/exceptions.h>
#include <deal.II/base/numbers.h>
#include <deal.II/base/template_constraints.h>

#pragma push_macro("DEAL_II_VECTORIZATION_WIDTH_IN_BITS")
#undef DEAL_II_VECTORIZATION_WIDTH_IN_BITS
#if defined(__AVX512F__)
#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 512
#elif defined(__AVX__)
#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 256
#else
#define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 128
#endif
#include <deal.II/base/vectorization.h>
using Wide = dealii::VectorizedArray<double, DEAL_II_VECTORIZATION_WIDTH_IN_BITS / 64>;
#pragma pop_macro("DEAL_II_VECTORIZATION_WIDTH_IN_BITS")

// Only the set-up goes through the factories, so their slow path will do.
#define FE_EVAL_FACTORY_DEGREE_MAX 1
#include <deal.II/matrix_free/evaluation_template_factory.templates.h>
#include <deal.II/matrix_free/evaluation_template_factory_hanging_nodes.templates.h>
#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/mapping_info.templates.h>
#include <deal.II/matrix_free/mapping_info_storage.templates.h>
#include <deal.II/matrix_free/matrix_free.templates.h>
#include <deal.II/matrix_free/shape_info.templates.h>

/// The set-up names this, but calls it only for face integrals. The real one is slow to compile.
template <int dim, typename Number>
void dealii::internal::FEFaceEvaluationFactory<dim, Number>::evaluate(
    unsigned, EvaluationFlags::EvaluationFlags, const Number*,
    FEEvaluationData<dim, Number, true>&) {
  AssertThrow(false, ExcNotImplemented());
}
