// The NG-eCall cases against SIPp: as it should be, and with one fault at a time.
#include "ecall/base/text.h"
#include "interop/bench.h"

namespace ecall::testing {
namespace {

struct Fault {
  std::string cases;
  std::string rule{};  ///< that each of them has to name; empty if they have to pass
  std::string from{};  ///< in the scenarios
  std::string to{};
};

/// The runs are side by side, since they take real time.
class ConformSipp : public Sipp {
 protected:
  void expect_of_unit(const std::vector<Fault>& faults) const {
    expect_verdicts(faults, [this](const std::string& folder, const Fault& fault) {
      const std::string trigger =
          shell_word(source_file("tests/interop/sipp-unit")) + " {trigger} {address} " + std::to_string(free_port());
      return run(conform_line(folder, fault) + " --ivs-link sip:127.0.0.1:0 --redial-wait 2 --ivs-trigger " +
                 shell_word(trigger));
    });
  }

  void expect_of_psap(const std::vector<Fault>& faults) const {
    expect_verdicts(faults, [this](const std::string& folder, const Fault& fault) {
      const int port = free_port();
      std::vector<std::future<Outcome>> centres;
      for (const bool tcp : {false, true}) {
        if (tcp && (fault.rule == "no-tcp" || fault.cases.find("tcp") == std::string::npos)) continue;
        centres.push_back(start("cd " + folder + "; " + limited +
                                "sipp -nostdin -i 127.0.0.1 -mi 127.0.0.1 -ci 127.0.0.1 -sf centre.xml -t " +
                                (tcp ? "t1" : "u1") + " -p " + std::to_string(port) +
                                " >/dev/null & echo $! >>pids; wait"));
        await_listener(port, tcp);
      }
      Outcome outcome = run(conform_line(folder, fault) + " --psap-link sip:127.0.0.1:" + std::to_string(port));
      run("kill $(cat " + folder + "/pids)");
      return outcome;
    });
  }

 private:
  static std::string conform_line(const std::string& folder, const Fault& fault) {
    return "cd " + folder + "; " + limited + "ecall conform --json " + fault.cases;
  }

  void write_scenarios(const std::string& folder, const Fault& fault) const {
    create_directories(dir / folder);
    bool changed = fault.from.empty();
    for (const std::string name : {"unit.xml", "unit-callback.xml", "centre.xml"}) {
      std::string text = read_file(source_file("tests/interop/scenarios/" + name));
      changed = changed || text.find(fault.from) != std::string::npos;
      if (!fault.from.empty()) base::replace_all(text, fault.from, fault.to);
      write_file(dir / folder / name, text);
    }
    EXPECT_TRUE(changed) << fault.from;
  }

  void expect_verdicts(const std::vector<Fault>& faults,
                       const std::function<Outcome(const std::string&, const Fault&)>& conform) const {
    std::vector<std::future<Outcome>> runs;
    for (const Fault& fault : faults) {
      const std::string folder = "run" + std::to_string(runs.size());
      write_scenarios(folder, fault);
      runs.push_back(std::async(std::launch::async, conform, folder, fault));
    }
    for (std::size_t index = 0; const Fault& fault : faults) {
      const Outcome outcome = runs[index++].get();
      EXPECT_EQ(outcome.status, fault.rule.empty() ? 0 : 1) << fault.cases << outcome.out << outcome.err;
      if (fault.rule.empty()) continue;
      for (const json& result : json_lines(outcome.out))
        EXPECT_THAT(result.value("violations", json()).dump(), HasSubstr(R"("rule":")" + fault.rule + '"'));
    }
  }
};

TEST_F(ConformSipp, ACorrectUnitPassesAllThatNeedsNoModem) {
  expect_of_unit({{"ng/ivs/manual ng/ivs/automatic ng/ivs/test ng/ivs/update ng/ivs/second-update"},
                  {"ng/ivs/busy"},
                  {"ng/ivs/unknown-request ng/ivs/refused ng/ivs/clear-down"},
                  {"ng/ivs/dropped ng/ivs/callback eu-2017-79/msd --position 48.1,11.5"},
                  {"ng/ivs/ringback"},
                  {"ng/ivs/hold"}});
}

TEST_F(ConformSipp, EachFaultOfAUnitFailsItsCase) {
  expect_of_unit({
      {"ng/ivs/manual", "wrong-category", "INVITE [urn]", "INVITE urn:service:sos.ecall.automatic"},
      {"ng/ivs/automatic", "wrong-disposition", ";handling=optional", ""},
      {"ng/ivs/automatic", "unusable-invite", "Recv-Info:", "Require: sec-agree\n    Recv-Info:"},
      {"ng/ivs/test", "offer-without-bandwidth", "b=AS:38", "i=speech"},
      {"ng/ivs/update", "no-update", R"(next="update" test="for_msd")", R"(next="call" test="for_msd")"},
      {"ng/ivs/second-update", "identifier-not-raised", "[$next].msd", "2.msd"},
      {"ng/ivs/unknown-request", "no-action-result", R"( reason="unsupported")", ""},
      {"ng/ivs/no-ack", "no-fall-back"},
      {"ng/ivs/negative-ack", "no-fall-back"},
      {"ng/ivs/busy", "redial-after-busy", R"(next="refused")", R"(next="unserved")"},
      {"ng/ivs/refused", "not-confirmed", R"(next="unserved")", R"(next="end")"},
      {"ng/ivs/clear-down", "redial-after-clear-down", "received=.true", "never"},
      {"ng/ivs/callback", "no-callback", "200 OK\n    [last_Via:]\n    [last_From:]\n    [last_To:];tag",
       "486 Busy Here\n    [last_Via:]\n    [last_From:]\n    [last_To:];tag"},
      {"ng/ivs/ringback", "gave-up-ringing", R"(<recv response="180" optional="true"/>)", ""},
      {"ng/ivs/hold", "hold-ignored", R"(value="recvonly")", R"(value="sendrecv")"},
      {"eu-2017-79/msd --position 48.102,11.5", "wrong-position"},
  });
}

TEST_F(ConformSipp, ACorrectPsapPassesAllThatNeedsNoModem) {
  expect_of_psap({{"ng/psap/manual ng/psap/automatic ng/psap/test ng/psap/evs"},
                  {"ng/psap/version"},
                  {"ng/psap/zero-bytes ng/psap/140-bytes ng/psap/unreadable"},
                  {"ng/psap/tcp ng/psap/update"},
                  {"ng/psap/version/1", "", R"(value="true")", R"(value="false")"}});
}

TEST_F(ConformSipp, EachFaultOfAPsapFailsItsCase) {
  expect_of_psap({
      {"ng/psap/manual", "no-sip-ack", "<ack ", "<nothing "},
      {"ng/psap/automatic", "wrong-ack-ref", R"(ref="[$msd_id])", R"(ref="cid:[$msd_id])"},
      {"ng/psap/test", "call-refused", "200 OK", "404 Not Found"},
      {"ng/psap/version/1", "ack-without-received", R"(received="[$received]")", R"(got="[$received]")"},
      {"ng/psap/version/2 ng/psap/version/3 ng/psap/140-bytes", "msd-turned-down", R"(value="true")",
       R"(value="false")"},
      {"ng/psap/zero-bytes", "msd-turned-down", "{4}[[:cntrl:]]", "{4}.*--"},  // SIPp's text ends at a zero byte
      {"ng/psap/unreadable", "ack-of-unreadable-msd", R"(value="false")", R"(value="true")"},
      {"ng/psap/in-band", "no-in-band", "<recv request=\"ACK\"/>",
       "<recv request=\"ACK\"/><pause milliseconds=\"9000\"/>"},
      {"ng/psap/evs", "answer-not-offered", "AMR/8000/1", "iLBC/8000"},
      {"ng/psap/tcp", "no-tcp"},
      {"ng/psap/update", "info-not-accepted", "200 Got It", "469 Bad Info Package"},
  });
}

}  // namespace
}  // namespace ecall::testing
