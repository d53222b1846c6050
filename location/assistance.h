// Which GPS assistance is meant: the first octet of the GPS assistance data element (TS 49.031 10.10).
#pragma once

#include "ecall/location/geodesy.h"

namespace ecall::location {

using AssistanceSet = std::uint8_t;

inline constexpr AssistanceSet ionospheric_model = 0x04;
inline constexpr AssistanceSet navigation_model = 0x08;
inline constexpr AssistanceSet reference_location = 0x20;
inline constexpr AssistanceSet reference_time = 0x40;
inline constexpr AssistanceSet acquisition_assistance = 0x80;

/// A request for the navigation model goes on with four octets, here saying that no ephemeris is held.
inline Bytes to_request(AssistanceSet wanted) {
  return (wanted & navigation_model) != 0 ? Bytes{wanted, 0, 0, 0, 0, 0} : Bytes{wanted, 0};
}

inline AssistanceSet from_request(const Bytes& request) { return request.empty() ? 0 : request.front(); }

}  // namespace ecall::location
