#include "ecall/sip/control_block.h"

#include <pugixml.hpp>
#include <sstream>

#include "ecall/base/text.h"

namespace ecall::sip {
namespace {

constexpr const char* control_root = "EmergencyCallData.Control";
constexpr const char* control_namespace = "urn:ietf:params:xml:ns:EmergencyCallData:control";

bool is_named(const pugi::xml_node& node, std::string_view wanted) {
  const std::string_view name = node.name();
  return base::same_ignoring_case(name.substr(name.find(':') + 1), wanted);
}

class DepthLimit : public pugi::xml_tree_walker {
  bool for_each(pugi::xml_node& node) override { return node.type() != pugi::node_doctype && depth() < deepest_xml; }
};

}  // namespace

std::string to_xml(const ControlBlock& block) {
  pugi::xml_document document;
  pugi::xml_node declaration = document.append_child(pugi::node_declaration);
  declaration.append_attribute("version") = "1.0";
  declaration.append_attribute("encoding") = "UTF-8";
  pugi::xml_node root = document.append_child(control_root);
  root.append_attribute("xmlns") = control_namespace;
  if (block.ack_of) {
    pugi::xml_node ack = root.append_child("ack");
    ack.append_attribute("received") = block.received;
    ack.append_attribute("ref") = block.ack_of->c_str();
  }
  if (block.requests_msd) {
    pugi::xml_node request = root.append_child("request");
    request.append_attribute("action") = "send-data";
    request.append_attribute("datatype") = "eCall.MSD";
  }
  std::ostringstream text;
  document.save(text, "", pugi::format_raw);
  return text.str();
}

ControlBlock parse_control_block(std::string_view xml) {
  // pugixml expands no entity of a document type. It is parsed only to be refused.
  pugi::xml_document document;
  const pugi::xml_parse_result result =
      document.load_buffer(xml.data(), xml.size(), pugi::parse_default | pugi::parse_doctype);
  if (!result) throw SipError("the control block is no XML: " + std::string(result.description()));
  DepthLimit limit;
  if (!document.traverse(limit))
    throw SipError("the control block has a document type, or more than " + std::to_string(deepest_xml) + " levels");
  if (!is_named(document.document_element(), control_root))
    throw SipError(std::string("the control block's root is not ") + control_root);

  ControlBlock block;
  for (const pugi::xml_node& node : document.document_element().children()) {
    if (is_named(node, "ack")) {
      block.ack_of = node.attribute("ref").value();
      block.received = node.attribute("received").as_bool();
    } else if (is_named(node, "request") && base::same_ignoring_case(node.attribute("action").value(), "send-data")) {
      block.requests_msd =
          block.requests_msd || base::same_ignoring_case(node.attribute("datatype").value(), "eCall.MSD");
    }
  }
  return block;
}

}  // namespace ecall::sip
