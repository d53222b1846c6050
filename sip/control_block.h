// The metadata and control block of RFC 8147, section 9.1.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ecall/sip/error.h"

namespace ecall::sip {

inline constexpr int deepest_xml = 8;

struct ControlBlock {
  std::optional<std::string> ack_of{};  ///< the Content-ID of the part that is answered, with no brackets
  bool received = false;                ///< of the ack
  bool requests_msd = false;

  friend bool operator==(const ControlBlock&, const ControlBlock&) = default;
};

std::string to_xml(const ControlBlock& block);

/// Throws SipError for XML that is broken, has a document type, or is nested deeper than deepest_xml.
ControlBlock parse_control_block(std::string_view xml);

}  // namespace ecall::sip
