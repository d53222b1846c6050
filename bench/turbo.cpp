// Our turbo decoder beside IT++'s, on the same noisy words of the modem's code at rate 1/3. Both go from log-likelihood
// ratios to bits, and both stop as soon as the bits are right, as a CRC would make them. Each is allowed the fewest
// iterations with which it loses at most 1 % of the words.
#include <benchmark/benchmark.h>
#include <itpp/comm/turbo.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "ecall/base/random.h"
#include "ecall/modem/rx/turbo_decoder.h"
#include "support/modem.h"

namespace ecall::bench {
namespace {

using modem::block_bits;

constexpr std::size_t word_count = 500;
constexpr std::size_t words_lost_at_most = word_count / 100;
constexpr int most_iterations = 20;
constexpr std::size_t word_bits = 3 * block_bits + 4 * modem::tail_steps;

/// The place in CodedBits of IT++'s bit `n`: it sends S, P1 and P2 of each step together, and then the tails.
constexpr std::size_t coded_position(std::size_t n) {
  return n < 3 * block_bits ? n % 3 * modem::stream_bits + n / 3 : modem::tail_position(n - 3 * block_bits);
}

struct Word {
  modem::Block block{};
  itpp::bvec bits = itpp::bvec(block_bits);  ///< `block` again
  itpp::vec llrs = itpp::vec(word_bits);     ///< ln P(0) / P(1), in IT++'s order
};

std::vector<Word> noisy_words(double eb_n0_db) {
  const double variance = double{word_bits} / block_bits / (2 * std::pow(10, eb_n0_db / 10));
  base::Random random(1);
  std::vector<Word> words(word_count);
  unsigned seed = 0;
  for (Word& word : words) {
    word.block = modem::to_block(modem::random_payload(++seed));
    for (std::size_t n = 0; n < block_bits; ++n) word.bits[static_cast<int>(n)] = word.block[n];
    const modem::CodedBits coded = modem::turbo_encode(word.block);
    for (std::size_t n = 0; n < word_bits; ++n) {
      const double heard = 1 - 2 * coded[coded_position(n)] + std::sqrt(variance) * random.gaussian();
      word.llrs[static_cast<int>(n)] = 2 * heard / variance;
    }
  }
  return words;
}

template <std::size_t Size>
constexpr auto table_of(auto place) {
  std::array<std::uint16_t, Size> table{};
  for (std::size_t n = 0; n < Size; ++n) table[n] = static_cast<std::uint16_t>(place(n));
  return table;
}

class OurDecoder {
 public:
  /// The iterations it took to get the word right, if `limit` were enough.
  std::optional<int> decode(const Word& word, int limit) {
    static constexpr auto places =
        table_of<word_bits>([](std::size_t n) { return modem::soft_position(coded_position(n)); });
    channel_.fill(1);
    for (std::size_t n = 0; n < word_bits; ++n) {
      channel_[places[n]] = std::exp(static_cast<float>(-word.llrs[static_cast<int>(n)]));
    }
    turbo_.reset();
    for (int iteration = 1; iteration <= limit; ++iteration) {
      turbo_.iterate(channel_);
      if (decisions() == word.block) return iteration;
    }
    return std::nullopt;
  }

 private:
  modem::Block decisions() const {
    static constexpr auto places = table_of<block_bits>(modem::step_position);
    modem::Block block{};
    for (std::size_t n = 0; n < block_bits; ++n)
      block[n] = channel_[places[n]] * turbo_.extrinsic()[places[n]] > 1 ? 1 : 0;
    return block;
  }

  modem::TurboDecoder turbo_;
  modem::SoftBits channel_{};
};

class ItppDecoder {
 public:
  explicit ItppDecoder(const std::string& metric) {
    itpp::ivec generators(2);
    generators[0] = 013;
    generators[1] = 015;
    itpp::ivec interleaver(block_bits);
    for (std::size_t n = 0; n < block_bits; ++n) interleaver[static_cast<int>(n)] = modem::turbo_interleaver[n];
    constexpr int constraint_length = 4;
    constexpr double extrinsic_scale = 0.7;  // wins back most of what max-log decoding loses
    codec_.set_parameters(generators, generators, constraint_length, interleaver, most_iterations, metric,
                          metric == "LOGMAX" ? extrinsic_scale : 1);
    codec_.set_scaling_factor(1);
  }

  std::optional<int> decode(const Word& word, int limit) {
    codec_.set_iterations(limit);
    codec_.decode(word.llrs, bits_, iterations_, word.bits);
    return bits_ == word.bits ? std::optional(iterations_[0]) : std::nullopt;
  }

 private:
  itpp::Turbo_Codec codec_;
  itpp::bvec bits_;
  itpp::ivec iterations_;
};

int fewest_iterations(auto& decoder, const std::vector<Word>& words) {
  std::vector<int> needed;
  needed.reserve(words.size());
  for (const Word& word : words) needed.push_back(decoder.decode(word, most_iterations).value_or(most_iterations + 1));
  std::ranges::sort(needed, std::greater());
  return needed[words_lost_at_most];
}

void decode_words(benchmark::State& state, auto& decoder) {
  const std::vector<Word> words = noisy_words(static_cast<double>(state.range(0)) / 10);
  const int limit = fewest_iterations(decoder, words);
  if (limit > most_iterations)
    return state.SkipWithError("loses more than 1 % of the words at any iteration limit tried");

  int lost = 0;
  int iterations = 0;
  while (state.KeepRunningBatch(word_count)) {
    lost = iterations = 0;
    for (const Word& word : words) {
      const std::optional<int> taken = decoder.decode(word, limit);
      lost += taken ? 0 : 1;
      iterations += taken.value_or(limit);
    }
  }
  state.counters["iteration_limit"] = limit;
  state.counters["mean_iterations"] = static_cast<double>(iterations) / word_count;
  state.SetLabel(std::to_string(lost) + " of " + std::to_string(word_count) + " words lost");
}

void turbo_ours(benchmark::State& state) {
  OurDecoder decoder;
  decode_words(state, decoder);
}

void turbo_itpp(benchmark::State& state, const char* metric) {
  ItppDecoder decoder(metric);
  decode_words(state, decoder);
}

/// Near the code's limit, and well clear of it.
void at_two_noise_levels(benchmark::internal::Benchmark* benchmark) {
  benchmark->ArgName("EbN0_tenths_dB")->Arg(10)->Arg(20)->Unit(benchmark::kMicrosecond);
}

void one_pass(benchmark::internal::Benchmark* benchmark) {
  benchmark->Apply(at_two_noise_levels)->Iterations(word_count);
}

BENCHMARK(turbo_ours)->Apply(at_two_noise_levels)->Iterations(20 * word_count);
BENCHMARK_CAPTURE(turbo_itpp, max_log, "LOGMAX")->Apply(one_pass);
BENCHMARK_CAPTURE(turbo_itpp, table, "TABLE")->Apply(one_pass);
BENCHMARK_CAPTURE(turbo_itpp, log_map, "LOGMAP")->Apply(one_pass);
BENCHMARK_CAPTURE(turbo_itpp, map, "MAP")->Apply(one_pass);

}  // namespace
}  // namespace ecall::bench
