#pragma once

#include <httplib.h>
#include <sqlite3.h>

#include "ecall/lab/live/desk.h"
#include "ecall/msd/hex.h"
#include "support/program.h"

namespace ecall::testing {

using lab::live::Desk;
using lab::live::DeskSettings;
using nlohmann::json;
using psap::CallId;
using ::testing::HasSubstr;

inline const std::string test_token = "a-token-for-the-tests";

inline std::string refusal_of(const DeskSettings& settings) {
  try {
    const Desk desk(settings);
  } catch (const std::runtime_error& error) {
    return error.what();
  }
  return "accepted";
}

inline CallId call_with_msd(Desk& desk, const psap::Caller& caller = {}) {
  const CallId call = desk.begin(caller);
  desk.tell(call, {lab::live::Side::psap, {}, lab::live::read_sip_msd(false, msd::parse_hex(example_hex))});
  return call;
}

inline void end_call(Desk& desk, CallId call) {
  desk.tell(call, {lab::live::Side::psap, {}, lab::live::CallEnded{lab::live::Ending::clear_down, true}});
}

/// The uplink is all 1000, and the downlink all -2000.
inline void tell_seconds(Desk& desk, CallId call, int seconds) {
  modem::Frame uplink;
  modem::Frame downlink;
  uplink.fill(1000);
  downlink.fill(-2000);
  for (int frame = 0; frame < 50 * seconds; ++frame) desk.tell_audio(call, uplink, downlink);
}

/// `url` ends with a slash.
inline httplib::Client client_of(const std::string& url) { return httplib::Client(url.substr(0, url.size() - 1)); }

inline json api(const std::string& url, const std::string& path = "") {
  const auto response = client_of(url).Get("/api/calls" + path);
  return response ? json::parse(response->body) : json();
}

inline void run_sql(const std::filesystem::path& file, const std::string& sql) {
  sqlite3* database = nullptr;
  sqlite3_open(file.c_str(), &database);
  EXPECT_EQ(sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr), SQLITE_OK) << sqlite3_errmsg(database);
  sqlite3_close(database);
}

class WithLog : public Program {
 protected:
  void make_version_1() const { run_sql(log, read_file(source_file("tests/psap/desk/log-v1.sql"))); }

  std::filesystem::path log = dir / "calls.db";
};

}  // namespace ecall::testing
