// `loopback --network`, told to a person.
#pragma once

#include <functional>

#include "ecall/cli/views/console.h"
#include "ecall/lab/network/story.h"

namespace ecall::cli {

/// Each chapter with its signalling, then the verdict. `show_in_band` tells the in-band transfer in its place.
void show_story(const Console& out, const lab::network::Story& story,
                const std::function<void(const lab::CallResult&)>& show_in_band);

}  // namespace ecall::cli
