#include "ecall/audio/writer.h"

#include <gmock/gmock.h>
#include <sys/stat.h>

#include <future>

#include "support/files.h"
#include "support/shell.h"

namespace ecall::audio {
namespace {

class WriterTest : public ::testing::Test {
 protected:
  static void write_example(const std::filesystem::path& file) {
    const std::vector<std::int16_t> left{1, -32768, 32767};
    const std::vector<std::int16_t> right{2, 258};
    Writer writer(file, 2);
    writer.write({left, right});
    writer.finish();
  }

  /// Whether sox finds write_example()'s samples in the file, at 8000 Hz.
  void expect_example(const std::string& sox_input) {
    const auto read = testing::run_shell(dir.path(), "sox -D " + sox_input + " -t s16 -L -r 8000 -c 2 -");
    EXPECT_EQ(read.out, std::string("\x01\x00\x02\x00\x00\x80\x02\x01\xFF\x7F\x00\x00", 12)) << sox_input << read.err;
  }

  auto file_count() const { return std::distance(std::filesystem::directory_iterator(dir.path()), {}); }

  testing::ScratchDir dir;
};

TEST_F(WriterTest, TakesTheFormatFromTheExtension) {
  for (const auto& [name, type] : {std::pair{"a.wav", "wav"}, std::pair{"a.FLAC", "flac"}, std::pair{"a.aiff", "aiff"},
                                   std::pair{"a.au", "au"}, std::pair{"a.pcm", "s16 -L -r 8000 -c 2"}}) {
    write_example(dir / name);
    expect_example(std::string("-t ") + type + " " + name);
  }
}

TEST_F(WriterTest, KeepsTheOldFileUntilItIsFinished) {
  testing::write_file(dir / "a.wav", "old");
  {
    Writer writer(dir / "a.wav", 1);
    writer.write({std::vector<std::int16_t>(8000, 5)});
  }
  EXPECT_EQ(testing::read_file(dir / "a.wav"), "old");
  EXPECT_EQ(file_count(), 1);
}

TEST_F(WriterTest, KeepsALinkAndThePermissionsOfWhatItReplaces) {
  using std::filesystem::perms;
  testing::write_file(dir / "a.wav", "old");
  permissions(dir / "a.wav", perms::owner_read | perms::owner_write);
  create_symlink(dir / "a.wav", dir / "link.wav");
  write_example(dir / "link.wav");
  EXPECT_TRUE(is_symlink(dir / "link.wav"));
  EXPECT_EQ(status(dir / "a.wav").permissions(), perms::owner_read | perms::owner_write);
  expect_example("a.wav");
}

TEST_F(WriterTest, StreamsWavIntoAFifo) {
  ASSERT_EQ(mkfifo((dir / "fifo").c_str(), 0600), 0);
  auto received = std::async(std::launch::async, [&] { return testing::read_file(dir / "fifo"); });
  write_example(dir / "fifo");
  testing::write_file(dir / "a.wav", received.get());
  EXPECT_TRUE(is_fifo(dir / "fifo"));
  expect_example("a.wav");
}

TEST_F(WriterTest, NamesWhyItCannotWrite) {
  using ::testing::HasSubstr;
  using ::testing::ThrowsMessage;
  EXPECT_THAT([&] { write_example(dir / "a.mp4"); }, ThrowsMessage<AudioError>(HasSubstr(".wav, .flac")));
  EXPECT_THAT([&] { write_example(dir / "no/a.wav"); }, ThrowsMessage<AudioError>(HasSubstr("a.wav: No such file")));
  EXPECT_THAT([&] { write_example(dir.path()); }, ThrowsMessage<AudioError>(HasSubstr("Is a directory")));
  EXPECT_EQ(file_count(), 0);
}

}  // namespace
}  // namespace ecall::audio
