#include "ecall/cli/views/live.h"

#include <nlohmann/json.hpp>

#include "ecall/cli/views/timeline.h"
#include "ecall/lab/live/event_json.h"
#include "ecall/lab/live/event_words.h"

namespace ecall::cli {

namespace live = lab::live;

Cell marked(const live::Words& words) {
  switch (words.tone) {
    case lab::Tone::good: return {"✓ " + words.text, Style::good};
    case lab::Tone::warning: return {"! " + words.text, Style::warning};
    case lab::Tone::bad: return {"✗ " + words.text, Style::bad};
    case lab::Tone::plain: break;
  }
  return {words.text, Style::faint};
}

void LiveView::begin(live::Side side, const std::string& details, const std::string& keys) const {
  if (json_) return;
  out_.line({{side == live::Side::ivs ? "Live IVS" : "Live PSAP", Style::heading}, {" · " + details}});
  if (!keys.empty()) out_.line({{"Keys: " + keys, Style::faint}});
  show_ladder_heading(out_);
}

void LiveView::show(const live::Event& event) {
  if (json_) return out_.json(live::to_json(event));
  if (const auto words = live::to_words(event)) {
    if (const auto signal = live::signal_of(event)) return show_signal(*signal, words->text);
    if (std::holds_alternative<live::CallEnded>(event.what)) {
      out_.line();
      return out_.line({marked(*words)});
    }
    const bool on_the_left = event.side == live::Side::ivs || std::holds_alternative<live::Note>(event.what);
    show_rung(out_, format_seconds(event.at), on_the_left ? Rung{.ivs = marked(*words)} : Rung{.psap = marked(*words)});
  }
  show_contents(event);
}

/// A run of the same message gets one rung, at its start.
void LiveView::show_signal(const lab::Signal& signal, const std::string& label) {
  if (!repeats_.is_repeat(signal)) show_rung(out_, format_seconds(signal.start), rung_of(signal, label));
}

void LiveView::show_contents(const live::Event& event) const {
  if (const auto* arrived = std::get_if<psap::MsdArrived>(&event.what)) {
    show_message(out_, lab::Message(lab::uplink_channel, arrived->reception));
    out_.line();
  } else if (const auto* prepared = std::get_if<ivs::MsdPrepared>(&event.what)) {
    out_.line();
    try {
      show_msd(out_, msd::decode(prepared->bytes));
    } catch (const msd::Error& error) {
      out_.line({{"Sending bytes that are no MSD: ", Style::warning}, {error.what()}});
    }
    out_.line();
  }
}

}  // namespace ecall::cli
