#include "ecall/audio/device/devices.h"

#include <algorithm>
#include <exception>

#include "ecall/audio/device/duplex.h"
#include "ecall/audio/device/portaudio.h"
#include "ecall/base/text.h"

namespace ecall::audio {
namespace {

class DeviceLink : public Link {
 public:
  explicit DeviceLink(const DeviceSettings& settings) : card_(settings, 1) {}

  /// The end's last message is still on its way.
  ~DeviceLink() override {
    try {
      if (std::uncaught_exceptions() == 0) card_.finish();
    } catch (const AudioError&) {  // the card has gone, and the call is over anyway
    }
  }

  bool read(std::span<std::int16_t, link_frame_samples> heard) override { return card_.read({heard}); }

  bool write(std::span<const std::int16_t, link_frame_samples> sent) override {
    card_.write({sent});
    return true;
  }

  std::vector<std::string> take_notes() override { return card_.take_notes(); }
  int drop_outs() const override { return card_.drop_outs(); }

 private:
  Duplex card_;
};

std::string numbered_names(const std::vector<Device>& devices) {
  std::string text;
  for (const auto& device : devices) {
    text += (text.empty() ? "" : ", ") + std::to_string(device.number) + " '" + device.name + "'";
  }
  return text;
}

std::vector<Device> devices_where(std::vector<Device> devices, const auto& holds) {
  std::erase_if(devices, [&](const Device& device) { return !holds(device); });
  return devices;
}

std::vector<Device> devices_meant(const std::vector<Device>& devices, const std::string& wanted, Side side) {
  if (wanted.empty()) {
    return devices_where(devices,
                         [&](const Device& d) { return side == Side::input ? d.default_input : d.default_output; });
  }
  if (wanted.find_first_not_of("0123456789") == std::string::npos) {
    return devices_where(devices, [&](const Device& d) { return std::to_string(d.number) == wanted; });
  }
  auto named = devices_where(devices, [&](const Device& d) { return base::lower(d.name) == wanted; });
  if (!named.empty()) return named;
  return devices_where(devices, [&](const Device& d) { return base::lower(d.name).find(wanted) != std::string::npos; });
}

}  // namespace

std::vector<Device> list_devices() { return PortAudio().devices(); }

Device choose_device(const std::vector<Device>& devices, std::string_view wanted, Side side) {
  const std::string kind = side == Side::input ? "sound input" : "sound output";
  const auto usable =
      devices_where(devices, [&](const Device& d) { return (side == Side::input ? d.inputs : d.outputs) > 0; });
  if (usable.empty()) throw AudioError("there is no " + kind + ": " + std::string(no_device_advice()));

  const auto meant = devices_meant(usable, base::lower(wanted), side);
  if (meant.size() == 1) return meant.front();
  const std::string quoted = "'" + std::string(wanted) + "'";
  if (!meant.empty()) {
    throw AudioError(quoted + " fits more than one " + kind + ": give the number of one of " + numbered_names(meant));
  }
  throw AudioError("no " + kind + " is " + (wanted.empty() ? "the default" : quoted) + ": use one of " +
                   numbered_names(usable) + ". A card is missing from these while another program holds it");
}

std::string_view no_device_advice() {
  return "plug in a card, close any program that holds it, and check that you may use it (the group 'audio' on Linux)";
}

std::unique_ptr<Link> open_device_link(const DeviceSettings& settings) {
  return std::make_unique<DeviceLink>(settings);
}

}  // namespace ecall::audio
