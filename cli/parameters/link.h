// --link, and the options of each kind of link.
#pragma once

#include <functional>
#include <memory>

#include "ecall/audio/link.h"
#include "ecall/cli/command.h"
#include "ecall/codecs/codec.h"

namespace ecall::cli {

struct LinkChoice {
  std::string name;          ///< for the heading
  bool takes_stdio = false;  ///< standard input and output carry its audio
  /// A link that can be kept waiting for long asks `keep_waiting` now and then, and ends when it says no.
  /// Null for SIP, where each call has its own audio.
  std::function<std::unique_ptr<audio::Link>(const std::function<bool()>& keep_waiting)> open;
};

std::vector<Parameter> link_parameters();
std::string link_notes();

/// Opens nothing yet. Throws UsageError.
LinkChoice read_link(const Arguments& arguments);

/// The NAME of `device[:NAME]`. Empty for any other link.
std::optional<std::string> card_in(std::string_view link);

bool is_sip(std::string_view link);
bool serves_sip(const Arguments& arguments);
/// The value of --codecs.
std::vector<codecs::Codec> read_codecs(const Arguments& arguments);

/// For a run with neither pipes nor a sound card. Throws UsageError if one of their options is given.
void refuse_link_options(const Arguments& arguments);

}  // namespace ecall::cli
