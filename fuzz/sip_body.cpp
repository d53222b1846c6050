// The body of a SIP message. The input's first line is its Content-Type.
#include "ecall/sip/body.h"
#include "target.h"

namespace ecall::fuzz {
namespace {

std::string content_type_of(const sip::Body& body) {
  constexpr std::string_view header = "Content-Type: ";
  const std::size_t start = body.headers.find(header) + header.size();
  return body.headers.substr(start, body.headers.find('\r', start) - start);
}

void run_sip_body(Input input) {
  const std::string_view content_type = text_of(take(input, text_of(input).find('\n')));
  take_byte(input);
  const sip::Content content = sip::parse_body(content_type, text_of(input));
  if (!content.msd || content.msd->bytes.empty()) return;

  const sip::Content own{.msd = sip::MsdPart{"1@ivs.example", content.msd->bytes}};
  const sip::Body body = sip::compose(own, sip::Carrier::invite, "");
  require(sip::parse_body(content_type_of(body), body.payload).msd == own.msd, "a body carries any bytes as an MSD");

  // The PSAP repeats the caller's Content-ID in its answer.
  const sip::ControlBlock ack = sip::parse_control_block(sip::to_xml({content.msd->id, true}));
  require(!ack.requests_msd, "a Content-ID stays text");
}

Seeds sip_body_seeds() {
  const sip::MsdPart part{"1@ivs.example", sample("msd-v3.bin")};
  Seeds seeds;
  for (const sip::Content& content :
       {sip::Content{.sdp = "v=0\r\n"}, sip::Content{"v=0\r\n", part, sip::ControlBlock{"1@x", true}},
        sip::Content{.control = sip::ControlBlock{.requests_msd = true}}}) {
    const sip::Body body = sip::compose(content, sip::Carrier::invite, "2@psap.example");
    seeds.push_back(bytes_of(content_type_of(body) + '\n' + body.payload));
  }
  return seeds;
}

}  // namespace

Target sip_body_target() { return {"sip-body", run_sip_body, sip_body_seeds}; }

}  // namespace ecall::fuzz
