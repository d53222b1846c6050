#pragma once

#include <stdexcept>

namespace ecall::sip {

/// An address, socket or body that cannot be used.
class SipError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ecall::sip
