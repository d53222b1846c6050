// Small helpers around Sofia-SIP's memory and strings.
#pragma once

#include <sofia-sip/sip.h>
#include <sofia-sip/su_alloc.h>

#include <memory>
#include <new>
#include <string_view>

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

/// Empty for no message, or one with no body.
Content content_of(const sip_t* message);

}  // namespace ecall::sip
