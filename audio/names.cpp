#include "ecall/audio/names.h"

#include <algorithm>
#include <array>

#include "ecall/audio/sound_file.h"

namespace ecall::audio {
namespace {

/// The length of the character that `text` starts with, or 0 if it is malformed (RFC 3629, 4).
std::size_t utf8_length(std::string_view text) {
  const auto within = [&](std::size_t i, int low, int high) {
    return i < text.size() && static_cast<unsigned char>(text[i]) >= low && static_cast<unsigned char>(text[i]) <= high;
  };
  const auto continues = [&](std::size_t i) { return within(i, 0x80, 0xBF); };
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return 1;
  if (within(0, 0xC2, 0xDF) && continues(1)) return 2;
  if (within(0, 0xE0, 0xEF) && within(1, lead == 0xE0 ? 0xA0 : 0x80, lead == 0xED ? 0x9F : 0xBF) && continues(2)) {
    return 3;
  }
  const bool four = within(0, 0xF0, 0xF4) && within(1, lead == 0xF0 ? 0x90 : 0x80, lead == 0xF4 ? 0x8F : 0xBF);
  return four && continues(2) && continues(3) ? 4 : 0;
}

}  // namespace

std::string utf8_name(const std::filesystem::path& file) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string name;
  for (std::string_view rest = file.native(); !rest.empty();) {
    const std::size_t length = utf8_length(rest);
    const auto byte = static_cast<unsigned char>(rest[0]);
    name +=
        length > 0 ? std::string(rest.substr(0, length)) : std::string{'\\', 'x', digits[byte / 16], digits[byte % 16]};
    rest.remove_prefix(length > 0 ? length : 1);
  }
  return name;
}

std::optional<std::string_view> raw_format_by_name(const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".pcm" || extension == ".raw") return "s16le:8000";
  if (extension == ".alaw" || extension == ".al") return "alaw:8000";
  if (extension == ".ulaw" || extension == ".ul") return "ulaw:8000";
  return {};
}

bool named_as_recording(const std::filesystem::path& file) {
  constexpr auto extensions =
      std::to_array<std::string_view>({".aif", ".aifc", ".aiff", ".amr", ".au", ".awb", ".caf", ".flac", ".gsm", ".m4a",
                                       ".mp3", ".oga", ".ogg", ".opus", ".pcap", ".pcapng", ".w64", ".wav"});
  return raw_format_by_name(file) || std::ranges::count(extensions, lower_case(file.extension().string())) > 0;
}

}  // namespace ecall::audio
