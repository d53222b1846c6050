// The location operations of TS 24.080 clause 4, as the components that a facility holds, in BER.
#pragma once

#include <string>
#include <variant>

#include "ecall/location/geodesy.h"

namespace ecall::location::facility {

/// lcs-MOLR
struct LocationRequest {
  enum class Type : std::uint8_t { location_estimate, assistance_data };

  Type type = Type::location_estimate;
  std::optional<std::string> client{};  ///< the number of a third party that is to get the estimate
  std::optional<Bytes> wanted{};        ///< with assistance_data, for assisted GPS: see assistance.h
};

struct LocationResult {
  std::optional<Bytes> shape{};
};

/// lcs-LocationNotification, for the current location
struct Notification {
  enum class Type : std::uint8_t { allowed, verify_else_allowed, verify_else_refused };

  Type type = Type::allowed;
  std::optional<std::string> client{};
  std::optional<std::u16string> client_name{};  ///< up to 31 characters. A name that is not in UCS2 is read as none
};

struct NotificationResult {
  bool granted = true;
};

struct Component {
  std::uint8_t invoke_id = 1;
  std::variant<LocationRequest, LocationResult, Notification, NotificationResult> operation{};
};

/// Both throw nas::CodingError. A result that names no operation is read as an empty LocationResult.
Bytes encode(const Component& component);
Component decode(std::span<const std::uint8_t> bytes);

}  // namespace ecall::location::facility
