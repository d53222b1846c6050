// Runs a 3GPP case on a unit whose messages are changed or lost.
#pragma once

#include "ecall/lab/conform/signalling.h"

namespace ecall::lab::simulator {

using Interference = network::AirInterface::Interference;

inline TestCase case_numbered(const std::string& number) {
  for (const TestCase& one : all_test_cases()) {
    if (one.name.ends_with("/" + number)) return one;
  }
  throw std::out_of_range(number);
}

/// Changes what the UE sends, from the message after the first `spared` on.
template <typename Content>
Interference changed(std::function<void(Content&)> change, int spared = 0) {
  return [=](TraceEntry& entry) mutable {
    std::optional<Content> content = content_of<Content>(entry);
    if (!entry.uplink || !content || spared-- > 0) return true;
    change(*content);
    if constexpr (requires { Content::kind; }) {
      entry.transmission.content = nas::encode(*content);
    } else {
      entry.transmission.content = *content;
    }
    return true;
  };
}

inline Interference lost(const std::string& name) {
  return [name](const TraceEntry& entry) { return network::name_of(entry) != name; };
}

inline conform::Result judged(const TestCase& tested, const Interference& interference = {}) {
  std::vector<Record> records;
  records.reserve(tested.branches.size());
  for (const Branch& branch : tested.branches) records.push_back(run(tested, branch, interference));
  return conform::judge_records(tested.purposes, records);
}

}  // namespace ecall::lab::simulator
