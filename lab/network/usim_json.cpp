#include "ecall/lab/network/usim_json.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "ecall/base/json.h"
#include "ecall/base/text.h"
#include "ecall/base/unicode.h"

namespace ecall::lab::network {
namespace {

struct UsimField {
  const std::string& key;
  const nlohmann::ordered_json& value;

  [[noreturn]] void refuse(std::string_view allowed) const {
    const std::string shown = value.is_structured() ? std::string("a JSON ") + value.type_name() : value.dump();
    throw std::runtime_error(fmt::format("{} is {:.60}: use {}", key, shown, allowed));
  }

  /// Empty for null. Numbers are refused, since they lose their leading zeros.
  std::string text(std::string_view allowed, std::string_view ignored) const {
    if (!value.is_string() && !value.is_null()) refuse(allowed);
    std::string kept = value.is_null() ? "" : value.get<std::string>();
    std::erase_if(kept, [&](char character) { return ignored.find(character) != std::string_view::npos; });
    return kept;
  }

  std::string digits(std::size_t fewest, std::size_t most, std::string_view allowed, bool with_plus = false) const {
    std::string kept = text(allowed, " -");
    const std::size_t first = with_plus && kept.size() > 1 && kept.front() == '+' ? 1 : 0;
    if (kept.size() < fewest || kept.size() > most || kept.find_first_not_of("0123456789", first) != std::string::npos)
      refuse(allowed);
    return kept;
  }

  std::string number() const {
    return digits(0, 20, R"(up to 20 digits in quotes, such as "+4930123", or null)", true);
  }

  std::string uri() const {
    constexpr std::string_view allowed = R"(a URI of up to 255 characters, such as "sip:test@ims.example", or null)";
    std::string kept(base::trim(text(allowed, ""), " "));
    const bool visible = std::ranges::all_of(kept, [](char character) { return character > ' ' && character <= '~'; });
    if (!kept.empty() && (!visible || kept.size() > 255 || kept.find(':') == std::string::npos)) refuse(allowed);
    return kept;
  }

  nas::Plmn plmn() const {
    const std::string kept = digits(5, 6, R"(an MCC and an MNC in quotes, such as "001-01")");
    return {kept.substr(0, 3), kept.substr(3)};
  }

  std::vector<nas::Plmn> plmns() const {
    if (!value.is_array() && !value.is_null()) refuse(R"(a list, such as ["001-01"])");
    std::vector<nas::Plmn> list;
    for (const auto& item : value) list.push_back(UsimField{key, item}.plmn());
    return list;
  }

  bool flag() const {
    if (!value.is_boolean()) refuse("true or false");
    return value.get<bool>();
  }
};

void set_usim_field(nas::Usim& usim, const UsimField& field) {
  if (field.key == "ecall_only") {
    usim.ecall_only = field.flag();
  } else if (field.key == "imsi") {
    usim.imsi = field.digits(6, 15, "6 to 15 digits in quotes");
  } else if (field.key == "home_plmn") {
    usim.home = field.plmn();
  } else if (field.key == "forbidden_plmns") {
    usim.forbidden_plmns = field.plmns();
  } else if (field.key == "test_number") {
    usim.test_number = field.number();
  } else if (field.key == "reconfiguration_number") {
    usim.reconfiguration_number = field.number();
  } else if (field.key == "test_uri") {
    usim.test_uri = field.uri();
  } else if (field.key == "reconfiguration_uri") {
    usim.reconfiguration_uri = field.uri();
  } else {
    throw std::runtime_error(
        fmt::format("a USIM has no key '{:.60}': use ecall_only, imsi, home_plmn, forbidden_plmns, test_number, "
                    "test_uri, reconfiguration_number or reconfiguration_uri",
                    field.key));
  }
}

}  // namespace

nas::Usim parse_usim(std::string_view content) {
  if (content.size() > max_usim_bytes)
    throw std::runtime_error(fmt::format("it is over {} bytes long: give one USIM, as a JSON object", max_usim_bytes));
  constexpr int deepest = 4;
  const auto text = base::as_text(content);
  const bool blank = !text || base::trim(*text).empty();
  const nlohmann::ordered_json object = blank ? nlohmann::ordered_json() : base::parse_json(*text, deepest);
  if (!object.is_object()) throw std::runtime_error(R"(a USIM is a JSON object, such as {"ecall_only": false})");
  nas::Usim usim{.ecall_only = true};
  for (const auto& item : object.items()) set_usim_field(usim, {item.key(), item.value()});
  if (!object.contains("home_plmn")) usim.home = {usim.imsi.substr(0, 3), usim.imsi.substr(3, 2)};
  return usim;
}

}  // namespace ecall::lab::network
