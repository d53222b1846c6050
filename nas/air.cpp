#include "ecall/nas/air.h"

namespace ecall::nas {

std::string_view name(Rat rat) {
  constexpr std::array<std::string_view, 3> names{"GSM", "UMTS", "LTE"};
  return names.at(static_cast<std::size_t>(rat));
}

std::string_view name(EstablishmentCause cause) {
  constexpr std::array<std::string_view, 6> names{"registration",    "emergency", "originating call",
                                                  "paging response", "detach",    "other procedure"};
  return names.at(static_cast<std::size_t>(cause));
}

std::string_view name(Rrc::Type type, Rat rat) {
  // In the order of Rrc::Type, each in the order of Rat.
  static constexpr std::array<std::array<std::string_view, 3>, 23> names{{
      {"RACH burst", "PRACH preamble", "PRACH Preamble"},
      {"access grant", "acquisition indicator", "Random Access Response"},
      {"CHANNEL REQUEST", "RRC CONNECTION REQUEST", "RRCConnectionRequest"},
      {"IMMEDIATE ASSIGNMENT", "RRC CONNECTION SETUP", "RRCConnectionSetup"},
      {"SABM", "RRC CONNECTION SETUP COMPLETE", "RRCConnectionSetupComplete"},
      {"CHANNEL RELEASE", "RRC CONNECTION RELEASE", "RRCConnectionRelease"},
      {"DISC", "RRC CONNECTION RELEASE COMPLETE", "release acknowledgement"},
      {"PAGING REQUEST", "PAGING TYPE 1", "Paging"},
      {"CIPHERING MODE COMMAND", "SECURITY MODE COMMAND", "SecurityModeCommand"},
      {"CIPHERING MODE COMPLETE", "SECURITY MODE COMPLETE", "SecurityModeComplete"},
      {"ASSIGNMENT COMMAND", "RADIO BEARER SETUP", "RRCConnectionReconfiguration"},
      {"ASSIGNMENT COMPLETE", "RADIO BEARER SETUP COMPLETE", "RRCConnectionReconfigurationComplete"},
      {"MEASUREMENT INFORMATION", "MEASUREMENT CONTROL", "RRCConnectionReconfiguration"},
      {"MEASUREMENT REPORT", "MEASUREMENT REPORT", "MeasurementReport"},
      {"CLASSMARK ENQUIRY", "UE CAPABILITY ENQUIRY", "UECapabilityEnquiry"},
      {"CLASSMARK CHANGE", "UE CAPABILITY INFORMATION", "UECapabilityInformation"},
      {"HANDOVER COMMAND", "HANDOVER FROM UTRAN COMMAND", "MobilityFromEUTRACommand"},
      {"HANDOVER COMPLETE", "HANDOVER TO UTRAN COMPLETE", "RRCConnectionReconfigurationComplete"},
      {"mobility information", "UTRAN MOBILITY INFORMATION", "mobility information"},
      {"mobility information confirm", "UTRAN MOBILITY INFORMATION CONFIRM", "mobility information confirm"},
      {"GPRS SUSPENSION REQUEST", "suspension request", "suspension request"},
      {"positioning control", "MEASUREMENT CONTROL", "positioning control"},
      {"positioning report", "MEASUREMENT REPORT", "positioning report"},
  }};
  return names.at(static_cast<std::size_t>(type)).at(static_cast<std::size_t>(rat));
}

std::string name(const Ims& step) {
  const std::string method(ims_method_names.at(static_cast<std::size_t>(step.method)));
  return step.status == 0 ? method : std::to_string(step.status) + " (" + method + ")";
}

}  // namespace ecall::nas
