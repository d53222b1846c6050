#include "ecall/nas/wire/rr.h"

#include <algorithm>
#include <utility>

namespace ecall::nas::rr {

std::vector<ApplicationInformation> segment(const Bytes& apdu) {
  constexpr std::ptrdiff_t longest_segment = 247;
  std::vector<ApplicationInformation> segments;
  for (auto from = apdu.begin(); segments.empty() || from != apdu.end();) {
    const auto to = from + std::min(longest_segment, apdu.end() - from);
    const int flags = (from == apdu.begin() ? 0 : ApplicationInformation::not_first) |
                      (to == apdu.end() ? 0 : ApplicationInformation::not_last);
    segments.push_back({.flags = static_cast<std::uint8_t>(flags), .data = {from, to}});
    from = to;
  }
  return segments;
}

std::optional<Bytes> Reassembly::add(const ApplicationInformation& segment) {
  if (segment.protocol != 0) return std::nullopt;
  if ((segment.flags & ApplicationInformation::not_first) == 0) so_far_.emplace();
  if (so_far_ && so_far_->size() + segment.data.size() > longest_apdu) so_far_.reset();
  if (!so_far_) return std::nullopt;
  std::ranges::copy(segment.data, std::back_inserter(*so_far_));
  return (segment.flags & ApplicationInformation::not_last) == 0 ? std::exchange(so_far_, std::nullopt) : std::nullopt;
}

}  // namespace ecall::nas::rr
