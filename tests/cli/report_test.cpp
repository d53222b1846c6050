#include "support/program.h"

namespace ecall::testing {
namespace {

using ::testing::HasSubstr;

class ReportPage : public Program {
 protected:
  std::string query(const std::string& xpath) const { return xpath_in(dir / "page.html", xpath); }

  void save_uri(const std::string& xpath, const std::string& file) const {
    write_file(dir / "uri", query("substring-after(" + xpath + ", 'base64,')"));
    output_of("base64 -d uri > " + file);
  }
};

TEST_F(ReportPage, ShowsASimulatedCallAndLoadsNothing) {
  EXPECT_EQ(output_of("ecall loopback --report page.html"), output_of("ecall loopback"));
  EXPECT_EQ(query("count(//audio)"), "2");
  EXPECT_EQ(query("count(//script | //link | //@src[not(starts-with(., 'data:'))])"), "0");
  EXPECT_EQ(query("string(//dt[.='VIN']/following-sibling::dd)"), "ECALLEXAMPLE02020");
  EXPECT_THAT(query("string(//a/@href)"), HasSubstr("openstreetmap.org/?mlat=52.221230&mlon=5.238700"));
  EXPECT_THAT(query("string(//div[@class='ladder'])"), ::testing::ContainsRegex("SEND.*START.*MSD.*HLACK"));
  save_uri("//image/@href", "picture.png");
  EXPECT_THAT(read_file(dir / "picture.png"),
              ::testing::AllOf(::testing::StartsWith("\x89PNG"), ::testing::EndsWith("IEND\xAE\x42\x60\x82")));
}

TEST_F(ReportPage, APlayerHoldsItsChannelExactly) {
  output_of("ecall loopback --record call.wav --report page.html");
  save_uri("(//audio)[2]/@src", "player.wav");
  output_of("sox player.wav player.s16 && sox -D call.wav call.s16 remix 2 && cmp player.s16 call.s16");
}

TEST_F(ReportPage, AFailedCallSaysWhereItStopped) {
  output_of("ecall loopback --downlink gsm-fr/100 --report - > page.html", 1);
  EXPECT_THAT(query("string(//section[h2='Diagnosis'])"), HasSubstr("the IVS did not hear the PSAP's START"));
}

TEST_F(ReportPage, NeverReplacesAnotherFileOfTheCommand) {
  write_file(dir / "msd.html", example_hex);
  output_of("ln msd.html link.html");
  for (const std::string line : {"--msd msd.html --report ./msd.html", "--msd msd.html --report link.html",
                                 "--msd - --report msd.html < msd.html", "--record new --report ./new"}) {
    const auto outcome = run("ecall loopback " + line);
    EXPECT_EQ(outcome.status, 2) << line;
    EXPECT_THAT(outcome.err, HasSubstr("would replace"));
  }
  EXPECT_EQ(read_file(dir / "msd.html"), example_hex);
}

TEST_F(ReportPage, ALongPipeShowsThePartAroundItsCall) {
  output_of("ecall loopback --record call.wav && sox call.wav -t wav - pad 61 40 | ecall decode - --report page.html");
  EXPECT_THAT(query("string(//section[h2='Audio']/p)"), HasSubstr("around the modem's signals"));
  save_uri("//audio/@src", "part.wav");
  EXPECT_LT(std::stod(output_of("soxi -D part.wav")), 15);
  EXPECT_THAT(output_of("ecall decode part.wav"), HasSubstr("ECALLEXAMPLE02020"));
}

TEST_F(ReportPage, SeveralFilesGetAnOverviewWhateverIsInThem) {
  const std::string name = "<b>é & \"x\".wav";
  write_file(dir / "text.wav", "no sound");
  output_of("ecall loopback --record " + shell_word(name) + " && sox -n -r 8000 quiet.wav trim 0 0.01");
  output_of("ecall decode " + shell_word(name) + " quiet.wav text.wav --report page.html", 2);
  EXPECT_EQ(query("string(//a[@href='#file-1'])"), name);
  EXPECT_EQ(query("//section[h2='Overview']//span/text()"), "MSD received\nno MSD\nnot read");
  EXPECT_EQ(query("count(//audio)"), "3");
}

TEST_F(ReportPage, NeverReplacesARecording) {
  output_of("ecall loopback --record a.wav && cp a.wav b.wav && cp a.wav c.html");
  for (const std::string line : {"--report *.wav", "c.html --report c.html", "- --report c.html < c.html"}) {
    EXPECT_THAT(run("ecall decode " + line).err, HasSubstr("would replace")) << line;
  }
  output_of("cmp a.wav b.wav && cmp b.wav c.html");
}

TEST_F(ReportPage, AnErrorLeavesTheEarlierPage) {
  write_file(dir / "page.html", "earlier");
  output_of("ecall loopback --path nonsense --report page.html", 2);
  EXPECT_EQ(output_of("ls -A; cat page.html"), "page.html\nearlier");
}

}  // namespace
}  // namespace ecall::testing
