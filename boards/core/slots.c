#include "slots.h"

#include <stddef.h>
#include <string.h>

#include "board.h"
#include "bytes.h"
#include "digest.h"
#include "flash.h"
#include "settings.h"

#define VERSION 1u
#define SLOT_BYTES (BOARD_SLOTS_BYTES / 2u)
#define NO_SLOT 2u

/* Written only after the trial, so a slot with a sound header holds a module that has booted. */
typedef struct {
    uint64_t tag;
    uint32_t version;
    /* An update does not outlive the flashing that it was made for. */
    uint32_t settings_stamp;
    uint32_t generation;
    uint32_t wasm_bytes;
    uint32_t memory_bytes;
    uint32_t crc;
} header_t;

#define HEADER_BYTES ((uint32_t)sizeof(header_t))

static uint32_t current_slot;
static uint32_t current_generation;
static module_image_t current;
static uint64_t challenge;

static struct {
    bool open;
    header_t header;
    uint32_t written;
} update;

static uint32_t address_of(uint32_t slot)
{
    return BOARD_SLOTS_ADDRESS + slot * SLOT_BYTES;
}

static uint32_t spare_address(void)
{
    return address_of(current_slot == 0 ? 1 : 0);
}

static uint32_t checksum(const header_t *header)
{
    return crc32(0, header, offsetof(header_t, crc));
}

/* Makes the module at `address` the current one, if it is authentic. */
static bool adopt(uint32_t address, const header_t *header)
{
    const uint8_t *wasm = board_flash(address + HEADER_BYTES);
    if (header->wasm_bytes > slots_capacity()) return false;
    if (siphash(settings_update_key(), wasm, header->wasm_bytes) != header->tag) return false;
    current = (module_image_t){wasm, header->wasm_bytes, crc32(0, wasm, header->wasm_bytes), header->memory_bytes};
    return true;
}

static void renew_challenge(void)
{
    challenge = (uint64_t)board_random() << 32;
    challenge |= board_random();
}

void slots_open(void)
{
    current = builtin_module;
    current_slot = NO_SLOT;
    current_generation = 0;
    if (slots_capacity() == 0 || !settings_update_key()) return;
    renew_challenge();
    for (uint32_t slot = 0; slot < 2; slot++) {
        header_t header;
        memcpy(&header, board_flash(address_of(slot)), sizeof header);
        if (header.version != VERSION || header.crc != checksum(&header)) continue;
        if (header.settings_stamp != settings_stamp() || header.generation <= current_generation) continue;
        if (!adopt(address_of(slot), &header)) continue;
        current_slot = slot;
        current_generation = header.generation;
    }
}

const module_image_t *slots_module(void)
{
    return &current;
}

uint32_t slots_capacity(void)
{
    return runtime_interprets && BOARD_SLOTS_BYTES ? SLOT_BYTES - HEADER_BYTES : 0;
}

uint64_t slots_challenge(void)
{
    return challenge;
}

problem_t slots_begin(const uint8_t offer[SLOTS_OFFER_BYTES])
{
    if (slots_capacity() == 0) return "this image takes no updates";
    if (!settings_update_key()) return "the board has no key: write one with picket flash";

    /* The label keeps this apart from a module, which starts with "\0asm". */
    uint8_t message[4 + 16 + 8] = {'P', 'K', 'U', 'P'};
    memcpy(message + 4, offer, 16);
    put_u64(message + 20, challenge);
    if (siphash(settings_update_key(), message, sizeof message) != get_u64(offer + 16)) {
        return "the update is not signed with this network's key";
    }
    renew_challenge();
    if (get_u32(offer) > slots_capacity()) return "the module is larger than a slot";

    update.header = (header_t){
        .tag = get_u64(offer + 8),
        .version = VERSION,
        .settings_stamp = settings_stamp(),
        .generation = current_generation + 1,
        .wasm_bytes = get_u32(offer),
        .memory_bytes = get_u32(offer + 4),
    };
    update.header.crc = checksum(&update.header);
    update.written = 0;
    board_flash_erase(spare_address(), SLOT_BYTES);
    update.open = flash_is_erased(spare_address(), SLOT_BYTES);
    return update.open ? NULL : "the flash cannot be erased";
}

problem_t slots_append(uint32_t offset, const uint8_t *data, uint32_t length)
{
    if (!update.open) return "no update has begun";
    if (offset != update.written || offset % 4 != 0 || length > update.header.wasm_bytes - offset) {
        return "a chunk is out of place";
    }
    update.written += length;
    update.open = flash_write(spare_address() + HEADER_BYTES + offset, data, length);
    return update.open ? NULL : "the flash cannot be written";
}

problem_t slots_begin_trial(void)
{
    if (!update.open || update.written != update.header.wasm_bytes) return "the update is not complete";
    update.open = false;
    return adopt(spare_address(), &update.header) ? NULL : "the module does not match its signature";
}

bool slots_end_trial(bool booted)
{
    const bool kept = booted && flash_write(spare_address(), &update.header, HEADER_BYTES);
    slots_open();
    return kept;
}
