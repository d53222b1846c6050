#include "ecall/audio/device/card_stream.h"

#include <portaudio.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <ctime>

namespace ecall::audio {
namespace {

constexpr Seconds ring_length{4};
constexpr Seconds longest_filled_gap{60};
constexpr Seconds longest_standstill{5};

const Port& port_of(const DeviceSettings& settings, Side side) {
  return side == Side::input ? settings.input : settings.output;
}

/// Two where it has them, since a sound server would mix a stereo card down for a mono stream.
std::size_t channels_to_open(int available, std::optional<int> channel, const std::string& title) {
  if (channel && (*channel < 1 || *channel > available)) {
    throw AudioError(title + " has no channel " + std::to_string(*channel) + ": use 1" +
                     (available > 1 ? " to " + std::to_string(available) : ""));
  }
  return static_cast<std::size_t>(std::max(channel.value_or(1), std::min(available, 2)));
}

int rate_to_open(int rate, const std::string& title) {
  if (rate < telephone_rate || rate > highest_card_rate) {
    throw AudioError("cannot run " + title + " at " + std::to_string(rate) + " Hz: use a --rate from " +
                     std::to_string(telephone_rate) + " to " + std::to_string(highest_card_rate));
  }
  return rate;
}

std::string explain_refusal(PaError error, const Device& device, int rate) {
  const PaHostErrorInfo& host = *Pa_GetLastHostErrorInfo();
  const bool from_host = error == paUnanticipatedHostError;
  if (error == paDeviceUnavailable || (from_host && host.errorCode == -EBUSY)) {
    return "it is busy. Close the program that holds it, or share it through the device 'pulse' or 'default'";
  }
  if (error == paInvalidSampleRate) {
    return "it refuses " + std::to_string(rate) + " Hz. Try --rate " +
           std::to_string(rate != device.rate ? device.rate : (rate == 48000 ? 44100 : 48000));
  }
  return std::string(from_host && host.errorText != nullptr ? host.errorText : Pa_GetErrorText(error)) +
         ". Try another --rate or --latency, or another of 'ecall devices'";
}

}  // namespace

void CardStream::Close::operator()(void* stream) const {
  const Hush hush;
  Pa_CloseStream(stream);
}

CardStream::CardStream(const DeviceSettings& settings, Side side)
    : side_(side),
      device_(choose_device(library_.devices(), port_of(settings, side).device, side)),
      title_((side == Side::input ? "the sound input '" : "the sound output '") + device_.name + "'"),
      rate_(rate_to_open(settings.rate.value_or(device_.rate), title_)),
      channel_(port_of(settings, side).channel),
      channels_(channels_to_open(side == Side::input ? device_.inputs : device_.outputs, channel_, title_)),
      ring_(samples_in(ring_length)) {
  start(settings.latency);
}

void CardStream::start(std::chrono::milliseconds latency) {
  const auto callback = [](const void* in, void* out, unsigned long frames, const PaStreamCallbackTimeInfo* time,
                           PaStreamCallbackFlags flags, void* self) -> int {
    static_cast<CardStream*>(self)->transfer(
        static_cast<const float*>(in), static_cast<float*>(out), frames,
        Seconds(in != nullptr ? time->inputBufferAdcTime : time->outputBufferDacTime),
        (flags & (paInputOverflow | paOutputUnderflow)) != 0);
    return paContinue;
  };
  const PaStreamParameters parameters{device_.number, static_cast<int>(channels_), paFloat32, Seconds(latency).count(),
                                      nullptr};
  const auto period = static_cast<unsigned long>(rate_ / 100);

  const Hush hush;
  PaStream* stream = nullptr;
  PaError error =
      Pa_OpenStream(&stream, side_ == Side::input ? &parameters : nullptr,
                    side_ == Side::output ? &parameters : nullptr, rate_, period, paDitherOff, callback, this);
  if (error == paNoError) {
    stream_.reset(stream);
    error = Pa_StartStream(stream);
  }
  if (error != paNoError) throw AudioError("cannot open " + title_ + ": " + explain_refusal(error, device_, rate_));
}

void CardStream::transfer(const float* in, float* out, std::size_t frames, Seconds at, bool broken) {
  // The card does not say how much it lost, but its time stamps do.
  const std::size_t gap = broken ? samples_in(std::clamp(at - next_at_, Seconds(0), longest_filled_gap)) : 0;
  next_at_ = at + Seconds(static_cast<double>(frames) / rate_);
  frames_ += frames;
  const std::size_t count = frames * channels_;
  if (!connected_) {
    if (out != nullptr) std::fill_n(out, count, 0.0F);
    return;
  }
  std::size_t lost = 0;
  if (side_ == Side::input) {
    ring_.write_silence(gap);
    lost = ring_.write({in, count});
  } else {
    ring_.skip(gap);
    lost = ring_.read({out, count});
  }
  const bool dropping = broken || lost > 0;
  if (dropping && !dropping_ && !ending_) ++drop_outs_;
  dropping_ = dropping;
}

std::size_t CardStream::channel_of(std::size_t lane) const {
  return channel_ ? static_cast<std::size_t>(*channel_ - 1) : std::min(lane, channels_ - 1);
}

std::size_t CardStream::samples_in(Seconds time) const {
  return static_cast<std::size_t>(std::llround(time.count() * rate_)) * channels_;
}

Seconds CardStream::lead() const {
  return Seconds(static_cast<double>(ring_.lead()) / static_cast<double>(samples_in(Seconds(1))));
}

void CardStream::check_running() {
  const auto now = std::chrono::steady_clock::now();
  if (const std::uint64_t frames = frames_; frames != checked_frames_) {
    checked_frames_ = frames;
    checks_without_progress_ = 0;
    progress_at_ = now;
    return;
  }
  // Time alone would blame the card when the whole program was suspended.
  constexpr int enough_checks = 200;
  if (++checks_without_progress_ > enough_checks && now - progress_at_ > longest_standstill) {
    throw AudioError(title_ + " has stopped: check that it is plugged in, and that its sound server is running");
  }
}

bool CardStream::pause() {
  check_running();
  const timespec moment{0, 5'000'000};
  return nanosleep(&moment, nullptr) == 0;
}

}  // namespace ecall::audio
