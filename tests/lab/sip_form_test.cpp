#include "ecall/lab/network/sip_form.h"

#include <gmock/gmock.h>

#include <random>

namespace ecall::lab::network {
namespace {

using nas::Ims;

std::string header_in(const std::string& message, const std::string& name) {
  const std::size_t start = message.find("\r\n" + name + ": ") + name.size() + 4;
  return message.substr(start, message.find('\r', start) - start);
}

TEST(SipForm, AnyMsdComesBackFromTheBytes) {
  SipWriter writer;
  for (unsigned seed = 1; seed <= 140; ++seed) {
    std::mt19937 random(seed);
    nas::Bytes msd(seed);
    std::ranges::generate(msd, [&] { return static_cast<std::uint8_t>(random() % 2 == 0 ? random() : random() % 14); });
    const Ims read = read_sip(writer.write({.uri = "urn:service:sos.ecall.manual", .msd = msd}, true)).value_or(Ims{});
    EXPECT_EQ(read.msd, msd);
    EXPECT_EQ(read.uri, "urn:service:sos.ecall.manual");
  }
}

TEST(SipForm, ACallKeepsToItsDialog) {
  SipWriter writer;
  const std::string invite = writer.write({.uri = "urn:service:sos.ecall.manual", .msd = {1}}, true);
  const std::string answer = writer.write({.status = 200, .msd_received = false}, false);
  const std::string ack = writer.write({Ims::Method::ack}, true);
  const std::string info = writer.write({.method = Ims::Method::info, .requests_msd = true}, false);

  const std::string msd_id = header_in(invite, "Content-ID");
  EXPECT_THAT(answer, ::testing::HasSubstr("ref=\"" + msd_id.substr(1, msd_id.size() - 2) + "\""));
  EXPECT_EQ(read_sip(answer).value_or(Ims{}).msd_received, false);
  EXPECT_TRUE(read_sip(info).value_or(Ims{}).requests_msd);
  EXPECT_EQ(header_in(answer, "Via"), header_in(invite, "Via"));
  EXPECT_NE(header_in(ack, "Via"), header_in(invite, "Via"));
  EXPECT_EQ(header_in(ack, "CSeq"), "1 ACK");
  EXPECT_EQ(header_in(ack, "To"), header_in(answer, "To"));
  EXPECT_EQ(header_in(info, "From"), header_in(answer, "To"));
  EXPECT_EQ(header_in(info, "Call-ID"), header_in(invite, "Call-ID"));
}

TEST(SipForm, AUriCannotAddAHeaderAndDamageIsUnreadable) {
  const std::string invite = SipWriter().write({.uri = "sip:a\r\nEvil: 1@ims.example"}, true);
  EXPECT_THAT(invite, ::testing::Not(::testing::HasSubstr("\nEvil")));
  for (const std::size_t length : {0U, 5U, 60U}) EXPECT_FALSE(read_sip(invite.substr(0, length)));
}

}  // namespace
}  // namespace ecall::lab::network
