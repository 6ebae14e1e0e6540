#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/formats/error_table.h>
#include <efflux/output/formats/tables.h>

#include <boost/format.hpp>

#include <boost/algorithm/string/replace.hpp>
#include <cmath>

namespace efflux {
namespace {

std::string row_key(std::size_t row, std::size_t column) {
  return "study/" + std::to_string(row) + "/" + std::to_string(column);
}

}  // namespace

ErrorTable::ErrorTable(bool has_flow, const std::vector<std::string>& scalars) {
  const std::string largest_l2 = R"( in $\ell^\infty(L^2)$)";
  const std::string mean_h1 = R"( in $\ell^2(H^1)$)";
  if (has_flow) {
    norms_ = {{"u_linf_l2", "$u$" + largest_l2, 2},
              {"u_l2_h1", "$u$" + mean_h1, 3},
              {"p_l2_l2", R"($p$ in $\ell^2(L^2)$)", 4},
              {"p_linf_l2", "$p$" + largest_l2, 5}};
  }
  for (const std::string& name : scalars) {
    const std::string escaped = boost::replace_all_copy(name, "_", "\\_");
    norms_.push_back({name + "_linf_l2", escaped + largest_l2, n_columns_++});
    norms_.push_back({name + "_l2_h1", escaped + mean_h1, n_columns_++});
  }
}

std::vector<std::string> ErrorTable::exact_scalars(const std::vector<Scalar>& scalars) {
  std::vector<std::string> names;
  for (const Scalar& scalar : scalars) {
    if (scalar.exact && !scalar.is_swirl) {
      names.push_back(scalar.name);
    }
  }
  return names;
}

std::vector<std::string> ErrorTable::norm_names() const {
  std::vector<std::string> names(norms_.size());
  std::transform(norms_.begin(), norms_.end(), names.begin(),
                 [](const Norm& norm) { return norm.name; });
  return names;
}

void ErrorTable::add_run(double step, double h, std::optional<Lifted> lifted, Ledger& of_run) {
  Row& row = rows_.emplace_back(n_columns_, NAN);
  row[0] = step;
  row[1] = h;
  for (const Norm& norm : norms_) {
    row[norm.column] = of_run.number("errors/" + norm.name);
  }
  row[lifting_column] = lifted ? static_cast<double>(*lifted) : NAN;
}

bool ErrorTable::differs_from_last(Lifted lifted) const {
  return tells_lifting() && rows_.back()[lifting_column] != static_cast<double>(lifted);
}

void ErrorTable::save(Ledger& ledger) const {
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    for (std::size_t column = 0; column < rows_[row].size(); ++column) {
      ledger.number(row_key(row, column)) = rows_[row][column];
    }
  }
}

void ErrorTable::restore(const Ledger& ledger) {
  for (std::size_t row = 0; ledger.find(row_key(row, 0)); ++row) {
    rows_.emplace_back(n_columns_);
    for (std::size_t column = 0; column < rows_[row].size(); ++column) {
      // The first release's rows do not tell the lifting.
      rows_[row][column] = ledger.find(row_key(row, column)).value_or(NAN);
    }
  }
}

double ErrorTable::rate(std::size_t row, unsigned column) const {
  if (row == 0) {
    return NAN;
  }
  const auto log_ratio = [&](unsigned of) { return std::log(rows_[row - 1][of] / rows_[row][of]); };
  return log_ratio(column) / log_ratio(std::abs(log_ratio(0)) > 1e-9 ? 0 : 1);
}

std::string ErrorTable::csv() const {
  // The flow's columns keep their places, even if they are empty.
  std::string text =
      "time_step,h,u_linf_l2,u_l2_h1,p_l2_l2,p_linf_l2,u_linf_l2_rate,u_l2_h1_rate,p_l2_l2_rate,p_"
      "linf_l2_rate,traction_lifting";
  for (const Norm& norm : norms_) {
    text += norm.column > lifting_column ? ',' + norm.name + ',' + norm.name + "_rate" : "";
  }
  text += '\n';
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    std::vector<double> numbers(rows_[row].begin(), rows_[row].begin() + lifting_column);
    for (unsigned column = 2; column < lifting_column; ++column) {
      numbers.push_back(rate(row, column));
    }
    numbers.push_back(rows_[row][lifting_column]);
    for (unsigned column = lifting_column + 1; column < n_columns_; ++column) {
      numbers.insert(numbers.end(), {rows_[row][column], rate(row, column)});
    }
    std::vector<std::string> cells(numbers.size());
    std::transform(numbers.begin(), numbers.end(), cells.begin(), number_or_blank);
    text += joined(cells, ",") + '\n';
  }
  return text;
}

std::vector<std::string> ErrorTable::readable_cells(std::size_t row) const {
  std::vector<std::string> cells{to_text(rows_[row][0], 5), to_text(rows_[row][1], 5)};
  for (const Norm& norm : norms_) {
    const double value = rate(row, norm.column);
    cells.push_back(str(boost::format("%.4e") % rows_[row][norm.column]));
    cells.push_back(std::isfinite(value) ? str(boost::format("%.2f") % value) : "-");
  }
  if (const double lifted = rows_[row][lifting_column]; tells_lifting()) {
    cells.push_back(
        std::isnan(lifted) ? "-" : lifting_name(static_cast<Lifted>(static_cast<int>(lifted))));
  }
  return cells;
}

std::string ErrorTable::text() const {
  const auto aligned = [](const std::vector<std::string>& cells) {
    std::string line;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      line += str(boost::format(i > 2 && i % 2 == 1 ? " %5s" : " %11s") % cells[i]);
    }
    return line + '\n';
  };
  std::vector<std::string> header{"time_step", "h"};
  for (const std::string& name : norm_names()) {
    header.insert(header.end(), {name, "rate"});
  }
  if (tells_lifting()) {
    header.emplace_back("lifting");
  }
  std::string text = aligned(header);
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    text += aligned(readable_cells(row));
  }
  return text;
}

std::string ErrorTable::latex() const {
  std::string text = R"(\begin{tabular}{)" + std::string(2 + 2 * norms_.size(), 'r');
  text += tells_lifting() ? "l}" : "}";
  text += "\n\\hline\n$\\tau$ & $h$";
  for (const Norm& norm : norms_) {
    text += (norm.column == 4 || (norm.column > lifting_column && norm.column % 2 == 1) ? " &\n"
                                                                                        : " & ") +
            norm.latex + " & rate";
  }
  text += tells_lifting() ? " & traction lifting" : "";
  text += " \\\\\n\\hline\n";
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    text += joined(readable_cells(row), " & ") + " \\\\\n";
  }
  return text + "\\hline\n\\end{tabular}\n";
}

void ErrorTable::write(const std::filesystem::path& folder) const {
  ranks::on_root([&] {
    replace_file(folder / "errors.csv", csv());
    replace_file(folder / "errors.txt", text());
    replace_file(folder / "errors.tex", latex());
  });
}

}  // namespace efflux
