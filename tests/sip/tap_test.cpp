#include <gmock/gmock.h>

#include "ecall/base/random.h"
#include "ecall/sip/agent.h"
#include "ecall/sip/message.h"

namespace ecall::sip {
namespace {

/// With headers so long that Sofia keeps them in several buffers.
TEST(Tap, BothEndsHaveEachMessageWhole) {
  base::Random random(16);
  for (const Transport transport : {Transport::udp, Transport::tcp}) {
    std::array<std::vector<std::string>, 2> sent;
    std::array<std::vector<std::string>, 2> received;
    const auto settings_of = [&](std::size_t end) {
      const auto keep = [&, end](const Tapped& one) { (one.sent ? sent : received).at(end).push_back(one.bytes); };
      return AgentSettings{.listen = {"127.0.0.1", 0}, .tap = keep};
    };
    Agent caller(settings_of(0));
    Agent called(settings_of(1));
    for (std::size_t calls = 1; calls <= 20; ++calls) {
      const std::string text = transport == Transport::udp ? "\v\nrecv 2 bytes from udp/[127.0.0.1]:9 at 0:\n" : "\v\n";
      std::vector<std::uint8_t> msd(text.begin(), text.end());
      for (auto more = random.bits() % 90; more > 0; --more) msd.push_back(static_cast<std::uint8_t>(random.bits()));
      caller.dial({.target = {"127.0.0.1", called.address().port, transport},
                   .msd = msd,
                   .caller_name = std::string(random.bits() % 400, 'a')});
      const auto acks = [&] {
        return std::ranges::count_if(received[1], [](auto& one) { return one.starts_with("ACK"); });
      };
      for (int tries = 0; acks() < static_cast<int>(calls) && tries < 5000; ++tries) {
        caller.poll({});
        for (const Event& event : called.poll(std::chrono::milliseconds(1))) called.accept(event.call, true);
      }
      const auto is_it = [&](const std::string& one) {
        const auto message = read_message(one);
        return message && message->content.msd && message->content.msd->bytes == msd;
      };
      EXPECT_TRUE(std::ranges::any_of(sent[0], is_it));
    }
    caller.poll({});
    EXPECT_EQ(sent[0], received[1]);
    EXPECT_EQ(sent[1], received[0]);
  }
}

}  // namespace
}  // namespace ecall::sip
