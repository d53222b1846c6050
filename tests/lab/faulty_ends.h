// Our own ends, made worse on purpose.
#pragma once

#include <algorithm>

#include "ecall/lab/conform/registry.h"
#include "ecall/lab/conform/runner.h"

namespace ecall::lab::conform {

/// May change a frame that an end hears or sends.
using Meddler = std::function<void(int frame, modem::FrameOut audio)>;

class MeddledEnd : public End {
 public:
  MeddledEnd(std::unique_ptr<End> end, Meddler on_heard, Meddler on_sent = {})
      : end_(std::move(end)), on_heard_(std::move(on_heard)), on_sent_(std::move(on_sent)) {}

  modem::Events process(modem::FrameIn heard, modem::FrameOut sent) override {
    modem::Frame input{};
    std::ranges::copy(heard, input.begin());
    if (on_heard_) on_heard_(frame_, input);
    const auto events = end_->process(input, sent);
    if (on_sent_) on_sent_(frame_, sent);
    ++frame_;
    return events;
  }

  bool transmitting() const override { return end_->transmitting(); }

 private:
  std::unique_ptr<End> end_;
  Meddler on_heard_;
  Meddler on_sent_;
  int frame_ = 0;
};

inline Setup with_psap(int trials, const Meddler& on_heard, const Meddler& on_sent = {}) {
  Setup setup{.trials = trials};
  setup.make_psap = [=](Initiation mode) { return std::make_unique<MeddledEnd>(make_psap(mode), on_heard, on_sent); };
  return setup;
}

inline void mute(modem::FrameOut audio) { std::ranges::fill(audio, std::int16_t{0}); }

inline Run run_named(const std::string& name, const Setup& setup, const RunSettings& settings = {}) {
  return run_cases(select(all_cases(setup), std::array{name}), settings);
}

inline Result result_of(const std::string& name, const Setup& setup, const RunSettings& settings = {}) {
  return run_named(name, setup, settings).entries.at(0).result;
}

}  // namespace ecall::lab::conform
