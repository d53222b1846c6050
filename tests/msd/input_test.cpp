#include "ecall/msd/input.h"

#include <algorithm>
#include <random>

#include "ecall/msd/hex.h"
#include "known.h"
#include "support/files.h"

namespace ecall::msd {
namespace {

using known::refuses;

std::string sample(const std::string& name) { return testing::read_file(testing::source_file("samples/" + name)); }

std::string widened(const std::string& ascii, bool big_endian) {
  std::string utf16;
  for (const char c : ascii) utf16 += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return utf16;
}

TEST(Input, SamplesAreTheKnownMessages) {
  for (const auto* name : {"msd-v3.json", "msd-v3.hex", "msd-v3.bin"})
    EXPECT_EQ(to_hex(read_message(sample(name))), known::v3);
  EXPECT_EQ(to_hex(read_message(sample("msd-v1.json"))), known::v1);
  EXPECT_EQ(to_hex(read_message(sample("msd-v2.json"))), known::v2);
  EXPECT_EQ(to_hex(read_message(sample("msd-v2-era-glonass.json"))), known::era_glonass);
  EXPECT_EQ(read_message(sample("msd-v3-euro-ncap.json")).size(), 47U);
}

TEST(Input, TakesTextInAnyUsualEncoding) {
  for (const auto* name : {"msd-v3.json", "msd-v3.hex"}) {
    std::string crlf;
    for (const char c : sample(name)) crlf += c == '\n' ? "\r\n" : std::string(1, c);
    for (const auto& content :
         {crlf, "\xEF\xBB\xBF" + crlf, "\xFF\xFE" + widened(crlf, false), "\xFE\xFF" + widened(crlf, true),
          widened(crlf, false), widened(crlf, true), "\u00A0" + crlf + '\0'}) {
      EXPECT_EQ(to_hex(read_message(content)), known::v3);
    }
  }
}

TEST(Input, TakesJsonWithComments) {
  EXPECT_EQ(to_hex(read_message("// our test car\n" + sample("msd-v3.json"))), known::v3);
}

TEST(Input, TakesHexAsToolsPrintIt) {
  for (const auto* hex : {"03a0ff", " 03 A0 FF\n", "03:a0:ff", "03-A0-FF", "0x3, 0xa0, 0XFF,", "0x03A0FF",
                          "0x030xA00xFF", R"("\x03\xa0\xff")", "03A\r\n0FF"}) {
    EXPECT_EQ(to_hex(read_message(hex)), "03A0FF") << hex;
  }
}

TEST(Input, PassesAnyPayloadAsItIs) {
  std::mt19937 random(5);
  known::Bytes bytes(140);
  for (int round = 0; round < 500; ++round) {
    ASSERT_EQ(read_message(std::string(bytes.begin(), bytes.end())), bytes);
    ASSERT_EQ(read_message(to_hex(bytes)), bytes);
    std::ranges::generate(bytes, [&] { return static_cast<std::uint8_t>(random()); });
  }
  EXPECT_EQ(read_message(std::string(140, '\xFF')), known::Bytes(140, 0xFF));
}

TEST(Input, RefusesWithTheCause) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"", "empty"},
      {" \r\n", "empty"},
      {"032", "odd"},
      {"3 24 1", "half a byte"},
      {"0324\n1O", R"(line 2, column 2: found "O")"},
      {std::string(282, 'A'), "the hex has 141 bytes"},
      {std::string(141, '\x03'), "the binary input has 141 bytes"},
      {std::string(max_input_bytes + 1, ' '), "over 65536 bytes"},
      {std::string(10000, '['), "nested"},
      {"[]", "expected an object"},
      {"{\n\"vin\" 1}", "line 2"},
      {R"({"vin": "A", "recent_n1": {}, "vin": "B"})", R"(duplicate key "vin")"},
  };
  for (const auto& entry : cases) EXPECT_THAT([&] { read_message(entry.first); }, refuses(entry.second));
}

}  // namespace
}  // namespace ecall::msd
