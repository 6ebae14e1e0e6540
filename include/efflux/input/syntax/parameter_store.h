#pragma once

#include <deque>
#include <optional>
#include <string>
#include <vector>

#include <efflux/input/syntax/handler.h>
#include <efflux/input/syntax/prm_syntax.h>

namespace efflux {

/// A key that the program has read, with what the ParameterHandler cannot record about it.
struct DeclaredKey {
  std::string name;
  ValueKind kind;
  bool is_set;
};

/// A subsection that the program has asked for, and the blocks of the input that fill it.
struct DeclaredSection {
  /// The identifier by which a Section finds this. It is the name, made unique if a label is
  /// written twice.
  std::string id;
  std::string name;
  /// The subsection's path in the handler. It is empty for the keys outside subsections.
  std::vector<std::string> path;
  std::vector<PrmBlock*> blocks;
  std::vector<DeclaredKey> keys;

  /// Returns the last assignment to `key`, or null if there is none or its value is empty.
  const Assignment* assignment(const std::string& key) const;
  /// Returns the assignment that the user made to an entry, or null. Unlike `assignment`, it
  /// ignores a default that JSON's long form merely repeats.
  const Assignment* given(const Entry& entry, const ValueKind& kind) const;
  const DeclaredKey* find_key(const std::string& key) const;
  /// Returns a key's full name, such as "Time/Time step".
  std::string name_of(const std::string& key) const;
};

/// The state that a Parameters object shares with its Sections: what the user wrote, and which keys
/// the program has declared.
struct ParameterStore {
  std::string file;
  /// The parsed input. It must not be resized afterwards, since the sections point into it.
  std::vector<PrmBlock> blocks;
  std::vector<DeclaredSection> sections;
  std::vector<std::string> label_prefixes;
  /// The default, help, pattern and value of every key.
  Handler handler;
  /// The handlers on which cases have declared keys. They stay alive because a case may keep a
  /// reference to its handler.
  std::deque<Handler> case_handlers;

  /// Returns a section, and declares it if it is new. Declaring another invalidates the reference.
  DeclaredSection& section(const std::string& id);

  /// Declares a key, and returns the value in use. A key that is declared again keeps its place and
  /// its spelling.
  std::string declare(DeclaredSection& section, Entry entry, const ValueKind& kind, bool is_set);

  /// Returns "Boundary" for "Boundary inlet", if labelled sections with that prefix have been read.
  std::optional<std::string> label_prefix_of(const std::string& name) const;
};

/// Returns "inlet" for the prefix "Boundary" and the name "Boundary inlet". The result is empty if
/// the name has another form.
std::string label_after(const std::string& prefix, const std::string& name);

}  // namespace efflux
