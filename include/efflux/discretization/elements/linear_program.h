#pragma once

#include <efflux/base/simd.h>

#include <array>
#include <initializer_list>

namespace efflux {

/// A small linear map, recorded at compile time as a straight-line program of steps
/// `value[target] += weight * value[source]`. Running the steps backwards, with source and target
/// exchanged, applies the transpose. Unrolled executes it. It has nothing to do with optimisation
/// by linear programming.
struct LinearProgram {
  struct Term {
    double weight;
    unsigned source;
  };
  struct Step {
    unsigned target = 0;
    unsigned source = 0;
    double weight = 0;
  };

  /// The values numbered from 0 to inputs - 1 are the inputs.
  constexpr explicit LinearProgram(unsigned inputs) : n_inputs(inputs), n_values(inputs) {}

  constexpr void add(unsigned target, Term term) {
    if (term.weight != 0) {
      steps[n_steps++] = {target, term.source, term.weight};
    }
  }
  /// Adds a value that is the sum of `terms`, and returns its number.
  constexpr unsigned sum(std::initializer_list<Term> terms) {
    for (const Term& term : terms) {
      add(n_values, term);
    }
    return n_values++;
  }
  /// Makes a value the next output.
  constexpr void put_out(unsigned value) { outputs[n_outputs++] = value; }

  unsigned n_inputs;
  unsigned n_values;
  unsigned n_steps = 0;
  unsigned n_outputs = 0;
  std::array<Step, 256> steps{};
  std::array<unsigned, 42> outputs{};
};

/// Applies a LinearProgram or its transpose to SIMD vectors, with all loops unrolled. The input and
/// the output may be the same array.
template <const LinearProgram& program>
class Unrolled {
 public:
  [[gnu::always_inline]] static void apply(const Simd* in, Simd* out) {
    Simd values[program.n_values];
    begin(values);
#pragma GCC unroll 64
    for (unsigned i = 0; i < program.n_inputs; ++i) {
      values[i] = in[i];
    }
#pragma GCC unroll 256
    for (unsigned k = 0; k < program.n_steps; ++k) {
      values[program.steps[k].target] += program.steps[k].weight * values[program.steps[k].source];
    }
#pragma GCC unroll 64
    for (unsigned i = 0; i < program.n_outputs; ++i) {
      out[i] = values[program.outputs[i]];
    }
  }

  template <bool adding = false>
  [[gnu::always_inline]] static void apply_transposed(const Simd* in, Simd* out) {
    Simd values[program.n_values];
    begin(values);
#pragma GCC unroll 64
    for (unsigned i = 0; i < program.n_outputs; ++i) {
      values[program.outputs[i]] += in[i];
    }
#pragma GCC unroll 256
    for (unsigned back = 1; back <= program.n_steps; ++back) {
      const LinearProgram::Step step = program.steps[program.n_steps - back];
      values[step.source] += step.weight * values[step.target];
    }
#pragma GCC unroll 64
    for (unsigned i = 0; i < program.n_inputs; ++i) {
      out[i] = adding ? out[i] + values[i] : values[i];
    }
  }

 private:
  /// Sets all values to -0. Since -0 + x is exactly x, the compiler drops the first addition.
  [[gnu::always_inline]] static void begin(Simd* values) {
#pragma GCC unroll 256
    for (unsigned i = 0; i < program.n_values; ++i) {
      values[i] = -Simd{};
    }
  }
};

}  // namespace efflux
