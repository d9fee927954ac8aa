/* Made by `npm run generate` from host/abi/ and host/records/. Do not edit. */
#ifndef PICKET_ABI_H
#define PICKET_ABI_H

#include <stdint.h>

#define PICKET_ABI_VERSION 1
#define PICKET_ABI_MAILBOX_BYTES 256
#define PICKET_ABI_MAX_PAYLOAD_BYTES 116
#define PICKET_ABI_MAX_REPORT_BYTES 128
#define PICKET_ABI_STORE_BYTES 32
#define PICKET_ABI_READING_BYTES 8
#define PICKET_ABI_BROADCAST 65535
#define PICKET_ABI_WINDOW_SERIES 2
#define PICKET_ABI_WINDOWS_BYTES 20

#define PICKET_EVENT_SETTING 1
#define PICKET_EVENT_BOOT 2
#define PICKET_EVENT_TIMER 3
#define PICKET_EVENT_FRAME 4
#define PICKET_EVENT_SENT 5
#define PICKET_EVENT_SCAN 6
#define PICKET_EVENT_ARRIVAL 7
#define PICKET_EVENT_BATTERY 8
#define PICKET_EVENT_CHANNEL 9
#define PICKET_EVENT_COMMAND 10
#define PICKET_EVENT_TIMESTAMP 11

#define PICKET_ACTION_SEND 1
#define PICKET_ACTION_TIMER 2
#define PICKET_ACTION_RADIO 3
#define PICKET_ACTION_SAMPLE 4
#define PICKET_ACTION_SENSOR 5
#define PICKET_ACTION_MOVE 6
#define PICKET_ACTION_HALT 7
#define PICKET_ACTION_STORE 8
#define PICKET_ACTION_REPORT 9
#define PICKET_ACTION_MEASURE 10
#define PICKET_ACTION_WINDOWS 11
#define PICKET_ACTION_AIM 12
#define PICKET_ACTION_TIMESTAMP 13

#define PICKET_SEND_FLAG_IMMEDIATE 1
#define PICKET_SEND_FLAG_ONCE 2

#define PICKET_SEND_STATUS_OK 0
#define PICKET_SEND_STATUS_NO_ACK 1
#define PICKET_SEND_STATUS_CHANNEL_BUSY 2
#define PICKET_SEND_STATUS_TOO_LONG 3
#define PICKET_SEND_STATUS_IN_USE 4
#define PICKET_SEND_STATUS_DUTY_CYCLE 5
#define PICKET_SEND_STATUS_LATE 6

#define PICKET_READING_UNIT_MILLIMETRES 0
#define PICKET_READING_UNIT_CENTI_DBM 1

#define PICKET_LAST_ACTION 13

/* X(import name, kind, number of scalars, whether a pointer and a length follow) */
#define PICKET_ACTIONS(X) \
    X(send, PICKET_ACTION_SEND, 2, 1) \
    X(timer, PICKET_ACTION_TIMER, 1, 0) \
    X(radio, PICKET_ACTION_RADIO, 1, 0) \
    X(sample, PICKET_ACTION_SAMPLE, 1, 0) \
    X(sensor, PICKET_ACTION_SENSOR, 1, 0) \
    X(move, PICKET_ACTION_MOVE, 2, 0) \
    X(halt, PICKET_ACTION_HALT, 0, 0) \
    X(store, PICKET_ACTION_STORE, 0, 1) \
    X(report, PICKET_ACTION_REPORT, 1, 1) \
    X(measure, PICKET_ACTION_MEASURE, 0, 0) \
    X(windows, PICKET_ACTION_WINDOWS, 1, 1) \
    X(aim, PICKET_ACTION_AIM, 2, 0) \
    X(timestamp, PICKET_ACTION_TIMESTAMP, 0, 0)

#define PICKET_IDENTITY_SETTING 1
typedef struct {
    int32_t x_mm;
    int32_t y_mm;
    int32_t z_mm;
    uint16_t address;
} picket_identity_setting_t;

#define PICKET_SENSING_SETTING 2
typedef struct {
    uint32_t range_mm;
    uint32_t period_us;
    uint32_t grace_us;
    uint32_t noise_mm;
    float rssi_at1m;
    float exponent;
} picket_sensing_setting_t;

#define PICKET_LINK_SETTING 3
typedef struct {
    uint32_t slot_us;
    int8_t tx_power_dbm;
    uint8_t channel;
} picket_link_setting_t;

#define PICKET_BEACON_SETTING 4
typedef struct {
    uint32_t period_us;
    uint16_t bytes;
} picket_beacon_setting_t;

#define PICKET_KEY_SETTING 5
typedef struct {
    uint32_t word0;
    uint32_t word1;
    uint32_t word2;
    uint32_t word3;
} picket_key_setting_t;

#define PICKET_AUDIT_SETTING 6
typedef struct {
    uint8_t refusals;
} picket_audit_setting_t;

#define PICKET_TAG_SENSING_SETTING 7
typedef struct {
    uint32_t beacon_us;
    int32_t weakest_centi_dbm;
} picket_tag_sensing_setting_t;

#define PICKET_TAG_SETTING 8
typedef struct {
    uint8_t send_only;
} picket_tag_setting_t;

#define PICKET_REFUSED_REPORT 1
typedef struct {
    uint16_t source;
} picket_refused_report_t;

#endif
