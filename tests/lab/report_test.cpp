#include <gmock/gmock.h>

#include <random>

#include "ecall/lab/report/conform.h"
#include "ecall/lab/report/svg.h"
#include "support/files.h"
#include "support/shell.h"

namespace ecall::lab::report {
namespace {

using conform::Verdict;

const std::string awkward_text = "</td><script>\"é\" & 'x' ]]>";

std::string xpath(const std::string& document, const std::string& query) {
  const testing::ScratchDir dir;
  testing::write_file(dir / "document", document);
  return testing::xpath_in(dir / "document", query);
}

conform::Run mixed_run() {
  conform::Run run;
  for (const Verdict verdict : {Verdict::pass, Verdict::fail, Verdict::inconclusive}) {
    conform::Case tested{"a/b/" + awkward_text, awkward_text, awkward_text, 2, {}, {}};
    if (verdict == Verdict::pass) tested.loss = {awkward_text, 10};
    run.entries.push_back({tested, {verdict, awkward_text, {awkward_text}, conform::Timing{{1.5, std::nullopt}}}});
  }
  return run;
}

TEST(Markup, AnyBytesGiveAWellFormedDocument) {
  EXPECT_EQ(escape("a<\x1B\xFF\xC0\x80\xED\xA0\x80😀"), "a&lt;\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD\uFFFD😀");
  std::mt19937 random(3);
  std::string bytes(50'000, '\0');
  for (char& byte : bytes) byte = static_cast<char>(random());
  EXPECT_EQ(xpath(element("a", {{"b", bytes}}, bytes).str(), "count(//*) + count(//@*)"), "2");
}

TEST(Svg, AScaleEndsOnARoundNumber) {
  const svg::Scale scale(3.7, 100, 20);
  EXPECT_THAT(scale.ticks(), ::testing::ElementsAre(0, 1, 2, 3, 4));
  EXPECT_EQ(scale(1), 80);
  EXPECT_EQ(scale(200), 20);
  EXPECT_EQ(svg::Scale(0, 5, 9)(0), 5);
}

TEST(JUnit, CountsVerdictsAndKeepsText) {
  const auto xml = to_junit(mixed_run());
  EXPECT_EQ(xpath(xml, "concat(//testsuite/@tests, //testsuite/@failures, //testsuite/@errors, count(//error))"),
            "3111");
  EXPECT_EQ(xpath(xml, "string(//failure/@message)"), awkward_text);
}

TEST(Html, HasBothPlotsLoadsNothingAndKeepsText) {
  const auto html = to_html(mixed_run());
  EXPECT_EQ(xpath(html, "count(//svg)"), "2");
  EXPECT_EQ(xpath(html, "count(//script | //@src | //@href)"), "0");
  EXPECT_EQ(xpath(html, "string(//pre)"), awkward_text);
  EXPECT_EQ(xpath(to_html({}), "count(//svg)"), "0");
}

}  // namespace
}  // namespace ecall::lab::report
