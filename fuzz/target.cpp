#include "target.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>

namespace ecall::fuzz {

void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "Broken promise: %s\n", promise);
  std::abort();
}

Input take(Input& input, std::size_t count) {
  const Input front = input.first(std::min(count, input.size()));
  input = input.subspan(front.size());
  return front;
}

std::uint8_t take_byte(Input& input) { return input.empty() ? 0 : take(input, 1).front(); }

std::string_view text_of(Input input) { return {reinterpret_cast<const char*>(input.data()), input.size()}; }

Bytes bytes_of(std::string_view text) { return {text.begin(), text.end()}; }

Seeds text_seeds(std::initializer_list<std::string_view> texts) {
  Seeds seeds;
  for (const std::string_view text : texts) seeds.push_back(bytes_of(text));
  return seeds;
}

void append(Bytes& bytes, Input more) { bytes.insert(bytes.end(), more.begin(), more.end()); }

bool has_control_character(std::string_view text) {
  return std::any_of(text.begin(), text.end(), [](unsigned char byte) { return byte < ' ' || byte == 0x7F; });
}

Bytes sample(const std::string& name) {
  std::ifstream file(ECALL_SAMPLES_DIR "/" + name, std::ios::binary);
  require(file.is_open(), "the sample exists");
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace ecall::fuzz
