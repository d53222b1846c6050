// Where test software reaches a modem: a pseudo-terminal, a serial device or a TCP port. Nothing blocks unasked.
#pragma once

#include <chrono>
#include <cstdint>
#include <memory>
#include <string>

namespace ecall::lab::live {

class Port {
 public:
  struct Input {
    std::string bytes{};
    bool new_client = false;  ///< they are the first of another connection
  };

  virtual ~Port() = default;

  /// "/dev/pts/3" or "127.0.0.1:5000"
  virtual std::string name() const = 0;

  /// Waits up to `patience` for something to arrive.
  virtual Input read(std::chrono::milliseconds patience) = 0;

  /// What a client does not read is kept up to a limit, and then lost, as on a serial line.
  virtual void write(std::string_view bytes) = 0;
};

/// Raw, and open to one program after another. Throws std::system_error.
std::unique_ptr<Port> open_pseudo_terminal();

/// On 127.0.0.1, for one client at a time. Number 0 picks a free port. Throws std::system_error.
std::unique_ptr<Port> open_tcp_port(std::uint16_t number);

// Someone else's modem. These throw std::runtime_error.

/// Raw, at the speed that the device has.
std::unique_ptr<Port> open_serial_device(const std::string& device);

/// Waits up to 2 s for the connection.
std::unique_ptr<Port> connect_to_tcp_port(const std::string& host, std::uint16_t number);

}  // namespace ecall::lab::live
