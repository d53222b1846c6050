#include <ecall.h>

#include <algorithm>
#include <cstring>
#include <nlohmann/json.hpp>

#include "ecall/msd/application_ack.h"
#include "ecall/msd/json.h"

namespace ecall::c {
namespace {

static_assert(ECALL_MSD_BYTES == msd::max_bytes);
static_assert(ECALL_ACK_POSITIVE == msd::positive_ack && ECALL_ACK_CLEAR_DOWN == msd::clear_down_ack);
static_assert(ECALL_PROPULSION_OTHER == 1 << static_cast<int>(msd::Propulsion::other));

template <std::size_t Size>
void put_text(char (&field)[Size], std::string_view text) {
  field[text.copy(field, Size - 1)] = '\0';
}

/// A field that is full need not end in a zero.
template <std::size_t Size>
std::string text_in(const char (&field)[Size]) {
  return {field, std::find(field, field + Size, '\0')};
}

void say(EcallMessage* message, std::string_view text) {
  if (message != nullptr) put_text(message->text, text);
}

/// What `work` returns. If it throws: zero, false or null, and the reason in `message`.
auto guarded(EcallMessage* message, const auto& work) noexcept -> decltype(work()) {
  try {
    say(message, "");
    return work();
  } catch (const std::exception& error) {
    say(message, error.what());
    return {};
  }
}

std::optional<std::int32_t> if_known(std::int32_t value) {
  return value == ECALL_UNKNOWN ? std::nullopt : std::optional(value);
}

std::optional<msd::PositionDelta> if_known(EcallPositionDelta delta) {
  if (delta.latitude == ECALL_UNKNOWN && delta.longitude == ECALL_UNKNOWN) return std::nullopt;
  return msd::PositionDelta{delta.latitude, delta.longitude};
}

EcallPositionDelta to_c(const std::optional<msd::PositionDelta>& delta) {
  return delta ? EcallPositionDelta{delta->latitude, delta->longitude}
               : EcallPositionDelta{ECALL_UNKNOWN, ECALL_UNKNOWN};
}

msd::VehicleType vehicle_type_named(const std::string& name) {
  const auto& names = msd::vehicle_type_names;
  const auto* found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<msd::VehicleType>(found - names.begin());
  std::string text = "vehicle_type is '" + name + "': use one of";
  for (const auto known : names) text.append(" ").append(known);
  throw msd::Error(text);
}

std::set<msd::Propulsion> propulsion_in(std::uint32_t bits) {
  if (bits >> msd::propulsion_names.size() != 0) {
    throw msd::Error("propulsion is " + std::to_string(bits) + ": use only the ECALL_PROPULSION bits");
  }
  std::set<msd::Propulsion> kinds;
  for (std::size_t bit = 0; bit < msd::propulsion_names.size(); ++bit) {
    if ((bits >> bit & 1U) != 0) kinds.insert(static_cast<msd::Propulsion>(bit));
  }
  return kinds;
}

void check_additional_data(std::size_t arcs, std::size_t bytes) {
  if (std::max(arcs, bytes) <= ECALL_MSD_BYTES) return;
  throw msd::Error("the additional data has " + std::to_string(arcs) + " arcs and " + std::to_string(bytes) +
                   " bytes: a whole MSD has at most 140 bytes");
}

msd::Msd from_c(const EcallMsd& in) {
  msd::Msd out;
  out.version = in.version;
  out.message_id = in.message_id;
  out.automatic = in.automatic;
  out.test_call = in.test_call;
  out.position_trusted = in.position_trusted;
  out.vehicle_type = vehicle_type_named(text_in(in.vehicle_type));
  out.vin = text_in(in.vin);
  out.propulsion = propulsion_in(in.propulsion);
  if (in.timestamp != 0) out.timestamp = std::chrono::sys_seconds(std::chrono::seconds(in.timestamp));
  out.latitude_mas = if_known(in.latitude_mas);
  out.longitude_mas = if_known(in.longitude_mas);
  out.direction_steps = if_known(in.direction_steps);
  out.recent_n1 = if_known(in.recent_n1);
  out.recent_n2 = if_known(in.recent_n2);
  out.occupants = if_known(in.occupants);
  check_additional_data(in.oid_size, in.data_size);
  if (in.oid_size != 0 || in.data_size != 0) {
    out.additional_data = {{in.oid, in.oid + in.oid_size}, {in.data, in.data + in.data_size}};
  }
  return out;
}

EcallMsd to_c(const msd::Msd& in) {
  EcallMsd out{};
  out.version = in.version;
  out.message_id = in.message_id;
  out.automatic = in.automatic;
  out.test_call = in.test_call;
  out.position_trusted = in.position_trusted;
  if (in.vehicle_type) put_text(out.vehicle_type, name(*in.vehicle_type));
  put_text(out.vin, in.vin);
  for (const auto kind : in.propulsion) out.propulsion |= 1U << static_cast<unsigned>(kind);
  if (in.timestamp) out.timestamp = in.timestamp->time_since_epoch().count();
  out.latitude_mas = in.latitude_mas.value_or(ECALL_UNKNOWN);
  out.longitude_mas = in.longitude_mas.value_or(ECALL_UNKNOWN);
  out.direction_steps = in.direction_steps.value_or(ECALL_UNKNOWN);
  out.recent_n1 = to_c(in.recent_n1);
  out.recent_n2 = to_c(in.recent_n2);
  out.occupants = in.occupants.value_or(ECALL_UNKNOWN);
  if (const auto& block = in.additional_data) {
    out.oid_size = block->oid.size();
    out.data_size = block->bytes.size();
    check_additional_data(out.oid_size, out.data_size);
    std::ranges::copy(block->oid, out.oid);
    std::ranges::copy(block->bytes, out.data);
  }
  return out;
}

std::size_t encode_into(const msd::Msd& fields, std::uint8_t* bytes) {
  const auto encoded = msd::encode(fields);
  std::ranges::copy(encoded, bytes);
  return encoded.size();
}

msd::Decoded decode_and_warn(std::span<const std::uint8_t> bytes, EcallMessage* message) {
  auto decoded = msd::decode(bytes);
  std::string lines;
  for (const auto& warning : decoded.warnings) lines.append(lines.empty() ? "" : "\n").append(warning);
  say(message, lines);
  return decoded;
}

}  // namespace
}  // namespace ecall::c

using namespace ecall::c;

void ecall_msd_init(EcallMsd* msd) {
  *msd = to_c(ecall::msd::Msd{});
  msd->recent_n1 = msd->recent_n2 = {0, 0};
}

size_t ecall_msd_encode(const EcallMsd* msd, uint8_t bytes[ECALL_MSD_BYTES], EcallMessage* message) {
  return guarded(message, [&] { return encode_into(from_c(*msd), bytes); });
}

bool ecall_msd_decode(const uint8_t* bytes, size_t size, EcallMsd* msd, EcallMessage* message) {
  return guarded(message, [&] {
    *msd = to_c(decode_and_warn({bytes, size}, message).msd);
    return true;
  });
}

size_t ecall_msd_from_json(const char* json, uint8_t bytes[ECALL_MSD_BYTES], EcallMessage* message) {
  return guarded(message, [&] { return encode_into(ecall::msd::parse_json(json), bytes); });
}

char* ecall_msd_to_json(const uint8_t* bytes, size_t size, EcallMessage* message) {
  return guarded(message, [&] {
    char* text = strdup(ecall::msd::to_json(decode_and_warn({bytes, size}, message)).dump().c_str());
    if (text == nullptr) throw std::bad_alloc();
    return text;
  });
}
