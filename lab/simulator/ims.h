// The IMS procedures of TS 34.229-1, with the speech bearer that goes with a call. No table names a SIP message itself.
#pragma once

#include "ecall/lab/simulator/system_simulator.h"

namespace ecall::lab::simulator::ims {

void accept_registration(SystemSimulator& ss, const Step& step);
void accept_emergency_registration(SystemSimulator& ss, const Step& step);

enum class Msd : std::uint8_t { absent, present };

/// An INVITE to the URN of an eCall, or to the test USIM's URI. An MSD must be the call's first test_msd().
Expect<nas::Ims> invite(nas::CallType type, Msd msd);

/// Answers the call, and acknowledges its MSD if it has one.
void answer(SystemSimulator& ss, const Step& step, const nas::Ims& invite);

/// Pages the idle UE and calls it, until it has answered.
void call_ue(SystemSimulator& ss, const Step& step);

/// The network ends the call.
void release_call(SystemSimulator& ss, const Step& step);

}  // namespace ecall::lab::simulator::ims
