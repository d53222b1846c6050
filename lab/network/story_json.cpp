#include <nlohmann/json.hpp>

#include "ecall/lab/json.h"
#include "ecall/lab/network/story.h"
#include "ecall/msd/hex.h"
#include "ecall/msd/json.h"

namespace ecall::lab::network {
namespace {

nlohmann::ordered_json invite_message_json(const nas::Bytes& bytes) {
  const msd::Decoded content = msd::decode(bytes);
  return {{"via", "invite"},
          {"hex", msd::to_hex(bytes)},
          {"msd", msd::to_json(content.msd)},
          {"warnings", content.warnings}};
}

nlohmann::ordered_json chapter_json(const Chapter& chapter) {
  auto signalling = nlohmann::ordered_json::array();
  for (const TraceEntry& entry : chapter.signalling) signalling.push_back(to_json(entry));
  return {{"chapter", name(chapter.kind)},
          {"time_s", modem::to_seconds(chapter.at)},
          {"title", chapter.title},
          {"signalling", std::move(signalling)}};
}

}  // namespace

std::string_view key_of(nas::Rat rat) {
  constexpr std::array<std::string_view, 3> keys{"gsm", "umts", "lte"};
  return keys.at(static_cast<std::size_t>(rat));
}

nlohmann::ordered_json to_json(const TraceEntry& entry) {
  nlohmann::ordered_json json{{"time_s", modem::to_seconds(entry.at)},
                              {"direction", entry.uplink ? "uplink" : "downlink"},
                              {"name", name_of(entry)}};
  if (const auto* bytes = std::get_if<nas::Bytes>(&entry.transmission.content)) json["hex"] = msd::to_hex(*bytes);
  return json;
}

nlohmann::ordered_json to_json(const WorldSettings& settings, const CallSettings& call, const Story& story) {
  auto json = lab::to_json(call, story.in_band.value_or(CallResult{}));
  json["ok"] = story.ok();
  if (!story.connected_at) {
    json["stopped_at"] = "connection";
    json["error"] = no_connection;
  }
  for (auto& message : json["messages"]) message["via"] = "in_band";
  if (story.acknowledged_in_signalling) json["messages"].push_back(invite_message_json(story.signalled_msd()));
  json["network"] = key_of(settings.rat);
  json["connected_s"] = story.connected_at ? nlohmann::ordered_json(modem::to_seconds(*story.connected_at)) : nullptr;
  for (const Chapter& chapter : story.chapters) json["story"].push_back(chapter_json(chapter));
  return json;
}

}  // namespace ecall::lab::network
