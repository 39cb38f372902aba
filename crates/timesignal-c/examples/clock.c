/* A battery clock: it locks, sleeps with only a snapshot, and locks again within a part of a minute.
 *
 * Its pin is standard input, a 0 or a 1 for each sample at 100 Hz. Its argument, if any, names the station.
 */
#include <stdio.h>

#include "timesignal.h"

enum { RATE_HZ = 100, ASLEEP_S = 600 };

static TsReceiver receiver;

/* Gives 1 for high, 0 for low and -1 at the end. */
static int read_pin(void) {
    int letter;
    while ((letter = getchar()) != EOF) {
        if (letter == '0' || letter == '1') return letter - '0';
    }
    return -1;
}

static bool listen_until_locked(void) {
    for (long samples = 0;; samples++) {
        int pin = read_pin();
        if (pin < 0) return false;
        TsTime now;
        TsLocalTime berlin;
        if (ts_push(&receiver, pin) == TS_EVENT_FIX && ts_now(&receiver, &now) && now.is_locked &&
            ts_zone_time(&receiver, 60, TS_SUMMER_RULE_EU, &berlin)) {
            printf("%04d-%02d-%02d %02d:%02d:%02d in Berlin, after %ld s\n", berlin.year, berlin.month, berlin.day,
                   berlin.hour, berlin.minute, berlin.second, samples / RATE_HZ);
            return true;
        }
    }
}

int main(int count, char **arguments) {
    const char *station = count > 1 ? arguments[1] : NULL;
    if (!ts_init(&receiver, station, RATE_HZ, 0)) {
        fputs("no such station\n", stderr);
        return 2;
    }
    TsSnapshot backup;
    if (!listen_until_locked() || !ts_snapshot(&receiver, &backup)) return 1;

    for (long samples = 0; samples < ASLEEP_S * RATE_HZ; samples++) read_pin();

    /* The sleep was timed by a crystal, to 100 parts per million. */
    if (!ts_init(&receiver, station, RATE_HZ, 0) || !ts_resume(&receiver, &backup, 1000 * ASLEEP_S, ASLEEP_S / 10)) {
        return 1;
    }
    return listen_until_locked() ? 0 : 1;
}
