#include "ecall/sip/address.h"

#include <algorithm>
#include <array>
#include <charconv>

#include "ecall/base/text.h"

namespace ecall::sip {

Address parse_address(std::string_view text) {
  const auto refuse = [whole = std::string(text)](const std::string& why) {
    throw SipError("\"" + whole + "\" " + why +
                   ". Write sip:HOST:PORT, as in sip:127.0.0.1:5060 or sip:[::1]:5060;transport=tcp");
  };
  const auto only = [](std::string_view word, std::string_view others) {
    return std::ranges::all_of(word, [others](char c) {
      return std::isalnum(static_cast<unsigned char>(c)) != 0 || others.find(c) != std::string_view::npos;
    });
  };
  if (!base::same_ignoring_case(text.substr(0, 4), "sip:")) refuse("does not begin with sip:");
  text.remove_prefix(4);

  Address address;
  if (const std::size_t semicolon = text.find(';'); semicolon != std::string_view::npos) {
    const bool tcp = base::same_ignoring_case(text.substr(semicolon), ";transport=tcp");
    if (!tcp && !base::same_ignoring_case(text.substr(semicolon), ";transport=udp"))
      refuse("can have only transport=udp or transport=tcp after it");
    address.transport = tcp ? Transport::tcp : Transport::udp;
    text = text.substr(0, semicolon);
  }
  if (const std::size_t at = text.find('@'); at != std::string_view::npos) {
    address.user = text.substr(0, at);
    text.remove_prefix(at + 1);
  }
  if (const std::size_t colon = text.rfind(':'); colon != std::string_view::npos && !text.ends_with(']')) {
    const auto [end, error] = std::from_chars(text.data() + colon + 1, text.data() + text.size(), address.port);
    if (error != std::errc() || end != text.data() + text.size()) refuse("needs a port from 0 to 65535");
    text = text.substr(0, colon);
  }
  const bool bracketed = text.starts_with('[') && text.ends_with(']');
  address.host = bracketed ? text.substr(1, text.size() - 2) : text;
  if (address.host.empty() || !only(address.host, bracketed ? ":." : ".-")) refuse("has no valid host");
  if (!only(address.user, "+-._")) refuse("has no valid user");
  return address;
}

std::string to_uri(const Address& address) {
  const std::string host = address.host.find(':') == std::string::npos ? address.host : "[" + address.host + "]";
  const std::array<const char*, 3> transports{"", ";transport=udp", ";transport=tcp"};
  return "sip:" + (address.user.empty() ? "" : address.user + "@") + host + ":" + std::to_string(address.port) +
         transports.at(static_cast<std::size_t>(address.transport));
}

}  // namespace ecall::sip
