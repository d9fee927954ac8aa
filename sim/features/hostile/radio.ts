import { Random } from "../../../base/random.js";
import { ABI } from "../../../host/abi/abi.js";
import { airOf } from "../../board/air.js";
import { Alarm } from "../../core/queue.js";
import type { Links } from "../../core/radio/links.js";
import type { Frame } from "../../core/radio/medium.js";
import { digestOf } from "../../core/trace-hash.js";
import type { World } from "../../core/world.js";
import type { Attack, HostileSpec } from "../../scenario.js";
import { forge, garble, type Packet } from "./attacks.js";
import type { Ledger } from "./ledger.js";
import { Tape } from "./tape.js";

/** A radio like the nodes', with no key and no manners: it ignores channel access and duty cycles. */
export class HostileRadio {
  private readonly random: Random;
  private readonly tape: Tape;
  private readonly next = new Alarm(() => this.attack());
  private readonly decoded: Int32Array;
  private sequence = 0;

  constructor(
    private readonly world: World,
    private readonly ledger: Ledger,
    private readonly spec: HostileSpec,
    private readonly index: number,
  ) {
    const { seed, hostile = [] } = world.site.scenario;
    this.random = new Random(seed, `hostile ${index}`);
    this.tape = new Tape(this.random);
    this.decoded = new Int32Array(world.nodes.length + hostile.length);
    world.medium.channel.setListening(index, true);
    this.planNext(spec.from * 1e6);
  }

  hear({ source, destination, payload }: Frame): void {
    const { queue } = this.world;
    const holders = this.ledger.holdersOf(source | (destination << 16), payload);
    const packet = { source, destination, payload: Uint8Array.from(payload), holders };
    queue.once(queue.nowUs + this.spec.wait * 1e6, () => this.tape.add(packet));
  }

  /** Gaps are exponential, and a frame's airtime counts towards the next gap. */
  private planNext(lastUs: number): void {
    const { rate, until = Infinity } = this.spec;
    const atUs = lastUs - (Math.log(1 - this.random.next()) / rate) * 1e6;
    if (Math.max(atUs, this.world.queue.nowUs) < until * 1e6) this.world.queue.set(this.next, atUs);
  }

  private make(attack: Attack): Packet | undefined {
    const heard = this.tape.pick();
    if (attack === "forge") return forge(this.random, heard);
    return heard && attack === "garble" ? garble(this.random, heard, this.tape.pick() ?? heard) : heard;
  }

  private attack(): void {
    const { medium, queue } = this.world;
    const attack = this.spec.attacks[this.random.below(this.spec.attacks.length)];
    const packet = this.make(attack);
    const startUs = queue.nowUs;
    if (!packet) return this.planNext(startUs);
    this.ledger.countSent(attack);
    const links = medium.links.from(this.index);
    if (!this.spec.airtime) {
      for (let link = 0; link < links.to.length; link++) this.handOver(attack, packet, links, link);
      return this.planNext(startUs);
    }
    const frame = this.frameOf(packet);
    if (this.world.site.scenario.board) return this.sendToBoards(attack, packet, frame, links);
    if (medium.model.interference) medium.channel.setListening(this.index, false);
    medium.channel.begin(this.index, links);
    for (const observer of this.world.watching.frame) observer.frame(frame);
    queue.once(startUs + medium.model.airtimeUs(packet.payload.length), () => {
      const count = medium.channel.end(this.index, links, startUs, this.decoded);
      medium.channel.setListening(this.index, true);
      for (let i = 0; i < count; i++) this.handOver(attack, packet, links, this.decoded[i], frame);
      this.planNext(startUs);
    });
  }

  private frameOf({ source, destination, payload }: Packet): Frame {
    const sequence = this.sequence++ & 0xff;
    return { sender: this.index, source, destination, sequence, payload, digest: digestOf(payload), acknowledges: -1 };
  }

  private sendToBoards(attack: Attack, packet: Packet, frame: Frame, links: Links): void {
    const { medium, queue, nodes } = this.world;
    const air = airOf(this.world);
    const startUs = queue.nowUs;
    const heardBy = (node: number): void => this.ledger.expect(nodes[node], attack, packet);
    medium.channel.setListening(this.index, false);
    const flight = air.begin({ frame, from: [this.spec.x, this.spec.y, this.spec.z ?? 0], heardBy }, links);
    queue.once(startUs + medium.model.airtimeUs(packet.payload.length), () => {
      air.end(flight, true);
      medium.channel.setListening(this.index, true);
      this.planNext(startUs);
    });
  }

  /** The scenario's faults are of links between nodes, and spare this radio. */
  private handOver(attack: Attack, packet: Packet, links: Links, link: number, onAir?: Frame): void {
    const node = this.world.medium.nodes.at(links.to[link]);
    const broadcast = packet.destination === ABI.broadcast;
    if (!node?.alive || !(broadcast || packet.destination === node.address)) return;
    // A radio acknowledges by the header alone, before the firmware sees the frame.
    if (onAir && !broadcast) node.mac.acknowledge(onAir);
    this.ledger.expect(node, attack, packet);
    const startUs = this.world.queue.nowUs - this.world.medium.model.airtimeUs(packet.payload.length);
    node.receive(packet.source | (packet.destination << 16), links.dbm[link], packet.payload, startUs);
  }
}
