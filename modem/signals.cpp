#include "ecall/modem/signals.h"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "ecall/modem/wire/layout.h"
#include "ecall/modem/wire/waveform.h"

namespace ecall::modem {
namespace {

std::size_t checked_count(int count, const std::string& what) {
  if (count < 0) throw std::out_of_range("the number of " + what + " is " + std::to_string(count) + "; use 0 or more");
  return static_cast<std::size_t>(count);
}

}  // namespace

Payload to_payload(std::span<const std::uint8_t> bytes) {
  Payload payload{};
  if (bytes.size() > payload.size()) {
    throw std::length_error("the MSD has " + std::to_string(bytes.size()) + " bytes; the modem carries at most 140");
  }
  std::ranges::copy(bytes, payload.begin());
  return payload;
}

std::vector<std::int16_t> msd_signal(const Payload& payload, Mode mode, int versions) {
  const auto version_length = static_cast<std::size_t>(version_samples(mode));
  std::vector<std::int16_t> signal(sync_samples + checked_count(versions, "versions") * version_length);
  write_msd(turbo_encode(to_block(payload)), mode, 0, signal);
  return signal;
}

std::vector<std::int16_t> control_signal(ControlMessage message, int count) {
  if (message.value > highest_hlack_value) {
    throw std::out_of_range("the higher-layer value is " + std::to_string(message.value) + "; use 0 to 15");
  }
  std::vector<std::int16_t> signal(checked_count(count, "messages") * control_samples);
  for (std::size_t start = 0; start < signal.size(); start += control_samples) {
    write_control(message, 0, std::span(signal).subspan(start, control_samples));
  }
  return signal;
}

}  // namespace ecall::modem
