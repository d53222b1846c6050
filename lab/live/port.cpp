#include "ecall/lab/live/port.h"

#include <fcntl.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <termios.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <optional>
#include <system_error>

#include "ecall/base/descriptor.h"
#include "ecall/sip/udp_socket.h"

namespace ecall::lab::live {
namespace {

int succeeded(int result, const std::string& what) {
  if (result < 0) throw std::system_error(errno, std::generic_category(), what);
  return result;
}

struct PortDescriptor : base::Descriptor {
  using Descriptor::Descriptor;

  bool readable(std::chrono::milliseconds patience) const {
    pollfd watched{get(), POLLIN, 0};
    return poll(&watched, 1, static_cast<int>(patience.count())) > 0;
  }

  /// Empty when no more will come.
  std::optional<std::string> read(std::chrono::milliseconds patience) const {
    if (!readable(patience)) return "";
    std::array<char, 4096> bytes{};
    const auto count = ::read(get(), bytes.data(), bytes.size());
    if (count > 0) return std::string(bytes.data(), static_cast<std::size_t>(count));
    return count < 0 && (errno == EAGAIN || errno == EINTR) ? std::optional<std::string>("") : std::nullopt;
  }
};

/// Output that the far end has not taken yet.
class Backlog {
 public:
  void send(std::string_view bytes, const auto& write) {
    constexpr std::size_t limit = 1 << 20;
    if (waiting_.size() < limit) waiting_ += bytes;
    const auto count = waiting_.empty() ? 0 : write(waiting_);
    if (count > 0) waiting_.erase(0, static_cast<std::size_t>(count));
  }

 private:
  std::string waiting_;
};

class PseudoTerminal : public Port {
 public:
  PseudoTerminal() {
    termios mode{};
    succeeded(tcgetattr(slave_.get(), &mode), failure);
    cfmakeraw(&mode);  // or the terminal would echo our responses back to us as commands
    succeeded(tcsetattr(slave_.get(), TCSANOW, &mode), failure);
  }

  std::string name() const override { return name_; }
  Input read(std::chrono::milliseconds patience) override { return {master_.read(patience).value_or("")}; }

  void write(std::string_view bytes) override {
    backlog_.send(bytes, [this](std::string_view all) { return ::write(master_.get(), all.data(), all.size()); });
  }

 private:
  static constexpr const char* failure = "cannot open a pseudo-terminal";

  std::string unlock() const {
    std::array<char, 128> path{};
    const bool done = grantpt(master_.get()) == 0 && unlockpt(master_.get()) == 0 &&
                      ptsname_r(master_.get(), path.data(), path.size()) == 0;
    succeeded(done ? 0 : -1, failure);
    return path.data();
  }

  PortDescriptor master_{succeeded(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC), failure)};
  std::string name_ = unlock();
  /// Held open, so that the terminal and its mode outlast each client.
  PortDescriptor slave_{succeeded(open(name_.c_str(), O_RDWR | O_NOCTTY | O_CLOEXEC), failure)};
  Backlog backlog_;
};

class TcpPort : public Port {
 public:
  explicit TcpPort(std::uint16_t number) {
    const std::string failure = "cannot listen on 127.0.0.1:" + std::to_string(number) + " (port 0 picks a free one)";
    sockaddr_in address{
        .sin_family = AF_INET, .sin_port = htons(number), .sin_addr = {htonl(INADDR_LOOPBACK)}, .sin_zero = {}};
    socklen_t size = sizeof address;
    switch_on(listener_, SOL_SOCKET, SO_REUSEADDR);
    succeeded(bind(listener_.get(), reinterpret_cast<sockaddr*>(&address), size), failure);
    succeeded(listen(listener_.get(), 4), failure);
    succeeded(getsockname(listener_.get(), reinterpret_cast<sockaddr*>(&address), &size), failure);
    number_ = ntohs(address.sin_port);
  }

  std::string name() const override { return "127.0.0.1:" + std::to_string(number_); }

  Input read(std::chrono::milliseconds patience) override {
    if (client_ && client_talks_) {
      const auto bytes = client_->read(patience);
      client_talks_ = bytes.has_value();
      return {bytes.value_or("")};
    }
    // A client that has finished sending still gets the responses, until the next one comes.
    if (!listener_.readable(patience)) return {};
    const int accepted = accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC);
    if (accepted < 0) return {};
    switch_on(client_.emplace(accepted), IPPROTO_TCP, TCP_NODELAY);
    client_talks_ = true;
    backlog_ = {};
    return {.new_client = true};
  }

  void write(std::string_view bytes) override {
    if (!client_) return;
    backlog_.send(bytes, [client = client_->get()](std::string_view all) {
      return ::send(client, all.data(), all.size(), MSG_NOSIGNAL);
    });
  }

 private:
  static void switch_on(const PortDescriptor& socket, int level, int option) {
    const int on = 1;
    setsockopt(socket.get(), level, option, &on, sizeof on);
  }

  PortDescriptor listener_{
      succeeded(socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0), "cannot open a TCP socket")};
  std::uint16_t number_ = 0;
  std::optional<PortDescriptor> client_;
  bool client_talks_ = false;
  Backlog backlog_;
};

class ClientPort : public Port {
 public:
  ClientPort(std::string name, int descriptor, bool is_socket)
      : name_(std::move(name)), port_(succeeded(descriptor, "cannot open " + name_)), is_socket_(is_socket) {}

  int descriptor() const { return port_.get(); }
  std::string name() const override { return name_; }
  Input read(std::chrono::milliseconds patience) override { return {port_.read(patience).value_or("")}; }

  void write(std::string_view bytes) override {
    backlog_.send(bytes, [this](std::string_view all) {
      return is_socket_ ? ::send(descriptor(), all.data(), all.size(), MSG_NOSIGNAL | MSG_DONTWAIT)
                        : ::write(descriptor(), all.data(), all.size());
    });
  }

 private:
  std::string name_;
  PortDescriptor port_;
  bool is_socket_;
  Backlog backlog_;
};

}  // namespace

std::unique_ptr<Port> open_serial_device(const std::string& device) {
  auto port =
      std::make_unique<ClientPort>(device, open(device.c_str(), O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC), false);
  termios mode{};
  succeeded(tcgetattr(port->descriptor(), &mode), device + " is no serial device");
  cfmakeraw(&mode);
  mode.c_cflag = (mode.c_cflag | CLOCAL | CREAD) & ~static_cast<tcflag_t>(HUPCL);  // a fall of DTR may end the call
  succeeded(tcsetattr(port->descriptor(), TCSANOW, &mode), "cannot set up " + device);
  tcflush(port->descriptor(), TCIFLUSH);
  return port;
}

std::unique_ptr<Port> connect_to_tcp_port(const std::string& host, std::uint16_t number) {
  const std::string name = host + ":" + std::to_string(number);
  const sip::Endpoint peer = sip::Endpoint::resolve(host, number);
  auto port =
      std::make_unique<ClientPort>(name, socket(peer.address()->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0), true);
  const timeval patience{.tv_sec = 2, .tv_usec = 0};
  setsockopt(port->descriptor(), SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
  const int result = connect(port->descriptor(), peer.address(), peer.size());
  if (result < 0 && errno == EINPROGRESS) errno = ETIMEDOUT;
  succeeded(result, "cannot connect to " + name);
  return port;
}

std::unique_ptr<Port> open_pseudo_terminal() { return std::make_unique<PseudoTerminal>(); }
std::unique_ptr<Port> open_tcp_port(std::uint16_t number) { return std::make_unique<TcpPort>(number); }

}  // namespace ecall::lab::live
