// The C99 interface to both ends of the in-band modem (3GPP TS 26.267) and to the Minimum Set of Data (EN 15722).
//
//     EcallPsap* psap = ecall_psap_new();
//     ecall_psap_process(psap, heard, sent);                      // once for every 20 ms
//     for (EcallEvent event; ecall_psap_next_event(psap, &event);)
//       if (event.type == ECALL_EVENT_MSD_RECEIVED) ecall_msd_decode(event.msd, sizeof event.msd, &msd, NULL);
//     ecall_psap_free(psap);
//
// Audio is 8000 Hz and 16-bit. An end allocates only when it is made, and never locks. There is no global state: each
// handle may have a thread of its own. No exception leaves a function. A pointer may be NULL only where that is said.
#ifndef ECALL_H
#define ECALL_H

// NOLINTBEGIN(modernize-*, readability-identifier-naming): this is C.
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ECALL_SAMPLE_RATE 8000
#define ECALL_FRAME_SAMPLES 160
/// What one transfer carries: the MSD, filled up with zero bytes.
#define ECALL_MSD_BYTES 140

/// The higher-layer ACKs of EN 16062.
#define ECALL_ACK_POSITIVE 0
#define ECALL_ACK_CLEAR_DOWN 2

// ---- The modem

typedef struct EcallIvs EcallIvs;    ///< the vehicle's end
typedef struct EcallPsap EcallPsap;  ///< the answering point's end

typedef enum EcallEventType {
  ECALL_EVENT_MSD_REQUESTED = 1,  ///< IVS: it begins in the next frame, so ecall_ivs_set_msd() is still in time
  ECALL_EVENT_MSD_STARTED,        ///< a transmission begins, or begins again: the IVS sends it, or the PSAP hears it
  ECALL_EVENT_MSD_RECEIVED,       ///< PSAP: the CRC has passed
  ECALL_EVENT_RECEPTION_FAILED,   ///< PSAP: a transmission gave no MSD
  ECALL_EVENT_MSD_ACKNOWLEDGED,   ///< IVS: it has heard the ACK, and has stopped sending
  ECALL_EVENT_HIGHER_LAYER_ACK,   ///< IVS: the PSAP's application has answered
  ECALL_EVENT_GAVE_UP             ///< the other end is not heard, and this one is idle
} EcallEventType;

typedef struct EcallEvent {
  EcallEventType type;
  int64_t sample;                ///< when, counted from the first sample that the end was given
  uint8_t ack;                   ///< 0..15, of ECALL_EVENT_HIGHER_LAYER_ACK
  uint8_t msd[ECALL_MSD_BYTES];  ///< of ECALL_EVENT_MSD_RECEIVED
} EcallEvent;

/// Listens for the PSAP's START. NULL if there is no memory.
EcallIvs* ecall_ivs_new(void);
/// Takes NULL too.
void ecall_ivs_free(EcallIvs* ivs);
/// Copies the bytes for the next transmission. False, and no change, if there are more than ECALL_MSD_BYTES.
bool ecall_ivs_set_msd(EcallIvs* ivs, const uint8_t* bytes, size_t size);
/// Asks the PSAP to fetch the MSD: sends SEND up to five times, until the PSAP is heard.
void ecall_ivs_push(EcallIvs* ivs);
/// Falls silent, and listens for a new request.
void ecall_ivs_stop(EcallIvs* ivs);
/// Takes a frame from the line and gives the next one for it, which is silence when idle. The two may be one buffer.
void ecall_ivs_process(EcallIvs* ivs, const int16_t heard[ECALL_FRAME_SAMPLES], int16_t sent[ECALL_FRAME_SAMPLES]);
/// Gives the events of the last frame one by one, and then false. Those not read are dropped with the next frame.
bool ecall_ivs_next_event(EcallIvs* ivs, EcallEvent* event);
/// Whether the last frame belonged to a modem signal, pauses included, so that speech has to be muted.
bool ecall_ivs_transmitting(const EcallIvs* ivs);

/// Listens for the vehicle's SEND. NULL if there is no memory.
EcallPsap* ecall_psap_new(void);
/// Takes NULL too.
void ecall_psap_free(EcallPsap* psap);
/// Sends START until an MSD begins. No effect during a transfer.
void ecall_psap_request_msd(EcallPsap* psap);
/// Sends the low four bits of `value` five times, after the link-layer ACKs that are still due.
void ecall_psap_send_higher_layer_ack(EcallPsap* psap, uint8_t value);
/// These four work as the vehicle's do.
void ecall_psap_stop(EcallPsap* psap);
void ecall_psap_process(EcallPsap* psap, const int16_t heard[ECALL_FRAME_SAMPLES], int16_t sent[ECALL_FRAME_SAMPLES]);
bool ecall_psap_next_event(EcallPsap* psap, EcallEvent* event);
bool ecall_psap_transmitting(const EcallPsap* psap);

// ---- The MSD. These functions allocate.

/// In any int32_t field of EcallMsd but the first two: the value is unknown or absent.
#define ECALL_UNKNOWN INT32_MIN

typedef enum EcallPropulsion {
  ECALL_PROPULSION_GASOLINE = 1 << 0,
  ECALL_PROPULSION_DIESEL = 1 << 1,
  ECALL_PROPULSION_CNG = 1 << 2,
  ECALL_PROPULSION_LPG = 1 << 3,
  ECALL_PROPULSION_ELECTRIC = 1 << 4,
  ECALL_PROPULSION_HYDROGEN = 1 << 5,
  ECALL_PROPULSION_OTHER = 1 << 6
} EcallPropulsion;

/// The way to an earlier position: -512..511 steps of 100 milliarcseconds. Absent if both are ECALL_UNKNOWN.
typedef struct EcallPositionDelta {
  int32_t latitude;
  int32_t longitude;
} EcallPositionDelta;

/// In the units of the wire.
typedef struct EcallMsd {
  int32_t version;     ///< 1..3
  int32_t message_id;  ///< 0..255: 1 in a call's first MSD, and one more in each update
  bool automatic;      ///< triggered by the vehicle, not by a person
  bool test_call;
  bool position_trusted;
  char vehicle_type[8];          ///< such as "M1" or "L3e"; empty for a type from a later edition
  char vin[18];                  ///< 17 digits and capitals, without I, O and Q
  uint32_t propulsion;           ///< EcallPropulsion bits; 0 when unknown
  int64_t timestamp;             ///< seconds since 1970, UTC; 0 when unknown
  int32_t latitude_mas;          ///< milliarcseconds, north positive
  int32_t longitude_mas;         ///< east positive
  int32_t direction_steps;       ///< 0..179 steps of 2 degrees, clockwise from north
  EcallPositionDelta recent_n1;  ///< from the position; version 3 must send it
  EcallPositionDelta recent_n2;  ///< from N1; version 3 must send it
  int32_t occupants;             ///< 0..254
  size_t oid_size;               ///< the arcs of the additional data's relative OID; 0 when there is no such data
  uint32_t oid[ECALL_MSD_BYTES];
  size_t data_size;
  uint8_t data[ECALL_MSD_BYTES];
} EcallMsd;

/// Why a function failed. After a success it is empty, or has the defects of a decoded MSD, one a line.
/// Every function takes NULL for it.
typedef struct EcallMessage {
  char text[512];
} EcallMessage;

/// The first MSD of a call, in version 3, with all unknown that may be. The vehicle's type and VIN are still to be set.
void ecall_msd_init(EcallMsd* msd);
/// The number of bytes written, or 0 for fields that cannot be sent.
size_t ecall_msd_encode(const EcallMsd* msd, uint8_t bytes[ECALL_MSD_BYTES], EcallMessage* message);
/// The bytes may be padded. False, and no change, if the fields up to the position cannot be read.
bool ecall_msd_decode(const uint8_t* bytes, size_t size, EcallMsd* msd, EcallMessage* message);

/// ecall_msd_encode() for the JSON form, in UTF-8.
size_t ecall_msd_from_json(const char* json, uint8_t bytes[ECALL_MSD_BYTES], EcallMessage* message);
/// ecall_msd_decode() to the JSON form, which also spells out known kinds of additional data. NULL if it fails.
/// Release the text with free().
char* ecall_msd_to_json(const uint8_t* bytes, size_t size, EcallMessage* message);

#ifdef __cplusplus
}
#endif
// NOLINTEND(modernize-*, readability-identifier-naming)

#endif
