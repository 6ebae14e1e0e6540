#pragma once

#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include <efflux/input/formulas/formula.h>

namespace mu {
class Parser;
}

namespace efflux {

/// One scalar formula, compiled by muParser.
class Expression {
 public:
  /// Where each variable's value is read at every evaluation.
  using Variables = std::map<std::string, double*>;

  /// Throws an InputError that holds only the cause: the caller adds the place.
  Expression(const std::string& text, const Variables& variables, const Constants& constants,
             const DataTables& tables = {});
  Expression(Expression&&) noexcept;
  ~Expression();

  double value() const;
  bool uses(const std::string& variable) const { return used_variables_.count(variable) > 0; }
  bool is_constant() const { return used_variables_.empty(); }

 private:
  struct TableLink;

  void define_tables(const DataTables& tables);
  /// Finds the mistakes, the variables in use and the value of a constant.
  void try_out();

  /// The parser points at these.
  std::vector<std::unique_ptr<TableLink>> tables_;
  /// Null for a constant.
  std::unique_ptr<mu::Parser> parser_;
  double constant_ = 0;
  std::set<std::string> used_variables_;
};

/// Throws InputError for a stray character, comma or "=", and for an unpaired bracket, "?" or ":".
/// muParser accepts some of these and cannot say where the others are.
void check_punctuation(const std::string& text);

/// "<token in quotes> at character N", counted from 1.
std::string token_at(const std::string& token, std::size_t index);

bool is_name_character(char c);

/// Throws InputError unless a formula could hold this name.
void check_name(const std::string& name);

/// Whether every formula has a function or a constant of this name.
bool is_built_in(const std::string& name);

}  // namespace efflux
