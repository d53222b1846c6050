#include "ecall/lab/conform/session_case.h"

#include <fmt/core.h>

#include <algorithm>

#include "ecall/base/text.h"
#include "ecall/lab/record/wording.h"

namespace ecall::lab::conform {
namespace {

std::string printable_message(std::string_view bytes) {
  constexpr int most_lines = 80;
  constexpr std::size_t longest_line = 600;
  std::vector<std::string> lines;
  for (bytes = base::trim(bytes, "\r\n"); !bytes.empty() && lines.size() < most_lines;)
    lines.push_back(base::printable(base::trim(base::take_field(bytes, "\n"), "\r").substr(0, longest_line)));
  if (!bytes.empty()) lines.emplace_back("…");
  return base::join(lines, "\n");
}

/// How the steps ended.
struct Outcome {
  std::string failure;
  std::string message;
  modem::Samples at{};
  std::string not_shown;
  std::string own_fault;
};

Outcome run_steps(const Plan& plan, Session& far) {
  Outcome outcome;
  try {
    plan.steps(far);
  } catch (const StepFailed& failed) {
    outcome = {failed.what(), far.latest_message(), far.line().recorder().stamp(), "", ""};
    if (!far.judging().rule) outcome.not_shown = "before the case could begin, " + std::exchange(outcome.failure, "");
  } catch (const std::runtime_error& error) {  // NotShown, or the link's or the trigger's
    outcome.not_shown = error.what();
  } catch (const rig::Interrupted&) {
    far.line().finish();
    throw;
  }
  outcome.own_fault = far.line().own_fault();
  return outcome;
}

class Judge {
 public:
  Judge(const Plan& plan, const rig::RigSettings& settings, rig::Evidence& evidence)
      : plan_(plan), settings_(settings), evidence_(evidence) {}

  Observation judge(const Judging& judging, const Outcome& outcome) {
    if (judging.rule) add_findings(judging, !outcome.not_shown.empty());
    // What a message says is certain. That one is missing or late is not, if the rig has lost some time itself.
    const bool certain = std::ranges::any_of(found_, [](const Violation& one) { return !one.message.empty(); });
    const bool step_failed = !outcome.failure.empty() && (!certain || outcome.own_fault.empty());
    if (judging.rule && step_failed && std::ranges::count(found_, judging.rule->name, &Violation::rule) == 0)
      add(*judging.rule, outcome.failure, outcome.message, outcome.at);
    if (!found_.empty() && !certain && !outcome.own_fault.empty())
      return {.problem = fmt::format("{}. But {}", base::trim(found_.front().came, "."), outcome.own_fault),
              .inconclusive = true};
    if (found_.empty() && !outcome.not_shown.empty()) return {.problem = outcome.not_shown, .inconclusive = true};
    if (found_.empty()) return {.summary = judging.summary.empty() ? "every step as expected" : judging.summary};
    for (Remark& remark : remarks_) evidence_.timeline.add(std::move(remark));
    return {.problem = found_.front().came, .violations = std::move(found_)};
  }

 private:
  void add_findings(const Judging& judging, bool unreached) {
    for (Finding& finding : diagnose(evidence_.timeline, judging.expected)) {
      if (unreached && (finding.code == "call-refused" || finding.code == "no-answer")) continue;
      const auto packet = std::ranges::find(evidence_.packets, finding.at, &rig::TimedPacket::at);
      const bool is_theirs = packet != evidence_.packets.end() && packet->packet.is_sip && !packet->packet.sent;
      const auto rule = rule_of(finding.code, plan_.counted, plan_.tested, is_theirs);
      if (!rule || finding.severity == Severity::note || finding.at < judging.from || finding.code == judging.allowed)
        continue;
      if (finding.code == "wrong-category" && !settings_.trigger.empty() && !rig::names_the_kind(settings_.trigger))
        finding.text += " The trigger's command has no {trigger}.";
      add(*rule, finding.text, is_theirs ? packet->packet.bytes : "", finding.at.value_or(judging.from));
    }
  }

  void add(const Rule& rule, const std::string& came, std::string_view message, modem::Samples at) {
    if (std::ranges::count(found_, came, &Violation::came) > 0) return;
    found_.push_back({std::string(rule.name), std::string(rule.clause), std::string(rule.expected), came,
                      printable_message(message)});
    remarks_.push_back({at, plan_.tested, {std::string(rule.name), Tone::bad}});
  }

  const Plan& plan_;
  const rig::RigSettings& settings_;
  rig::Evidence& evidence_;
  std::vector<Violation> found_;
  std::vector<Remark> remarks_;
};

Observation observe_on(rig::Rig& rig, const Plan& plan) {
  rig::Line line(rig);
  Session far(line);
  const Outcome outcome = run_steps(plan, far);
  const auto evidence = std::make_shared<rig::Evidence>(line.finish());
  Observation seen = Judge(plan, rig.settings(), *evidence).judge(far.judging(), outcome);
  seen.evidence = evidence;
  return seen;
}

/// A message that shows several faults is given once, after the last of them.
std::vector<std::string> explain(std::span<const Violation> violations) {
  std::vector<std::string> lines;
  for (const Violation& one : violations) {
    lines.push_back(fmt::format("rule:     {} ({})", one.rule, one.clause));
    lines.push_back("expected: " + one.expected);
    lines.push_back("came:     " + one.came);
    if (&one != &violations.back() && (&one + 1)->message == one.message) continue;
    for (std::string_view rest = one.message; !rest.empty();)
      lines.push_back(fmt::format("  | {}", base::take_field(rest, "\n")));
  }
  return lines;
}

Result judge_session(std::span<const Observation> trials) {
  const Observation& seen = trials.front();
  Result result{.verdict = seen.inconclusive ? Verdict::inconclusive : Verdict::fail,
                .summary = seen.problem,
                .detail = explain(seen.violations),
                .violations = seen.violations};
  if (seen.evidence) result.evidence.push_back(seen.evidence);
  if (!seen.problem.empty()) return result;
  result.verdict = Verdict::pass;
  result.summary = seen.summary;
  if (const auto delay = seen.evidence ? seen.evidence->round_trip : std::nullopt)
    result.summary += "; round trip " + format_seconds(*delay);
  return result;
}

}  // namespace

bool is_real(const Setup& setup, Side side) { return setup.rig && setup.rig->settings().tested == side; }

Observation observe(const Plan& plan, const Setup& setup) {
  try {
    if (setup.rig) return observe_on(*setup.rig, plan);
    rig::Rig own(plan.tested, {setup.ivs, setup.psap, setup.profile, setup.vehicle});
    return observe_on(own, plan);
  } catch (const std::runtime_error& error) {
    return {.problem = error.what(), .inconclusive = true};
  }
}

Case session_case(std::string name, std::string purpose, std::string rule, const Plan& plan, const Setup& setup) {
  const bool real = is_real(setup, plan.tested) && (setup.rig->has_sip() || !plan.needs_sip);
  return {.name = std::move(name),
          .purpose = std::move(purpose),
          .rule = std::move(rule),
          .run = [plan, setup](const Trial&) { return observe(plan, setup); },
          .judge = judge_session,
          .tests_outside = real,
          .real_time = std::chrono::ceil<std::chrono::seconds>(real ? plan.real_time : modem::Samples{})};
}

Plan in_band_plan(Side tested, std::string_view rule, modem::Samples real_time, std::function<void(Script&)> script) {
  return {tested, Findings::none, false, real_time, [rule, script = std::move(script)](Session& far) {
            far.connect_in_band();
            far.check({"procedure", "EN 16062", rule});
            script(far);
          }};
}

}  // namespace ecall::lab::conform
