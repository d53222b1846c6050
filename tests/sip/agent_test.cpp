// Two agents on loopback. The audio runs as fast as it computes, since Media counts time in frames.
#include "ecall/sip/agent.h"

#include <gmock/gmock.h>

#include "support/modem.h"

namespace ecall::sip {
namespace {

using namespace std::chrono_literals;

const std::vector<std::uint8_t> some_msd{3, 0, '\r', '\n'};

struct Party {
  explicit Party(const AgentSettings& settings = {.listen = {"127.0.0.1", 0}}) : agent(settings) {}

  Agent agent;
  std::vector<Event> events;
};

struct Pair {
  /// Takes the first event of that kind at `party`, waiting for it if need be.
  template <typename What>
  std::pair<CallId, What> await(Party& party) {
    for (int tries = 0; tries < 2000; ++tries) {
      const auto found = std::ranges::find_if(
          party.events, [](const Event& event) { return std::holds_alternative<What>(event.what); });
      if (found != party.events.end()) {
        std::pair result(found->call, std::get<What>(found->what));
        party.events.erase(found);
        return result;
      }
      for (Party* each : {&ivs, &psap}) std::ranges::move(each->agent.poll(2ms), std::back_inserter(each->events));
    }
    throw std::runtime_error("the event did not come");
  }

  CallId dial(Transport transport = Transport::any) {
    Address target = psap.agent.address();
    target.transport = transport;
    return ivs.agent.dial({target, std::string(automatic_urn), some_msd});
  }

  Party ivs{};
  Party psap{};
};

TEST(Agent, CarriesAnNgEcallOverUdpAndTcp) {
  for (const Transport transport : {Transport::udp, Transport::tcp}) {
    Pair pair;
    const CallId outgoing = pair.dial(transport);
    const auto [incoming, invitation] = pair.await<Incoming>(pair.psap);
    EXPECT_EQ(invitation.request_uri, automatic_urn);
    EXPECT_EQ(invitation.msd, some_msd);
    pair.psap.agent.accept(incoming, true);
    EXPECT_EQ(pair.await<Answered>(pair.ivs).second.msd_received, true);

    pair.psap.agent.request_msd(incoming);
    pair.await<MsdRequest>(pair.ivs);
    pair.ivs.agent.send_msd(outgoing, {9, 9});
    EXPECT_THAT(pair.await<MsdUpdate>(pair.psap).second.bytes, ::testing::ElementsAre(9, 9));

    pair.psap.agent.hang_up(incoming);
    EXPECT_TRUE(pair.await<Ended>(pair.ivs).second.normal);
    EXPECT_EQ(pair.ivs.agent.media(outgoing), nullptr);
  }
}

TEST(Agent, TellsTheKindsOfAnswerApart) {
  for (const std::optional<bool> received : {std::optional<bool>(), std::optional(false)}) {
    Pair pair;
    pair.dial();
    pair.psap.agent.accept(pair.await<Incoming>(pair.psap).first, received);
    EXPECT_EQ(pair.await<Answered>(pair.ivs).second.msd_received, received);
  }
  Pair busy;
  busy.dial();
  busy.psap.agent.refuse(busy.await<Incoming>(busy.psap).first, 486, true);
  const Ended ended = busy.await<Ended>(busy.ivs).second;
  EXPECT_EQ(ended.status, 486);
  EXPECT_EQ(ended.msd_received, true);
}

TEST(Agent, RefusesCallsPastItsLimitAndKeepsTheMsdOfOneWithNoCodecInCommon) {
  Pair full{.psap = Party({.listen = {"127.0.0.1", 0}, .most_calls = 1})};
  full.dial();
  full.dial();
  EXPECT_EQ(full.await<Ended>(full.ivs).second.status, 503);

  Pair deaf{Party({.listen = {"127.0.0.1", 0}, .codecs = {codecs::Codec::opus}}),
            Party({.listen = {"127.0.0.1", 0}, .codecs = {codecs::Codec::alaw}})};
  deaf.dial();
  deaf.psap.agent.accept(deaf.await<Incoming>(deaf.psap).first, true);
  const Ended ended = deaf.await<Ended>(deaf.ivs).second;
  EXPECT_EQ(ended.status, 488);
  EXPECT_EQ(ended.msd_received, true);
}

TEST(Agent, ACallerCanGiveUp) {
  Pair pair;
  const CallId outgoing = pair.dial();
  pair.await<Incoming>(pair.psap);
  pair.ivs.agent.hang_up(outgoing);
  EXPECT_EQ(pair.await<Ended>(pair.psap).second.status, 487);
}

TEST(Agent, SaysWhenThePortIsTaken) {
  const Party first;
  EXPECT_THAT([&] { Agent second({.listen = first.agent.address()}); },
              ::testing::ThrowsMessage<SipError>(::testing::HasSubstr("in use")));
}

TEST(Agent, CarriesTheModemOverEveryCodec) {
  for (const codecs::Codec codec : all_codecs) {
    SCOPED_TRACE(audio::rtp::encoding_name(codec));
    Pair pair{.ivs = Party({.listen = {"127.0.0.1", 0}, .codecs = {codec}})};
    const CallId outgoing = pair.dial();
    const CallId incoming = pair.await<Incoming>(pair.psap).first;
    pair.psap.agent.accept(incoming, std::nullopt);
    pair.await<Answered>(pair.ivs);
    EXPECT_EQ(pair.psap.agent.media(incoming)->format()->codec, codec);

    modem::Signal heard;
    using modem::operator+;
    modem::for_each_frame(modem::msd_signal(modem::random_payload(1), modem::Mode::fast, 1) + modem::Signal(4000),
                          [&](modem::FrameIn frame) {
                            modem::Frame arrived{};
                            pair.ivs.agent.media(outgoing)->write(frame);
                            pair.psap.agent.media(incoming)->read(arrived);
                            heard.insert(heard.end(), arrived.begin(), arrived.end());
                          });
    const auto received = modem::receive(heard).all<modem::MsdReceived>().at(0);
    EXPECT_EQ(received.bytes, modem::random_payload(1));
    EXPECT_EQ(received.line.timing_jumps, 0);
  }
}

}  // namespace
}  // namespace ecall::sip
