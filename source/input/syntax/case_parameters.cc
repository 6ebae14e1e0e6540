// Keys that a case declares on a ParameterHandler.
#include <efflux/base/error.h>
#include <efflux/base/text.h>
#include <efflux/input/parameters.h>
#include <efflux/input/syntax/parameter_store.h>
#include <efflux/input/syntax/typography.h>
#include <efflux/input/syntax/values.h>

namespace efflux {
namespace {

/// Returns the section of an entry, and declares the subsections that enclose it. Assignments to
/// the entry's aliases are renamed to its own name.
DeclaredSection& section_of(ParameterStore& store, const Entry& entry) {
  DeclaredSection* section = entry.path.empty() ? &store.section("") : nullptr;
  std::vector<std::string> path;
  for (const std::string& name : entry.path) {
    path.push_back(name);
    section = &store.section(joined(path, "/"));
    if (section->keys.empty()) {
      section->path = path;
    }
  }
  for (PrmBlock* block : section->blocks) {
    for (Assignment& assignment : block->assignments) {
      for (const std::string& alias : entry.aliases) {
        assignment.key = same_name(assignment.key, alias) ? entry.name : assignment.key;
      }
    }
  }
  return *section;
}

/// Sets the entry from the input, and returns the value in deal.II's spelling. An InputError holds
/// only the cause.
std::string assign(Handler& handler, const Entry& entry, const ValueKind& kind,
                   const Assignment& given) {
  // A description rounds its bounds, so the range only explains what the pattern has refused.
  ValueKind unbounded = kind;
  unbounded.range = {};
  std::string value = unbounded.respelt(given.value, given.directory);
  if (!handler.set(entry, kind.type == ValueKind::path ? unquoted(value) : value)) {
    kind.respelt(given.value, given.directory);
    throw InputError(in_quotes(given.value) + " does not match " + entry.pattern);
  }
  return value;
}

}  // namespace

void Parameters::read_with_handler(const HandlerUse& declare, const HandlerUse& parse) const {
  // Each call gets a new handler, whose keys are never set again. So no action can run after the
  // member that it fills is gone.
  Handler& handler = store_->case_handlers.emplace_back();
  declare(handler.native());
  for (Entry entry : handler.entries()) {
    DeclaredSection& declared = section_of(*store_, entry);
    const Section section(store_, declared.id);
    const ValueKind kind = ValueKind::of_pattern(entry.pattern);
    entry.fallback = entry.value;
    const Assignment* given = declared.given(entry, kind);
    try {
      if (given != nullptr) {
        entry.value = assign(handler, entry, kind, *given);
      } else if (entry.is_missing && parse) {
        throw InputError("this key must be set");
      }
    } catch (const InputError& error) {
      section.fail(entry.name, error.what());
    }
    store_->declare(declared, entry, kind, given != nullptr);
  }
  try {
    if (parse) {
      parse(handler.native());
    }
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError((store_->file.empty() ? "" : store_->file + ": ") + cause_of(error));
  }
}

}  // namespace efflux
