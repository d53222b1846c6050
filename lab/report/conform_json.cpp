#include <nlohmann/json.hpp>

#include "ecall/base/json.h"
#include "ecall/lab/report/conform.h"
#include "ecall/lab/rig/evidence.h"
#include "ecall/lab/simulator/record.h"

namespace ecall::lab::report {
namespace {

double six_decimals(double value) { return base::rounded(value, 6); }

nlohmann::ordered_json comparison_json(const conform::Comparison& comparison) {
  nlohmann::ordered_json json{{"finding", name(comparison.finding)}};
  if (comparison.finding == conform::Comparison::Finding::not_in_baseline) return json;
  json["mean_s"] = six_decimals(comparison.mean_s);
  json["change"] = six_decimals(comparison.change);
  json["p_value"] = six_decimals(comparison.p_value);
  return json;
}

nlohmann::ordered_json branch_json(const simulator::Record& record) {
  nlohmann::ordered_json json{{"name", record.branch}, {"failure", nullptr}};
  if (const auto& failure = record.failure) {
    json["failure"] = {{"step", failure->step.number},
                       {"test_purpose", nullptr},
                       {"at_s", std::chrono::duration<double>(failure->at).count()},
                       {"expected", failure->expected},
                       {"came", failure->came}};
    if (failure->step.purpose > 0) json["failure"]["test_purpose"] = failure->step.purpose;
  }
  for (const auto& [conditions, errors_ns, rms90_ns, limit_ns] : record.accuracies) {
    json["accuracy"].push_back({{"conditions", conditions},
                                {"measurements", errors_ns.size()},
                                {"rms90_ns", base::rounded(rms90_ns, 1)},
                                {"limit_ns", limit_ns}});
  }
  for (const simulator::Fix& fix : record.fixes) {
    json["fixes"].push_back({{"method", fix.method},
                             {"latitude", six_decimals(fix.latitude_deg)},
                             {"longitude", six_decimals(fix.longitude_deg)},
                             {"msd_latitude", six_decimals(fix.msd_latitude_deg)},
                             {"msd_longitude", six_decimals(fix.msd_longitude_deg)},
                             {"error_m", base::rounded(fix.error_m, 2)}});
  }
  return json;
}

}  // namespace

nlohmann::ordered_json to_json(const conform::Case& listed) {
  return {{"case", listed.name}, {"purpose", listed.purpose}, {"rule", listed.rule}, {"trials", listed.trials}};
}

nlohmann::ordered_json to_json(const conform::Entry& entry) {
  const auto& [tested, result] = entry;
  nlohmann::ordered_json json{
      {"case", tested.name}, {"verdict", name(result.verdict)}, {"summary", result.summary}, {"detail", result.detail}};
  json.update(to_json(tested));
  if (result.timing) {
    json["path"] = tested.path;
    json["mean_s"] = six_decimals(result.timing->mean());
    json["p95_s"] = result.timing->p95();
    json["failures"] = result.timing->failures();
    json["slowest"] = result.slowest;
    auto& times = json["times_s"];
    for (const auto& time : result.timing->times) times.push_back(time ? nlohmann::ordered_json(*time) : nullptr);
  }
  for (const auto& [number, text, verdict] : result.test_purposes) {
    json["test_purposes"].push_back({{"number", number}, {"purpose", text}, {"verdict", name(verdict)}});
  }
  for (const auto& record : result.records) json["branches"].push_back(branch_json(*record));
  for (const auto& [rule, clause, expected, came, message] : result.violations) {
    json["violations"].push_back(
        {{"rule", rule}, {"clause", clause}, {"expected", expected}, {"came", came}, {"message", message}});
  }
  if (const auto delay = result.evidence.empty() ? std::nullopt : result.evidence.front()->round_trip)
    json["round_trip_s"] = six_decimals(modem::to_seconds(*delay));
  if (result.listened_s) json["listened_s"] = *result.listened_s;
  if (result.baseline) json["baseline"] = comparison_json(*result.baseline);
  return json;
}

}  // namespace ecall::lab::report
