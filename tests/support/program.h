#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>
#include <sstream>
#include <thread>

#include "support/example.h"
#include "support/files.h"
#include "support/shell.h"

namespace ecall::testing {

/// Whether it comes true within 30 s.
bool soon(const auto& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(30);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

/// Leaves out a last line that is still being written.
inline std::vector<nlohmann::json> json_lines(const std::string& text) {
  std::vector<nlohmann::json> values;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line) && !lines.eof();) values.push_back(nlohmann::json::parse(line));
  return values;
}

/// Runs shell lines as a user would, in an empty folder, with the built `ecall` on the path.
class Program : public ::testing::Test {
 protected:
  /// Arguments, each with a part of the message that refuses them.
  using Mistakes = std::vector<std::pair<std::string, std::string>>;

  Outcome run(const std::string& line) const {
    return run_shell(dir.path(), "PATH=" + shell_word(ECALL_PROGRAM_DIR) + ":$PATH; " + line);
  }

  std::string output_of(const std::string& line, int status = 0) const {
    const auto outcome = run(line);
    EXPECT_EQ(outcome.status, status) << line << "\n" << outcome.err;
    return outcome.out;
  }

  nlohmann::json json_of(const std::string& line, int status = 0) const {
    return nlohmann::json::parse(output_of(line, status));
  }

  /// A refusal has exit status 2, prints no result, and makes no file.
  void expect_refused(const std::string& command, const Mistakes& mistakes) const {
    const auto files = [this] { return std::ranges::distance(std::filesystem::directory_iterator(dir.path())); };
    for (const auto& [arguments, cause] : mistakes) {
      SCOPED_TRACE(arguments);
      const auto files_before = files();
      const auto outcome = run(std::string("timeout -k 2 40 ").append(command).append(" ").append(arguments));
      EXPECT_EQ(outcome.status, 2);
      EXPECT_EQ(outcome.out, "");
      EXPECT_THAT(outcome.err, ::testing::HasSubstr(cause));
      EXPECT_EQ(files(), files_before);
    }
  }

  bool has_tool(const std::string& tool) const { return run("command -v " + tool).status == 0; }

  /// What a program has written to the file so far.
  std::string text_in(const std::string& file) const { return exists(dir / file) ? read_file(dir / file) : ""; }

  /// The events of that type that a live end has reported to the file so far.
  std::vector<nlohmann::json> events_in(const std::string& file, const std::string& type) const {
    auto events = json_lines(text_in(file));
    std::erase_if(events, [&](const nlohmann::json& event) { return event.at("type") != type; });
    return events;
  }

  ScratchDir dir;
};

}  // namespace ecall::testing
