// Each rule of an NG-eCall: a good call breaks none, and one change to it breaks that rule alone.
#include <gmock/gmock.h>

#include "ecall/base/text.h"
#include "ecall/lab/analysis/call_messages.h"
#include "ecall/lab/diagnosis/diagnosis.h"
#include "ecall/lab/record/describe.h"
#include "support/sip_texts.h"

namespace ecall::lab {
namespace {

using namespace std::chrono_literals;
using Codes = std::vector<std::string>;
using Texts = std::vector<std::string>;

const testing::SipTexts texts;
const std::string example_bytes = testing::bytes_of(msd::example());

enum Place : std::uint8_t { at_invite, at_answer, at_ack, at_request, at_request_ok, at_update, at_update_ok, at_bye };

Texts good_call() {
  return {texts.invite(), texts.answer(),           texts.ack(), texts.request(), texts.ok("7 INFO", false),
          texts.update(), texts.ok("2 INFO", true), texts.bye()};
}

/// The call begins 3 s after the MSD's time. Empty texts are left out, and keep their time.
Timeline record_of(const Texts& call, modem::Samples spacing = 3s) {
  Timeline record;
  record.began = *msd::example().timestamp + 3s;
  CallMessages reader;
  for (const std::string& text : call) {
    record.duration += spacing;
    if (text.empty()) continue;
    const std::string whole = text.find("Content-Length") == std::string::npos ? testing::with_length(text) : text;
    for (auto& entry : reader.read({record.duration - spacing, {}, whole, sip::read_message(whole).value()}))
      record.add(entry);
  }
  return record;
}

Codes codes_of(const Timeline& record, const Expectations& expected = {}) {
  Codes codes;
  for (const Finding& finding : diagnose(record, expected)) codes.push_back(finding.code);
  return codes;
}

Texts altered(Place place, const std::string& from, const std::string& to, Texts call = good_call()) {
  EXPECT_NE(call.at(place).find(from), std::string::npos) << from;
  base::replace_all(call.at(place), from, to);
  return call;
}

Texts replaced(const std::map<Place, std::string>& changes) {
  Texts call = good_call();
  for (const auto& [place, text] : changes) call.at(place) = text;
  return call;
}

std::string example_with(const auto& change) {
  msd::Msd fields = msd::example();
  change(fields);
  return testing::bytes_of(fields);
}

const std::string lamp = texts.control_info(false, 7, R"(<request action="lamp"/>)");

std::string declining(const std::string& reason) {
  return texts.control_info(
      true, 2, R"(<ack ref="control@peer"><actionResult action="lamp" success="false" )" + reason + "/></ack>");
}

TEST(SipRules, WhatTheStandardsAllowRaisesNothing) {
  const std::string test_msd = example_with([](msd::Msd& msd) { msd.test_call = true; });
  const std::string challenge = texts.head("SIP/2.0 407 Proxy Authentication Required", "1 INVITE") + "\r\n";
  const Texts second_try = altered(at_answer, "1 INVITE", "2 INVITE", altered(at_invite, "1 INVITE", "2 INVITE"));
  const std::vector<Texts> calls{
      good_call(),
      altered(at_invite, "INVITE urn:service:sos.ecall.automatic", "INVITE URN:Service:SOS.eCall.Automatic"),
      altered(at_invite, "INVITE urn:service:sos.ecall.automatic SIP/2.0",
              "INVITE sip:psap@192.0.2.2 SIP/2.0\r\nVia: SIP/2.0/UDP proxy"),
      altered(at_invite, "<cid:first@car>", "<http://example.org/a,b>;purpose=icon, <cid:first%40car>"),
      altered(at_invite, "\r\nContent-Transfer-Encoding: binary", ""),
      altered(at_invite, "by-reference;handling=optional", "By-Reference ; handling=Optional"),
      altered(at_invite, "urn:service:sos.ecall.automatic", "urn:service:test.sos.ecall",
              {texts.invite(test_msd), texts.answer()}),
      altered(at_invite, "urn:service:sos.ecall.automatic", "sip:test@example.org",
              {texts.invite(test_msd), texts.answer()}),
      {texts.invite(), texts.invite(), texts.answer(), texts.answer(), texts.ack()},
      {texts.invite(), texts.answer(), "", ""},  // the ACK has gone round a proxy
      {texts.invite(), challenge, second_try[at_invite], second_try[at_answer]},
      {texts.invite()},                                  // the capture ends
      {texts.invite(), texts.answer(), texts.request()}  // the same
  };
  for (const Texts& call : calls) EXPECT_EQ(codes_of(record_of(call)), Codes{}) << call[0];
  EXPECT_EQ(record_of(calls[8]).messages.size(), 1U);
  EXPECT_EQ(record_of(calls[10]).messages.size(), 1U);
}

TEST(SipRules, EachFaultRaisesItsFinding) {
  const std::string bare = texts.head("INVITE urn:service:sos.ecall.automatic SIP/2.0", "1 INVITE", true, false) +
                           "Content-ID: <first@car>\r\nContent-Type: application/EmergencyCallData.eCall.MSD\r\n\r\n" +
                           example_bytes;
  const std::string cut_at_zero = example_bytes.substr(0, example_bytes.find('\0'));
  const std::vector<std::pair<Codes, Texts>> faults{
      {{"wrong-request-uri"}, altered(at_invite, "urn:service:sos.ecall.automatic", "urn:service:sos")},
      {{"wrong-request-uri"}, altered(at_invite, "urn:service:sos.ecall.automatic", "sip:112@example.org")},
      {{"wrong-category", "wrong-category"}, altered(at_invite, "ecall.automatic", "ecall.manual")},
      {{"wrong-category", "wrong-category"}, altered(at_invite, "sos.ecall.automatic", "test.sos.ecall")},
      {{"no-msd-in-invite"},
       altered(at_invite, "sip:112@example.org", "urn:service:sos.ecall.automatic",
               replaced({{at_invite, texts.plain_invite()}}))},
      {{"block-not-referenced"}, altered(at_invite, "Call-Info", "Subject")},
      {{"block-not-referenced"}, altered(at_update, "purpose=EmergencyCallData.eCall.MSD", "purpose=info")},
      {{"block-not-referenced"}, replaced({{at_invite, bare}})},
      {{"block-not-referenced", "block-missing"}, altered(at_request, "Content-ID", "X-ID")},
      {{"block-missing"}, altered(at_answer, "Call-Info: ", "Call-Info: <cid:x>;purpose=EmergencyCallData.Control,")},
      {{"wrong-disposition"}, altered(at_invite, ";handling=optional", "")},
      {{"wrong-disposition"}, altered(at_update, "by-reference", "render")},
      {{"msd-not-binary"},
       altered(at_invite, "binary\r\n\r\n" + example_bytes,
               "base64\r\n\r\nAyQQGgHGFKKHPFKrqHABABAImvFmKFxZpMhkCP4pwWwBBUAQ8BA=")},
      {{"malformed-body"}, altered(at_invite, "--edge--\r\n", "")},
      {{"sip-cut"}, altered(at_invite, "CSeq", "Content-Length: 2000\r\nCSeq")},
      {{"offer-without-amr"}, altered(at_invite, "AMR/", "EVS/")},
      {{"offer-without-bandwidth"}, altered(at_invite, "b=AS:80\r\n", "")},
      {{"ack-not-final", "no-sip-ack"}, {texts.invite(), texts.answer("183 Session Progress"), texts.plain_answer()}},
      {{"no-sip-ack"}, replaced({{at_answer, texts.plain_answer()}})},
      {{"wrong-ack-ref"}, altered(at_answer, "ref=\"first@car", "ref=\"cid:first@car")},
      {{"ack-without-received"}, altered(at_answer, "received=\"true\"", "")},
      {{"msd-turned-down"}, altered(at_answer, "true", "false")},
      {{"unreadable-msd", "ack-of-unreadable-msd"}, replaced({{at_invite, texts.invite(cut_at_zero)}})},
      {{"msd-cut-at-zero"},
       altered(at_ack, "true", "false", {texts.invite(), texts.invite(cut_at_zero), texts.answer()})},
      {{"no-answer"}, {texts.invite(), "", ""}},
      {{"call-refused"}, {texts.invite(), texts.answer("486 Busy Here")}},
      {{"not-confirmed", "call-refused"}, {texts.invite(), texts.answer("486 Busy Here"), ""}},
      {{"not-confirmed"}, {texts.invite(), texts.answer(), texts.answer()}},
      {{"answer-not-offered"}, altered(at_answer, "RTP/AVP 8 96", "RTP/AVP 18")},
      {{"hold-ignored"}, altered(at_invite, "b=AS:80\r\n", "b=AS:80\r\na=sendonly\r\n")},
      {{"no-media"}, {texts.plain_invite(), texts.plain_answer()}},
      {{"wrong-info-package"}, altered(at_request, "Info-Package", "Subject")},
      {{"info-not-accepted"}, altered(at_request_ok, "200 OK", "469 Bad Info Package")},
      {{"info-not-accepted"}, replaced({{at_update_ok, ""}})},
      {{"no-update"}, replaced({{at_update, ""}, {at_update_ok, ""}})},
      {{"identifier-not-raised"}, replaced({{at_update, texts.update(1)}})},
      {{"ack-of-update"},
       replaced({{at_bye, texts.control_info(false, 8, R"(<ack received="true" ref="second@car"/>)")}})},
      {{"no-action-result"}, replaced({{at_request, lamp}, {at_update, ""}, {at_update_ok, ""}})},
      {{"no-action-result"}, replaced({{at_request, lamp}, {at_update, declining("")}})},
      {{"request-declined"}, replaced({{at_request, lamp}, {at_update, declining(R"(reason="unsupported")")}})},
  };
  for (const auto& [codes, call] : faults) EXPECT_EQ(codes_of(record_of(call)), codes);
}

TEST(SipRules, ARefusalIsANoteOnlyIfItIsBusyWithAnAck) {
  const auto severity_of = [](const std::string& status) {
    return diagnose(record_of({texts.invite(), texts.answer(status)})).at(0).severity;
  };
  for (const char* busy : {"486 Busy Here", "600 Busy Everywhere", "603 Decline"})
    EXPECT_EQ(severity_of(busy), Severity::note);
  EXPECT_EQ(severity_of("500 Server Internal Error"), Severity::warning);
}

TEST(SipRules, AFallBackIsMissedOnlyWhereTheAudioWasHeard) {
  Timeline record = record_of({texts.invite(), texts.plain_answer(), "", ""});
  EXPECT_EQ(codes_of(record), Codes{"no-sip-ack"});
  record.loudness.resize(2);
  EXPECT_EQ(codes_of(record), (Codes{"no-sip-ack", "no-fall-back"}));
  record.add(Signal{4s, 0, modem::ControlMessage{modem::ControlType::send}});
  EXPECT_THAT(codes_of(record), ::testing::Not(::testing::Contains("no-fall-back")));
  record = record_of(altered(at_answer, "true", "false", {texts.invite(), texts.answer(), "", ""}));
  record.loudness.resize(2);
  EXPECT_EQ(codes_of(record), (Codes{"msd-turned-down", "no-fall-back"}));
}

TEST(Expectations, VehiclePositionAndTimeAreHeldToAnnexII) {
  const msd::Msd car = msd::example();
  const location::Place place{msd::to_degrees(*car.latitude_mas), msd::to_degrees(*car.longitude_mas)};
  const auto codes_with = [&](const auto& change, double north_m = 140) {
    return codes_of(record_of({texts.invite(example_with(change)), texts.answer()}), {car, moved(place, north_m, 0)});
  };
  EXPECT_EQ(codes_with([](msd::Msd& msd) { msd.occupants = 3, *msd.timestamp -= 55s; }), Codes{});
  EXPECT_EQ(codes_with([](msd::Msd& msd) { msd.vin[3] = '7'; }), Codes{"wrong-vehicle"});
  EXPECT_EQ(codes_with([](msd::Msd& msd) { msd.vehicle_type = msd::VehicleType::n3; }), Codes{"wrong-vehicle"});
  EXPECT_EQ(codes_with([](msd::Msd& msd) { msd.propulsion.insert(msd::Propulsion::lpg); }), Codes{"wrong-vehicle"});
  EXPECT_EQ(codes_with([](msd::Msd&) {}, 160), Codes{"wrong-position"});
  EXPECT_EQ(codes_with([](msd::Msd& msd) { msd.position_trusted = false; }), Codes{"wrong-position"});
  EXPECT_EQ(codes_with([](msd::Msd& msd) { msd.version = 2, msd.recent_n2.reset(); }), Codes{"no-recent-positions"});
  EXPECT_EQ(codes_with([](msd::Msd& msd) { *msd.timestamp -= 60s; }), Codes{"wrong-time"});
  EXPECT_EQ(codes_with([](msd::Msd& msd) { *msd.timestamp += 1h; }), Codes{"wrong-time"});

  Timeline no_clock = record_of(good_call());
  no_clock.began.emplace();
  EXPECT_EQ(codes_of(no_clock), Codes{});
}

TEST(Expectations, TheEmergencyCategoryAgreesWithTheMsd) {
  for (const std::uint8_t category : {nas::cc::automatic_ecall, nas::cc::manual_ecall}) {
    const nas::Bytes setup = nas::encode(nas::cc::EmergencySetup{.category = category});
    Timeline record;
    record.add(
        Signalling{{}, true, Signalling::Protocol::nas, "EMERGENCY SETUP", to_string(key_fields({0, setup})), setup});
    record.add(Message(0, {.bytes = Message(Via::info, {}, msd::encode(msd::example())).reception.bytes,
                           .start = 1s,
                           .decoded = 3s,
                           .line = {}}));
    EXPECT_EQ(codes_of(record), category == nas::cc::manual_ecall ? Codes{"wrong-category"} : Codes{});
  }
}

}  // namespace
}  // namespace ecall::lab
