// NAS messages of either direction.
#include <utility>

#include "ecall/nas/message.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

void run_nas(Input input) { check_round_trip<nas::CodingError>(input, nas::decode, nas::encode); }

/// Each message with its default values.
template <std::size_t... Index>
Seeds default_messages(std::index_sequence<Index...> /*indices*/) {
  Seeds seeds;
  for (const nas::Message& message : {nas::Message(std::in_place_index<Index>)...}) {
    if (const auto sent = unless_refused<nas::CodingError>([&] { return nas::encode(message); }))
      seeds.push_back(*sent);
  }
  return seeds;
}

Seeds nas_seeds() { return default_messages(std::make_index_sequence<std::variant_size_v<nas::Message>>()); }

}  // namespace

Target nas_target() { return {"nas", run_nas, nas_seeds}; }

}  // namespace ecall::fuzz
