#include "ecall/audio/sound_file.h"

#include <mutex>

namespace ecall::audio {

SoundFile open_sound_file(const std::function<SNDFILE*()>& open, std::string& error) {
  static std::mutex mutex;
  const std::lock_guard lock(mutex);
  SoundFile file(open());
  if (!file) error = last_error(nullptr);
  return file;
}

std::string last_error(SNDFILE* file) {
  std::string_view text = sf_strerror(file);
  if (const auto label = text.find(" : "); label != std::string_view::npos) text.remove_prefix(label + 3);
  if (text.ends_with('.')) text.remove_suffix(1);
  return std::string(text);
}

int raw_format_code(Encoding encoding) {
  switch (encoding) {
    case Encoding::alaw: return SF_FORMAT_RAW | SF_FORMAT_ALAW;
    case Encoding::ulaw: return SF_FORMAT_RAW | SF_FORMAT_ULAW;
    case Encoding::s16be: return SF_FORMAT_RAW | SF_FORMAT_PCM_16 | SF_ENDIAN_BIG;
    case Encoding::s16le: break;
  }
  return SF_FORMAT_RAW | SF_FORMAT_PCM_16 | SF_ENDIAN_LITTLE;
}

}  // namespace ecall::audio
