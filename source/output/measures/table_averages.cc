#include <efflux/base/text.h>
#include <efflux/output/formats/result_lines.h>
#include <efflux/output/measures/table_averages.h>

namespace efflux {

TableAverages::TableAverages(const OutputSettings& settings, Ledger& ledger, std::string name,
                             std::vector<std::string> columns)
    : settings_(settings), ledger_(ledger), name_(std::move(name)), columns_(std::move(columns)) {}

void TableAverages::add_label(const std::string& label, const std::string& identity) {
  if (settings_.section.is_set("Average from")) {
    labels_.push_back(label);
    averages_.emplace_back(ledger_, name_ + "/" + identity, columns_, settings_.average_from);
  }
}

void TableAverages::begin(double time, const Rows& rows) {
  for (std::size_t i = 0; i < averages_.size(); ++i) {
    averages_[i].begin(time, rows.empty() ? std::vector<double>() : rows[i]);
  }
}

void TableAverages::add(double time, const Rows& rows) {
  for (std::size_t i = 0; i < averages_.size(); ++i) {
    averages_[i].add(time, rows[i]);
  }
}

void TableAverages::finish(Summary& summary, const std::string& label_prefix,
                           const std::vector<std::string>& shown) const {
  Summary all;
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < averages_.size(); ++i) {
    if (averages_[i].span() > 0) {
      all.add(labels_[i], averages_[i].summary());
      std::vector<std::string> parts = shown;
      for (std::string& part : parts) {
        part += " " + averages_[i].text(part);
      }
      lines.push_back(label_prefix + labels_[i] + ": " + joined(parts));
    }
  }
  if (!lines.empty()) {
    summary.add(name_, all);
  }
  print_results("Mean", lines);
}

}  // namespace efflux
