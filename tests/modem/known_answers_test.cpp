// The payload is the bytes 0 to 139. The answers come from a port of the 3GPP reference modem.
// Those for whole signals are the cases modem/known-answers, which tests/lab runs.
#include <gmock/gmock.h>

#include "ecall/modem/wire/versions.h"
#include "support/modem.h"

namespace ecall::modem {
namespace {

Payload counting_payload() {
  Payload payload{};
  std::iota(payload.begin(), payload.end(), 0);
  return payload;
}

std::uint64_t number(std::span<const std::uint8_t> bits) {
  return std::accumulate(bits.begin(), bits.end(), std::uint64_t{0}, [](auto sum, auto bit) { return 2 * sum + bit; });
}

std::vector<std::uint8_t> version_of_counting_payload(std::size_t version) {
  const CodedBits coded = turbo_encode(to_block(counting_payload()));
  std::vector<std::uint8_t> bits;
  for (const std::uint16_t place : *version_maps[version]) bits.push_back(coded[place]);
  return bits;
}

TEST(KnownAnswers, Crc) { EXPECT_EQ(crc(counting_payload()), 0x04591B4U); }

TEST(KnownAnswers, Scrambler) { EXPECT_EQ(number(std::span(scrambling_sequence).first(64)), 0x80168228DED689E9U); }

TEST(KnownAnswers, Interleaver) {
  EXPECT_THAT(std::vector(turbo_interleaver.begin(), turbo_interleaver.begin() + 8),
              ::testing::ElementsAre(1102, 522, 812, 232, 0, 116, 290, 406));
}

TEST(KnownAnswers, Streams) {
  const CodedBits coded = turbo_encode(to_block(counting_payload()));
  const std::array<std::uint64_t, 3> first{0x8017802B, 0xF2FEDC88, 0xE2D2F8A5};
  const std::array<std::uint64_t, 3> last{0b0100, 0b0111, 0b0111};
  for (std::size_t n = 0; n < 3; ++n) {
    const auto stream = std::span(coded).subspan(n * stream_bits, stream_bits);
    EXPECT_EQ(number(stream.first(32)), first[n]) << n;
    EXPECT_EQ(number(stream.last(4)), last[n]) << n;
  }
}

TEST(KnownAnswers, FirstBitsOfVersions) {
  const std::vector<std::pair<std::size_t, std::uint64_t>> answers{{0, 0xF356DDBD2608BE7F},
                                                                   {1, 0xC67B081709EEBDE6},
                                                                   {3, 0xBE7808670AEEBC66},
                                                                   {5, 0xBB78106D0AE71C5E},
                                                                   {7, 0xFB62122D5AE71D5F}};
  for (const auto& [version, first] : answers) {
    const auto bits = version_of_counting_payload(version);
    EXPECT_EQ(number(std::span(bits).first(64)), first) << version;
  }
}

TEST(KnownAnswers, LastBitsOfVersions) {
  const std::array<std::uint64_t, 8> last{0xDE684826, 0xC5DBB2AD, 0xDE687072, 0x05C3B22D,
                                          0xDE6879F8, 0xCEBD9627, 0xDE684ACF, 0xC6BB96AF};
  for (std::size_t version = 0; version < last.size(); ++version) {
    const auto bits = version_of_counting_payload(version);
    EXPECT_EQ(number(std::span(bits).last(32)), last[version]) << version;
  }
}

TEST(Signals, VersionZeroFollowsVersionSeven) {
  const Signal signal = msd_signal(random_payload(1), Mode::fast, 9);
  const int length = version_samples(Mode::fast);
  EXPECT_TRUE(std::equal(signal.end() - length, signal.end(), signal.begin() + sync_samples));
}

TEST(Signals, RefuseWhatCannotBeSent) {
  EXPECT_THROW(to_payload(std::vector<std::uint8_t>(141)), std::length_error);
  EXPECT_THROW(control_signal({ControlType::hlack, 16}), std::out_of_range);
  EXPECT_THROW(msd_signal({}, Mode::fast, -1), std::out_of_range);
}

}  // namespace
}  // namespace ecall::modem
