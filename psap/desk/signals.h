#pragma once

#include <pthread.h>

#include <csignal>

namespace ecall::psap {

/// For a background thread: Ctrl-C must interrupt the thread that runs the calls.
inline void block_signals_in_this_thread() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
}

}  // namespace ecall::psap
