#include <string>

#include "ecall/base/text.h"
#include "ecall/msd/blocks.h"
#include "ecall/msd/codec.h"
#include "ecall/msd/degrees.h"
#include "ecall/msd/layout.h"
#include "ecall/msd/reports.h"
#include "ecall/msd/timestamp.h"
#include "ecall/per/writer.h"

namespace ecall::msd {
namespace {

void write_checked(per::Writer& out, std::string_view field, std::int64_t value, per::Range range) {
  out.integer(field, layout::checked(field, value, range), range);
}

/// An octet in which 255 stands for "unknown".
void write_octet_or_unknown(per::Writer& out, std::string_view field, std::optional<int> value, per::Range range) {
  out.integer(field, value ? layout::checked(field, *value, range) : layout::unknown_octet, layout::octet);
}

bool sends_occupants(const Msd& msd) { return msd.occupants || msd.wire.occupants_sent_unknown; }

void write_header(per::Writer& out, const Msd& msd) {
  out.flag(false);  // no extensions of the message
  out.flag(msd.additional_data.has_value());
  out.flag(false);  // none of its structure
  if (msd.version < 3) {
    out.flag(msd.recent_n1.has_value());
    out.flag(msd.recent_n2.has_value());
  } else if (!msd.recent_n1 || !msd.recent_n2) {
    layout::refuse(msd.recent_n1 ? "recent_n2" : "recent_n1",
                   "version 3 must send it; give deltas of 0 if there is no earlier position");
  }
  out.flag(sends_occupants(msd));
}

void write_vehicle_type(per::Writer& out, const Msd& msd) {
  const auto count = layout::vehicle_type_count(msd.version);
  const auto allowed = "use one of " + base::join(std::span(vehicle_type_names).first(count));
  std::size_t index = 0;
  if (msd.vehicle_type) {
    index = static_cast<std::size_t>(*msd.vehicle_type);
    if (index >= count)
      layout::refuse("vehicle_type", base::quote(name(*msd.vehicle_type)) + " needs version 3; " + allowed);
  } else if (msd.wire.vehicle_type_extension) {
    index = count + *msd.wire.vehicle_type_extension;
  } else {
    layout::refuse("vehicle_type", "an MSD must have one; " + allowed);
  }
  out.extensible_enumeration("vehicle_type", index, count);
}

void write_vin(per::Writer& out, std::string_view vin) {
  if (const auto bad = vin.find_first_not_of(layout::vin_alphabet); bad != std::string_view::npos) {
    layout::refuse("vin", "character " + std::to_string(bad + 1) + " of " + base::quote(vin) + " is " +
                              base::quote(vin.substr(bad, 1)) + "; a VIN has 0-9 and A-Z, without I, O and Q");
  }
  if (vin.size() != layout::vin_length) {
    layout::refuse("vin", base::quote(vin) + " has " + std::to_string(vin.size()) + " characters; a VIN has 17");
  }
  for (const char c : vin) out.enumeration("vin", layout::vin_alphabet.find(c), layout::vin_alphabet.size());
}

void write_propulsion(per::Writer& out, const Msd& msd) {
  const auto count = layout::propulsion_count(msd.version);
  if (msd.version == 1 && msd.propulsion.contains(Propulsion::other)) {
    layout::refuse("propulsion", "\"other\" needs version 2 or 3; version 1 has " +
                                     base::join(std::span(propulsion_names).first(count)));
  }
  Reports<propulsion_names.size()> reports;
  for (const auto kind : msd.wire.propulsion_sent_false) reports.at(static_cast<std::size_t>(kind)) = false;
  for (const auto kind : msd.propulsion) reports.at(static_cast<std::size_t>(kind)) = true;
  out.flag(false);  // no extensions
  write_reports(out, std::span(reports).first(count));
}

void write_timestamp(per::Writer& out, std::optional<std::chrono::sys_seconds> time) {
  const std::int64_t seconds = time ? time->time_since_epoch().count() : layout::unknown_time;
  if (time && !layout::seconds.contains(seconds)) {
    layout::refuse("timestamp", format_timestamp(*time) + " is outside 1970-01-01T00:00:00Z..2106-02-07T06:28:15Z");
  }
  out.integer("timestamp", seconds, layout::seconds);
}

void write_coordinate(per::Writer& out, std::string_view field, std::optional<std::int32_t> mas, int limit_deg) {
  if (mas && !layout::within_degrees(*mas, limit_deg)) {
    layout::refuse(field, layout::outside_degrees(exact_degrees(*mas), limit_deg));
  }
  out.integer(field, mas ? *mas : layout::unknown_coordinate, layout::coordinate);
}

void write_delta(per::Writer& out, const std::string& field, PositionDelta delta) {
  write_checked(out, field + ".latitude_delta", delta.latitude, layout::delta);
  write_checked(out, field + ".longitude_delta", delta.longitude, layout::delta);
}

void write_additional_data(per::Writer& out, const AdditionalData& data, int version) {
  if (data.oid.empty()) layout::refuse("additional_data.oid", "it is empty; give one such as 8.1");
  if (data.oid.size() > max_bytes) layout::refuse("additional_data.oid", "it is longer than an MSD's 140 bytes");
  out.relative_oid("additional_data.oid", data.oid);
  // The block is the last field and the only one of any size. Only a full body needs a two-byte length.
  const std::size_t wrapper_bytes = version == 1 ? 1 : 3;
  const auto other_bytes = wrapper_bytes + out.bytes().size() + 1;
  if (other_bytes > max_bytes) layout::refuse("additional_data.oid", "it takes the MSD past its limit of 140 bytes");
  if (other_bytes + data.bytes.size() > max_bytes) {
    layout::refuse("additional_data", "it has " + std::to_string(data.bytes.size()) +
                                          " bytes, but an MSD has at most 140, " + "which leaves room for " +
                                          std::to_string(max_bytes - other_bytes) + " here");
  }
  out.octets("additional_data", data.bytes);
}

std::vector<std::uint8_t> encode_body(const Msd& msd) {
  per::Writer out;
  write_header(out, msd);
  write_checked(out, "message_id", msd.message_id, layout::octet);
  out.flag(msd.automatic);
  out.flag(msd.test_call);
  out.flag(msd.position_trusted);
  write_vehicle_type(out, msd);
  write_vin(out, msd.vin);
  write_propulsion(out, msd);
  write_timestamp(out, msd.timestamp);
  write_coordinate(out, "latitude", msd.latitude_mas, layout::max_latitude_deg);
  write_coordinate(out, "longitude", msd.longitude_mas, layout::max_longitude_deg);
  write_octet_or_unknown(out, "direction_steps", msd.direction_steps, layout::directions);
  if (msd.recent_n1) write_delta(out, "recent_n1", *msd.recent_n1);
  if (msd.recent_n2) write_delta(out, "recent_n2", *msd.recent_n2);
  if (sends_occupants(msd)) write_octet_or_unknown(out, "occupants", msd.occupants, layout::occupants);
  if (msd.additional_data) write_additional_data(out, *msd.additional_data, msd.version);
  return out.bytes();
}

}  // namespace

std::vector<std::uint8_t> encode(const Msd& msd) {
  per::Writer out;
  out.integer("version", layout::checked("version", msd.version, layout::versions), layout::octet);
  const auto body = encode_body(msd);
  if (msd.version > 1) out.length("length", body.size());
  for (const auto byte : body) out.bits(byte, 8);
  return out.bytes();
}

}  // namespace ecall::msd
