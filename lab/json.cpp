#include "ecall/lab/json.h"

#include <nlohmann/json.hpp>

#include <cmath>

#include "ecall/base/json.h"
#include "ecall/lab/diagnosis.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"

namespace ecall::lab {
namespace {

using Json = nlohmann::ordered_json;

Json line_json(const modem::LineQuality& line) {
  return {{"level_db", base::rounded(line.level_db, 1)},
          {"inverted", line.inverted},
          {"drift_ppm", std::lround(line.drift_ppm)},
          {"timing_jumps", line.timing_jumps},
          {"data_frames", line.data_frames},
          {"damaged_frames", line.damaged_frames}};
}

Json finding_json(const Finding& finding) {
  return {{"severity", name(finding.severity)},
          {"code", finding.code},
          {"time_s", finding.at ? Json(modem::to_seconds(*finding.at)) : Json()},
          {"text", finding.text}};
}

/// Leaves the two long lists, of events and of messages, empty.
void add_outline(Json& json, const Timeline& timeline) {
  json["duration_s"] = modem::to_seconds(timeline.duration);
  json["events"] = Json::array();
  json["messages"] = Json::array();
  json["failures"] = Json::array();
  for (const auto& failure : timeline.failures) json["failures"].push_back(to_json(failure));
  json["diagnosis"] = Json::array();
  for (const auto& finding : diagnose(timeline)) json["diagnosis"].push_back(finding_json(finding));
}

void fill_lists(Json& json, const Timeline& timeline) {
  for (const auto& signal : timeline.signals) json["events"].push_back(to_json(signal));
  for (const auto& message : timeline.messages) json["messages"].push_back(to_json(message));
}

Json outline_of(const Analysis& analysis) {
  Json json;
  json["file"] = analysis.file;
  json["sample_rate"] = analysis.source.sample_rate;
  json["channels"] = analysis.source.channels;
  if (!analysis.source.labels.empty()) json["channel_labels"] = analysis.source.labels;
  add_outline(json, analysis.timeline);
  if (!analysis.source.notes.empty()) json["notes"] = analysis.source.notes;
  return json;
}

void append_list(std::string& text, const auto& entries) {
  text += '[';
  for (const auto& entry : entries) text.append(text.back() == '[' ? "" : ",").append(base::json_line(to_json(entry)));
  text += ']';
}

}  // namespace

Json to_json(const Signal& signal) {
  Json json;
  json["time_s"] = modem::to_seconds(signal.start);
  json["channel"] = signal.channel;
  json["type"] = signal.type();
  if (signal.control && signal.control->type == modem::ControlType::hlack) json["value"] = signal.control->value;
  return json;
}

Json to_json(const Message& message) {
  const auto& reception = message.reception;
  Json json;
  json["channel"] = message.channel;
  json["start_s"] = reception.start.count() < 0 ? Json() : Json(modem::to_seconds(reception.start));
  json["decoded_s"] = modem::to_seconds(reception.decoded);
  json["mode"] = name(reception.mode);
  json["versions"] = reception.versions;
  json["hex"] = msd::to_hex(reception.bytes);
  json["msd"] = message.content ? msd::to_json(message.content->msd) : Json();
  json["warnings"] = message.content ? Json(message.content->warnings) : Json::array();
  if (!message.content) json["error"] = message.error;
  json["line"] = line_json(reception.line);
  json["bit_error_rate"] = base::rounded(reception.bit_error_rate, 4);
  return json;
}

Json to_json(const Failure& failure) {
  constexpr std::array causes{"signal_lost", "versions_exhausted", "restarted", "input_ended"};
  const modem::ReceptionFailed& failed = failure.reception;
  return {{"channel", failure.channel},
          {"start_s", modem::to_seconds(failed.sync.start)},
          {"failed_s", modem::to_seconds(failed.at)},
          {"cause", causes.at(static_cast<std::size_t>(failed.cause))},
          {"mode", name(failed.sync.mode)},
          {"versions", failed.versions},
          {"line", line_json(failed.line)}};
}

Json to_json(const Analysis& analysis) {
  Json json = outline_of(analysis);
  fill_lists(json, analysis.timeline);
  return json;
}

std::string to_json_text(const Analysis& analysis) {
  const Json outline = outline_of(analysis);
  std::string text;
  for (const auto& [key, value] : outline.items()) {
    text.append(text.empty() ? "{" : ",").append(base::json_line(key)).append(":");
    if (key == "events") {
      append_list(text, analysis.timeline.signals);
    } else if (key == "messages") {
      append_list(text, analysis.timeline.messages);
    } else {
      text += base::json_line(value);
    }
  }
  text += '}';
  return text;
}

Json to_json(const CallSettings& settings, const CallResult& result) {
  Json json;
  json["ok"] = result.ok();
  if (result.stopped_at) {
    json["stopped_at"] = name(*result.stopped_at);
    json["error"] = explain(*result.stopped_at);
  }
  json["mode"] = name(settings.mode);
  json["uplink"] = settings.uplink;
  json["downlink"] = settings.downlink;
  json["seed"] = settings.seed;
  add_outline(json, result.timeline);
  fill_lists(json, result.timeline);
  json["timers_expired"] = Json::array();
  for (const auto& [at, timer] : result.expiries) {
    json["timers_expired"].push_back({{"time_s", modem::to_seconds(at)}, {"timer", "T" + std::to_string(timer)}});
  }
  return json;
}

}  // namespace ecall::lab
