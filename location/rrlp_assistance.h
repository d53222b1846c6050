#pragma once

#include "ecall/location/rrlp.h"
#include "ecall/per/coder.h"

namespace ecall::location::rrlp {

inline constexpr per::Range satellite_ids{0, 63};
inline constexpr per::Range shape_sizes{1, 20};

constexpr per::Range unsigned_bits(int count) { return {0, (std::int64_t{1} << count) - 1}; }
constexpr per::Range signed_bits(int count) {
  return {-(std::int64_t{1} << (count - 1)), (std::int64_t{1} << (count - 1)) - 1};
}

/// GPS-AssistData.
void code(per::Coder& io, GpsAssistance& assistance);

/// The three elements of E-OTD assistance, which stand together among a component's presence bits and members.
void code_presence(per::Coder& io, EotdAssistance& assistance);
void code(per::Coder& io, EotdAssistance& assistance);

}  // namespace ecall::location::rrlp
