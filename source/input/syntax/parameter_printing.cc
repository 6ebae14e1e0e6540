#include <algorithm>
#include <sstream>

#include <efflux/base/text.h>
#include <efflux/input/parameters.h>
#include <efflux/input/syntax/parameter_store.h>
#include <efflux/input/syntax/typography.h>

namespace efflux {
namespace {

/// Looks up the handler's entries by section and key, so that they can be printed in our own order.
class Entries {
 public:
  explicit Entries(const Handler& handler) {
    for (const Entry& entry : handler.entries()) {
      entries_[entry.path][entry.name] = entry;
    }
  }
  const Entry& of(const DeclaredSection& section, const DeclaredKey& key) const {
    return entries_.at(section.path).at(key.name);
  }

 private:
  std::map<std::vector<std::string>, std::map<std::string, Entry>> entries_;
};

/// A pattern such as "Boundary NAME" must not come back as a boundary of that name.
bool is_pattern(const ParameterStore& store, const DeclaredSection& section) {
  return section.blocks.empty() && store.label_prefix_of(section.name);
}

void print_prm_comment(std::ostream& out, const std::string& indent, const std::string& text) {
  constexpr std::size_t width = 100;
  const std::string margin = indent + "#";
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

void print_prm_keys(std::ostream& out, const DeclaredSection& section, const Entries& entries,
                    bool with_help) {
  const std::string indent(2 * section.path.size(), ' ');
  for (const DeclaredKey& key : section.keys) {
    const Entry& entry = entries.of(section, key);
    if (with_help) {
      out << (&key == &section.keys.front() ? "" : "\n");
      print_prm_comment(out, indent, entry.help + " [" + key.kind.in_words() + "]");
    }
    out << indent << (key.is_set ? "set " : "# set ")
        << trimmed(key.name + " = " + escaped_for_prm(key.is_set ? entry.value : entry.fallback))
        << '\n';
  }
}

void print_prm_section(std::ostream& out, const ParameterStore& store,
                       const DeclaredSection& section, const Entries& entries, bool with_help) {
  const std::vector<std::string>& path = section.path;
  if (path.empty()) {
    print_prm_keys(out, section, entries, with_help);
    return;
  }
  const std::string margin =
      std::string(2 * path.size() - 2, ' ') + (is_pattern(store, section) ? "# " : "");
  out << margin << "subsection " << escaped_for_prm(path.size() > 1 ? path.back() : section.name)
      << '\n';
  print_prm_keys(out, section, entries, with_help);
  for (const DeclaredSection& inner : store.sections) {
    if (inner.path.size() == path.size() + 1 &&
        std::equal(path.begin(), path.end(), inner.path.begin())) {
      print_prm_section(out, store, inner, entries, with_help);
    }
  }
  out << margin << "end\n";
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
  const Entries entries(store_->handler);
  std::ostringstream out;
  for (const DeclaredSection& section : store_->sections) {
    if (section.path.size() <= 1) {
      out << (out.tellp() > 0 ? "\n" : "");
      print_prm_section(out, *store_, section, entries, with_help);
    }
  }
  return out.str();
}

std::string Parameters::as_markdown() const {
  const Entries entries(store_->handler);
  std::ostringstream out;
  for (const DeclaredSection& section : store_->sections) {
    if (section.keys.empty()) {
      continue;
    }
    out << (out.tellp() > 0 ? "\n## " : "## ")
        << (section.name.empty() ? "Outside subsections" : section.name)
        << "\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
    for (const DeclaredKey& key : section.keys) {
      const Entry& entry = entries.of(section, key);
      const std::string fallback = entry.fallback.empty() ? "" : '`' + entry.fallback + '`';
      for (const std::string& cell :
           {'`' + key.name + '`', fallback, key.kind.in_words(), entry.help}) {
        out << "| " << markdown_cell(cell) << ' ';
      }
      out << "|\n";
    }
  }
  return out.str();
}

std::string Parameters::as_json() const {
  const Entries entries(store_->handler);
  std::vector<Entry> printed;
  for (const DeclaredSection& section : store_->sections) {
    if (is_pattern(*store_, section)) {
      continue;
    }
    for (const DeclaredKey& key : section.keys) {
      Entry entry = entries.of(section, key);
      // The form has no mark for a key that was set, other than a value unlike its default.
      if (!key.is_set) {
        entry.value = entry.fallback;
      } else if (entry.value == entry.fallback) {
        entry.fallback.clear();
      }
      printed.push_back(entry);
    }
  }
  return entries_as_json(std::move(printed));
}

}  // namespace efflux
