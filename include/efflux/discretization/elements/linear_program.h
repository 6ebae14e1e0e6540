#pragma once

#include <efflux/base/simd.h>

#include <array>
#include <initializer_list>

namespace efflux {

/// A small linear map as a list of steps `value[target] += weight * value[source]`, written at
/// compile time. The same steps, backwards, give its transpose.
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

  /// The first values are the inputs.
  constexpr explicit LinearProgram(unsigned inputs) : n_inputs(inputs), n_values(inputs) {}

  constexpr void add(unsigned target, Term term) {
    if (term.weight != 0) {
      steps[n_steps++] = {target, term.source, term.weight};
    }
  }
  /// Returns the number of a new value.
  constexpr unsigned sum(std::initializer_list<Term> terms) {
    for (const Term& term : terms) {
      add(n_values, term);
    }
    return n_values++;
  }
  constexpr void put_out(unsigned value) { outputs[n_outputs++] = value; }

  unsigned n_inputs;
  unsigned n_values;
  unsigned n_steps = 0;
  unsigned n_outputs = 0;
  std::array<Step, 256> steps{};
  std::array<unsigned, 42> outputs{};
};

/// Unrolls a program into straight code. Input and output may be the same.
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
  /// Adding to -0 changes nothing, so the compiler leaves that addition out.
  [[gnu::always_inline]] static void begin(Simd* values) {
#pragma GCC unroll 256
    for (unsigned i = 0; i < program.n_values; ++i) {
      values[i] = -Simd{};
    }
  }
};

}  // namespace efflux
