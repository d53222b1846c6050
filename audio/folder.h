#pragma once

#include <filesystem>
#include <vector>

namespace ecall::audio {

struct FolderListing {
  std::vector<std::filesystem::path> recordings;  ///< in the order of their names' bytes
  std::vector<std::filesystem::path> others;
};

/// Sorts out the files in a folder and below it. A recording is what has the content or the name of one, or with
/// `headerless` any file of unknown content. Hidden entries and links to folders are left out. A folder that cannot be
/// read is listed as a recording, so that opening it says why.
FolderListing list_folder(const std::filesystem::path& folder, bool headerless);

}  // namespace ecall::audio
