#include "ecall/location/facility.h"

#include <algorithm>
#include <map>

#include "ecall/nas/wire/elements.h"

namespace ecall::location::facility {
namespace {

constexpr std::uint8_t integer_tag = 0x02;
constexpr std::uint8_t sequence_tag = 0x30;
constexpr std::uint8_t invoke_tag = 0xA1;
constexpr std::uint8_t result_tag = 0xA2;
constexpr std::uint8_t one_length_octet = 0x81;

constexpr std::uint8_t molr_operation = 115;
constexpr std::uint8_t notification_operation = 116;
constexpr std::uint8_t assisted_gps = 2;
constexpr std::uint8_t ucs2_scheme = 0x48;  // TS 23.038 clause 5

constexpr std::uint8_t primitive(int number) { return static_cast<std::uint8_t>(0x80 + number); }
constexpr std::uint8_t constructed(int number) { return static_cast<std::uint8_t>(0xA0 + number); }

Bytes operator+(Bytes first, const Bytes& second) {
  std::ranges::copy(second, std::back_inserter(first));
  return first;
}

Bytes tagged(std::uint8_t tag, const Bytes& content) {
  if (content.size() > 255) throw nas::CodingError("a facility can have 255 octets");
  const auto size = static_cast<std::uint8_t>(content.size());
  return (size < 128 ? Bytes{tag, size} : Bytes{tag, one_length_octet, size}) + content;
}

Bytes small(std::uint8_t tag, auto value) { return tagged(tag, {static_cast<std::uint8_t>(value)}); }

/// The members of a sequence, by tag and then in order.
class Members {
 public:
  explicit Members(std::span<const std::uint8_t> bytes) {
    while (!bytes.empty()) {
      const std::size_t head = bytes.size() > 1 && bytes[1] == one_length_octet ? 3 : 2;
      if (bytes.size() < head || bytes.size() - head < bytes[head - 1])
        throw nas::CodingError("a facility's element runs past its end");
      if (head == 2 && bytes[1] >= 128) throw nas::CodingError("a facility's length must be definite, and at most 255");
      const auto content = bytes.subspan(head, bytes[head - 1]);
      members_.emplace(bytes[0], Bytes(content.begin(), content.end()));
      bytes = bytes.subspan(head + content.size());
    }
  }

  std::optional<Bytes> take(std::uint8_t tag) {
    const auto first = members_.lower_bound(tag);
    return first == members_.end() || first->first != tag ? std::nullopt
                                                          : std::optional(members_.extract(first).mapped());
  }

  Members take_sequence(std::uint8_t tag = sequence_tag) { return Members(take(tag).value_or(Bytes{})); }

  std::uint8_t take_small(std::uint8_t tag, const std::string& name) {
    const std::optional<Bytes> content = take(tag);
    if (!content || content->size() != 1) throw nas::CodingError("a facility lacks its " + name);
    return content->front();
  }

 private:
  std::multimap<std::uint8_t, Bytes> members_;
};

/// An ISDN address is coded like a called number.
Bytes client_id(std::uint8_t tag, const std::optional<std::string>& client) {
  if (!client) return {};
  nas::Io io(nas::Protocol::ss);
  nas::CalledNumber{*client}.code(io);
  return tagged(tag, tagged(primitive(0), io.written()));
}

std::optional<std::string> take_client(Members& members, std::uint8_t tag) {
  const std::optional<Bytes> address = members.take_sequence(tag).take(primitive(0));
  if (!address) return std::nullopt;
  nas::Io io(nas::Protocol::ss, *address);
  nas::CalledNumber number;
  number.code(io);
  return number.digits;
}

/// LCSClientName (TS 29.002 clause 17.7.13)
Bytes client_name(const std::optional<std::u16string>& name) {
  constexpr std::size_t longest_name = 31;
  if (!name) return {};
  if (name->empty() || name->size() > longest_name) throw nas::CodingError("a client's name has 1 to 31 characters");
  Bytes text;
  for (const char16_t unit : *name)
    text = text + Bytes{static_cast<std::uint8_t>(unit >> 8U), static_cast<std::uint8_t>(unit)};
  return tagged(constructed(3), small(primitive(0), ucs2_scheme) + tagged(primitive(2), text));
}

std::optional<std::u16string> take_client_name(Members& members) {
  Members name = members.take_sequence(constructed(3));
  const std::optional<Bytes> text = name.take(primitive(2));
  if (!text || name.take(primitive(0)) != Bytes{ucs2_scheme}) return std::nullopt;
  std::u16string units;
  for (std::size_t n = 1; n < text->size(); n += 2)
    units.push_back(static_cast<char16_t>((*text)[n - 1] << 8U | (*text)[n]));
  return units;
}

Bytes invoke(std::uint8_t id, std::uint8_t operation, const Bytes& argument) {
  return tagged(invoke_tag, small(integer_tag, id) + small(integer_tag, operation) + tagged(sequence_tag, argument));
}

Bytes result(std::uint8_t id, std::uint8_t operation, const Bytes& value) {
  return tagged(result_tag, small(integer_tag, id) +
                                tagged(sequence_tag, small(integer_tag, operation) + tagged(sequence_tag, value)));
}

Bytes encode_operation(std::uint8_t id, const LocationRequest& request) {
  return invoke(id, molr_operation,
                small(primitive(0), request.type) + (request.wanted ? small(primitive(1), assisted_gps) : Bytes{}) +
                    client_id(constructed(3), request.client) +
                    (request.wanted ? tagged(primitive(5), *request.wanted) : Bytes{}));
}

Bytes encode_operation(std::uint8_t id, const LocationResult& answer) {
  return result(id, molr_operation, answer.shape ? tagged(primitive(0), *answer.shape) : Bytes{});
}

Bytes encode_operation(std::uint8_t id, const Notification& notification) {
  const Bytes current_location = tagged(constructed(1), small(primitive(0), 0));
  return invoke(id, notification_operation,
                small(primitive(0), notification.type) + current_location +
                    client_id(constructed(2), notification.client) + client_name(notification.client_name));
}

Bytes encode_operation(std::uint8_t id, const NotificationResult& answer) {
  return result(id, notification_operation, small(primitive(0), answer.granted));
}

Component decode_invoke(Members members) {
  const std::uint8_t id = members.take_small(integer_tag, "invoke ID");
  const std::uint8_t operation = members.take_small(integer_tag, "operation");
  if (operation != molr_operation && operation != notification_operation)
    throw nas::CodingError("operation " + std::to_string(operation) + " is not supported");
  Members argument = members.take_sequence();
  const std::uint8_t type = argument.take_small(primitive(0), "type");
  if (operation == notification_operation)
    return {id, Notification{static_cast<Notification::Type>(type), take_client(argument, constructed(2)),
                             take_client_name(argument)}};
  return {id, LocationRequest{static_cast<LocationRequest::Type>(type), take_client(argument, constructed(3)),
                              argument.take(primitive(5))}};
}

Component decode_result(Members members) {
  const std::uint8_t id = members.take_small(integer_tag, "invoke ID");
  Members outcome = members.take_sequence();
  const bool of_notification = outcome.take(integer_tag) == Bytes{notification_operation};
  const std::optional<Bytes> value = outcome.take_sequence().take(primitive(0));
  if (of_notification) return {id, NotificationResult{value == Bytes{1}}};
  return {id, LocationResult{value}};
}

}  // namespace

Bytes encode(const Component& component) {
  return std::visit([&component](const auto& operation) { return encode_operation(component.invoke_id, operation); },
                    component.operation);
}

Component decode(std::span<const std::uint8_t> bytes) {
  Members components(bytes);
  if (const auto content = components.take(invoke_tag)) return decode_invoke(Members(*content));
  if (const auto content = components.take(result_tag)) return decode_result(Members(*content));
  throw nas::CodingError("the facility holds no invoke and no result");
}

}  // namespace ecall::location::facility
