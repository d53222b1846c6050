// Trains the receiver's two symbol networks, and prints them as modem/rx/symbol_weights.inc.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <future>
#include <utility>

#include "ecall/modem/rx/weighted_sum.h"
#include "network_trainer.h"

namespace ecall::tools {
namespace {

using modem::Mode;

struct Plan {
  Mode mode;
  std::vector<std::size_t> widths;
  std::uint32_t transmissions;
  std::size_t examples_seen;
};

template <typename Number>
std::string array_source(std::string_view type, const std::string& name, const std::vector<Number>& values) {
  constexpr std::size_t line_length = 116;
  std::string source = fmt::format("constexpr std::array<{}, {}> {}{{\n", type, values.size(), name);
  std::string line;
  for (const Number value : values) {
    const std::string text = std::is_floating_point_v<Number> ? fmt::format("{:.4e}F,", static_cast<double>(value))
                                                              : fmt::format("{},", value);
    if (line.size() + text.size() > line_length) source += std::exchange(line, {}) + "\n";
    line += text;
  }
  return source + line + "};\n";
}

std::string network_source(const Plan& plan, std::span<const float> weights) {
  std::vector<float> scales;
  std::vector<long> bytes;
  for (std::size_t layer = 0; layer + 1 < plan.widths.size(); ++layer) {
    for (std::size_t row = 0; row < plan.widths[layer]; ++row) {
      const auto values = weights.subspan(bytes.size(), plan.widths[layer + 1]);
      constexpr float least_scale = 1e-5F;
      scales.push_back(std::max(least_scale, modem::peak(values) / 127));
      for (const float value : values) bytes.push_back(std::lround(value / scales.back()));
    }
  }
  const std::string name(modem::name(plan.mode));
  return array_source("std::size_t", name + "_widths", plan.widths) + array_source("float", name + "_scales", scales) +
         array_source("std::int8_t", name + "_bytes", bytes);
}

std::string train(const Plan& plan) {
  constexpr std::uint32_t held_out = 300;
  const std::vector<float> weights =
      train_network(plan.widths, make_examples(plan.mode, held_out, plan.transmissions), plan.examples_seen);
  fmt::print(stderr, "{}: {:.4f} bits for each coded bit, on {} held-out transmissions\n", modem::name(plan.mode),
             information_per_bit({plan.widths, weights}, make_examples(plan.mode, 0, held_out)), held_out);
  return network_source(plan, weights);
}

}  // namespace
}  // namespace ecall::tools

int main() {
  using namespace ecall::tools;
  constexpr std::size_t inputs = ecall::modem::feature_count;
  constexpr std::size_t outputs = ecall::modem::vector_floats;
  auto robust = std::async(std::launch::async, train, Plan{Mode::robust, {inputs, 64, 32, outputs}, 1000, 20'000'000});
  const std::string fast = train({Mode::fast, {inputs, 128, 64, outputs}, 6000, 120'000'000});
  fmt::print("// Made by tools/train_symbol_model from generated signals. Do not edit.\n{}{}", fast, robust.get());
}
