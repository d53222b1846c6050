#include <sstream>

#include "ecall/cli/manual/manual.h"

namespace ecall::cli {
namespace {

/// One line of text that roff prints as it is, so that it can be pasted into a shell.
std::string roff(std::string_view text) {
  std::string out = "\\&";
  for (const char c : text) {
    switch (c) {
      case '\\': out += "\\e"; break;
      case '-': out += "\\-"; break;
      case '\'': out += "\\(aq"; break;
      case '`': out += "\\(ga"; break;
      case '~': out += "\\(ti"; break;
      case '^': out += "\\(ha"; break;
      case '\n': out += ' '; break;
      default: out += c;
    }
  }
  return out;
}

/// Prose is filled to the reader's width. Indented lines are tables, and keep their form.
std::string notes_section(const std::string& notes) {
  std::string out = ".PP\n";
  std::istringstream lines(notes);
  for (std::string line; std::getline(lines, line);) {
    if (line.empty()) {
      out += ".PP\n";
    } else {
      out += line.starts_with(' ') ? ".nf\n" + roff(line) + "\n.fi\n" : roff(line) + "\n";
    }
  }
  return out;
}

std::string parameter_entry(const Parameter& parameter) {
  std::string names = parameter.names;
  if (const auto comma = names.find(','); comma != std::string::npos) names.insert(comma + 1, " ");
  std::string out = ".TP\n\\fB" + roff(names) + "\\fR";
  if (!parameter.value.empty()) {
    const std::string value = "\\fI" + roff(parameter.value) + "\\fR";
    out += parameter.implied.empty() ? " " + value : " [" + value + "]";
  }
  std::string help = parameter.help;
  if (!parameter.fallback.empty()) help += " (default: " + parameter.fallback + ")";
  if (parameter.required) help += " (required)";
  if (!parameter.needs.empty()) help += " (with " + parameter.needs + ")";
  return out + "\n" + roff(help) + "\n";
}

std::string usage(const Command& command, const std::string& words) {
  std::string out = "\\fB" + roff(words) + "\\fR [\\fIOPTIONS\\fR]";
  for (const auto& parameter : command.parameters) {
    if (parameter.names.starts_with('-')) continue;
    const std::string name = "\\fI" + roff(parameter.names) + "\\fR" + (parameter.many ? "..." : "");
    out += parameter.required ? " " + name : " [" + name + "]";
  }
  return out + (command.subcommands.empty() ? "\n" : " \\fICOMMAND\\fR\n");
}

std::string details(const Command& command) {
  std::string out;
  for (const auto& parameter : command.parameters) out += parameter_entry(parameter);
  if (!command.notes.empty()) out += notes_section(command.notes);
  out += ".PP\nExamples:\n.RS 2\n.nf\n";
  for (const auto& example : command.examples) out += roff(example) + "\n";
  return out + ".fi\n.RE\n";
}

std::string command_sections(const Command& parent, const std::string& parent_words) {
  std::string out;
  for (const auto& command : parent.subcommands) {
    const std::string words = parent_words + " " + command.name;
    out += ".SS " + roff(words) + "\n" + usage(command, words) + ".PP\n" + roff(command.summary) + ".\n";
    out += details(command) + command_sections(command, words);
  }
  return out;
}

}  // namespace

std::string man_page(const Command& program, const std::string& version) {
  std::string out = ".\\\" -*- coding: UTF-8 -*-\n";
  out += ".TH ECALL 1 \"\" \"" + program.name + " " + version + "\" \"User Commands\"\n.nh\n.ad l\n";
  out += ".SH NAME\n" + program.name + " \\- " + roff(program.summary) + "\n";
  out += ".SH SYNOPSIS\n" + usage(program, program.name);
  out +=
      ".SH DESCRIPTION\nEvery command takes \\fB\\-\\-help\\fR, and \\fB\\-\\-json\\fR to print JSON, one object a "
      "line.\n";
  out += "\\fB" + program.name + " \\-\\-version\\fR shows the version.\n" + details(program);
  out += ".SH COMMANDS\n" + command_sections(program, program.name);
  return out +
         ".SH SEE ALSO\nThe manual and the samples, in \\fIshare/doc/ecall\\fR under the installation's prefix.\n";
}

}  // namespace ecall::cli
