#include <efflux/input/syntax/handler.h>

#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/syntax/json_syntax.h>

#include <deal.II/base/parameter_handler.h>

#include <boost/property_tree/ptree.hpp>

#include <algorithm>
#include <sstream>

namespace efflux {
namespace {

namespace patterns = dealii::Patterns;
using boost::property_tree::ptree;

/// Stands for a pattern that another handler holds and has checked.
class DescribedPattern : public patterns::Anything {
 public:
  explicit DescribedPattern(std::string text) : text_(std::move(text)) {}
  std::string description(OutputStyle /*style*/) const override { return text_; }
  std::unique_ptr<PatternBase> clone() const override {
    return std::make_unique<DescribedPattern>(text_);
  }

 private:
  std::string text_;
};

template <typename Number>
Number clamped(double bound) {
  using Limits = std::numeric_limits<Number>;
  return static_cast<Number>(std::clamp<double>(bound, Limits::lowest(), Limits::max()));
}

std::unique_ptr<patterns::PatternBase> pattern_for(const ValueKind& kind) {
  if (!kind.pattern.empty()) {
    return DescribedPattern(kind.pattern).clone();
  }
  const Range& range = kind.range;
  const patterns::Double number(clamped<double>(range.lowest), clamped<double>(range.highest));
  switch (kind.type) {
    case ValueKind::number:
      return number.clone();
    case ValueKind::integer:
      return patterns::Integer(clamped<int>(range.lowest), clamped<int>(range.highest)).clone();
    case ValueKind::flag:
      return patterns::Bool().clone();
    case ValueKind::choice:
      return patterns::Selection(joined(kind.options, "|")).clone();
    case ValueKind::names:
      return patterns::List(patterns::Anything()).clone();
    case ValueKind::numbers:
      return patterns::List(number).clone();
    case ValueKind::rows:
      return patterns::List(patterns::List(number), 0, patterns::List::max_int_value, ";").clone();
    case ValueKind::path:
      return patterns::FileName().clone();
    default:
      return patterns::Anything().clone();
  }
}

/// Enters a subsection of a handler, and leaves it again on destruction.
class InSubsection {
 public:
  InSubsection(dealii::ParameterHandler& handler, const std::vector<std::string>& path)
      : handler_(handler), depth_(path.size()) {
    for (const std::string& name : path) {
      handler.enter_subsection(name);
    }
  }
  InSubsection(const InSubsection&) = delete;
  InSubsection& operator=(const InSubsection&) = delete;
  ~InSubsection() {
    for (std::size_t i = 0; i < depth_; ++i) {
      handler_.leave_subsection();
    }
  }

 private:
  dealii::ParameterHandler& handler_;
  std::size_t depth_;
};

/// ParameterHandler has no call that lists its keys, but it shows its tree to an archive.
struct TreeArchive {
  const ptree* tree = nullptr;
  void operator&(const ptree& shown) { tree = &shown; }
  template <typename Other>
  void operator&(const Other& /*shown*/) {}
};

bool has_field(const ptree& node, const char* name) {
  const auto field = node.get_child_optional(name);
  return field && field->empty();
}

void collect_entries(const ptree& subsection, const std::vector<std::string>& path,
                     const std::string& mangled_path, const std::set<std::string>& missing,
                     std::vector<Entry>& entries) {
  for (const auto& [name, node] : subsection) {
    if (has_field(node, "value")) {
      Entry entry{path,
                  demangled(name),
                  node.get<std::string>("default_value"),
                  node.get<std::string>("documentation"),
                  node.get<std::string>("value"),
                  node.get<std::string>("pattern_description")};
      entry.is_missing = missing.count(mangled_path + name) > 0;
      for (const auto& [alias, target] : subsection) {
        if (has_field(target, "alias") && target.get<std::string>("alias") == entry.name) {
          entry.aliases.push_back(demangled(alias));
        }
      }
      entries.push_back(entry);
    } else if (!has_field(node, "alias")) {
      std::vector<std::string> inner = path;
      inner.push_back(demangled(name));
      collect_entries(node, inner, mangled_path + name + '.', missing, entries);
    }
  }
}

/// deal.II's JSON printer would split a name into subsections at each dot.
void hide_dots(std::string& name) {
  std::replace(name.begin(), name.end(), '.', '\1');
}

std::string with_dots_shown(std::string json) {
  constexpr std::string_view hidden = "\\u0001";
  for (auto i = json.find('\\'); i != std::string::npos; i = json.find('\\', i)) {
    if (json.compare(i, hidden.size(), hidden) == 0) {
      json.replace(i, hidden.size(), ".");
    } else {
      i += 2;
    }
  }
  return json;
}

}  // namespace

Handler::Handler() : native_(std::make_shared<dealii::ParameterHandler>()) {}

void Handler::declare(const Entry& entry, const ValueKind& kind) {
  auto pattern = pattern_for(kind);
  // No pattern allows an integer above 2^31, or a number that has no default.
  if (!pattern->match(entry.fallback) || !pattern->match(entry.value)) {
    pattern = patterns::Anything().clone();
  }
  const InSubsection inside(*native_, entry.path);
  native_->declare_entry(entry.name, entry.fallback, *pattern, entry.help);
  native_->set(entry.name, entry.value);
}

bool Handler::set(const Entry& entry, const std::string& value) {
  const InSubsection inside(*native_, entry.path);
  try {
    native_->set(entry.name, value);
    return true;
  } catch (const dealii::ParameterHandler::ExcValueDoesNotMatchPattern&) {
    return false;
  } catch (const std::exception& error) {
    throw InputError(cause_of(error));
  }
}

std::string Handler::get(const std::vector<std::string>& path, const std::string& name) const {
  return native_->get(path, name);
}

std::vector<Entry> Handler::entries() const {
  TreeArchive archive;
  native_->save(archive, 0);
  std::vector<Entry> entries;
  collect_entries(*archive.tree, {}, "", native_->get_entries_wrongly_not_set(), entries);
  return entries;
}

std::string entries_as_json(std::vector<Entry> entries) {
  Handler printed;
  for (Entry& entry : entries) {
    std::for_each(entry.path.begin(), entry.path.end(), hide_dots);
    hide_dots(entry.name);
    printed.declare(entry, {ValueKind::other, {}, {}, entry.pattern});
  }
  std::ostringstream out;
  printed.native().print_parameters(
      out, dealii::ParameterHandler::JSON | dealii::ParameterHandler::KeepDeclarationOrder);
  return with_dots_shown(out.str());
}

std::string cause_of(const std::exception& error) {
  std::stringstream message;
  if (const auto* from_deal_ii = dynamic_cast<const dealii::ExceptionBase*>(&error)) {
    from_deal_ii->print_info(message);
  } else {
    message << error.what();
  }
  std::vector<std::string> words;
  for (std::string word; message >> word;) {
    words.push_back(word);
  }
  return joined(words, " ");
}

}  // namespace efflux
