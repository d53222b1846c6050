// Small helpers around Sofia-SIP's memory, strings and messages.
#pragma once

#include <sofia-sip/sip.h>
#include <sofia-sip/su_alloc.h>

#include <memory>
#include <new>
#include <string_view>

#include "ecall/sip/address.h"
#include "ecall/sip/body.h"

namespace ecall::sip {

/// Owns all that Sofia allocates from it.
class Home {
 public:
  Home() : home_(static_cast<su_home_t*>(su_home_new(sizeof(su_home_t))), su_home_unref) {
    if (!home_) throw std::bad_alloc();
  }

  su_home_t* get() const { return home_.get(); }

 private:
  std::unique_ptr<su_home_t, int (*)(su_home_t*)> home_;
};

inline std::string_view text_of(const char* maybe_null) { return maybe_null == nullptr ? "" : maybe_null; }

/// Sofia's callbacks get their context as a pointer to a type that it leaves to us.
template <typename Magic>
Magic* as_magic(void* context) {
  return static_cast<Magic*>(context);
}

/// Any of Sofia's parsed headers as a line of a message.
std::string header_text(std::string_view name, const void* header);

/// Call-Info, Content-Type, and every field that Sofia does not know.
Headers headers_of(const sip_t& message);

/// Empty for no message. A part that Call-Info names in vain is a defect.
Content content_of(const sip_t* message);

/// Null for no bytes.
const sip_payload_t* payload_of(const Home& home, const std::string& bytes);

/// Without any password.
std::string text_of(const url_t* url);

/// Empty unless it is a plain sip: or sips: URI.
std::optional<Address> address_of(const url_t* url);

/// Where a request came from. Empty if its Via is unusable.
std::optional<Address> source_of(const sip_t& request);

/// Whether Supported or Require names the extension.
bool supports(const sip_t& message, const char* extension);

/// "486 Busy Here", safe to print.
std::string status_line_of(int status, const sip_t* response);

/// Whether Sofia made the response up, since the transport failed or nothing came back.
bool is_made_up(const sip_t* response);

}  // namespace ecall::sip
