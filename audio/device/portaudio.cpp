#include "ecall/audio/device/portaudio.h"

#include <fcntl.h>
#include <portaudio.h>
#include <unistd.h>

#ifdef ECALL_HAS_ALSA
#include <alsa/asoundlib.h>
#endif

namespace ecall::audio {

#ifdef ECALL_HAS_ALSA
namespace {

void ignore_alsa_message(const char* /*file*/, int /*line*/, const char* /*function*/, int /*error*/,
                         const char* /*format*/, ...) {}

}  // namespace
#endif

Hush::Hush() : standard_error_(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0)) {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, &signals_);
  if (standard_error_ < 0) return;
  const int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
  if (nowhere < 0) return;
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
}

Hush::~Hush() {
  if (standard_error_ >= 0) {
    dup2(standard_error_, STDERR_FILENO);
    close(standard_error_);
  }
  pthread_sigmask(SIG_SETMASK, &signals_, nullptr);
}

PortAudio::PortAudio() {
#ifdef ECALL_HAS_ALSA
  snd_lib_error_set_handler(ignore_alsa_message);  // ALSA also prints each drop-out, long after any Hush
#endif
  const Hush hush;
  if (const PaError error = Pa_Initialize(); error != paNoError) {
    throw AudioError(std::string("cannot reach the sound system: ") + Pa_GetErrorText(error) +
                     "; check that its server is running, and that you may use it");
  }
}

PortAudio::~PortAudio() {
  const Hush hush;
  Pa_Terminate();
}

std::vector<Device> PortAudio::devices() const {
  std::vector<Device> devices;
  for (int number = 0; number < Pa_GetDeviceCount(); ++number) {
    const PaDeviceInfo& info = *Pa_GetDeviceInfo(number);
    devices.push_back({.number = number,
                       .name = info.name,
                       .system = Pa_GetHostApiInfo(info.hostApi)->name,
                       .inputs = info.maxInputChannels,
                       .outputs = info.maxOutputChannels,
                       .rate = static_cast<int>(info.defaultSampleRate),
                       .default_input = number == Pa_GetDefaultInputDevice(),
                       .default_output = number == Pa_GetDefaultOutputDevice()});
  }
  return devices;
}

}  // namespace ecall::audio
