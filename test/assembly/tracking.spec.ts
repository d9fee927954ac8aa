import { ReadingUnit } from "../../assembly/kernel/abi";
import { event, mailbox } from "../../assembly/kernel/event";
import { Policy } from "../../assembly/records/tracking";
import { claimsAbove, expireClaims, holderCount, noteClaim } from "../../assembly/tracking/claims";
import { scoreOf, tracking } from "../../assembly/tracking/policy";
import { CANDIDATE, HOLDER } from "../../assembly/tracking/score";
import { readingRangeMm, sensing } from "../../assembly/tracking/sensing";
import { addSensedTarget, addTarget, findTarget, MAX_TARGETS, Target, targetAt } from "../../assembly/tracking/targets";

function emptyTable(): Target {
  for (let i = 0; i < MAX_TARGETS; i++) targetAt(i).used = false;
  return addSensedTarget(1)!;
}

describe("scores", () => {
  it("put the nearer node first, from a centimetre to 100 km", () => {
    const contender = emptyTable();
    tracking.policy = <u8>Policy.Nearest;
    let last: u32 = CANDIDATE;
    for (contender.rangeMm = 10; contender.rangeMm < 1e8; contender.rangeMm *= 1.01) {
      const score = scoreOf(contender, 1e8, 0);
      expect(score > 0 && score < last).toBe(true);
      last = score;
    }
  });

  it("favour candidates only once the predictive budget is spent", () => {
    const contender = emptyTable();
    tracking.policy = <u8>Policy.Predictive;
    tracking.trustedPicks = 2;
    contender.candidate = true;
    contender.picks = 1;
    expect(scoreOf(contender, 5000, 0) & CANDIDATE).toBe(0);
    contender.picks = 2;
    expect(scoreOf(contender, 5000, 0) & CANDIDATE).toBe(CANDIDATE);
  });
});

describe("the table of targets", () => {
  it("when full, gives up only a target that it does not sense, and only for one that it does", () => {
    emptyTable().readings = 1;
    for (let id: u16 = 2; id <= <u16>MAX_TARGETS; id++) addSensedTarget(id)!.readings = id == 5 ? 0 : 1;
    expect(addTarget(100) == null).toBe(true);
    addSensedTarget(101)!.readings = 1;
    expect(findTarget(5) == null).toBe(true);
    expect(addSensedTarget(102) == null).toBe(true);
  });

  it("keeps the best claims, one for each node, until they expire", () => {
    const target = emptyTable();
    event.nowUs = 0;
    for (let address = 1; address <= 6; address++) noteClaim(target, address, address * 10, 100);
    noteClaim(target, 6, HOLDER | 1, 200);
    expect(claimsAbove(target, 29, 0)).toBe(4);
    expect(holderCount(target)).toBe(1);
    event.nowUs = 100;
    expireClaims(target);
    expect(claimsAbove(target, 0, 0)).toBe(1);
  });
});

describe("a signal strength", () => {
  it("becomes a range by the log-distance law", () => {
    event.a = ReadingUnit.CentiDbm;
    sensing.rssiAt1m = -60;
    sensing.exponent = 2;
    for (let dbm = -40; dbm >= -120; dbm -= 7) {
      store<i32>(mailbox, dbm * 100, 4);
      expect(<f64>readingRangeMm(0) / (1000 * Math.pow(10, <f64>(-60 - dbm) / 20))).toBeCloseTo(1, 3);
    }
  });
});
