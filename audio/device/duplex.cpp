#include "ecall/audio/device/duplex.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "ecall/base/pcm.h"

namespace ecall::audio {

Duplex::Duplex(const DeviceSettings& settings, std::size_t lanes)
    : input_(settings, Side::input),
      output_(settings, lanes),
      gain_(static_cast<float>(std::pow(10, settings.input.level_db / 20))),
      follower_(settings.latency),
      interleaved_(input_.samples_in(Seconds(0.005))),
      channel_(interleaved_.size() / input_.channels()) {
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    const std::string place = "channel " + std::to_string(input_.channel_of(lane) + 1) + " of " + input_.title();
    lanes_.push_back({codecs::Resampler(input_.rate(), telephone_rate, codecs::Resampler::Filter::trimmable),
                      {place, input_.rate(), gain_}});
  }
  // A card starts late, and then in a burst. Only after that does it keep time.
  for (CardStream* card : {&input_, &output_.card_}) {
    while (card->elapsed() < 2 * settings.latency) card->pause();
  }
}

bool Duplex::read(LanesOut frames) {
  input_.connect();
  while (lanes_.front().heard.size() < link_frame_samples) {
    if (input_.ring().ready() >= interleaved_.size()) {
      take_input();
    } else if (!input_.pause()) {
      return false;
    }
  }
  std::size_t lane = 0;
  for (const auto frame : frames) {
    auto& heard = lanes_.at(lane++).heard;
    std::copy_n(heard.begin(), frame.size(), frame.begin());
    heard.erase(heard.begin(), heard.begin() + std::ssize(frame));
  }
  return true;
}

void Duplex::take_input() {
  input_.ring().read(interleaved_);
  for (std::size_t index = 0; index < lanes_.size(); ++index) {
    Lane& lane = lanes_[index];
    const std::size_t channel = input_.channel_of(index);
    for (std::size_t i = 0; i < channel_.size(); ++i) channel_[i] = interleaved_[i * input_.channels() + channel];
    if (const auto note = lane.monitor.watch(channel_); note && std::ranges::count(notes_, *note) == 0) {
      notes_.push_back(*note);
    }
    resampled_.clear();
    lane.resampler.process(channel_, resampled_);
    for (const float sample : resampled_) lane.heard.push_back(base::saturate(sample * gain_ * 32768));
  }
}

void Duplex::write(LanesIn frames) {
  output_.card_.check_running();
  output_.queue(frames);
  // Input that waits for us will soon be output, so this sum does not depend on how late our own thread is.
  if (const auto correction = follower_.follow(output_.card_.lead() + input_.lead())) {
    output_.trim(correction->ppm);
    output_.jump(correction->jump);
    if (correction->jump != Seconds(0)) ++jumps_;
  }
}

void Duplex::finish() { output_.finish(); }

std::vector<std::string> Duplex::take_notes() {
  if (const int count = drop_outs(); count > told_drop_outs_ && input_.elapsed() >= next_telling_) {
    notes_.push_back(std::to_string(count) + (count == 1 ? " drop-out" : " drop-outs") +
                     " on the sound card so far: if there are many, raise --latency or close other programs");
    told_drop_outs_ = count;
    next_telling_ = input_.elapsed() + Seconds(2);
  }
  return std::exchange(notes_, {});
}

}  // namespace ecall::audio
