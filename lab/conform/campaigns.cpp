#include "ecall/lab/conform/campaigns.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/codecs/codec.h"
#include "ecall/lab/conform/session_case.h"
#include "ecall/lab/conform/transfer.h"

namespace ecall::lab::conform {
namespace {

/// The longest mean time that passes.
constexpr double good_path_s = 4;
constexpr double bad_path_s = 10;
constexpr double worst_path_s = 30;

struct TransferRule {
  double limit_s;
  bool lossy_downlink;  ///< the PSAP sends only five ACKs, and such a line can spoil them for any receiver

  std::string text() const {
    return fmt::format("Every MSD arrives intact within {} s, the IVS {}, and the mean time is at most {} s.",
                       failure_time_s, lossy_downlink ? "misses the ACK in one call of five at most" : "hears each ACK",
                       limit_s);
  }

  /// Clears the problem of the calls in which only the ACK was missed, if they are few enough. Returns their number.
  std::ptrdiff_t excuse_missed_acks(std::vector<Observation>& trials) const {
    const auto missed = std::ranges::count_if(trials, [](const auto& one) { return one.time && !one.problem.empty(); });
    if (!lossy_downlink || missed > (std::ssize(trials) + 4) / 5) return 0;
    for (auto& trial : trials) {
      if (trial.time) trial.problem.clear();
    }
    return missed;
  }

  Result operator()(std::span<const Observation> observed) const {
    std::vector trials(observed.begin(), observed.end());
    Timing timing;
    for (const auto& trial : trials) {
      if (!trial.inconclusive) timing.times.push_back(trial.time);
    }
    if (timing.times.empty()) return require_no_problem(trials, "");
    auto figures = fmt::format("mean {:.2f} s, 95th percentile {:.2f} s", timing.mean(), timing.p95());
    if (const auto missed = excuse_missed_acks(trials))
      figures += fmt::format(", ACK missed in {} of {}", missed, trials.size());

    Result result = require_no_problem(trials, figures);
    if (result.verdict != Verdict::pass) {
      result.summary += "; " + figures;
    } else if (timing.mean() > limit_s) {
      result.verdict = Verdict::fail;
      result.summary += fmt::format("; the mean may be {} s at most", limit_s);
    }
    const auto time_of = [](const Observation& trial) { return trial.time.value_or(failure_time_s); };
    result.slowest = std::ranges::max(trials, {}, time_of).conditions;
    result.timing = std::move(timing);
    return result;
  }
};

/// An upset is rehearsed in a call of its own.
std::chrono::seconds real_time_of(const Scenario& scenario, double limit_s) {
  const bool twice = scenario.robust || scenario.upset != Scenario::Upset::none;
  return std::chrono::seconds((limit_s > bad_path_s ? 8 : 6) * (twice ? 2 : 1));
}

class CampaignList {
 public:
  explicit CampaignList(const Setup& setup) : setup_(setup) {}

  Case& add(const std::string& name, std::string purpose, const Scenario& scenario, double limit_s) {
    const TransferRule rule{limit_s, scenario.downlink.find('/') != std::string::npos};
    return cases_.emplace_back(Case{
        .name = "modem/" + name,
        .purpose = std::move(purpose),
        .rule = rule.text() + (setup_.psap_command || is_real(setup_, Side::psap)
                                   ? " The outside PSAP's first ACK counts as the arrival."
                                   : ""),
        .trials = setup_.trials,
        .run = [setup = setup_, scenario](const Trial& trial) { return run_transfer(setup, scenario, trial); },
        .judge = rule,
        .path = scenario.uplink,
        .tests_outside = setup_.has_outside_end() || setup_.rig,
        .real_time = setup_.rig ? real_time_of(scenario, limit_s) : std::chrono::seconds{},
    });
  }

  std::vector<Case> take() { return std::move(cases_); }

 private:
  const Setup& setup_;
  std::vector<Case> cases_;
};

void add_benchmark_paths(CampaignList& list) {
  for (const std::string codec : {"clean", "gsm-fr", "amr-12.2", "amr-10.2", "amr-7.95", "amr-7.4", "amr-6.7",
                                  "amr-5.9", "amr-5.15", "amr-4.75", "opus-12", "opus-8"}) {
    list.add("campaign/" + codec, codec == "clean" ? "Calls with no codec" : "Calls over " + codec, {codec},
             good_path_s);
  }
  list.add("campaign/opus-6", "Calls over opus-6", {"opus-6"}, bad_path_s);
  for (const auto& [codec, percent] :
       {std::pair{"amr-12.2", 5}, {"amr-12.2", 15}, {"amr-12.2", 30}, {"amr-4.75", 5}, {"amr-4.75", 15}}) {
    list.add(fmt::format("campaign/{}-loss-{}", codec, percent),
             fmt::format("Calls over {} with {} % of frames lost", codec, percent),
             {fmt::format("{}/{}", codec, percent)}, bad_path_s);
  }
  list.add("campaign/amr-7.4-gsm-fr", "Calls over amr-7.4 and gsm-fr in tandem", {"amr-7.4,gsm-fr"}, good_path_s);
  list.add("campaign/amr-4.75-robust", "Calls over amr-4.75, with the IVS put in robust mode by NACKs",
           {.uplink = "amr-4.75", .robust = true}, good_path_s);
}

void add_loss_sweep(CampaignList& list) {
  for (const std::string codec : {"gsm-fr", "amr-12.2", "amr-7.4"}) {
    for (const int percent : {0, 10, 20, 30, 40}) {
      const double limit_s = percent == 0 ? good_path_s : (percent <= 20 ? bad_path_s : worst_path_s);
      Case& added = list.add(fmt::format("loss/{}/{}", codec, percent),
                             fmt::format("{} % of the uplink's {} frames lost, with a clean downlink", percent, codec),
                             {fmt::format("{}/{}", codec, percent), "clean"}, limit_s);
      added.loss = {codec, percent};
    }
  }
}

/// Each codec's lowest is a condition of TS 26.269, A.4.
void add_radio_sweep(CampaignList& list) {
  for (const auto& [codec, lowest] :
       {std::pair{"gsm-fr", 7}, {"amr-12.2", 7}, {"amr-5.9", 4}, {"amr-5.15", 4}, {"amr-4.75", 1}}) {
    for (int db = 10; db >= lowest; db -= 3) {
      const std::string path = fmt::format("{}/{}dB", codec, db);
      list.add("radio/" + path, fmt::format("Calls over {} on a GSM channel at a C/I of {} dB", codec, db), {path},
               bad_path_s)
          .radio = {codec, db};
    }
  }
}

void add_faults(CampaignList& list) {
  using namespace std::chrono_literals;
  for (const auto& [codec, percent, burst] : {std::tuple{"amr-12.2", 10, 5}, {"gsm-fr", 10, 10}}) {
    list.add(fmt::format("fault/burst-loss/{}", codec),
             fmt::format("{} % of frames lost, in bursts of {} on average", percent, burst),
             {fmt::format("{}/{}:{}", codec, percent, burst)}, bad_path_s);
  }
  for (const auto& [from, to] : {std::pair{"amr-12.2", "amr-5.9"}, {"amr-7.4", "gsm-fr"}}) {
    list.add(fmt::format("fault/codec-change/{}-to-{}", from, to), "Another codec takes over in mid-transfer",
             {.uplink = from, .upset = Scenario::Upset::codec_change, .next_codec = to}, good_path_s)
        .path = fmt::format("{}-to-{}", from, to);
  }
  for (const std::string codec : {"amr-12.2", "gsm-fr"}) {
    list.add("fault/handover/" + codec, "A gap of 100 to 300 ms and a timing jump in mid-transfer",
             {.uplink = codec, .upset = Scenario::Upset::handover}, bad_path_s);
  }
  for (const auto& [distance, level_db, delay] : {std::tuple{"near", -6.0, 23ms}, {"far", -15.0, 247ms}}) {
    list.add(fmt::format("fault/echo/{}", distance),
             fmt::format("Each end hears itself at {} dB after {} ms", level_db, delay.count()),
             {.uplink = "amr-12.2", .mode = Initiation::push, .echo = Echo{level_db, delay}}, good_path_s);
  }
}

}  // namespace

std::vector<Case> campaign_cases(const Setup& setup) {
  CampaignList list(setup);
  add_benchmark_paths(list);
  add_loss_sweep(list);
  if (codecs::why_no_radio().empty()) add_radio_sweep(list);
  add_faults(list);
  return list.take();
}

}  // namespace ecall::lab::conform
