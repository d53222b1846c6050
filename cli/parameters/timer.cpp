#include "ecall/cli/parameters/timer.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <variant>

#include "ecall/base/text.h"

namespace ecall::cli {
namespace {

struct NamedSetting {
  std::string_view name;
  std::variant<base::Time*, int*, bool*> place;
};

std::vector<NamedSetting> named_settings(ivs::Settings* ivs, psap::Settings* psap, nas::UeSettings* ue) {
  std::vector<NamedSetting> settings;
  if (ivs != nullptr) {
    settings = {{"T2", &ivs->t2},
                {"T3", &ivs->t3},
                {"T5", &ivs->t5},
                {"T6", &ivs->t6},
                {"T7", &ivs->t7},
                {"T9", &ivs->t9},

                {"first-redial", &ivs->first_redial},
                {"redial-interval", &ivs->redial_interval},
                {"redial-window", &ivs->redial_window},
                {"first-call-attempts", &ivs->first_call_attempts},
                {"redial-after-ack", &ivs->redial_after_ack}};
  }
  if (psap != nullptr) {
    settings.push_back({"T4", &psap->t4});
    settings.push_back({"T8", &psap->t8});
  }
  if (ue != nullptr) {
    settings.insert(settings.end(),
                    {{"T3242", &ue->t3242}, {"T3243", &ue->t3243}, {"T3444", &ue->t3444}, {"T3445", &ue->t3445}});
  }
  return settings;
}

void assign_setting(const NamedSetting& setting, const std::string& value) {
  const std::string what = fmt::format("--timer {}", setting.name);
  if (const auto* time = std::get_if<base::Time*>(&setting.place)) {
    **time = parse_time(what, value);
  } else if (const auto* count = std::get_if<int*>(&setting.place)) {
    **count = static_cast<int>(parse_number(what, value, 1, 1000));
  } else {
    *std::get<bool*>(setting.place) = Arguments(Arguments::Values{{what, {value}}}).choice(what, {"yes", "no"}) == 0;
  }
}

}  // namespace

base::Time parse_time(std::string_view what, std::string_view text) {
  constexpr std::array<std::pair<std::string_view, double>, 5> units{
      {{"", 1e3}, {"ms", 1}, {"s", 1e3}, {"min", 60e3}, {"h", 3600e3}}};
  constexpr double longest_ms = 1000 * 3600e3;
  double number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  std::string_view rest(end, text.data() + text.size());
  if (rest.starts_with(' ')) rest.remove_prefix(1);
  for (const auto& [unit, ms] : units) {
    if (error == std::errc{} && base::same_ignoring_case(unit, rest) && number >= 0 && number * ms <= longest_ms) {
      return base::Time(std::llround(number * ms));
    }
  }
  throw UsageError(fmt::format("{} is '{}': use a time from 0 to 1000h, such as 2.5s, 500ms or 3min", what, text));
}

Parameter timer_parameter() {
  return {.names = "--timer",
          .value = "NAME=TIME",
          .help = "Set a timer of EN 16062 or a redial setting, such as T7=10s. Repeatable",
          .repeats = true};
}

Parameter clear_down_parameter() { return {"--clear-down", "", "The PSAP answers a readable MSD with the clear-down"}; }

void read_timers(const Arguments& arguments, ivs::Settings* ivs, psap::Settings* psap, nas::UeSettings* ue) {
  const auto settings = named_settings(ivs, psap, ue);
  for (const std::string& given : arguments.all("--timer")) {
    const std::size_t equals = given.find('=');
    const auto found = std::ranges::find_if(settings, [&](const NamedSetting& setting) {
      return base::same_ignoring_case(setting.name, given.substr(0, equals));
    });
    if (equals == std::string::npos || found == settings.end()) {
      std::vector<std::string_view> names(settings.size());
      std::ranges::transform(settings, names.begin(), &NamedSetting::name);
      throw UsageError(fmt::format("--timer is '{}': use NAME=TIME, such as {}=10s. This command has {}", given,
                                   names.front(), fmt::join(names, ", ")));
    }
    assign_setting(*found, given.substr(equals + 1));
  }
}

}  // namespace ecall::cli
