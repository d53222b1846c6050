// What the reader and the writer share of libsndfile. For use inside audio/ only.
#pragma once

#include <sndfile.h>

#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "ecall/audio/format.h"

namespace ecall::audio {

struct CloseSoundFile {
  void operator()(SNDFILE* file) const { sf_close(file); }
};
using SoundFile = std::unique_ptr<SNDFILE, CloseSoundFile>;

/// Calls `open`. If that gives no file, `error` says why: libsndfile keeps the reason in a global, so this locks.
SoundFile open_sound_file(const std::function<SNDFILE*()>& open, std::string& error);

/// The file's last error, without libsndfile's "Error : " and full stop.
std::string last_error(SNDFILE* file);

/// libsndfile's code for headerless audio.
int raw_format_code(Encoding encoding);

}  // namespace ecall::audio
