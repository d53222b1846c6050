#include <gmock/gmock.h>

#include <limits>
#include <random>

#include "ecall/per/reader.h"
#include "ecall/per/writer.h"

namespace ecall::per {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;
using Bytes = std::vector<std::uint8_t>;

template <typename Write>
Bytes written(Write write) {
  Writer out;
  write(out);
  return out.bytes();
}

TEST(Writer, GivesKnownEncodings) {
  EXPECT_EQ(written([](Writer& out) { out.integer("n", -1, {-512, 511}); }), (Bytes{0x7F, 0xC0}));
  EXPECT_EQ(written([](Writer& out) { out.integer("n", 7, {7, 7}); }), Bytes{});
  EXPECT_EQ(written([](Writer& out) { out.length("n", 127); }), Bytes{0x7F});
  EXPECT_EQ(written([](Writer& out) { out.length("n", 128); }), (Bytes{0x80, 0x80}));
  EXPECT_EQ(written([](Writer& out) { out.small_number(63); }), Bytes{0x7E});
  EXPECT_EQ(written([](Writer& out) { out.small_number(64); }), (Bytes{0x80, 0xA0, 0x00}));
  EXPECT_EQ(written([](Writer& out) { out.extensible_enumeration("n", 24, 23); }), Bytes{0x81});
  EXPECT_EQ(written([](Writer& out) { out.relative_oid("n", std::vector{8U, 300U}); }), (Bytes{3, 8, 0x82, 0x2C}));
  EXPECT_EQ(written([](Writer& out) { out.extensions("n", std::vector<Bytes>{{0x80}}); }), (Bytes{1, 1, 0x80}));
}

TEST(Writer, RefusesWhatDoesNotFit) {
  Writer out;
  out.flag(true);
  EXPECT_THAT([&] { out.integer("speed", 8, {0, 7}); }, ThrowsMessage<Error>("speed at bit 1: 8 is outside 0..7"));
  EXPECT_THROW(out.length("n", max_length + 1), Error);
  EXPECT_THROW(out.relative_oid("n", {}), Error);
  EXPECT_THROW(out.extensions("n", {}), Error);
}

TEST(Reader, ErrorsCarryTheFieldAndItsOffset) {
  const Bytes bytes{0xFF};
  Reader in(bytes);
  in.skip("header", 3);
  try {
    in.bits("speed", 6);
    FAIL() << "read past the end";
  } catch (const Error& error) {
    EXPECT_EQ(error.field(), "speed");
    EXPECT_EQ(error.bit_offset(), 3U);
    EXPECT_STREQ(error.what(), "speed at bit 3: runs out of bits (6 needed, 5 left)");
  }
}

TEST(Reader, RefusesInvalidEncodings) {
  EXPECT_THAT([] { Reader(Bytes{0xF0}).enumeration("n", 13); }, ThrowsMessage<Error>(HasSubstr("15 is outside 0..12")));
  EXPECT_THAT([] { Reader(Bytes{0xC1}).length("n"); }, ThrowsMessage<Error>(HasSubstr("fragments")));
  EXPECT_THAT([] { Reader(Bytes{0x80, 0}).small_number("n"); }, ThrowsMessage<Error>(HasSubstr("0 bytes")));
  EXPECT_THAT([] { Reader(Bytes{0}).relative_oid("n"); }, ThrowsMessage<Error>(HasSubstr("empty")));
  EXPECT_THAT([] { Reader(Bytes{1, 0x81}).relative_oid("n"); }, ThrowsMessage<Error>(HasSubstr("middle")));
  const Bytes huge_arc{5, 0x90, 0x80, 0x80, 0x80, 0};
  EXPECT_THAT([&] { Reader(huge_arc).relative_oid("n"); }, ThrowsMessage<Error>(HasSubstr("32 bits")));
}

TEST(Reader, ReadsWhatWasWrittenAtAnyAlignment) {
  constexpr Range widest{std::numeric_limits<std::int64_t>::min(), std::numeric_limits<std::int64_t>::max()};
  std::mt19937_64 random(1);
  for (std::size_t round = 0; round < 200; ++round) {
    const auto integer = static_cast<std::int64_t>(random());
    const auto number = static_cast<std::uint32_t>(random() >> (32 + round % 32));
    const std::vector<std::uint32_t> arcs{number, 0, 128};
    const Bytes content(round, static_cast<std::uint8_t>(random()));
    std::vector<Bytes> additions(1 + round % 70);
    additions[random() % additions.size()] = {1, 2, 3};

    Writer out;
    out.bits(0, round % 8);
    out.integer("integer", integer, widest);
    out.small_number(number);
    out.extensible_enumeration("index", round, 23);
    out.relative_oid("oid", arcs);
    out.octets("content", content);
    out.extensions("additions", additions);

    Reader in(out.bytes());
    in.skip("lead", round % 8);
    EXPECT_EQ(in.integer("integer", widest), integer);
    EXPECT_EQ(in.small_number("number"), number);
    EXPECT_EQ(in.extensible_enumeration("index", 23), round);
    EXPECT_EQ(in.relative_oid("oid"), arcs);
    EXPECT_EQ(in.octets("content"), content);
    EXPECT_EQ(in.extensions("additions"), additions);
    ASSERT_EQ(in.position(), out.position());
  }
}

}  // namespace
}  // namespace ecall::per
