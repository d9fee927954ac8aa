import type { NodeEvent } from "../../host/abi/abi.js";
import type { SimNode } from "./node.js";
import type { Frame } from "./radio/medium.js";

/** Stands outside the nodes and watches. Data passed to it is valid only during the call. */
export interface Observer {
  /** Before the firmware gets it. A `setting` may be the network key, which must not be kept or shown. */
  event?(node: SimNode, event: NodeEvent): void;
  action?(node: SimNode, kind: number, a: number, b: number, data: Uint8Array): void;
  report?(node: SimNode, tag: number, data: Uint8Array): void;
  /** The node's event has run to its end. */
  finished?(node: SimNode): void;
  /** A board's report has come down its serial line. */
  cabled?(node: SimNode, tag: number, data: Uint8Array): void;
  /** The node was powered on or off, switched its sensor, or started or stopped driving. */
  changed?(node: SimNode): void;
  /** A frame, or an acknowledgement, goes on the air. */
  frame?(frame: Frame): void;
  /** The node was picked up and put down elsewhere. */
  displaced?(node: SimNode): void;
  /** The path at this index of the site's `tracks` has changed. */
  rerouted?(target: number): void;
}
