// The generic procedures that the tables refer to, for the radio, the CS domain and EPS. All the messages of one carry
// the step, or the range of steps, that it is given.
#pragma once

#include "ecall/lab/simulator/system_simulator.h"

namespace ecall::lab::simulator {

// The radio

/// Waits up to `wait` for the UE to ask for a connection, and sets it up. With no `cause`, any will do.
void accept_connection(SystemSimulator& ss, const Step& step, std::optional<nas::EstablishmentCause> cause = {},
                       Time wait = default_wait);

/// LTE: the preamble and its response.
void grant_random_access(SystemSimulator& ss, const Step& step, Time wait = default_wait);
void set_up_connection(SystemSimulator& ss, const Step& step);
void start_security(SystemSimulator& ss, const Step& step);
void set_up_bearer(SystemSimulator& ss, const Step& step);
void release_connection(SystemSimulator& ss, const Step& step);

// The CS domain

/// Challenges the UE, and returns the response to expect.
Expect<nas::mm::AuthenticationResponse> challenge_in_cs(SystemSimulator& ss, const Step& step);

/// From the authentication that follows `request` to the release.
void finish_location_update(SystemSimulator& ss, const Step& step, const nas::mm::LocationUpdatingRequest& request);

/// From CALL PROCEEDING to CONNECT ACKNOWLEDGE. Here and below, `transaction` is as the network sends it.
void connect_cs_call(SystemSimulator& ss, const Step& step, std::uint8_t transaction);

/// From the network's DISCONNECT to the release of the connection.
void clear_cs_call(SystemSimulator& ss, const Step& step, std::uint8_t transaction);

/// The network's transaction identifier for a call or service that the UE began with `first`.
constexpr std::uint8_t reply_to(const auto& first) { return first.transaction ^ nas::cc::to_originator; }

/// Shows that the UE is idle and registered, by paging it.
void page_in_cs(SystemSimulator& ss, const Step& step);

// EPS

/// What comes between ATTACH REQUEST and ATTACH ACCEPT: authentication, security and capabilities.
void secure_attach(SystemSimulator& ss, const Step& step);

/// ATTACH ACCEPT with the default bearer, and its completion.
void accept_attach(SystemSimulator& ss, const Step& accept, const Step& complete,
                   const nas::emm::AttachRequest& request);

/// An ATTACH REQUEST for both domains and the default PDN.
Expect<nas::emm::AttachRequest> combined_attach();

/// From SERVICE REQUEST to the radio bearers.
void grant_service(SystemSimulator& ss, const Step& step);

Expect<nas::esm::PdnConnectivityRequest> emergency_pdn_request();
void grant_pdn(SystemSimulator& ss, const Step& step, const nas::esm::PdnConnectivityRequest& request);

}  // namespace ecall::lab::simulator
