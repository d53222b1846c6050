#pragma once

#include <cstdint>
#include <string>

namespace ecall::psap {

struct ConsoleSettings {
  std::string host = "127.0.0.1";  ///< an IPv4 or IPv6 address, or "localhost"
  std::uint16_t port = 0;          ///< 0 takes a free one
  std::string token{};             ///< required unless `host` is a loopback address
};

}  // namespace ecall::psap
