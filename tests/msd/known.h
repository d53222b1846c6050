// Messages made by other encoders, and a matcher for errors.
#pragma once

#include <gmock/gmock.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ecall/msd/error.h"

namespace ecall::msd::known {

using Bytes = std::vector<std::uint8_t>;

inline constexpr std::string_view v1 =
    "015C0681D54970D65C3597CA0420C41464583ADE68AC52E9BB8413F149C07414FB414F6010180813E82181823230";
inline constexpr std::string_view v2 = "02251C0680E30A51439E2955D43800800437F80A3105669023F8A71166932185B004150043C040";
inline constexpr std::string_view v3 = "0324101A01C614A2873C52ABA870010010089AF166285C59A4C86408FE29C16C01054010F010";
inline constexpr std::string_view era_glonass =
    "022E540B95A39969C39104C50E00000000120B2A9F8803EED57803DDAAF0059BFFFF808180820103BC5A2020058C3000";
inline constexpr std::string_view future_vehicle_type =
    "0324101F02D1CCB4E1C8826287000000000815954FC401F76ABC01EED57802CDFFFFC0080004";
inline constexpr std::string_view future_extensions =
    "033CF01E034732D38722098A1C000000003030101806553F1007DDAAF007BB55E00B37FFFF00200010380C0020180810181040082841969424"
    "0008100810";
inline constexpr std::string_view short_euro_ncap =
    "022D5C0401441D38C08438C2945002001C17F0800000645FFFFFFFFFFFFFFFFFF00401004000604100208A434D7180";

inline auto refuses(const std::string& part) { return ::testing::ThrowsMessage<Error>(::testing::HasSubstr(part)); }

inline Bytes padded(Bytes bytes) {
  bytes.resize(140);
  return bytes;
}

}  // namespace ecall::msd::known
