#pragma once

#include <stdexcept>

namespace ecall::msd {

/// Bytes, text or fields that make no MSD. what() is one line that names the place, the value and what is allowed.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace ecall::msd
