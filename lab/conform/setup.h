#pragma once

#include <chrono>
#include <functional>

#include "ecall/lab/ends.h"

namespace ecall::lab::conform {

/// What is under test, and how thoroughly. Each trial makes ends of its own, on any thread.
struct Setup {
  int trials = 10;                    ///< calls in each case that transfers MSDs
  std::chrono::minutes listening{1};  ///< sound in each case that waits for false alarms
  std::function<std::unique_ptr<End>(const modem::Payload&, Initiation)> make_ivs = lab::make_ivs;
  std::function<std::unique_ptr<End>(Initiation)> make_psap = lab::make_psap;
};

}  // namespace ecall::lab::conform
