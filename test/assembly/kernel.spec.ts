import { EventKind } from "../../assembly/kernel/abi";
import { after, due, passed } from "../../assembly/kernel/clock";
import { event, mailbox } from "../../assembly/kernel/event";
import { beginEvent, self } from "../../assembly/kernel/kernel";
import { randomBelow, seedRandom } from "../../assembly/kernel/random";
import { IDENTITY_SETTING } from "../../assembly/records/node";

describe("the clock", () => {
  it("keeps a deadline across its wrap", () => {
    event.nowUs = 0xffffff00;
    const deadlineUs = after(0x200);
    expect(due(deadlineUs)).toBe(false);
    event.nowUs = 0xff;
    expect(passed(deadlineUs)).toBe(false);
    event.nowUs = 0x100;
    expect(due(deadlineUs)).toBe(true);
  });
});

describe("random numbers", () => {
  it("fill the largest bounds evenly", () => {
    seedRandom(1);
    let upper = 0;
    for (let i = 0; i < 4000; i++) if (randomBelow(3_000_000_000) >= 1_500_000_000) upper++;
    expect(abs(upper - 2000)).toBeLessThan(100);
  });
});

describe("a setting", () => {
  it("that is shorter than its record leaves the later fields alone", () => {
    store<i32>(mailbox, 7);
    store<i32>(mailbox, 9, 4);
    beginEvent(EventKind.Setting, 0, IDENTITY_SETTING, 0, 4);
    expect(self.xMm).toBe(7);
    expect(self.yMm).toBe(0);
  });
});
