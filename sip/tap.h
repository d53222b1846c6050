// A copy of all that an agent and its calls send and receive, for a tester's record.
#pragma once

#include <functional>

#include "ecall/sip/address.h"
#include "ecall/sip/udp_socket.h"

namespace ecall::sip {

/// A whole SIP message, or a packet of RTP or RTCP, as it is without TLS or SRTP.
struct Tapped {
  bool sent = false;
  bool is_sip = false;
  Transport transport = Transport::udp;
  Endpoint local;  ///< of a connection that we opened too, it has the port that we listen on
  Endpoint remote;
  std::string bytes;  ///< empty for a message that came, and could not be copied
};

using PacketTap = std::function<void(Tapped)>;

}  // namespace ecall::sip
