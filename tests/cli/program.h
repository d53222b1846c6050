#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "support/files.h"
#include "support/shell.h"

namespace ecall::testing {

inline const std::string example_hex = "0324101A01C614A2873C52ABA870010010089AF166285C59A4C86408FE29C16C01054010F010";

/// Runs shell lines as a user would, in an empty folder, with the built `ecall` on the path.
class Program : public ::testing::Test {
 protected:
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

  ScratchDir dir;
};

}  // namespace ecall::testing
