#pragma once

#include <cstdint>
#include <string_view>

#include "ecall/nas/wire/io.h"

namespace ecall::nas {

/// What a message's header says of it.
struct Kind {
  Protocol protocol;
  std::uint8_t type;
  std::string_view name;
};

/// The base of a message with nothing after its header.
struct NoElements {
  void code(Io& /*io*/) {}
};

}  // namespace ecall::nas
