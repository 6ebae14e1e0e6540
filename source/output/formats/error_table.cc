#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/formats/error_table.h>
#include <efflux/output/formats/tables.h>

#include <boost/format.hpp>

#include <cmath>

namespace efflux {
namespace {

std::string row_key(std::size_t row, std::size_t column) {
  return "study/" + std::to_string(row) + "/" + std::to_string(column);
}

}  // namespace

void ErrorTable::add_run(double step, double h, std::optional<Lifted> lifted, Ledger& of_run) {
  Row& row = rows_.emplace_back(Row{step, h});
  for (unsigned norm = 0; norm < norm_names.size(); ++norm) {
    row[2 + norm] = of_run.number("errors/" + norm_names[norm]);
  }
  row.back() = lifted ? static_cast<double>(*lifted) : NAN;
}

bool ErrorTable::differs_from_last(Lifted lifted) const {
  return tells_lifting() && rows_.back().back() != static_cast<double>(lifted);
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
    rows_.emplace_back();
    for (std::size_t column = 0; column < rows_[row].size(); ++column) {
      // The first release's rows do not tell the lifting.
      rows_[row][column] = ledger.find(row_key(row, column)).value_or(NAN);
    }
  }
}

double ErrorTable::rate(std::size_t row, unsigned norm) const {
  if (row == 0) {
    return NAN;
  }
  const auto log_ratio = [&](unsigned column) {
    return std::log(rows_[row - 1][column] / rows_[row][column]);
  };
  return log_ratio(2 + norm) / log_ratio(std::abs(log_ratio(0)) > 1e-9 ? 0 : 1);
}

std::string ErrorTable::csv() const {
  const std::vector<std::string> names(norm_names.begin(), norm_names.end());
  std::string text = "time_step,h," + joined(names, ",") + "," + joined(names, "_rate,") +
                     "_rate,traction_lifting\n";
  for (std::size_t row = 0; row < rows_.size(); ++row) {
    std::vector<std::string> cells;
    for (std::size_t column = 0; column + 1 < rows_[row].size(); ++column) {
      cells.push_back(csv_number(rows_[row][column]));
    }
    for (unsigned norm = 0; norm < norm_names.size(); ++norm) {
      cells.push_back(number_or_blank(rate(row, norm)));
    }
    cells.push_back(number_or_blank(rows_[row].back()));
    text += joined(cells, ",") + '\n';
  }
  return text;
}

std::vector<std::string> ErrorTable::readable_cells(std::size_t row) const {
  std::vector<std::string> cells{to_text(rows_[row][0], 5), to_text(rows_[row][1], 5)};
  for (unsigned norm = 0; norm < norm_names.size(); ++norm) {
    const double value = rate(row, norm);
    cells.push_back(str(boost::format("%.4e") % rows_[row][2 + norm]));
    cells.push_back(std::isfinite(value) ? str(boost::format("%.2f") % value) : "-");
  }
  if (const double lifted = rows_[row].back(); tells_lifting()) {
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
  for (const std::string& name : norm_names) {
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
  std::string text = R"(\begin{tabular}{rrrrrrrrrr)";
  text += tells_lifting() ? "l}" : "}";
  text += R"(
\hline
$\tau$ & $h$ & $u$ in $\ell^\infty(L^2)$ & rate & $u$ in $\ell^2(H^1)$ & rate &
$p$ in $\ell^2(L^2)$ & rate & $p$ in $\ell^\infty(L^2)$ & rate)";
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
