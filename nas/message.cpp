#include "ecall/nas/message.h"

#include <utility>

namespace ecall::nas {
namespace {

struct Header {
  Protocol protocol = Protocol::mm;
  std::uint8_t high_half = 0;  ///< skip indicator, transaction, bearer or security header
  std::uint8_t procedure = 0;
  std::uint8_t type = 0;

  void code(Io& io) {
    io.halves(protocol, high_half);
    if (protocol == Protocol::emm && high_half == emm::ServiceRequest::security_header) return;
    if (protocol == Protocol::emm && high_half != 0) io.fail("security protected messages are not supported");
    if (protocol == Protocol::esm) io.v(procedure);
    io.v(type);
    if (has_send_sequence(protocol)) type &= 0x3FU;
  }
};

/// Calls `pair(in_header, in_message)` for each field that a message keeps in its header.
template <typename Typed>
void pair_fields(Header& header, Typed& message, const auto& pair) {
  if constexpr (requires { message.transaction; }) pair(header.high_half, message.transaction);
  if constexpr (Typed::kind.protocol == Protocol::esm) {
    pair(header.high_half, message.bearer);
    pair(header.procedure, message.procedure);
  }
}

template <std::size_t... Index>
std::optional<Message> blank_message(const Header& header, std::index_sequence<Index...> /*alternatives*/) {
  std::optional<Message> message;
  const auto matches = [&header](const Kind& kind) {
    return kind.protocol == header.protocol && kind.type == header.type;
  };
  ((matches(std::variant_alternative_t<Index, Message>::kind) ? void(message.emplace(std::in_place_index<Index>))
                                                              : void()),
   ...);
  return message;
}

}  // namespace

Kind kind_of(const Message& message) {
  return std::visit([]<typename Typed>(const Typed& /*typed*/) { return Typed::kind; }, message);
}

Bytes encode(Message message) {
  const Kind kind = kind_of(message);
  Header header{.protocol = kind.protocol, .type = kind.type};
  if (std::holds_alternative<emm::ServiceRequest>(message)) header.high_half = emm::ServiceRequest::security_header;
  Io io(kind.protocol);
  std::visit(
      [&](auto& typed) {
        pair_fields(header, typed, [](std::uint8_t& in_header, std::uint8_t value) { in_header = value; });
        io.v(header);
        io.v(typed);
      },
      message);
  return io.written();
}

Message decode(std::span<const std::uint8_t> bytes) {
  if (bytes.empty()) throw CodingError("the NAS message is empty");
  Header header;
  Io io(static_cast<Protocol>(bytes[0] & 0xFU), bytes);
  io.v(header);
  std::optional<Message> message = blank_message(header, std::make_index_sequence<std::variant_size_v<Message>>());
  if (!message) {
    throw CodingError("message type " + std::to_string(header.type) + " of protocol " +
                      std::to_string(bytes[0] & 0xFU) + " is not known");
  }
  try {
    std::visit(
        [&](auto& typed) {
          pair_fields(header, typed, [](std::uint8_t value, std::uint8_t& in_message) { in_message = value; });
          io.v(typed);
        },
        *message);
  } catch (const CodingError& error) {
    throw CodingError(std::string(kind_of(*message).name) + ", " + error.what());
  }
  return std::move(*message);
}

}  // namespace ecall::nas
