#include "ecall/sip/message_dump.h"

#include <sofia-sip/msg_addr.h>
#include <sys/mman.h>
#include <unistd.h>

#include <charconv>

#include "ecall/base/text.h"

namespace ecall::sip {
namespace {

template <typename Number>
Number leading_number(std::string_view text) {
  Number number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return number;
}

/// The bytes of an entry, which may be fewer than it says.
std::string_view take_entry(std::string_view& rest, std::size_t size, bool surely_whole) {
  constexpr std::string_view end = "\v\n";
  std::size_t length = surely_whole ? size : rest.find(end);
  for (; length < size; length = rest.find(end, length + 1)) {
    const std::string_view after = rest.substr(length + end.size());
    if (after.empty() || after.starts_with("sent ") || after.starts_with("recv ")) break;
  }
  const std::string_view bytes = rest.substr(0, std::min(length, size));
  rest.remove_prefix(bytes.size());
  return bytes;
}

}  // namespace

MessageDump::MessageDump()
    : file_(memfd_create("sip", MFD_CLOEXEC)), name_("/proc/self/fd/" + std::to_string(file_.get())) {
  if (access(file_name(), W_OK) != 0) throw SipError("cannot keep a copy of the SIP messages: /proc is not mounted");
}

/// Sofia appends, so the file can be emptied under it.
std::string MessageDump::take_text() const {
  std::string text(static_cast<std::size_t>(lseek(file_.get(), 0, SEEK_END)), '\0');
  if (text.empty()) return text;
  if (pread(file_.get(), text.data(), text.size(), 0) != std::ssize(text) || ftruncate(file_.get(), 0) != 0)
    throw SipError("cannot read the copy of the SIP messages");
  return text;
}

void MessageDump::keep(msg_t* sent) {
  constexpr std::size_t most_kept = 64;
  if (sent != nullptr) sent_.emplace_front(sent, msg_destroy);
  if (sent_.size() > most_kept) sent_.pop_back();
}

std::string MessageDump::completed(std::string_view start, std::size_t size) const {
  for (auto message = sent_.begin(); start.size() < size && message != sent_.end(); ++message) {
    std::vector<msg_iovec_t> buffers(static_cast<std::size_t>(msg_iovec(message->get(), nullptr, 0)));
    msg_iovec(message->get(), buffers.data(), static_cast<isize_t>(buffers.size()));
    std::string whole;
    for (const msg_iovec_t& buffer : buffers) whole.append(static_cast<const char*>(buffer.mv_base), buffer.mv_len);
    if (whole.size() == size && whole.starts_with(start)) return whole;
  }
  return std::string(start);
}

/// Bytes are missing if one read has the end of a body and the start of the next message.
std::vector<std::string> MessageDump::receive(const std::string& flow, std::string_view bytes, std::size_t size) {
  Stream& stream = streams_[flow];
  std::vector<std::string> messages = stream.messages.add(stream.length, bytes);
  stream.length += static_cast<std::uint32_t>(bytes.size());
  if (bytes.size() < size) messages.emplace_back();
  return messages;
}

void MessageDump::pass_on(const Address& local, const PacketTap& tap) {
  const std::string text = take_text();
  // An entry is a line such as "recv 912 bytes from udp/[192.0.2.7]:5060 at 12:00:00.000000:", and those bytes.
  for (std::string_view rest = text; !rest.empty();) {
    std::string_view line = base::take_field(rest, "\n");
    const bool sent = base::take(line, "sent ");
    if (!sent && !base::take(line, "recv ")) continue;
    const auto size = leading_number<std::size_t>(base::take_field(line, " "));
    const std::string_view bytes = take_entry(rest, size, !sent && line.starts_with("bytes from udp/"));
    const std::string_view flow = line.substr(0, line.find(" at "));
    const std::string_view way = base::take_field(line, "[");
    const std::string host(base::take_field(line, "]"));
    base::take(line, ":");
    const auto remote = Endpoint::numeric(host, leading_number<std::uint16_t>(line));
    if (!remote) continue;
    const Transport transport = way.ends_with("udp/")   ? Transport::udp
                                : way.ends_with("tls/") ? Transport::tls
                                                        : Transport::tcp;
    std::vector<std::string> messages = sent || transport == Transport::udp
                                            ? std::vector{sent ? completed(bytes, size) : std::string(bytes)}
                                            : receive(std::string(flow), bytes, size);
    Endpoint ours = Endpoint::resolve(local.host, local.port);
    if (ours.is_wildcard()) ours = Endpoint::resolve(remote->local_host(), local.port);
    for (std::string& message : messages) tap({sent, true, transport, ours, *remote, std::move(message)});
  }
}

}  // namespace ecall::sip
