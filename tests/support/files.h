#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace ecall::testing {

/// The folder of recordings and vectors that ECALL_SHARED_DIR names. Tests that need it skip when it is not set.
std::optional<std::filesystem::path> shared_dir();

/// A file of the source tree, such as "samples/msd-v3.json".
std::filesystem::path source_file(std::string_view name);

std::string read_file(const std::filesystem::path& file);
void write_file(const std::filesystem::path& file, std::string_view content);

/// A new, empty folder that goes away with the object.
class ScratchDir {
 public:
  ScratchDir();
  ~ScratchDir();
  ScratchDir(const ScratchDir&) = delete;
  ScratchDir& operator=(const ScratchDir&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(std::string_view name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

}  // namespace ecall::testing
