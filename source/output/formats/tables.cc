#include <efflux/base/error.h>
#include <efflux/base/log.h>
#include <efflux/base/ranks.h>
#include <efflux/base/text.h>
#include <efflux/output/formats/tables.h>

#include <cmath>
#include <fstream>
#include <utility>

namespace efflux {

std::string csv_number(double value) {
  return to_text(value + 0.0, 15);
}

std::string number_or_blank(double value) {
  return std::isfinite(value) ? csv_number(value) : "";
}

std::string csv_text(const std::string& text) {
  const bool looks_like_formula = text.find_first_of("=+-@\t\r") == 0;
  if (!looks_like_formula && text.find_first_of(",\"\n\r") == std::string::npos) {
    return text;
  }
  std::string quoted = looks_like_formula ? "\"'" : "\"";
  for (const char letter : text) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

void Table::add_row(double time, const std::vector<double>& values) {
  add_row(time, "", values);
}

void Table::add_row(double time, const std::string& label, const std::vector<double>& values) {
  if (!file_) {
    return;
  }
  pending_ += csv_number(time);
  if (!label.empty()) {
    pending_ += ',' + csv_text(label);
  }
  for (std::size_t i = 0; i + n_left_out_ < values.size(); ++i) {
    pending_ += ',' + csv_number(values[i]);
  }
  pending_ += '\n';
}

bool Table::fit_to(const std::string& found) {
  for (; header_ != found && n_left_out_ < n_newer_; ++n_left_out_) {
    header_.erase(header_.rfind(','));
  }
  return header_ == found;
}

Table& Tables::add(const std::string& name, const std::string& header,
                   const std::vector<std::string>& newer_columns) {
  for (Table& table : tables_) {
    if (table.name_ == name) {
      if (std::exchange(table.has_writer_, true)) {
        throw InputError("two observers write the table " + name);
      }
      return table;
    }
  }
  Table& table = tables_.emplace_back();
  table.has_writer_ = true;
  table.name_ = name;
  table.header_ = header;
  for (const std::string& column : newer_columns) {
    table.header_ += ',' + column;
  }
  table.n_newer_ = newer_columns.size();
  return table;
}

void Tables::release() {
  for (Table& table : tables_) {
    table.has_writer_ = false;
  }
}

std::vector<std::string> Tables::file_names() const {
  std::vector<std::string> names;
  names.reserve(tables_.size());
  for (const Table& table : tables_) {
    names.push_back(table.name_);
  }
  return names;
}

void Tables::open(const std::filesystem::path& directory) {
  ranks::on_root([&] {
    for (Table& table : tables_) {
      const std::filesystem::path path = directory / table.name_;
      double& length = ledger_.number("length/" + table.name_);
      std::error_code error;
      const auto present = static_cast<double>(std::filesystem::file_size(path, error));
      std::string header;
      if (length > 0 && error) {
        log::warning(path.string() + " is missing; it starts again from the checkpoint.");
        length = 0;
      } else if (length > present && !error) {
        throw InputError(path.string() + " has lost rows since the checkpoint; restore it, or " +
                         "move it away to start a new one");
      } else if (length > 0 && std::getline(std::ifstream(path), header) && !table.fit_to(header)) {
        throw InputError(path.string() + " has other columns than this run writes; undo the " +
                         "change to the Output section, or move the file away");
      }
    }
    for (Table& table : tables_) {
      const double length = ledger_.number("length/" + table.name_);
      if (length == 0) {
        replace_file(directory / table.name_, table.header_ + '\n');
      }
      table.file_.emplace(directory / table.name_, length > 0 ? length : table.header_.size() + 1);
    }
  });
}

void Tables::flush(bool durable) {
  ranks::on_root([&] {
    for (Table& table : tables_) {
      if (table.file_) {
        table.file_->append(table.pending_);
        table.pending_.clear();
        ledger_.number("length/" + table.name_) = table.file_->length();
        if (durable) {
          table.file_->sync();
        }
      }
    }
  });
}

void Tables::close() {
  flush();
  ranks::on_root([&] {
    for (Table& table : tables_) {
      if (table.file_) {
        table.file_->close();
        table.file_.reset();
      }
    }
  });
}

}  // namespace efflux
