// Runs of steps that the scripted cases share.
#pragma once

#include "ecall/lab/conform/script.h"
#include "ecall/lab/conform/setup.h"
#include "ecall/msd/application_ack.h"

namespace ecall::lab::conform::steps {

inline constexpr modem::ControlMessage start{modem::ControlType::start};
inline constexpr modem::ControlMessage nack{modem::ControlType::nack};
inline constexpr modem::ControlMessage ack{modem::ControlType::ack};
inline constexpr modem::ControlMessage send{modem::ControlType::send};
inline constexpr modem::ControlMessage accepted{modem::ControlType::hlack, msd::positive_ack};
inline constexpr modem::ControlMessage clear_down{modem::ControlType::hlack, msd::clear_down_ack};

/// A flawless MSD.
modem::Payload example_payload();

/// The example MSD as that of a test call, which is what a real PSAP is sent.
msd::Msd test_msd();

/// Filled up to 140 bytes with additional data, which `fill` gives.
std::vector<std::uint8_t> longest_msd(msd::Msd msd, const std::function<std::uint8_t()>& fill);

/// A call that has just connected in push mode, with the outside program or else our application.
Script call_with_ivs(const Setup& setup, const modem::Payload& payload = example_payload());
Script call_with_psap(const Setup& setup, const modem::Payload& payload = example_payload());

// With an IVS

/// Throws NotShown if there is none from a program or a unit that has a mode of its own.
modem::ControlHeard expect_first_send(Script& far, const Setup& setup);

/// START until the MSD begins, then NACK.
modem::SyncHeard request_msd(Script& far);

/// The whole transfer, up to the link-layer ACKs.
modem::Payload fetch_msd(Script& far);

/// The second of two MSDs is an update of the first.
void expect_update(const Script& far, std::span<const std::uint8_t> first, std::span<const std::uint8_t> second);

// With a PSAP

/// SEND until START, and for two more STARTs as an IVS waits. Returns the first.
modem::ControlHeard await_request(Script& far);

/// The MSD's signal, until the first link-layer ACK. The default is the example, or on a real line the test MSD.
modem::ControlHeard deliver(Script& far, const std::optional<modem::Payload>& payload = std::nullopt);

}  // namespace ecall::lab::conform::steps
