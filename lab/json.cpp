#include "ecall/lab/json.h"

#include <nlohmann/json.hpp>

#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"

namespace ecall::lab {
namespace {

using Json = nlohmann::ordered_json;

void add_timeline(Json& json, const Timeline& timeline) {
  json["duration_s"] = modem::to_seconds(timeline.duration);
  json["events"] = Json::array();
  for (const auto& signal : timeline.signals) json["events"].push_back(to_json(signal));
  json["messages"] = Json::array();
  for (const auto& message : timeline.messages) json["messages"].push_back(to_json(message));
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
  return json;
}

Json to_json(const Analysis& analysis) {
  Json json;
  json["file"] = analysis.file;
  json["sample_rate"] = analysis.source.sample_rate;
  json["channels"] = analysis.source.channels;
  add_timeline(json, analysis.timeline);
  if (!analysis.source.notes.empty()) json["notes"] = analysis.source.notes;
  return json;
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
  add_timeline(json, result.timeline);
  return json;
}

}  // namespace ecall::lab
