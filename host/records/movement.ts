import type { RecordGroup } from "./layout.js";

export const movementRecords = {
  settings: {
    /** A node without this setting never drives. */
    mover: {
      tag: 64,
      fields: {
        /** The barrier, the roll and the plan count millimetres from here, so that they fit a float. */
        originXMm: "i32",
        originYMm: "i32",
        /** What a metre costs this node: above 0, and at most 1. */
        weight: "f32",
        /** A live node is sure to be heard from this near. */
        radioRangeMm: "f32",
        /** No node drives slower. */
        usPerMm: "f32",
        /** Every wait of the protocol is a multiple of this. */
        paceUs: "u32",
        /** After its first boot, a node lets this long pass before it plans. */
        waitUs: "f32",
        /** Not 0. A post that was saved for another barrier is forgotten. */
        barrierId: "u16",
        /** Divide the weight by the joules left. */
        followBattery: "u8",
        /** The base station plans, and the next two settings are absent. */
        byGateway: "u8",
      },
    },
    /** The fields mean what they do in the solvers' `Problem`. The line of barrier points passes through the origin. */
    barrier: {
      tag: 65,
      fields: {
        vertexCount: "u32",
        radius: "f32",
        epsilon: "f32",
        lineX: "f32",
        lineY: "f32",
        lineDx: "f32",
        lineDy: "f32",
        shape: "u32",
        minimizeSum: "u8",
      },
    },
    /** The first vertex; the others follow it in the same form. */
    vertices: { tag: 66, fields: { x: "f32", y: "f32" } },
    /** Disseminated, with up to eight `order`s as its tail. With `go`, a node that holds its order drives. */
    orders: { tag: 67, fields: { digest: "u32", members: "u16", go: "u16" } },
    /** A node's post, from the barrier's origin. */
    order: { tag: 68, fields: { xMm: "i32", yMm: "i32", address: "u16" } },
  },
  reports: {
    /** The node follows the plan with this digest, which has so many members and sends it to this post. */
    plan: { tag: 64, fields: { xMm: "i32", yMm: "i32", digest: "u32", members: "u16" } },
    /** The node has stopped, to answer a roll call. */
    rollCall: { tag: 65, fields: { round: "u32" } },
    /** Collected only: where the node last stopped, its weight (see `weightOfRank`), and the plan whose order it holds. */
    mover: { tag: 66, fields: { xMm: "i32", yMm: "i32", address: "u16", rank: "u16", digest: "u32" } },
    /** The node wants no more fixes until it next uses its motor, so its position sensor may be switched off. */
    parked: { tag: 67, fields: {} },
  },
  enums: {
    /** The `shape` of the `barrier` setting. */
    shape: { circle: 0, polygon: 1, segment: 2, points: 3 },
    /** With a gateway: paces between a node's reports, and from `go` until it sets off. */
    paces: { report: 16, start: 4 },
  },
} as const satisfies RecordGroup;

/** What the firmware's tables hold. A larger barrier is planned at the base station. */
export const ON_NODE_LIMITS = { members: 24, vertices: 32 } as const;

/** The weight in a `rank`; see assembly/movement/member.ts. */
export function weightOfRank(rank: number): number {
  return (1 + (rank & 0x3ff) / 0x400) * 2 ** (((rank >> 10) & 31) - 31);
}
