#pragma once

#include <string>

/// What the program tells its user. Only the root rank prints.
namespace efflux::log {

void line(const std::string& text);
void note(const std::string& text);
void warning(const std::string& text);

/// On a terminal, a line that the next one replaces; elsewhere a plain line.
void status(const std::string& text);

/// Moves past the status line, if one is showing.
void end_status();

bool is_terminal();

}  // namespace efflux::log
