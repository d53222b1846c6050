// The network's side (SMLC): the assistance that it gives, and the position that it solves from what a vehicle reports.
// It is never told where the vehicle is.
#pragma once

#include "ecall/location/assistance.h"
#include "ecall/location/rrlp.h"
#include "ecall/location/surroundings.h"

namespace ecall::location {

/// The elements in `wanted`, for the serving cell at `now`.
rrlp::GpsAssistance gps_assistance(const Surroundings& surroundings, AssistanceSet wanted, GpsTime now);

/// The same, cut into parts that each fit a message of rrlp::longest_unsegmented octets.
std::vector<rrlp::GpsAssistance> in_parts(rrlp::GpsAssistance assistance);

/// An order to measure `methods`, with the time and acquisition assistance for them.
nas::GnssControl gnss_control(const Surroundings& surroundings, const std::set<nas::Gnss>& methods, GpsTime now);

/// Empty for an error, and for measurements that give no position. `now` is within two hours of them.
std::optional<Place> locate(const Surroundings& surroundings, const rrlp::PositionResponse& response, GpsTime now);
std::optional<Place> locate(const Surroundings& surroundings, const nas::GnssReport& report);

}  // namespace ecall::location
