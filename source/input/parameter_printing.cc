#include <sstream>

#include <efflux/base/text.h>
#include <efflux/input/parameter_store.h>
#include <efflux/input/parameters.h>
#include <efflux/input/typography.h>

namespace efflux {
namespace {

void print_prm_comment(std::ostream& out, const std::string& text) {
  constexpr std::size_t width = 100;
  const std::string margin = "  #";
  std::string line = margin;
  std::istringstream words(text);
  for (std::string word; words >> word;) {
    if (line != margin && line.size() + 1 + word.size() > width) {
      out << line << '\n';
      line = margin;
    }
    line += ' ' + word;
  }
  out << line << '\n';
}

void print_prm_keys(std::ostream& out, const std::vector<DeclaredKey>& keys, bool with_help) {
  for (const DeclaredKey& key : keys) {
    if (with_help) {
      out << (&key == &keys.front() ? "" : "\n");
      print_prm_comment(out, key.help + " [" + key.allowed + "]");
    }
    out << (key.value ? "  set " : "  # set ")
        << trimmed(key.name + " = " + escaped_for_prm(key.value.value_or(key.fallback))) << '\n';
  }
}

/// Outside code spans, Markdown would also take stars for emphasis and "<" for HTML.
std::string markdown_cell(const std::string& text) {
  std::string cell;
  bool in_code = false;
  for (const char c : with_plain_spaces(text)) {
    in_code = in_code != (c == '`');
    if (c == '|' || (!in_code && (c == '*' || c == '<'))) {
      cell += '\\';
    }
    cell += c;
  }
  return cell;
}

}  // namespace

std::string Parameters::as_prm(bool with_help) const {
  std::ostringstream out;
  for (const DeclaredSection& section : store_->sections) {
    // A pattern such as "Boundary NAME" must not come back as a boundary of that name.
    const bool is_pattern = section.blocks.empty() && store_->label_prefix_of(section.name);
    const char* margin = is_pattern ? "# " : "";
    out << (&section == &store_->sections.front() ? "" : "\n");
    out << margin << "subsection " << escaped_for_prm(section.name) << '\n';
    print_prm_keys(out, section.keys, with_help);
    out << margin << "end\n";
  }
  return out.str();
}

std::string Parameters::as_markdown() const {
  std::ostringstream out;
  for (const DeclaredSection& section : store_->sections) {
    out << (&section == &store_->sections.front() ? "" : "\n");
    out << "## " << section.name << "\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
    for (const DeclaredKey& key : section.keys) {
      const std::string fallback = key.fallback.empty() ? "" : '`' + key.fallback + '`';
      for (const std::string& cell : {'`' + key.name + '`', fallback, key.allowed, key.help}) {
        out << "| " << markdown_cell(cell) << ' ';
      }
      out << "|\n";
    }
  }
  return out.str();
}

}  // namespace efflux
