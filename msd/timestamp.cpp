#include "ecall/msd/timestamp.h"

#include <array>
#include <cstdio>

#include "ecall/base/text.h"

namespace ecall::msd {
namespace {

/// Takes the parts of a time from the front of its text, and remembers whether any was wrong.
class TimeScanner {
 public:
  explicit TimeScanner(std::string_view iso) : rest_(iso) {}

  std::chrono::sys_days date() {
    const std::chrono::year year(number(4, 9999));
    take("-");
    const auto month = number(2, 12);
    take("-");
    const auto result = year / month / number(2, 31);
    good_ = good_ && result.ok() && (take("T") || take(" "));
    return good_ ? std::chrono::sys_days(result) : std::chrono::sys_days();
  }

  std::chrono::seconds time_of_day() {
    std::chrono::seconds result = std::chrono::hours(number(2, 23));
    take(":");
    result += std::chrono::minutes(number(2, 59));
    if (!take(":") && !at_digit()) return result;
    result += std::chrono::seconds(number(2, 60));
    if (take(".") || take(",")) {
      while (at_digit()) rest_.remove_prefix(1);
    }
    return result;
  }

  std::chrono::minutes utc_offset() {
    take(" ");
    if (take("Z")) return {};
    if ((take("UTC") || take("GMT")) && rest_.empty()) return {};
    const bool west = take("-");
    good_ = good_ && (west || take("+"));
    std::chrono::minutes result = std::chrono::hours(number(2, 23));
    if (take(":") || at_digit()) result += std::chrono::minutes(number(2, 59));
    return west ? -result : result;
  }

  bool succeeded() const { return good_ && rest_.empty(); }

 private:
  bool take(std::string_view prefix) { return base::take(rest_, prefix); }
  bool at_digit() const { return !rest_.empty() && base::is_digit(rest_.front()); }

  int number(int digits, int max) {
    int value = 0;
    for (; digits > 0 && at_digit(); --digits) {
      value = value * 10 + (rest_.front() - '0');
      rest_.remove_prefix(1);
    }
    good_ = good_ && digits == 0 && value <= max;
    return value;
  }

  std::string_view rest_;
  bool good_ = true;
};

}  // namespace

std::string format_timestamp(std::chrono::sys_seconds time) {
  const auto midnight = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(midnight);
  const auto second = static_cast<int>((time - midnight).count());
  std::array<char, 64> iso{};
  std::snprintf(iso.data(), iso.size(), "%04d-%02u-%02uT%02d:%02d:%02dZ", static_cast<int>(date.year()),
                static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()), second / 3600, second / 60 % 60,
                second % 60);
  return iso.data();
}

std::optional<std::chrono::sys_seconds> parse_timestamp(std::string_view iso) {
  const auto capitals = base::upper(base::trim(iso));
  TimeScanner scanner(capitals);
  std::chrono::sys_seconds time = scanner.date();
  time += scanner.time_of_day();
  time -= scanner.utc_offset();
  if (!scanner.succeeded()) return std::nullopt;
  return time;
}

}  // namespace ecall::msd
