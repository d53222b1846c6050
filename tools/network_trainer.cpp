#include "network_trainer.h"

#include <algorithm>
#include <cmath>

#include "dice.h"
#include "ecall/modem/rx/weighted_sum.h"

namespace ecall::tools {
namespace {

constexpr std::size_t batch_size = 128;

void unpack(const Example& example, std::span<float> features) {
  std::ranges::transform(example.features, features.begin(),
                         [](std::int16_t value) { return static_cast<float>(value) / Example::scale; });
}

/// Rows start on cache lines, which doubles the speed of the vector kernel.
class Matrix {
 public:
  Matrix(std::size_t rows, std::size_t columns)
      : rows_(rows), columns_(columns), lines_(rows * columns / modem::vector_floats) {}

  std::size_t rows() const { return rows_; }
  std::size_t columns() const { return columns_; }
  std::span<float> values() { return {lines_.front().values.data(), rows_ * columns_}; }
  std::span<float> row(std::size_t index) { return values().subspan(index * columns_, columns_); }

  void set_to_transpose_of(Matrix& other) {
    for (std::size_t r = 0; r < rows_; ++r) {
      for (std::size_t c = 0; c < columns_; ++c) row(r)[c] = other.row(c)[r];
    }
  }

  void set_to_product(Matrix& left, Matrix& right) {
    for (std::size_t r = 0; r < rows_; ++r) modem::weighted_sum(left.row(r), right.values().data(), columns_, row(r));
  }

 private:
  struct alignas(64) CacheLine {
    std::array<float, modem::vector_floats> values{};
  };

  std::size_t rows_;
  std::size_t columns_;
  std::vector<CacheLine> lines_;
};

class Layer {
 public:
  Layer(std::size_t inputs, std::size_t outputs, Dice& dice)
      : weights(inputs, outputs),
        output(batch_size, outputs),
        output_gradient(batch_size, outputs),
        gradient_(inputs, outputs),
        mean_(inputs, outputs),
        mean_square_(inputs, outputs),
        weights_transposed_(outputs, inputs),
        input_transposed_(inputs, batch_size) {
    const float limit = std::sqrt(3.0F / static_cast<float>(inputs));
    for (float& weight : weights.values()) weight = dice.uniform(-limit, limit);
  }

  void forward(Matrix& input, bool last) {
    for (std::size_t n = 0; n < batch_size; ++n)
      modem::run_layer(input.row(n), weights.values().data(), last, output.row(n));
  }

  void pass_gradient_to(Layer& before) {
    weights_transposed_.set_to_transpose_of(weights);
    before.output_gradient.set_to_product(output_gradient, weights_transposed_);
    for (std::size_t n = 0; n < batch_size; ++n) {
      const std::span<float> slopes = before.output_gradient.row(n);
      const std::span<float> units = before.output.row(n);
      for (std::size_t unit = 0; unit < slopes.size(); ++unit) slopes[unit] *= static_cast<float>(units[unit] > 0);
      slopes.back() = 0;
    }
  }

  void update(Matrix& input, float rate) {
    constexpr float decay = 0.02F;
    constexpr float tiny = 1e-12F;  // keeps the averages of unused weights clear of denormals
    input_transposed_.set_to_transpose_of(input);
    gradient_.set_to_product(input_transposed_, output_gradient);
    const std::span<float> values = weights.values();
    const std::span<float> slopes = gradient_.values();
    const std::span<float> means = mean_.values();
    const std::span<float> squares = mean_square_.values();
    for (std::size_t n = 0; n < values.size(); ++n) {
      means[n] += 0.1F * (slopes[n] + tiny - means[n]);
      squares[n] += 0.002F * (slopes[n] * slopes[n] + tiny - squares[n]);
      values[n] -= rate * (means[n] / std::sqrt(squares[n]) + decay * values[n]);
    }
  }

  Matrix weights;
  Matrix output;
  Matrix output_gradient;

 private:
  Matrix gradient_;
  Matrix mean_;
  Matrix mean_square_;
  Matrix weights_transposed_;
  Matrix input_transposed_;
};

float learning_rate(std::size_t step, std::size_t steps) {
  constexpr float highest = 1.5e-3F;
  constexpr float warm_up_steps = 1000;
  const auto done = static_cast<float>(step);
  return highest * std::min(done / warm_up_steps, 1 - done / static_cast<float>(steps));
}

}  // namespace

std::vector<float> train_network(std::span<const std::size_t> widths, std::span<const Example> examples,
                                 std::size_t count) {
  Dice dice(1);
  std::vector<Layer> layers;
  for (std::size_t n = 1; n < widths.size(); ++n) layers.emplace_back(widths[n - 1], widths[n], dice);
  Matrix features(batch_size, widths.front());
  const auto input_of = [&](std::size_t layer) -> Matrix& { return layer == 0 ? features : layers[layer - 1].output; };

  const std::size_t steps = count / batch_size;
  for (std::size_t step = 0; step < steps; ++step) {
    std::array<const Example*, batch_size> batch{};
    for (const Example*& example : batch) example = &examples[dice.below(examples.size())];
    for (std::size_t n = 0; n < batch_size; ++n) unpack(*batch[n], features.row(n));
    for (std::size_t n = 0; n < layers.size(); ++n) layers[n].forward(input_of(n), n + 1 == layers.size());

    for (std::size_t n = 0; n < batch_size; ++n) {
      modem::SymbolOdds slopes = modem::softmax(layers.back().output.row(n).data());
      slopes[batch[n]->symbol] -= 1;
      std::ranges::copy(slopes, layers.back().output_gradient.row(n).begin());
    }
    for (std::size_t n = layers.size(); n-- > 0;) {
      if (n > 0) layers[n].pass_gradient_to(layers[n - 1]);
      layers[n].update(input_of(n), learning_rate(step, steps));
    }
  }

  std::vector<float> weights;
  for (Layer& layer : layers) std::ranges::copy(layer.weights.values(), std::back_inserter(weights));
  return weights;
}

double information_per_bit(const modem::Network& network, std::span<const Example> examples) {
  double loss = 0;
  for (const Example& example : examples) {
    modem::SymbolFeatures features;
    unpack(example, features.values);
    loss -= std::log2(modem::symbol_odds(network, features)[example.symbol]);
  }
  return 1 - loss / static_cast<double>(examples.size() * modem::symbol_bits);
}

}  // namespace ecall::tools
