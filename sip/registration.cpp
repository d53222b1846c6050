#include "ecall/sip/registration.h"

#include <fmt/core.h>
#include <sofia-sip/sip_header.h>
#include <sofia-sip/sip_tag.h>

#include <algorithm>

namespace ecall::sip {
namespace {

using std::chrono::seconds;

constexpr unsigned long longest_registration_s = 7 * 86400UL;

}  // namespace

Registration::Registration(Host& host)
    : host_(host), registrar_(host.resolve(host.settings.registrar.value_or(Address{}))) {
  const Home home;
  const std::string record = "<" + to_identity(host.settings.registrar.value_or(Address{})) + ">";
  registrar_.user.clear();
  contact_ = host.contact_at(host.local_towards(registrar_));
  leg_.reset(nta_leg_tcreate(host.agent, nullptr, nullptr, SIPTAG_FROM_STR(record.c_str()),
                             SIPTAG_TO_STR(record.c_str()), SIPTAG_CALL_ID(sip_call_id_create(home.get(), nullptr)),
                             TAG_END()));
  if (!leg_) throw SipError("cannot register " + record + ": it is no valid URI");
  nta_leg_tag(leg_.get(), nullptr);
  send();
}

void Registration::send() {
  Address domain = host_.settings.registrar.value_or(Address{});
  domain.user.clear();
  request_.emplace(leg_.get(), host_,
                   ClientRequest::Parts{sip_method_register,
                                        {fmt::format("Contact: {}\r\nExpires: {}\r\n", contact_, asked_.count()), {}},
                                        to_identity(domain),
                                        to_uri(registrar_)},
                   [this](int status, const sip_t* response) { handle_response(status, response); });
  if (!pending()) fail("the REGISTER cannot be sent: check the address and the transport");
}

void Registration::advance(Clock::time_point now) {
  if (auto problem = pending() ? host_.take_tls_problem(registrar_) : std::nullopt) {
    request_.reset();
    fail(std::move(*problem));
  }
  if (!pending() && now >= due_ && asked_ > seconds(0)) send();
}

void Registration::withdraw() {
  asked_ = seconds(0);
  send();
}

void Registration::fail(std::string why) {
  why_not_ = std::move(why);
  due_ = Clock::now() + seconds(30);
  if (!std::exchange(registered_, false)) return;
  lapsed_ = true;
  host_.notices.push_back({0, problem() + ". It is tried every 30 s"});
}

seconds Registration::granted_in(const sip_t& response) const {
  const Home home;
  const url_t* ours = url_make(home.get(), std::string(uri_in(contact_)).c_str());
  const sip_contact_t* contact = response.sip_contact;
  while (contact != nullptr && url_cmp(contact->m_url, ours) != 0) contact = contact->m_next;
  const auto asked = static_cast<sip_time_t>(asked_.count());
  return seconds(
      std::clamp(sip_contact_expires(contact, response.sip_expires, response.sip_date, asked, sip_now()), 2UL, asked));
}

void Registration::handle_response(int status, const sip_t* response) {
  if (status < status::ok || asked_ == seconds(0)) return;
  if (is_made_up(response)) return fail(host_.why_unanswered(status));
  if (status < status::first_failure) {
    registered_ = true;
    due_ = Clock::now() + granted_in(*response) / 2;
    if (std::exchange(lapsed_, false)) host_.notices.push_back({0, "registered again"});
    return;
  }
  if (status == status::interval_too_brief && response->sip_min_expires != nullptr) {
    const seconds least(std::min(response->sip_min_expires->me_delta, longest_registration_s));
    if (std::exchange(asked_, std::max(asked_, least)) < least) return;  // it is still due, so advance() sends it
  }
  const char* advice =
      host_.settings.credentials.password.empty() ? ": it needs a password" : ": check the user and the password";
  fail("the registrar answers " + status_line_of(status, response) + (status::is_challenge(status) ? advice : ""));
}

}  // namespace ecall::sip
