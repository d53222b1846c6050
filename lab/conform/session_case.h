// Runs a Session on the real end, or else on our own, and turns its record into a verdict.
#pragma once

#include "ecall/lab/conform/session.h"
#include "ecall/lab/conform/setup.h"

namespace ecall::lab::conform {

struct Plan {
  Side tested = Side::ivs;
  Findings counted = Findings::none;
  bool needs_sip = true;
  modem::Samples real_time{};  ///< with a good end
  std::function<void(Session&)> steps;
};

/// Whether that end is a real one, on a rig.
bool is_real(const Setup& setup, Side side);

/// Throws rig::Interrupted.
Observation observe(const Plan& plan, const Setup& setup);

/// A case of one trial.
Case session_case(std::string name, std::string purpose, std::string rule, const Plan& plan, const Setup& setup);

/// A Script of EN 16062, in an in-band call that the rig connects.
Plan in_band_plan(Side tested, std::string_view rule, modem::Samples real_time, std::function<void(Script&)> script);

}  // namespace ecall::lab::conform
