#include "ecall/audio/folder.h"

#include <algorithm>

#include "ecall/audio/files/byte_input.h"
#include "ecall/audio/files/content.h"
#include "ecall/audio/format.h"
#include "ecall/audio/names.h"

namespace ecall::audio {
namespace {

bool is_recording(const std::filesystem::path& file, bool headerless) {
  if (named_as_recording(file)) return true;
  try {
    ByteInput input(file);
    const auto head = input.peek(guess_bytes);
    Container container = content_by_signature(head).container;
    if (container == Container::unknown) container = guess_content(head).container;
    return container == Container::unknown ? headerless : container != Container::foreign;
  } catch (const AudioError&) {
    return true;  // it may be one, and the user should hear why it cannot be read
  }
}

void add_folder(const std::filesystem::path& folder, bool headerless, FolderListing& listing) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end; entry.increment(error)) {
    const auto& path = entry->path();
    std::error_code ignored;
    if (path.filename().native().starts_with('.')) continue;
    if (entry->is_directory(ignored)) {
      if (!entry->is_symlink(ignored)) add_folder(path, headerless, listing);
    } else {
      // Opening a FIFO would wait for ever. A broken link is judged by its name.
      const bool wanted = entry->exists(ignored) ? entry->is_regular_file(ignored) && is_recording(path, headerless)
                                                 : named_as_recording(path);
      (wanted ? listing.recordings : listing.others).push_back(path);
    }
  }
  if (error) listing.recordings.push_back(folder);
}

}  // namespace

FolderListing list_folder(const std::filesystem::path& folder, bool headerless) {
  FolderListing listing;
  add_folder(folder, headerless, listing);
  std::ranges::sort(listing.recordings);
  std::ranges::sort(listing.others);
  return listing;
}

}  // namespace ecall::audio
