/* Made by cbindgen from the crate timesignal-c. MIT or Apache 2.0, at your choice. */

#ifndef TIMESIGNAL_H
#define TIMESIGNAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The size of a receiver, in words of 8 bytes. It has room for later releases.
#define TS_RECEIVER_WORDS 640

// The length of a snapshot.
#define TS_SNAPSHOT_BYTES 64

// What a receiver has to say. Later releases may add to these.
enum TsEvent
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Nothing.
  TS_EVENT_NONE,
  // A second has ended, signal or not.
  TS_EVENT_SECOND,
  // It has locked, or a minute has begun. Ask `ts_now`.
  TS_EVENT_FIX,
  // The time was dropped, as a good signal contradicted it.
  TS_EVENT_LOST,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum TsEvent TsEvent;
#else
typedef uint8_t TsEvent;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How far a receiver is on its way to a lock. Later releases may add to these.
enum TsState
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // The memory holds no receiver.
  TS_STATE_INVALID,
  // The input does not change.
  TS_STATE_FLAT_LINE,
  // It changes, but not once a second.
  TS_STATE_NO_RHYTHM,
  // Seconds are found, but not the start of the minute.
  TS_STATE_NO_MINUTE,
  // The likeliest time does not lead by enough yet.
  TS_STATE_UNSURE,
  // No time explains the signal.
  TS_STATE_MISFIT,
  // The signal confirms the time.
  TS_STATE_LOCKED,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum TsState TsState;
#else
typedef uint8_t TsState;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// When a zone has summer time.
enum TsSummerRule
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint8_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
  // Never.
  TS_SUMMER_RULE_NONE,
  // As in the EU and the UK.
  TS_SUMMER_RULE_EU,
  // As in the US and Canada.
  TS_SUMMER_RULE_US,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum TsSummerRule TsSummerRule;
#else
typedef uint8_t TsSummerRule;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// The memory of a receiver. Make it static or put it on a stack, and call `ts_init`. It may be copied, and needs no
// freeing. Calls on one receiver must not overlap.
typedef struct TsReceiver {
  uint64_t mark;
  uint64_t words[TS_RECEIVER_WORDS];
} TsReceiver;

// How a receiver is doing.
typedef struct TsStatus {
  // Why there is no lock, or that there is one.
  TsState state;
  // Whether there is a time. Without a lock, only the local clock carries it.
  bool has_time;
  // The way to a lock, in percent.
  uint8_t progress;
  // The signal's quality, in percent. Turn the antenna by it.
  uint8_t quality;
} TsStatus;

// UTC at one instant of the input.
typedef struct TsTime {
  // Unix time, in whole seconds. A leap second repeats the one before it.
  int64_t unix_seconds;
  // The instant, in nanoseconds since the first sample.
  uint64_t at_ns;
  // A bound on the error, but for a delay that the receiver was not told of.
  uint64_t uncertainty_ns;
  // The fraction of the second.
  uint32_t nanosecond;
  // Whether the signal confirms it. If not, only the local clock carries it.
  bool is_locked;
  // Whether this is second 60.
  bool is_leap_second;
} TsTime;

// A date and a time of day in some zone.
typedef struct TsLocalTime {
  // The year, such as 2027.
  uint16_t year;
  // The minutes by which it is ahead of UTC, summer time included.
  int16_t offset_minutes;
  // 1 to 12.
  uint8_t month;
  // 1 to 31.
  uint8_t day;
  // 1 for Monday to 7 for Sunday.
  uint8_t weekday;
  // 0 to 23.
  uint8_t hour;
  // 0 to 59.
  uint8_t minute;
  // 0 to 60.
  uint8_t second;
  // Whether it is summer time.
  bool is_summer;
} TsLocalTime;

// What a receiver has learnt, with a version and a checksum. It opens in every later release.
typedef struct TsSnapshot {
  // Store these as they are.
  uint8_t bytes[TS_SNAPSHOT_BYTES];
} TsSnapshot;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Makes a receiver for a pin that is sampled at `rate_hz`, which is 40 or more. For edges, give 1000.
//
// `station` is a name such as "dcf77", "msf", "wwvb" or "jjy", in either case, or null to have it found. `delay_us`,
// that of the module and the path, is taken out of each time. Gives false if the station or the rate is not known.
//
// # Safety
//
// `receiver` must be null or valid for writes, and `station` null or a C string.
bool ts_init(struct TsReceiver *receiver,
             const char *station,
             uint32_t rate_hz,
             uint32_t delay_us);

// Takes the next sample of the pin, of either polarity.
TsEvent ts_push(struct TsReceiver *receiver, bool is_high);

// Takes it that the pin was high or low up to `until_ns` after the start. Call it at each edge, with the level before
// the edge, and about once a second while there is none; each time until it gives `TS_EVENT_NONE`.
TsEvent ts_hold(struct TsReceiver *receiver,
                bool is_high,
                uint64_t until_ns);

// Takes it that the input up to `until_ns` after the start was missed, as in sleep.
void ts_skip(struct TsReceiver *receiver, uint64_t until_ns);

// How the receiver is doing.
struct TsStatus ts_status(const struct TsReceiver *receiver);

// The carrier in hertz of the station that it hears or is trying, to which a module of several bands should be set.
uint32_t ts_carrier_hz(const struct TsReceiver *receiver);

// Gives UTC at the latest input, or false if there is no time.
bool ts_now(const struct TsReceiver *receiver, struct TsTime *time);

// Gives the start of the next second, at which to raise a pulse or set a clock; or false if there is no time.
bool ts_next_second(const struct TsReceiver *receiver, struct TsTime *time);

// Gives the time in the station's own zone, or false if that is not known. WWVB has none.
bool ts_station_time(const struct TsReceiver *receiver, struct TsLocalTime *local);

// Gives the time in a zone whose winter time is `offset_minutes` ahead of UTC, and that follows `rule`, which is a
// `TsSummerRule`. Gives false if there is no time or no such rule.
bool ts_zone_time(const struct TsReceiver *receiver,
                  int16_t offset_minutes,
                  uint8_t rule,
                  struct TsLocalTime *local);

// Writes what the receiver has learnt, for backup RAM or flash. Gives false if there is no time.
bool ts_snapshot(const struct TsReceiver *receiver, struct TsSnapshot *snapshot);

// Takes up a `snapshot` that was made `asleep_ms` ago, give or take `within_ms`. The receiver then has the time, and
// locks within a part of a minute. Gives false, and changes nothing, if the bytes are damaged.
bool ts_resume(struct TsReceiver *receiver,
               const struct TsSnapshot *snapshot,
               uint64_t asleep_ms,
               uint32_t within_ms);

// The same from a bare time: it is now `unix_seconds`, give or take `within_ms`.
bool ts_resume_time(struct TsReceiver *receiver, int64_t unix_seconds, uint32_t within_ms);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* TIMESIGNAL_H */
