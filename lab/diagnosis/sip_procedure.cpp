// The procedure of an NG-eCall (RFC 8147). What the record is too short to show is not held against an end.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "ecall/base/text.h"
#include "ecall/lab/diagnosis/sip_rules.h"
#include "ecall/sip/status.h"

namespace ecall::lab::diagnosis {
namespace {

bool is_ecall_urn(std::string_view uri) { return uri == sip::manual_urn || uri == sip::automatic_urn; }

const sip::ControlBlock* ack_in(const SeenSip& seen) {
  return seen.content.control && seen.content.control->ack_of ? &*seen.content.control : nullptr;
}

/// The messages of one Call-ID.
class SipCallCheck {
 public:
  SipCallCheck(const Timeline& timeline, std::span<const SeenSip> call, Findings& findings)
      : timeline_(timeline), call_(call), findings_(findings) {
    const auto bye = std::ranges::find(call, "BYE", &SeenSip::method);
    seen_until_ = bye != call.end() ? bye->at : std::max(timeline.duration, call.back().at);
    const auto usable = [](const Message& one) { return one.content || one.via == Via::in_band; };
    has_msd_ = std::ranges::any_of(timeline.messages, usable);
  }

  void run() {
    const SeenSip* last_invite = nullptr;
    for (const SeenSip& seen : call_) {
      check_packing(seen, findings_);
      if (seen.content.msd && !seen.cut) check_msd(seen, seen.content.msd->bytes);
      if (seen.sets_up() && last_invite == nullptr) check_invite(seen);
      if (seen.sets_up()) last_invite = &seen;  // any before it was challenged or redirected
      if (seen.is_request("INVITE")) check_responses(seen);
      if (seen.is_request("INFO") && !seen.content.packings.empty()) check_info(seen);
    }
    if (last_invite != nullptr) check_answer(*last_invite);
    if (timeline_.messages.empty() && timeline_.loudness.empty() && timeline_.chapters.empty()) {
      findings_.push_back(
          {Severity::failure, "no-media", std::nullopt,
           "No SIP message has an MSD, and the capture has no audio of this call that can be decoded."});
    }
  }

 private:
  /// The first message after `seen` that `fits`, or null.
  const SeenSip* next(const SeenSip& seen, const auto& fits) const {
    const auto later = call_.subspan(static_cast<std::size_t>(&seen - call_.data()) + 1);
    const auto found = std::ranges::find_if(later, fits);
    return found == later.end() ? nullptr : &*found;
  }

  const SeenSip* response_to(const SeenSip& request, const auto& fits) const {
    const std::string transaction = request.transaction();
    return next(request, [&](const SeenSip& one) {
      return one.status != 0 && one.method == request.method && fits(one) && one.transaction() == transaction;
    });
  }

  const SeenSip* final_response_to(const SeenSip& request) const {
    return response_to(request, [](const SeenSip& one) { return one.status >= sip::status::ok; });
  }

  bool had_time_after(const SeenSip& seen) const { return seen_until_ - seen.at >= time_to_act; }
  Severity if_it_cost_the_msd() const { return has_msd_ ? Severity::warning : Severity::failure; }

  void check_msd(const SeenSip& seen, const std::vector<std::uint8_t>& bytes) {
    const auto [content, error] = msd::try_decode(bytes);
    const auto is_whole = [&](const SeenSip& other) {
      const auto& whole = other.content.msd;
      return whole && whole->bytes.size() > bytes.size() && whole->bytes[bytes.size()] == 0 &&
             other.transaction() == seen.transaction() && std::equal(bytes.begin(), bytes.end(), whole->bytes.begin());
    };
    if (std::ranges::any_of(call_, is_whole)) {
      seen.warn(findings_, "msd-cut-at-zero",
                fmt::format("On this hop the MSD ends at a zero byte, after {} bytes: a server took it for text.",
                            bytes.size()));
    } else if (!content) {
      const bool may_be_cut = std::ranges::count(bytes, 0) == 0 && !bytes.empty() && bytes[0] <= 3;
      seen.warn(findings_, "unreadable-msd",
                fmt::format("The part is no MSD: {}.{}", error,
                            may_be_cut ? " It has no zero byte, so a server may have cut it at the first." : ""),
                if_it_cost_the_msd());
    }
  }

  void check_invite(const SeenSip& invite) {
    const std::string called = invite.called_uri();
    if (!invite.content.msd) {
      if (is_ecall_urn(called) && !invite.cut)
        invite.warn(findings_, "no-msd-in-invite", "It goes to an eCall URN, but has no MSD (RFC 8147, 6).");
      return;
    }
    check_offer(invite, findings_);
    const auto content = msd::try_decode(invite.content.msd->bytes).content;
    const bool is_urn = called.starts_with("urn:");
    if (is_ecall_urn(called) || called == sip::test_urn || (!is_urn && (!content || content->msd.test_call))) return;
    invite.warn(
        findings_, "wrong-request-uri",
        fmt::format("It goes to {}. An eCall goes to {} or .automatic, and only a test call elsewhere (RFC 8147, 7).",
                    base::quote(called), sip::manual_urn));
  }

  /// Of any INVITE. The ACK of a 200 may go round the place of the capture, so only a repeat shows that none came.
  void check_responses(const SeenSip& invite) {
    const SeenSip* outcome = final_response_to(invite);
    if (outcome == nullptr) return;
    const bool refused = outcome->status >= sip::status::first_failure;
    const SeenSip* answer = response_to(invite, [](const SeenSip& one) { return one.content.sdp.has_value(); });
    if (answer != nullptr && !refused) check_offer_and_answer(invite, *answer, findings_);
    const auto repeats = [&](const Signalling& one) {
      return one.repeat && one.name == outcome->name() && one.at - outcome->at >= std::chrono::seconds(1);
    };
    if (had_time_after(*outcome) && !sip::status::is_challenge(outcome->status) &&
        (refused || std::ranges::any_of(timeline_.signalling, repeats)) &&
        next(*outcome, [](const SeenSip& one) { return one.is_request("ACK"); }) == nullptr)
      outcome->warn(findings_, "not-confirmed", "No ACK of it was seen (RFC 3261, 13.2.2.4 and 17.1.1.3).");
  }

  void check_answer(const SeenSip& invite) {
    const SeenSip* answer = final_response_to(invite);
    const SeenSip* early =
        response_to(invite, [](const SeenSip& one) { return one.status < sip::status::ok && ack_in(one) != nullptr; });
    if (early != nullptr)
      early->warn(findings_, "ack-not-final", "The ack belongs in the final response (RFC 8147, 6).");
    if (answer == nullptr) {
      if (had_time_after(invite)) invite.warn(findings_, "no-answer", "No final response to it was seen.");
      return;
    }
    const bool refused = answer->status >= sip::status::first_failure;
    const sip::ControlBlock* ack = ack_in(*answer);
    if (refused) {
      const bool delivered = ack != nullptr && ack->received && sip::status::is_busy(answer->status);
      answer->warn(findings_, "call-refused",
                   delivered ? "The PSAP is busy, and says that it has the MSD." : "The call was not connected.",
                   delivered ? Severity::note : if_it_cost_the_msd());
    }
    if (!invite.content.msd || answer->cut) return;
    if (ack != nullptr) check_ack(*invite.content.msd, *answer, *ack);
    if (refused) return;
    if (ack == nullptr) {
      answer->warn(findings_, "no-sip-ack",
                   "It has no ack of the MSD, so the call is not handled as an NG-eCall (RFC 8147, 6).");
      check_fall_back(*answer, "no ack", "TS 23.167, 7.7.2");
    } else if (!ack->received && !ack->received_unstated) {
      check_fall_back(*answer, "a negative ack", "TS 24.229, 5.1.6.11.2");
    }
  }

  void check_fall_back(const SeenSip& answer, std::string_view cause, std::string_view clause) {
    const bool heard_both_ways =
        timeline_.loudness.size() >= 2 && std::min(seen_until_, timeline_.duration) - answer.at >= time_to_act;
    if (heard_both_ways && std::ranges::none_of(timeline_.signals, &Signal::from_ivs) &&
        std::ranges::count(timeline_.messages, Via::in_band, &Message::via) == 0) {
      answer.warn(findings_, "no-fall-back",
                  fmt::format("With {} the unit should try the in-band modem, but none of its signals followed ({}).",
                              cause, clause));
    }
  }

  void check_ack(const sip::MsdPart& sent, const SeenSip& answer, const sip::ControlBlock& ack) {
    const bool readable = msd::try_decode(sent.bytes).content.has_value();
    if (ack.ack_of != sent.id) {
      answer.warn(findings_, "wrong-ack-ref",
                  fmt::format("The ack's ref is {}, but the MSD's Content-ID is {} (RFC 8147, 9.1.1).",
                              base::quote(ack.ack_of.value_or("")), base::quote(sent.id)));
    }
    if (ack.received_unstated) {
      answer.warn(findings_, "ack-without-received",
                  "A PSAP's ack must say received=\"true\" or \"false\" (RFC 8147, 9.1.1).");
    } else if (readable && !ack.received) {
      answer.warn(findings_, "msd-turned-down", "The ack says received=\"false\", but the MSD is readable here.");
    } else if (!readable && ack.received) {
      answer.warn(findings_, "ack-of-unreadable-msd", "The ack says received=\"true\" of bytes that are no MSD.");
    }
  }

  void check_info(const SeenSip& info) {
    const SeenSip* response = final_response_to(info);
    if (response == nullptr && had_time_after(info))
      info.warn(findings_, "info-not-accepted", "No final response to it was seen (TS 34.229-1, C.47).");
    if (response != nullptr && response->status >= sip::status::first_failure)
      return response->warn(findings_, "info-not-accepted", "An eCall's INFO should get 200 (TS 34.229-1, C.47).");
    if (info.content.msd) check_update(info, info.content.msd->id);
    if (info.content.control) check_requests(info, *info.content.control);
  }

  void check_update(const SeenSip& update, const std::string& id) {
    const auto before = call_.first(static_cast<std::size_t>(&update - call_.data()));
    const auto requests = [](const SeenSip& one) { return one.content.control && one.content.control->requests_msd; };
    const SeenSip* ack = next(update, [&](const SeenSip& one) {
      return one.uplink != update.uplink && ack_in(one) != nullptr && one.method != "INVITE" &&
             ack_in(one)->ack_of == id;
    });
    if (ack != nullptr && std::ranges::any_of(before, requests))
      ack->warn(findings_, "ack-of-update", "An MSD that was asked for gets no ack (RFC 8147, 6).");
  }

  void check_requests(const SeenSip& info, const sip::ControlBlock& block) {
    for (const auto& [action, success, reason] : block.results) {
      if (success) continue;
      if (reason.empty()) {
        info.warn(findings_, "no-action-result", "An actionResult that fails must give a reason (RFC 8147, 9.1.1.2).");
      } else {
        info.warn(findings_, "request-declined",
                  fmt::format("The unit declines {} as {}.", base::quote(action), base::quote(reason)), Severity::note);
      }
    }
    if (info.uplink || !had_time_after(info)) return;
    const auto has_result = [](const SeenSip& one) {
      return one.uplink && one.content.control && !one.content.control->results.empty();
    };
    const auto answers = [&](const SeenSip& one) {
      return has_result(one) || (one.is_request("INFO") && (one.content.msd || one.cut));
    };
    if (block.requests_msd && next(info, answers) == nullptr)
      info.warn(findings_, "no-update",
                "It asks for the MSD, but neither an MSD nor an actionResult followed (RFC 8147, 6).");
    if (!block.other_requests.empty() && next(info, has_result) == nullptr) {
      info.warn(findings_, "no-action-result",
                fmt::format("It asks for {}, but no actionResult followed (RFC 8147, 9.1.1.2).",
                            base::quote(block.other_requests.front())));
    }
  }

  const Timeline& timeline_;
  std::span<const SeenSip> call_;
  Findings& findings_;
  modem::Samples seen_until_{};
  bool has_msd_ = false;
};

}  // namespace

std::string SeenSip::called_uri() const {
  const std::string to = base::lower(sip::uri_in(headers.value("To")));
  const std::string uri = base::lower(request_uri);
  return !uri.starts_with("urn:") && to.starts_with("urn:") && headers.items("Via").size() > 1 ? to : uri;
}

std::optional<SeenSip> read_seen(const Signalling& message) {
  if (message.protocol != Signalling::Protocol::sip || message.repeat) return std::nullopt;
  auto read = sip::read_message({reinterpret_cast<const char*>(message.bytes.data()), message.bytes.size()});
  return read ? std::optional(SeenSip{std::move(*read), message.at, message.uplink}) : std::nullopt;
}

void check_sip(const Timeline& timeline, Findings& findings) {
  std::map<std::string, std::vector<SeenSip>> calls;
  for (const Signalling& message : timeline.signalling) {
    if (auto seen = read_seen(message)) calls[std::string(seen->headers.value("Call-ID"))].push_back(std::move(*seen));
  }
  for (const auto& [id, call] : calls) SipCallCheck(timeline, call, findings).run();
}

}  // namespace ecall::lab::diagnosis
