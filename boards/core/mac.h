/* Unslotted CSMA/CA with acknowledgements and retries, by the rules and timings of IEEE 802.15.4. */
#ifndef MAC_H
#define MAC_H

#include <stdbool.h>
#include <stdint.h>

/* Forgets everything and switches the radio off. False if there is no radio: every send then ends as channelBusy. */
bool mac_start(uint16_t address, uint8_t channel, int8_t power_dbm);

/* With `for_tags` alone the receiver is on, but no frame is queued or acknowledged. */
void mac_listen(bool for_module, bool for_tags);

/*
 * Opens and closes the windows that are due. The receiver outlasts a window for as long as frames wait in the inbox,
 * and until the next call, as the module may answer one by listening on.
 */
void mac_keep_windows(void);

/* For the next mac_send, even one that is refused. A `train_us` over INT32_MAX is negative, and counts as 0. */
void mac_aim(uint32_t start_us, uint32_t train_us);

/* Whether an aimed send is so near that no event may begin. That lasts for radio_wake_us at most. */
bool mac_holds_events(void);

/* Every call is followed by one result from mac_take_sent. */
void mac_send(uint16_t destination, uint32_t flags, const uint8_t *payload, uint32_t length);
bool mac_take_sent(uint32_t *status, uint32_t *transmissions);

/* A window is busy if it holds a frame other than a tag's, or if there is energy on the channel at either end. */
void mac_sample(uint32_t window_us);

/* After a busy window the receiver stays on until mac_listen, so that the module need not start it again. */
bool mac_take_sample(bool *busy);

/* The shorter of `wait_us` and the time until a mac_take function, the windows or the inbox next have work. */
uint32_t mac_limit_wait(uint32_t wait_us);

#endif
