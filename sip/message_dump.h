// Sofia shows what its transports carry only as a dump to a file. This is that file, in memory. Of what lies in several
// buffers, such as a message with a body that we send, Sofia 1.12.11 dumps only the first.
#pragma once

#include <sofia-sip/msg.h>

#include <deque>
#include <map>
#include <memory>

#include "ecall/sip/tap.h"
#include "ecall/sip/tcp_stream.h"

namespace ecall::sip {

class MessageDump {
 public:
  /// Throws SipError.
  MessageDump();

  const char* file_name() const { return name_.c_str(); }

  /// Takes over a reference to a message that is being sent, to complete its entries. Null is ignored.
  void keep(msg_t* sent);

  /// Gives `tap` the messages since the last call.
  void pass_on(const Address& local, const PacketTap& tap);

 private:
  struct Stream {
    TcpStream messages;
    std::uint32_t length = 0;
  };

  std::string take_text() const;
  std::string completed(std::string_view start, std::size_t size) const;
  std::vector<std::string> receive(const std::string& flow, std::string_view bytes, std::size_t size);

  base::Descriptor file_;
  std::string name_;
  std::map<std::string, Stream> streams_;  ///< by peer
  std::deque<std::unique_ptr<msg_t, decltype(&msg_destroy)>> sent_;
};

}  // namespace ecall::sip
