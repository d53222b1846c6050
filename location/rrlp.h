// The radio resource LCS protocol (TS 44.031) in unaligned PER: the components and elements that the test cases use.
// Unknown extensions are skipped. Any other element, such as an almanac, is refused by its name.
#pragma once

#include <variant>

#include "ecall/location/orbit.h"
#include "ecall/per/types.h"

namespace ecall::location::rrlp {

/// The longest message that needs no segments.
inline constexpr std::size_t longest_unsegmented = 242;

struct ExtendedReference {
  int smlc = 0;
  int transaction = 0;

  friend bool operator==(const ExtendedReference&, const ExtendedReference&) = default;
};

struct ReferenceTime {
  int time_of_week = 0;  ///< 0.08 s
  int week = 0;
};

struct NavigationModel {
  int satellite = 0;
  Ephemeris ephemeris{};
};

struct Acquisition {
  struct Element {
    int satellite = 0;
    int doppler = 0;     ///< 2.5 Hz
    int code_phase = 0;  ///< chips
    int code_periods = 0;
    int bit_number = 0;
    int search_window = 0;
  };

  int time_of_week = 0;  ///< 0.08 s
  std::vector<Element> satellites{};
};

struct GpsAssistance {
  std::optional<ReferenceTime> time{};
  std::optional<Bytes> location{};  ///< a shape
  std::optional<std::vector<NavigationModel>> navigation{};
  std::optional<std::array<int, 8>> ionosphere{};
  std::optional<Acquisition> acquisition{};
};

struct EotdReference {
  int carrier = 0;
  int bsic = 0;
};

struct EotdNeighbour {
  int carrier = 0;  ///< only in `others`
  int bsic = 0;
  int multiframe_offset = 0;  ///< by how many frames, and then bits, it is later than the reference
  int rough_rtd = 0;
};

/// The positions of the base stations, which only MS-based E-OTD needs, are skipped.
struct EotdAssistance {
  std::optional<EotdReference> reference{};
  std::optional<std::vector<EotdNeighbour>> others{};
  std::optional<std::vector<std::optional<EotdNeighbour>>> listed{};  ///< in the order of the cell's neighbour list
};

enum class MethodType : std::uint8_t { ms_assisted, ms_based, ms_based_preferred, ms_assisted_preferred };
enum class Method : std::uint8_t { eotd, gps, gps_or_eotd };

struct PositionRequest {
  MethodType type = MethodType::ms_assisted;
  std::optional<int> accuracy{};  ///< optional only for ms_assisted
  Method method = Method::gps;
  int response_time = 5;  ///< 2 to this power, in seconds
  bool one_set = true;
  std::optional<GpsAssistance> assistance{};
  std::optional<ExtendedReference> extended{};
  EotdAssistance eotd{};
};

struct OtdMeasurements {
  struct Neighbour {
    int carrier = 0;
    int bsic = 0;
    int value = 0;  ///< 1/256 bit
    int slot = 0;   ///< modulo 4: the neighbour's first that begins during the reference's slot 0
  };

  int frame = 0;
  std::vector<Neighbour> neighbours{};
};

struct LocationInfo {
  int time_of_week = 0;  ///< ms, modulo 4 h
  Bytes shape{};
};

struct GpsMeasurements {
  struct Element {
    int satellite = 0;
    int carrier_to_noise = 0;  ///< dB-Hz
    int doppler = 0;           ///< 0.2 Hz
    int whole_chips = 0;
    int fractional_chips = 0;  ///< 1/1024
  };

  int time_of_week = 0;  ///< ms, modulo 4 h
  std::vector<Element> satellites{};
};

enum class ErrorReason : std::uint8_t {
  undefined = 0,
  not_enough_stations = 1,
  not_enough_satellites = 2,
  gps_assistance_missing = 6,
  method_not_supported = 7
};

struct LocationError {
  ErrorReason reason = ErrorReason::undefined;
  std::optional<Bytes> wanted{};  ///< see assistance.h
};

struct PositionResponse {
  std::optional<OtdMeasurements> otd{};
  std::optional<LocationInfo> location{};
  std::optional<GpsMeasurements> gps{};
  std::optional<LocationError> error{};
  std::optional<ExtendedReference> extended{};
};

struct AssistanceData {
  std::optional<GpsAssistance> assistance{};
  std::optional<bool> more_to_come{};
  std::optional<ExtendedReference> extended{};
  EotdAssistance eotd{};
};

struct AssistanceAck {};

enum class ErrorCause : std::uint8_t {
  undefined,
  missing_component,
  incorrect_data,
  missing_element,
  message_too_short,
  unknown_reference
};

struct ProtocolError {
  ErrorCause cause = ErrorCause::undefined;
  std::optional<ExtendedReference> extended{};
};

struct Message {
  int reference = 1;  ///< 0 for unknown
  std::variant<PositionRequest, PositionResponse, AssistanceData, AssistanceAck, ProtocolError> component{};
};

/// Both throw per::Error.
Bytes encode(Message message);
Message decode(std::span<const std::uint8_t> bytes);

}  // namespace ecall::location::rrlp
