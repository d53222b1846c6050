#include "ecall/sip/body.h"

#include <gmock/gmock.h>

#include <random>

namespace ecall::sip {
namespace {

using ::testing::HasSubstr;

Content read_back(const Body& body) {
  const std::size_t start = body.headers.find("Content-Type: ") + 14;
  return parse_body(body.headers.substr(start, body.headers.find('\r', start) - start), body.payload);
}

TEST(Body, CarriesAnyBytesAsAnMsd) {
  std::mt19937 random(1);
  const std::vector<std::string> awkward{"\r\n", "\n", "\r", std::string(1, '\0'), "\r\n--ecall-part\r\n", "--", " "};
  for (int trial = 0; trial < 500; ++trial) {
    std::string bytes;
    for (auto left = 1 + random() % 12; left > 0; --left)
      bytes += random() % 2 == 0 ? awkward[random() % awkward.size()] : std::string(1, static_cast<char>(random()));
    const Content content{.sdp = "v=0\r\n", .msd = MsdPart{"1@x", {bytes.begin(), bytes.end()}}};
    const Content again = read_back(compose(content, Carrier::invite, ""));
    ASSERT_EQ(again.msd, content.msd) << trial;
    EXPECT_EQ(again.sdp, content.sdp);
  }
}

TEST(Body, PointsToEachPartAsRfc8147Asks) {
  const Body invite = compose({.msd = MsdPart{"1@x", {3}}}, Carrier::invite, "");
  EXPECT_THAT(invite.headers, HasSubstr("Call-Info: <cid:1@x>;purpose=EmergencyCallData.eCall.MSD\r\n"));
  EXPECT_THAT(invite.payload,
              HasSubstr("Content-ID: <1@x>\r\nContent-Disposition: by-reference;handling=optional\r\n"));
  const Body info = compose({.control = ControlBlock{.requests_msd = true}}, Carrier::info, "2@x");
  EXPECT_THAT(info.headers,
              HasSubstr("Info-Package: EmergencyCallData.eCall.MSD\r\nContent-Disposition: Info-Package\r\n"));
  EXPECT_THAT(info.payload, HasSubstr(R"(<request action="send-data" datatype="eCall.MSD"/>)"));
}

TEST(Body, MatchesNamesInAnyCaseAndSurvivesABrokenPart) {
  const Content content = parse_body(
      "Multipart/Mixed; BOUNDARY=\"b\"",
      "--b\r\ncontent-type: application/emergencycalldata.control+XML\r\n\r\n<broken\r\n"
      "--b\r\nCONTENT-TYPE: APPLICATION/emergencycalldata.ecall.msd\r\ncontent-id: <a@b>\r\n\r\nxyz\r\n--b--");
  EXPECT_EQ(content.msd, (MsdPart{"a@b", {'x', 'y', 'z'}}));
  EXPECT_THAT(content.defects, ::testing::ElementsAre(HasSubstr("no XML")));
}

TEST(Body, DamageNeverThrowsAndOftenSparesTheMsd) {
  const Body body = compose({.sdp = "v=0\r\n", .msd = MsdPart{"1@x", {1, 2, 3}}, .control = ControlBlock{"r", true}},
                            Carrier::invite, "2@x");
  std::mt19937 random(2);
  int spared = 0;
  for (int trial = 0; trial < 2000; ++trial) {
    Body damaged = body;
    damaged.payload[random() % damaged.payload.size()] = static_cast<char>(random());
    if (trial % 4 == 0) damaged.payload.resize(random() % damaged.payload.size());
    spared += read_back(damaged).msd ? 1 : 0;
  }
  EXPECT_GT(spared, 1000);
}

TEST(ControlBlock, KeepsACallersIdAsText) {
  const ControlBlock block{"a\"/><request action=\"send-data\" datatype=\"eCall.MSD", true};
  EXPECT_EQ(parse_control_block(to_xml(block)), block);
}

TEST(ControlBlock, TakesAPrefixAndRefusesEntitiesAndDepth) {
  EXPECT_EQ(
      parse_control_block(R"(<c:EmergencyCallData.Control xmlns:c="urn:ietf:params:xml:ns:EmergencyCallData:Control">
      <c:ack ref="1@x" received="false"/></c:EmergencyCallData.Control>)"),
      (ControlBlock{"1@x", false}));
  EXPECT_THROW(parse_control_block(R"(<!DOCTYPE d [<!ENTITY e "x">]><EmergencyCallData.Control/>)"), SipError);
  const auto nested = [](int levels) {
    std::string inner;
    for (int level = 1; level < levels; ++level) inner.insert(0, "<a>").append("</a>");
    return "<EmergencyCallData.Control>" + inner + "</EmergencyCallData.Control>";
  };
  EXPECT_NO_THROW(parse_control_block(nested(deepest_xml)));
  EXPECT_THROW(parse_control_block(nested(deepest_xml + 1)), SipError);
}

}  // namespace
}  // namespace ecall::sip
