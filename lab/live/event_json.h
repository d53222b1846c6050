#pragma once

#include <nlohmann/json_fwd.hpp>

#include "ecall/lab/live/event.h"

namespace ecall::lab::live {

/// One object with `time_s` and `type`, as docs/live.md lists them. Users' scripts depend on the keys.
nlohmann::ordered_json to_json(const Event& event);

}  // namespace ecall::lab::live
