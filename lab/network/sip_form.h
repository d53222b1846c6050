// IMS steps as the SIP messages of TS 24.229 and RFC 8147.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>

#include "ecall/nas/air.h"

namespace ecall::lab::network {

/// Writes for both ends of one air interface, and so knows their transactions and their dialog.
class SipWriter {
 public:
  /// Writers with different names use different Call-IDs, so that their messages can share a capture.
  explicit SipWriter(std::string_view name = {});

  std::string write(const nas::Ims& step, bool uplink);

 private:
  /// What a request and its responses have in common.
  struct Transaction {
    bool uplink = true;
    std::string uri{};
    std::string call_id{};
    std::string from{};
    std::string to{};
    std::string to_tag{};
    std::string branch{};
    int sequence = 0;
    bool emergency = false;
  };

  Transaction begin(const nas::Ims& step, bool uplink);
  Transaction in_dialog(bool uplink);
  Transaction request_for(const nas::Ims& step, bool uplink);
  Transaction response_for(const nas::Ims& step, bool uplink);
  std::string new_id();

  std::size_t name_hash_;
  int ids_ = 0;
  std::array<int, 2> sequences_{};                                   ///< by direction
  std::map<std::pair<bool, nas::Ims::Method>, Transaction> latest_;  ///< by the request's direction and method
  Transaction dialog_;                                               ///< the last INVITE that was answered
};

/// The step that a message stands for, from its bytes alone. Empty if it cannot be read.
std::optional<nas::Ims> read_sip(std::string_view bytes);

}  // namespace ecall::lab::network
