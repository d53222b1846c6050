#include "ecall/psap/desk/call_json.h"

#include <nlohmann/json.hpp>

#include "ecall/msd/describe.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"
#include "ecall/msd/timestamp.h"

namespace ecall::psap {
namespace {

using Json = nlohmann::ordered_json;

std::optional<msd::Msd> content_of(const MsdRecord& record) {
  try {
    return msd::decode(record.bytes).msd;
  } catch (const msd::Error&) {
    return std::nullopt;
  }
}

Json words_of(const MsdRecord& record) {
  Json words = Json::array();
  if (const auto content = content_of(record)) {
    for (const auto& [label, value] : msd::describe(*content)) words.push_back({{"label", label}, {"value", value}});
  }
  return words;
}

Json event_json(const EventRecord& event) {
  Json json = Json::parse(event.json, nullptr, false);
  if (!json.is_object()) json = {{"time_s", 0}, {"type", "DAMAGED"}};
  if (!event.text.empty()) json.update({{"text", event.text}, {"tone", event.tone}});
  return json;
}

}  // namespace

Json to_json(const MsdRecord& msd) {
  Json json{{"time_s", modem::to_seconds(msd.at)}, {"via", msd.via}, {"hex", msd::to_hex(msd.bytes)}};
  try {
    const msd::Decoded decoded = msd::decode(msd.bytes);
    json["msd"] = msd::to_json(decoded.msd);
    json["warnings"] = decoded.warnings;
  } catch (const msd::Error& error) {
    json["msd"] = nullptr;
    json["warnings"] = Json::array();
    json["error"] = error.what();
  }
  return json;
}

Json summary_json(const CallRecord& call) {
  const CallHead& head = call.head;
  const bool live = head.ending.empty();
  std::optional<msd::Msd> latest;
  for (auto msd = call.msds.rbegin(); !latest && msd != call.msds.rend(); ++msd) latest = content_of(*msd);
  return {{"id", head.call},
          {"started", msd::format_timestamp(std::chrono::floor<std::chrono::seconds>(head.started))},
          {"duration_s", head.ended ? Json(std::chrono::duration<double>(*head.ended - head.started).count()) : Json()},
          {"live", live},
          {"ending", live ? Json() : Json(head.ending)},
          {"name", head.caller.name},
          {"uri", head.caller.uri},
          {"link", head.caller.link},
          {"msd", latest ? msd::to_json(*latest) : Json()}};
}

Json to_json(const CallRecord& call) {
  Json json = summary_json(call);
  json["audio_s"] = modem::to_seconds(call.audio);
  json["msds"] = Json::array();
  for (const MsdRecord& msd : call.msds) {
    json["msds"].push_back(to_json(msd));
    json["msds"].back()["words"] = words_of(msd);
  }
  json["events"] = Json::array();
  for (const EventRecord& event : call.events) json["events"].push_back(event_json(event));
  return json;
}

std::string to_text(const Json& json) { return json.dump(-1, ' ', true, Json::error_handler_t::replace); }

}  // namespace ecall::psap
