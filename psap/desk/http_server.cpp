#include "ecall/psap/desk/http_server.h"

#include <fmt/core.h>
#include <httplib.h>
#include <poll.h>

#include "ecall/psap/desk/signals.h"

namespace ecall::psap {
namespace {

constexpr std::size_t most_connections = 16;  // others wait in the kernel, and take no descriptor from the calls
constexpr int listen_backlog = 128;
constexpr std::size_t longest_request = 16 << 10;
constexpr std::chrono::seconds time_to_ask{5};
constexpr std::chrono::seconds time_to_answer{30};
constexpr std::chrono::seconds time_to_leave{1};

class BoundedPool : public httplib::TaskQueue {
 public:
  void enqueue(std::function<void()> task) override {
    for (std::size_t count = busy_; count >= most_connections; count = busy_) busy_.wait(count);
    ++busy_;
    pool_.enqueue([this, task = std::move(task)] {
      task();
      --busy_;
      busy_.notify_one();
    });
  }

  void shutdown() override { pool_.shutdown(); }

 private:
  std::atomic<std::size_t> busy_ = 0;
  httplib::ThreadPool pool_{most_connections};
};

/// A connection that ends when its bytes or its time are used up, or the server stops.
class BoundedStream : public httplib::Stream {
 public:
  BoundedStream(int descriptor, const std::atomic<bool>& stopping) : socket_(descriptor), stopping_(stopping) {}

  bool is_readable() const override { return await(POLLIN, opened_ + time_to_ask); }
  bool is_writable() const override { return await(POLLOUT, opened_ + time_to_answer); }

  ssize_t read(char* bytes, std::size_t size) override {
    if (taken_ == filled_) {
      if (filled_ == request_.size() || !is_readable()) return -1;
      const ssize_t count = recv(socket_, &request_.at(filled_), request_.size() - filled_, MSG_DONTWAIT);
      if (count <= 0) return -1;
      filled_ += static_cast<std::size_t>(count);
    }
    size = std::min(size, filled_ - taken_);
    std::copy_n(&request_.at(taken_), size, bytes);
    taken_ += size;
    return static_cast<ssize_t>(size);
  }

  ssize_t write(const char* bytes, std::size_t size) override {
    for (std::size_t sent = 0; sent < size;) {
      if (!is_writable()) return -1;
      const ssize_t count = send(socket_, bytes + sent, size - sent, MSG_DONTWAIT | MSG_NOSIGNAL);
      if (count < 0 && errno != EAGAIN) return -1;
      if (count > 0) sent += static_cast<std::size_t>(count);
    }
    return static_cast<ssize_t>(size);
  }

  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  socket_t socket() const override { return socket_; }

  /// Closing with bytes unread would reset the connection, and could cost the client its answer.
  void finish() {
    shutdown(socket_, SHUT_WR);
    const auto deadline = Clock::now() + time_to_leave;
    while (await(POLLIN, deadline) && recv(socket_, request_.data(), request_.size(), MSG_DONTWAIT) > 0) {
    }
    close(socket_);
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool await(short what, Clock::time_point deadline) const {
    constexpr int slice_ms = 50;
    pollfd watched{socket_, what, 0};
    while (Clock::now() < deadline) {
      if (poll(&watched, 1, slice_ms) > 0 && (what == POLLOUT || !stopping_)) return true;
      if (stopping_) break;
    }
    return false;
  }

  int socket_;
  const std::atomic<bool>& stopping_;
  Clock::time_point opened_ = Clock::now();
  std::array<char, longest_request> request_{};
  std::size_t filled_ = 0;
  std::size_t taken_ = 0;
};

}  // namespace

class HttpServer::Listener : public httplib::Server {
 public:
  explicit Listener(Handler handler) {
    new_task_queue = [] { return new BoundedPool; };
    // The default, SO_REUSEPORT, would let two consoles share a port unawares.
    set_socket_options([](socket_t descriptor) {
      const int on = 1;
      setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
    set_tcp_nodelay(true);
    set_pre_routing_handler([handler = std::move(handler)](const auto& request, auto& response) {
      handler(request, response);
      return HandlerResponse::Handled;
    });
  }

  ~Listener() override {
    if (!thread_.joinable()) return;
    stopping_ = true;
    while (!is_running() && !finished_) std::this_thread::yield();  // stop() does nothing before that
    stop();
    thread_.join();
  }

  /// Gives the port, or -1 with errno set.
  int start(const std::string& host, int port) {
    if (port == 0) {
      port = bind_to_any_port(host);
    } else if (!bind_to_port(host, port)) {
      port = -1;
    }
    if (port < 0) return port;
    ::listen(svr_sock_, listen_backlog);
    thread_ = std::thread([this] {
      block_signals_in_this_thread();
      listen_after_bind();
      finished_ = true;
    });
    return port;
  }

 private:
  bool process_and_close_socket(socket_t descriptor) override {
    BoundedStream stream(descriptor, stopping_);
    bool closed = false;
    // Compression and ranges would let a client spend the calls' processor time and memory.
    const bool served = process_request(stream, true, closed, [](httplib::Request& request) {
      request.headers.erase("Accept-Encoding");
      request.ranges.clear();
    });
    stream.finish();
    return served;
  }

  std::atomic<bool> stopping_ = false;
  std::atomic<bool> finished_ = false;
  std::thread thread_;
};

HttpServer::HttpServer(const std::string& host, int port, Handler handler)
    : listener_(std::make_unique<Listener>(std::move(handler))) {
  const std::string shown = host.find(':') == std::string::npos ? host : "[" + host + "]";
  const int taken = listener_->start(host, port);
  if (taken < 0) {
    const std::string why = std::generic_category().message(errno);
    throw std::runtime_error(
        fmt::format("the console cannot listen on {}:{}: {}. Port 0 takes a free port", shown, port, why));
  }
  url_ = fmt::format("http://{}:{}/", shown, taken);
}

HttpServer::~HttpServer() = default;

}  // namespace ecall::psap
