#include "ecall/codecs/description.h"

#include <array>
#include <optional>
#include <string>
#include <utility>

#include "ecall/codecs/path.h"
#include "ecall/codecs/stage_text.h"

namespace ecall::codecs {
namespace {

constexpr Quantity gain_db{"the gain", -96, 96, "dB"};
constexpr Quantity noise_rms{"the noise's RMS", 0, 32767, ""};
constexpr Quantity delay_ms{"the delay", 0, 10000, "ms"};
constexpr Quantity drift_ppm{"the drift", -20000, 20000, "ppm"};
constexpr Quantity interval_s{"the mean interval", 0.05, 86400, "s"};
constexpr Quantity tone_hz{"the tone's frequency", 1, 3999, "Hz"};
constexpr Quantity tone_db{"the tone's level", -60, 60, "dB"};
constexpr Quantity room_db{"the ratio of direct sound", -40, 40, "dB"};
constexpr Quantity interference_db{"the C/I", -10, 60, "dB"};
constexpr Quantity gap_ms{"the gap", 0, 600000, "ms"};
constexpr Quantity slip_count{"the slip in samples", -8000, 8000, "", true};
constexpr Quantity event_time{"the time after '@'", 0, 86400, "s"};
constexpr Quantity loss_percent{"the frame loss", 0, 100, "%"};
constexpr Quantity burst_frames{"the mean burst in frames", 1, 1000, ""};
constexpr Quantity opus_kbps{"Opus's rate", opus_min_bit_rate / 1000.0, opus_max_bit_rate / 1000.0, "kbit/s"};

constexpr std::string_view handover_mark = "-to-";

constexpr auto help_lines = std::to_array<StageHelp>({
    {"clean", "no change"},
    {"alaw, ulaw", "G.711"},
    {"g722", "G.722 at 64 kbit/s"},
    {"g726-KBPS", "G.726 at 16, 24, 32 or 40 kbit/s"},
    {"g729", "G.729 annex A, with no DTX"},
    {"l16", "16-bit samples, which only a lost frame changes"},
    {"gsm-fr", "GSM full rate"},
    {"amr-RATE", "AMR with DTX: 4.75, 5.15, 5.9, 6.7, 7.4, 7.95, 10.2 or 12.2 kbit/s"},
    {"amr-wb-RATE", "AMR-WB with DTX: 6.6, 8.85, 12.65, 14.25, 15.85, 18.25, 19.85, 23.05 or 23.85"},
    {"opus-KBPS", "Opus for VoIP in narrow band, at 6 to 64 kbit/s"},
    {"CODEC/N", "that codec with N % of its frames lost, concealed by the decoder"},
    {"CODEC/N:B", "the same, in bursts of B frames on average"},
    {"CODEC/NdB", "gsm-fr or amr-RATE on a fading GSM channel, at a C/I of N dB"},
    {"CODEC-to-CODEC@S", "a change of codec at S seconds"},
    {"gain:DB", "a change of level; samples saturate"},
    {"noise:RMS", "white noise, in sample units"},
    {"invert", "reversed polarity"},
    {"line", "a 300-3400 Hz filter"},
    {"delay:MS", "a delay; in a call it replaces the usual 100 ms"},
    {"drift:PPM", "a clock error; positive makes the signal last longer"},
    {"gap:MS@S", "MS milliseconds silenced at S seconds"},
    {"slip:N@S", "N samples of silence inserted at S seconds, or dropped if N is negative"},
    {"stretch:S", "a jitter buffer that drops or repeats 2.5 to 10 ms, every S seconds on average"},
    {"frame-slips:S", "the same with whole frames of 20 ms"},
    {"tone:HZ:DB", "a steady tone, against the level of the modem's signal"},
    {"room:DB", "300 ms of reverberation, with this ratio of direct sound to it"},
    {"dead", "nothing gets through"},
});

struct Halves {
  std::string_view head;
  std::optional<std::string_view> tail;
};

Halves cut(std::string_view text, std::string_view mark) {
  const auto at = text.find(mark);
  if (at == std::string_view::npos) return {text, std::nullopt};
  return {text.substr(0, at), text.substr(at + mark.size())};
}

std::int64_t parse_milliseconds(std::string_view text, const Quantity& quantity) {
  return std::llround(parse_quantity(text, quantity) * path_rate / 1000);
}

/// The sample that `...@S` names.
std::int64_t parse_place(std::string_view text) {
  return std::llround(parse_quantity(cut(text, "@").tail.value_or(""), event_time) * path_rate);
}

struct Fault {
  std::string_view name;
  bool has_value;
  StagePtr (*make)(std::string_view value, base::Random random);
};

constexpr auto faults = std::to_array<Fault>({
    {"clean", false, [](std::string_view, base::Random) { return make_chain({}); }},
    {"invert", false, [](std::string_view, base::Random) { return make_gain(-1); }},
    {"dead", false, [](std::string_view, base::Random) { return make_gain(0); }},
    {"line", false, [](std::string_view, base::Random) { return make_line_filter(); }},
    {"gain", true,
     [](std::string_view value, base::Random) { return make_gain(std::pow(10, parse_quantity(value, gain_db) / 20)); }},
    {"noise", true,
     [](std::string_view value, base::Random random) { return make_noise(parse_quantity(value, noise_rms), random); }},
    {"delay", true,
     [](std::string_view value, base::Random) { return make_slip(parse_milliseconds(value, delay_ms), 0); }},
    {"drift", true, [](std::string_view value, base::Random) { return make_drift(parse_quantity(value, drift_ppm)); }},
    {"gap", true,
     [](std::string_view value, base::Random) {
       const std::int64_t length = parse_milliseconds(cut(value, "@").head, gap_ms);
       return make_gap(length, parse_place(value));
     }},
    {"slip", true,
     [](std::string_view value, base::Random) {
       const std::int64_t count = std::llround(parse_quantity(cut(value, "@").head, slip_count));
       return make_slip(count, parse_place(value));
     }},
    {"stretch", true,
     [](std::string_view value, base::Random random) {
       return make_jitter_buffer(20, 80, parse_quantity(value, interval_s) * path_rate, random);
     }},
    {"frame-slips", true,
     [](std::string_view value, base::Random random) {
       return make_jitter_buffer(160, 160, parse_quantity(value, interval_s) * path_rate, random);
     }},
    {"tone", true,
     [](std::string_view value, base::Random) {
       const auto [frequency, level] = cut(value, ":");
       const double hz = parse_quantity(frequency, tone_hz);
       return make_tone(hz, parse_quantity(level.value_or(""), tone_db));
     }},
    {"room", true,
     [](std::string_view value, base::Random random) { return make_room(parse_quantity(value, room_db), random); }},
});

struct NamedCodec {
  std::string name;
  EncoderSettings settings;
};

/// Opus has any rate: the one here is for suggestions.
std::vector<NamedCodec> named_codecs() {
  std::vector<NamedCodec> codecs{{"alaw", {Codec::alaw}},
                                 {"ulaw", {Codec::ulaw}},
                                 {"g722", {Codec::g722}},
                                 {"gsm-fr", {Codec::gsm_fr}},
                                 {"opus-12", {Codec::opus, 12000}},
                                 {"g726-32", {Codec::g726_32}},
                                 {"g726-16", {Codec::g726_16}},
                                 {"g726-24", {Codec::g726_24}},
                                 {"g726-40", {Codec::g726_40}},
                                 {"g729", {Codec::g729}},
                                 {"l16", {Codec::l16}}};
  for (const int rate : amr_nb_bit_rates) codecs.push_back({"amr-" + number_text(rate / 1e3), {Codec::amr_nb, rate}});
  for (const int rate : amr_wb_bit_rates)
    codecs.push_back({"amr-wb-" + number_text(rate / 1e3), {Codec::amr_wb, rate}});
  return codecs;
}

std::string known_names_like(std::string_view name) {
  if (name.starts_with("g726")) return "The rates of G.726 are 16, 24, 32 and 40, as in g726-32.";
  if (!name.starts_with("amr")) {
    std::string list = "The stages are";
    for (const auto& help : help_lines) list.append(" ").append(help.syntax).append(",");
    list.back() = '.';
    return list;
  }
  const bool wide = name.find("wb") != std::string_view::npos;
  std::string list = wide ? "The rates of AMR-WB are" : "The rates of AMR are";
  for (const int rate : wide ? std::span<const int>(amr_wb_bit_rates) : std::span<const int>(amr_nb_bit_rates)) {
    list.append(" ").append(number_text(rate / 1e3)).append(",");
  }
  list.back() = '.';
  return list;
}

[[noreturn]] void refuse_name(std::string_view name) {
  if (name.empty()) throw PathError("a name is missing. " + known_names_like(name));
  if (name.find_first_not_of("0123456789.+-") == std::string_view::npos) {
    throw PathError("a number is no stage; write a value after a colon and with a decimal point, as in gain:-1.5");
  }
  std::vector<std::string> names;
  for (const auto& codec : named_codecs()) names.push_back(codec.name);
  for (const auto& fault : faults) names.emplace_back(fault.name);
  const std::string_view suggestion = nearest(name, names);
  if (suggestion == name) throw PathError(quote(name) + " is no codec, so it cannot lose frames or be handed over");
  throw PathError("unknown name; did you mean " + quote(suggestion) + "? " + known_names_like(name));
}

EncoderSettings parse_codec_name(std::string_view name) {
  if (const auto [family, rate] = cut(name, "-"); family == "opus") {
    return {Codec::opus, static_cast<int>(std::lround(parse_quantity(rate.value_or(""), opus_kbps) * 1000))};
  }
  // The standards write 5.90 and 6.60.
  const bool padded = name.find('.') != std::string_view::npos && name.ends_with('0');
  for (const auto& codec : named_codecs()) {
    if (codec.name == name || (padded && codec.name + '0' == name)) return codec.settings;
  }
  refuse_name(name);
}

FrameLoss parse_loss(std::string_view text) {
  const auto [percent, burst] = cut(text, ":");
  FrameLoss loss{.share = parse_quantity(percent, loss_percent) / 100};
  if (burst) {
    // Bursts are at least one good frame apart, so a high loss needs long ones.
    Quantity possible = burst_frames;
    const double shortest = loss.share < 1 ? std::ceil(loss.share / (1 - loss.share) * 100 - 1e-6) / 100 : 1;
    possible.min = std::max(possible.min, shortest);
    possible.max = std::max(possible.max, shortest);
    loss.mean_burst = parse_quantity(*burst, possible);
  }
  return loss;
}

StagePtr build_codec(std::string_view text, base::Random random) {
  if (text == "clean") return make_chain({});
  const auto [head, loss] = cut(text, "/");
  const auto [name, value] = cut(head, ":");
  const EncoderSettings settings = parse_codec_name(name);
  if (const auto why = why_missing(settings.codec); !why.empty()) throw PathError(std::string(why));
  if (value) throw PathError("a codec takes no value after ':'; write frame loss as " + std::string(name) + "/N");
  if (!loss || !loss->ends_with("db"))
    return make_codec_stage(settings, make_lossy_bearer(loss ? parse_loss(*loss) : FrameLoss{}, random));
  if (settings.codec != Codec::gsm_fr && settings.codec != Codec::amr_nb)
    throw PathError("a GSM channel carries only gsm-fr and amr-RATE; write frame loss as " + std::string(name) + "/N");
  if (!why_no_radio().empty()) throw PathError(std::string(why_no_radio()));
  return make_codec_stage(settings, make_radio_bearer(settings, parse_quantity(*loss, interference_db), random));
}

StagePtr build_stage(std::string_view text, base::Random random) {
  if (const auto [first, rest] = cut(text, handover_mark); rest) {
    StagePtr before = build_codec(first, random.split());
    StagePtr after = build_codec(cut(*rest, "@").head, random.split());
    return make_handover(std::move(before), std::move(after), parse_place(*rest));
  }
  const auto [name, value] = cut(text, ":");
  for (const auto& fault : faults) {
    if (fault.name != name) continue;
    if (value && !fault.has_value) throw PathError(quote(name) + " takes no value");
    return fault.make(value.value_or(""), random);
  }
  return build_codec(text, random);
}

}  // namespace

std::span<const StageHelp> stage_help() { return help_lines; }

DescribedPath build_path(std::string_view description, std::uint64_t seed) {
  base::Random random(seed);
  std::vector<StagePtr> stages;
  bool has_delay = false;
  for (const std::string& text : split_stages(description)) {
    try {
      stages.push_back(build_stage(text, random.split()));
    } catch (const PathError& error) {
      throw PathError("stage " + std::to_string(stages.size() + 1) + " of the speech path, " + quote(text) + ": " +
                      error.what());
    }
    has_delay = has_delay || text.starts_with("delay:");
  }
  return {make_chain(std::move(stages)), has_delay};
}

}  // namespace ecall::codecs
