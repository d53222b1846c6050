// Keeps the files of a command out of each other's way.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "ecall/cli/arguments.h"

namespace ecall::cli {

/// The name of a file to write. Refuses `-` together with --json, since both need standard output.
const std::string& read_output_name(const Arguments& arguments, std::string_view key);

bool means_standard_stream(const std::string& file);

/// Whether writing `output` would destroy `other`, under any name. As an input, `-` is what standard input reads.
bool would_replace(const std::filesystem::path& output, const std::filesystem::path& other);

/// Throws UsageError if the parameters `output` and `other` name one file.
void refuse_replacing(const Arguments& arguments, std::string_view output, std::string_view other);

}  // namespace ecall::cli
