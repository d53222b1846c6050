// ecall_desk_bench NEW_LOG [audio]: the desk's cost under load, in real time. docs/call-log.md gives the method.
#include "ecall/lab/live/desk.h"

#include <sys/resource.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <deque>
#include <thread>

#include "ecall/msd/example.h"

namespace {

using namespace ecall;
using namespace lab::live;
using Clock = std::chrono::steady_clock;

constexpr std::size_t held_calls = 500;
constexpr int new_calls_a_tick = 4;
constexpr int ticks_a_round = 500;
constexpr int rounds = 5;

void run_tick(Desk& desk, std::deque<CallId>& calls, int tick, const std::vector<std::uint8_t>& msd) {
  const modem::Frame frame{};
  const modem::Samples at = modem::Frames(tick);
  for (int i = 0; i < new_calls_a_tick; ++i) {
    calls.push_back(desk.begin({"Unit", "sip:unit@127.0.0.1", "sip"}));
    desk.tell(calls.back(), {Side::psap, {}, read_sip_msd(false, msd)});
  }
  for (; calls.size() > held_calls; calls.pop_front()) desk.tell(calls.front(), {Side::psap, at, CallEnded{}});
  for (const CallId call : calls) {
    desk.tell_audio(call, frame, frame);
    if ((call + tick) % 20 == 0) desk.tell(call, {Side::psap, at, modem::ControlSent{at, {}}});
  }
}

void run_round(Desk& desk, std::deque<CallId>& calls) {
  const auto msd = msd::encode(msd::example());
  const auto start = Clock::now();
  const std::clock_t cpu = std::clock();
  std::vector<double> waits;
  int refused = 0;
  for (int tick = 0; tick < ticks_a_round; ++tick) {
    run_tick(desk, calls, tick, msd);
    const auto asked = Clock::now();
    refused += desk.commit() ? 0 : 1;
    waits.push_back(std::chrono::duration<double, std::milli>(Clock::now() - asked).count());
    std::this_thread::sleep_until(start + modem::Frames(tick + 1));
  }
  const double seconds = std::chrono::duration<double>(Clock::now() - start).count();
  std::ranges::sort(waits);
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  std::printf("%.0f calls/s, %.1f %% of a core, commit %.1f ms (p99 %.1f, most %.1f), %d refused, peak %.1f MB\n",
              ticks_a_round * new_calls_a_tick / seconds,
              100.0 * static_cast<double>(std::clock() - cpu) / CLOCKS_PER_SEC / seconds, waits[waits.size() / 2],
              waits[waits.size() * 99 / 100], waits.back(), refused, static_cast<double>(usage.ru_maxrss) / 1024);
  for (const std::string& note : desk.take_notes()) std::puts(note.c_str());
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 2 || std::filesystem::exists(argv[1])) {
    std::fputs("usage: ecall_desk_bench NEW_LOG [audio]\n", stderr);
    return 2;
  }
  Desk desk({.log = argv[1], .log_audio = argc > 2});
  std::deque<CallId> calls;
  for (int round = 0; round < rounds; ++round) run_round(desk, calls);
}
