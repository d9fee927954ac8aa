import { expect, test } from "vitest";
import { EventKind } from "../../host/abi/abi.js";
import { networkRecords } from "../../host/records/network.js";
import { Bulletin } from "../../station/network/bulletin.js";
import { prepare } from "../support/sim.js";
import { recordsOf } from "./support.js";

const record = (tag: number, length: number) => ({ tag, data: new Uint8Array(length).fill(tag) });

test("a record replaces the one with its tag, and one that does not fit changes nothing", () => {
  const bulletin = new Bulletin();
  expect(bulletin.command).toBeUndefined();
  const posts = [record(200, 60), record(201, 10), record(200, 70), record(201, 40)];
  expect(posts.map((one) => bulletin.post(one))).toEqual([true, true, true, false]);
  expect([...recordsOf({ bulletin: bulletin.command })]).toEqual(
    [posts[2], posts[1]].map(({ tag, data }) => [tag, data]),
  );
});

test("the largest bulletin that the station allows is the largest that nodes spread", () => {
  const adopters = (data: Uint8Array) => {
    const simulation = prepare({ duration: 30, nodes: { grid: { count: 3, spacing: 5 } }, gateway: "1" });
    const { world, link } = simulation;
    const ids = new Set<string>();
    world.watch({ report: ({ spec }, tag) => void (tag === networkRecords.reports.bulletin.tag && ids.add(spec.id)) });
    world.queue.once(1e6, () =>
      link.gateways[0].post(EventKind.command, networkRecords.settings.bulletin.tag, 0, data),
    );
    simulation.advance();
    return ids.size;
  };
  const bulletin = new Bulletin();
  for (let length = 0; length < 256; length++) bulletin.post(record(200, length));
  const { data } = bulletin.command!;
  expect([adopters(data), adopters(Uint8Array.of(...data, 0))]).toEqual([3, 0]);
});
