#include "ecall/sip/agent.h"

#include <sofia-sip/nta_tport.h>
#include <sofia-sip/su_log.h>
#include <sofia-sip/su_wait.h>
#include <sofia-sip/tport.h>

#include <algorithm>
#include <cerrno>
#include <map>
#include <mutex>
#include <system_error>
#include <utility>

#include "ecall/base/text.h"
#include "ecall/sip/dialog.h"
#include "ecall/sip/registration.h"

namespace ecall::sip {

/// Sofia's set-up, and its event loop.
class Root {
 public:
  Root() {
    su_init();
    // Its log would put callers' text on the terminal.
    static std::once_flag silenced;
    std::call_once(silenced, [] {
      su_log_redirect(
          su_log_default, [](void* /*stream*/, const char* /*format*/, va_list /*arguments*/) {}, nullptr);
    });
    root_ = su_root_create(nullptr);
    if (root_ == nullptr) throw SipError("cannot start SIP: " + std::generic_category().message(errno));
    su_root_threading(root_, 0);
  }
  ~Root() {
    su_root_destroy(root_);
    su_deinit();
  }
  Root(const Root&) = delete;
  Root& operator=(const Root&) = delete;

  su_root_t* get() const { return root_; }

 private:
  su_root_t* root_ = nullptr;
};

namespace {

void check_identity(const std::string& identity) {
  const Home home;
  const url_t* url = url_make(home.get(), identity.c_str());
  if (url != nullptr && url->url_password != nullptr) throw SipError("an identity must not hold a password");
  const bool plain =
      std::ranges::all_of(identity, base::is_printable) && identity.find_first_of(" <>\"") == std::string::npos;
  if (!plain || url == nullptr || (url->url_type == url_tel ? text_of(url->url_user).empty() : !address_of(url)))
    throw SipError(base::quote(identity) + " is no identity: write sip:USER@HOST or tel:+NUMBER");
}

AgentSettings completed(AgentSettings settings) {
  settings.listen.host = Endpoint::resolve(settings.listen.host, 0).host();
  if (!settings.advertised.empty()) settings.advertised = Endpoint::resolve(settings.advertised, 0).host();
  if (settings.registrar && settings.registrar->user.empty())
    throw SipError(to_uri(*settings.registrar) + " names no user to register: write sip:USER@HOST");
  if (settings.registrar && settings.identity.empty()) settings.identity = to_identity(*settings.registrar);
  if (!settings.identity.empty()) check_identity(settings.identity);
  if (std::string& user = settings.credentials.user; user.empty()) {
    const Home home;
    const url_t* identity = settings.identity.empty() ? nullptr : url_make(home.get(), settings.identity.c_str());
    user = settings.registrar ? settings.registrar->user : identity != nullptr ? text_of(identity->url_user) : "ecall";
  }
  return settings;
}

}  // namespace

class Agent::Stack {
 public:
  explicit Stack(const AgentSettings& settings) : host_{completed(settings)} {
    if (settings.tap) host_.dump = &dump_.emplace();
    if (address().transport == Transport::tls) {
      host_.tls.emplace(settings.tls, [this](const char* folder) { listen(folder); });
    } else {
      listen(nullptr);
    }
    default_leg_.reset(
        nta_leg_tcreate(agent_.get(), on_request, as_magic<nta_leg_magic_t>(this), NTATAG_NO_DIALOG(1), TAG_END()));
    if (!settings.registrar) return;
    Registration& registration = registration_.emplace(host_);
    await_registrar(registration, std::chrono::seconds(5));
    if (!registration.registered()) throw SipError(registration.problem());
  }

  ~Stack() {
    dialogs_.clear();
    if (!registration_ || !registration_->registered()) return;
    host_.settings.most_calls = 0;
    registration_->withdraw();
    await_registrar(*registration_, std::chrono::seconds(1));
  }
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;

  const Address& address() const { return host_.settings.listen; }
  const std::vector<Notice>& notices() const { return notices_; }

  Dialog* find(CallId call) {
    const auto found = dialogs_.find(call);
    return found == dialogs_.end() ? nullptr : &found->second;
  }

  bool clearing() const {
    return std::ranges::any_of(dialogs_, [](const auto& entry) { return entry.second.clearing(); });
  }

  std::vector<Event> poll(std::chrono::milliseconds timeout) {
    constexpr int most_steps = 200;  // so that a flood of messages cannot keep the host from its audio
    for (const CallId call : std::exchange(host_.owing, {})) {
      if (Dialog* dialog = find(call)) dialog->send_owed_responses();
    }
    advance();
    su_root_step(root_.get(), host_.events.empty() ? static_cast<su_duration_t>(timeout.count()) : 0);
    // A step takes one datagram.
    for (int step = 0; step < most_steps; ++step) {
      const std::uint64_t before = messages_received();
      su_root_step(root_.get(), 0);
      if (messages_received() == before) break;
    }
    if (dump_) dump_->pass_on(address(), host_.settings.tap);
    notices_ = std::exchange(host_.notices, {});
    return std::exchange(host_.events, {});
  }

  void prepare(const Address& target) { prepared_[target.host] = host_.resolve(target).host; }

  CallId dial(Dial dial) {
    if (dial.request_uri.empty()) dial.request_uri = to_uri(dial.target);
    if (const auto known = prepared_.find(dial.target.host); known != prepared_.end()) dial.target.host = known->second;
    dial.target = host_.resolve(dial.target);
    add_dialog(dial.target).dial(dial);
    return last_id_;
  }

 private:
  void listen(const char* certificate_folder) {
    Address& listen = host_.settings.listen;
    std::string uri = to_uri({listen.host, listen.port, listen.transport});
    if (listen.port == 0) uri.replace(uri.rfind(":0"), 2, ":*");
    // Without the larger MTU, Sofia would move a long message to TCP, which the peer may not have.
    agent_.reset(nta_agent_create(root_.get(), URL_STRING_MAKE(uri.c_str()), nullptr, nullptr, NTATAG_UA(1),
                                  NTATAG_MAXSIZE(longest_message), NTATAG_UDP_MTU(longest_message),
                                  NTATAG_CLIENT_RPORT(1), NTATAG_SERVER_RPORT(1), NTATAG_USE_NAPTR(0),
                                  NTATAG_USE_SRV(0), TPTAG_UDP_RMEM(1 << 22),
                                  TAG_IF(certificate_folder != nullptr, TPTAG_CERTIFICATE(certificate_folder)),
                                  TAG_IF(dump_, TPTAG_DUMP(dump_ ? dump_->file_name() : nullptr)), TAG_END()));
    if (!agent_) {
      throw SipError("cannot listen on " + to_uri(listen) +
                     ": the port is in use or needs privileges, or the address is not this machine's");
    }
    host_.agent = agent_.get();
    const std::string port(text_of(nta_agent_contact(agent_.get())->m_url->url_port));
    if (!port.empty()) listen.port = static_cast<std::uint16_t>(std::stoi(port));
  }

  void await_registrar(Registration& registration, std::chrono::seconds patience) {
    for (const auto deadline = Clock::now() + patience; registration.pending() && Clock::now() < deadline;) {
      su_root_step(root_.get(), 20);
      registration.advance(Clock::now());
    }
  }

  /// With many calls not in every poll, since it goes through all of them.
  void advance() {
    constexpr std::size_t few_calls = 8;
    const Clock::time_point now = Clock::now();
    if (now < next_advance_ && dialogs_.size() > few_calls) return;
    next_advance_ = now + std::chrono::milliseconds(40);
    if (registration_) registration_->advance(now);
    std::erase_if(dialogs_, [](const auto& entry) { return entry.second.over(); });
    for (auto& [id, dialog] : dialogs_) dialog.advance(now);
  }

  static int on_request(nta_leg_magic_t* self, nta_leg_t* /*leg*/, nta_incoming_t* request, const sip_t* message) {
    int status = status::internal_error;
    try {
      status = reinterpret_cast<Stack*>(self)->handle_request(request, *message);
    } catch (const SipError&) {
      // No exception may cross Sofia's frames.
    }
    if (status != 0) reply_and_forget(request, status);
    return 0;
  }

  /// A request outside any dialog. Gives the status to answer with at once, or 0.
  int handle_request(nta_incoming_t* request, const sip_t& message) {
    const sip_method_t method = message.sip_request->rq_method;
    if (method == sip_method_ack) {
      nta_incoming_destroy(request);
      return 0;
    }
    if (message.sip_to->a_tag != nullptr || method == sip_method_cancel || method == sip_method_bye)
      return status::no_such_call;
    if (method != sip_method_invite && method != sip_method_options) return status::method_not_allowed;
    if (full()) return status::service_unavailable;
    if (refuse_unknown_extension(request, message)) return 0;
    if (method == sip_method_options) return status::ok;
    const std::optional<Address> source = source_of(message);
    if (message.sip_contact == nullptr || !source) return status::bad_request;
    add_dialog(*source).take(request, message, *source, registration_ ? &registration_->registrar() : nullptr);
    return 0;
  }

  bool full() const {
    const auto in_use = [](const auto& entry) { return !entry.second.over() && !entry.second.clearing(); };
    const std::size_t most = host_.settings.most_calls;
    return dialogs_.size() >= most && static_cast<std::size_t>(std::ranges::count_if(dialogs_, in_use)) >= most;
  }

  Dialog& add_dialog(const Address& peer) {
    const Address local = host_.local_towards(peer);
    ++last_id_;
    return dialogs_.try_emplace(last_id_, host_, last_id_, local).first->second;
  }

  std::uint64_t messages_received() const {
    usize_t count = 0;
    nta_agent_get_stats(agent_.get(), NTATAG_S_RECV_MSG_REF(count), TAG_END());
    return count;
  }

  Host host_;
  Root root_;
  std::optional<MessageDump> dump_;
  std::unique_ptr<nta_agent_t, decltype(&nta_agent_destroy)> agent_{nullptr, nta_agent_destroy};
  std::unique_ptr<nta_leg_t, decltype(&nta_leg_destroy)> default_leg_{nullptr, nta_leg_destroy};
  std::optional<Registration> registration_;
  std::map<CallId, Dialog> dialogs_;
  CallId last_id_ = 0;
  std::map<std::string, std::string> prepared_;  ///< addresses, by name
  std::vector<Notice> notices_;
  Clock::time_point next_advance_;
};

Agent::Agent(const AgentSettings& settings) : stack_(std::make_unique<Stack>(settings)) {}
Agent::~Agent() = default;

Address Agent::address() const { return stack_->address(); }
std::vector<Event> Agent::poll(std::chrono::milliseconds timeout) { return stack_->poll(timeout); }
const std::vector<Notice>& Agent::notices() const { return stack_->notices(); }
void Agent::prepare(const Address& target) { stack_->prepare(target); }
CallId Agent::dial(const Dial& dial) { return stack_->dial(dial); }
bool Agent::clearing() const { return stack_->clearing(); }

void Agent::accept(CallId call, std::optional<bool> msd_received) {
  if (Dialog* dialog = stack_->find(call)) dialog->accept(msd_received);
}

void Agent::refuse(CallId call, int status, std::optional<bool> msd_received) {
  if (Dialog* dialog = stack_->find(call)) dialog->refuse(status, msd_received);
}

void Agent::ring(CallId call) {
  if (Dialog* dialog = stack_->find(call)) dialog->ring();
}

void Agent::refuse_for_now(CallId call, std::chrono::seconds retry_after) {
  if (Dialog* dialog = stack_->find(call))
    dialog->refuse(status::service_unavailable, std::nullopt,
                   "Retry-After: " + std::to_string(retry_after.count()) + "\r\n");
}

void Agent::acknowledge(CallId call, bool msd_received) {
  if (Dialog* dialog = stack_->find(call)) dialog->acknowledge(msd_received);
}

void Agent::request_msd(CallId call) {
  if (Dialog* dialog = stack_->find(call)) dialog->send_info({.control = ControlBlock{.requests_msd = true}});
}

void Agent::send_msd(CallId call, std::vector<std::uint8_t> bytes) {
  if (Dialog* dialog = stack_->find(call)) dialog->send_info({.msd = MsdPart{{}, std::move(bytes)}});
}

void Agent::hang_up(CallId call) {
  if (Dialog* dialog = stack_->find(call)) dialog->hang_up();
}

void Agent::request_action(CallId call, const std::string& action) {
  if (Dialog* dialog = stack_->find(call)) dialog->send_info({.control = ControlBlock{.other_requests = {action}}});
}

void Agent::hold(CallId call, bool held) {
  if (Dialog* dialog = stack_->find(call)) dialog->hold(held);
}

bool Agent::peer_responded(CallId call) const {
  const Dialog* dialog = stack_->find(call);
  return dialog != nullptr && dialog->peer_responded();
}

Media* Agent::media(CallId call) {
  Dialog* dialog = stack_->find(call);
  return dialog != nullptr && dialog->established() ? dialog->media().get() : nullptr;
}

std::shared_ptr<Media> Agent::shared_media(CallId call) {
  Dialog* dialog = stack_->find(call);
  return dialog != nullptr ? dialog->media() : nullptr;
}

Address local_address_for(const Address& target) {
  return {Endpoint::resolve(target.host, target.port).local_host(), 0,
          target.transport == Transport::tls ? Transport::tls : Transport::any};
}

}  // namespace ecall::sip
