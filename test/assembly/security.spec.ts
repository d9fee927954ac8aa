import { EventKind } from "../../assembly/kernel/abi";
import { event } from "../../assembly/kernel/event";
import { randomBelow, seedRandom } from "../../assembly/kernel/random";
import { saved } from "../../assembly/kernel/saved";
import { acceptStamp, keepTime, networkTimeUs, nextStamp, timeIsHeld, timeJumped } from "../../assembly/net/freshness";
import { sipHash } from "../../assembly/net/siphash";

const MAX_AGE_US = 2_000_000;

function pass(microseconds: u32, kind: i32 = EventKind.Timer): u64 {
  event.kind = kind;
  event.nowUs += microseconds;
  keepTime();
  return networkTimeUs() >> 10;
}

describe("SipHash-2-4", () => {
  it("gives its authors' vectors, for the key 00..0f and the messages 00..", () => {
    const bytes = memory.data(64);
    for (let i = 0; i < 64; i++) store<u8>(bytes + i, i);
    expect(sipHash(bytes, bytes, 0)).toBe(0x726fdb47dd0e0e31);
    expect(sipHash(bytes, bytes, 1)).toBe(0x74f839c593dc67fd);
    expect(sipHash(bytes, bytes, 7)).toBe(0xab0200f58b01d137);
    expect(sipHash(bytes, bytes, 8)).toBe(0x93f5f5799a932462);
    expect(sipHash(bytes, bytes, 15)).toBe(0xa129ca6149be45e5);
    expect(sipHash(bytes, bytes, 63)).toBe(0x958a324ceb064572);
  });
});

describe("stamps", () => {
  it("are never accepted twice, however many senders there are", () => {
    pass(0, EventKind.Boot);
    seedRandom(1);
    const sources = new Array<u32>();
    const stamps = new Array<u64>();
    for (let i = 0; i < 3000; i++) {
      sources.push(1 + randomBelow(200));
      stamps.push(pass(2000));
      expect(acceptStamp(sources[i], stamps[i], MAX_AGE_US)).toBe(true);
      const earlier = i - randomBelow(min(i + 1, 100));
      expect(acceptStamp(sources[earlier], stamps[earlier], MAX_AGE_US)).toBe(false);
    }
  });

  it("that are old are refused, even if never seen", () => {
    const then = pass(1_000_000);
    pass(2_100_000);
    expect(acceptStamp(999, then, MAX_AGE_US)).toBe(false);
  });

  it("of neighbours that have not heard of a jump are believed for a minute", () => {
    const before = pass(1_000_000);
    expect(acceptStamp(1000, before + 1_000_000, MAX_AGE_US)).toBe(true);
    expect(timeJumped()).toBe(true);
    expect(acceptStamp(1001, pass(30_000_000) - 1_000_000, MAX_AGE_US)).toBe(true);
    expect(acceptStamp(1001, pass(31_000_000) - 1_000_000, MAX_AGE_US)).toBe(false);
  });

  it("from before a reboot are neither accepted nor used again", () => {
    const heard = pass(1_000_000);
    acceptStamp(7, heard, MAX_AGE_US);
    const sent = nextStamp();
    pass(0, EventKind.Boot);
    expect(acceptStamp(8, heard, MAX_AGE_US)).toBe(false);
    expect(nextStamp()).toBeGreaterThan(sent);
  });
});

/** Gives the last stamp that was sent between the two. */
function rebootTwice(): u64 {
  pass(0, EventKind.Boot);
  pass(60_000_000);
  const stamp = nextStamp();
  pass(0, EventKind.Boot);
  return stamp;
}

describe("after a second reboot in a row, a node's time", () => {
  it("stands still until the network's has caught up, so that it moves nobody's", () => {
    const before = rebootTwice();
    let waitedUs: u64 = 0;
    for (; timeIsHeld(); waitedUs += 100_000) pass(100_000);
    expect(waitedUs).toBeLessThan(10_000_000);
    expect(networkTimeUs()).toBeLessThanOrEqual((before << 10) + waitedUs);
    expect(nextStamp()).toBeGreaterThan(before);
  });

  it("runs again at the first frame that is later than all it may have had", () => {
    rebootTwice();
    const ceiling = saved.stampCeiling;
    expect(acceptStamp(9, ceiling, MAX_AGE_US)).toBe(false);
    expect(timeIsHeld()).toBe(true);
    expect(acceptStamp(9, ceiling + 1, MAX_AGE_US)).toBe(true);
    expect(timeIsHeld()).toBe(false);
  });

  it("is written to flash ever less often, down to twice an hour", () => {
    rebootTwice();
    const writes = [0, 0, 0, 0];
    for (let second = 0; second < 4 * 3600; second++) {
      const ceiling = saved.stampCeiling;
      pass(1_000_000);
      nextStamp();
      if (saved.stampCeiling != ceiling) writes[second / 3600]++;
    }
    expect(writes[0]).toBeLessThanOrEqual(15);
    expect(max(writes[2], writes[3])).toBeLessThanOrEqual(2);
  });
});
