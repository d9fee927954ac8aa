// Where a disk cuts a circle or an edge of the field, as places for the sweep.
//
// Every disk that covers is taken a little larger than it is, and the region under test a little smaller. The margin
// is far above the rounding of an f32, so circles that coincide, touch or meet three in a point open no false hole.
import { HoleReport } from "../records/coverage";
import { Disk, distanceMm, Point } from "./disks";
import { endOf, isInField, leftOf, startOf } from "./field";
import { Stretch } from "./sweep";

/** As a share of a disk's range. A hole narrower than twice this, 0.15 mm in 10 m, can be missed. */
const MARGIN: f32 = 1.0 / 131072;
/** Places in a quarter of a circle, and along an edge in one radius of the region. */
const QUARTER: i32 = 1 << 30;
const HALF_TURN: u32 = 1 << 31;

export const enum Cut {
  Nothing,
  /** The stretch in `chord`. */
  Part,
  All,
}

/** The edge in hand. */
@unmanaged
class Line {
  edge: i32;
  lengthMm: f32;
  /** Its unit direction. */
  dx: f32;
  dy: f32;
}

/** The disk under test. */
export const region = changetype<Disk>(memory.data(offsetof<Disk>(), 4));
/** What the last cut took of its curve. */
export const chord = changetype<Stretch>(memory.data(offsetof<Stretch>(), 4));
/** Where the last test found too little cover. */
export const hole = changetype<HoleReport>(memory.data(offsetof<HoleReport>(), 4));
const line = changetype<Line>(memory.data(offsetof<Line>(), 4));

function radiusMm(disk: Disk): f32 {
  return <f32>disk.rangeMm * (disk == region ? 1 - MARGIN : 1 + MARGIN);
}

/** Through 64 bits, which cannot trap whatever range a neighbour claims. */
function setHole(origin: Point, xMm: f32, yMm: f32): void {
  hole.xMm = origin.xMm + <i32>(<i64>xMm);
  hole.yMm = origin.yMm + <i32>(<i64>yMm);
}

/** A place on a circle rises with the angle, but needs no arctangent: it is measured round the square |x| + |y| = 1. */
function placeTowards(x: f32, y: f32): u32 {
  const height = <i32>((y / (abs(x) + abs(y))) * <f32>QUARTER);
  return x < 0 ? HALF_TURN - height : height;
}

/** A disk takes nothing of its own circle, or of an equal one: what counts is the cover just outside a circle. */
export function cutCircle(circle: Disk, disk: Disk): Cut {
  const dx = <f32>(disk.xMm - circle.xMm);
  const dy = <f32>(disk.yMm - circle.yMm);
  const apartMm2 = dx * dx + dy * dy;
  const circleMm = radiusMm(circle);
  const diskMm = radiusMm(disk);
  // Of half the angle of the arc, by the law of cosines. Both are scaled by the radius and the distance apart.
  const cos = (apartMm2 + (circleMm - diskMm) * (circleMm + diskMm)) * 0.5;
  const sinSquared = circleMm * circleMm * apartMm2 - cos * cos;
  if (sinSquared <= 0) return cos < 0 ? Cut.All : Cut.Nothing;
  const sin = sqrt(sinSquared);
  chord.from = placeTowards(dx * cos + dy * sin, dy * cos - dx * sin);
  chord.to = placeTowards(dx * cos - dy * sin, dy * cos + dx * sin);
  return Cut.Part;
}

/** Puts `hole` at a place on a circle, and returns whether that is in the field. */
export function locateOnCircle(circle: Disk, place: u32): bool {
  const x = <f32>(QUARTER - abs(<i32>place));
  const y = <f32>(<i32>(x < 0 ? HALF_TURN - place : place));
  const scale = radiusMm(circle) / sqrt(x * x + y * y);
  setHole(circle, x * scale, y * scale);
  return isInField(circle, x * scale, y * scale);
}

/** Along the line, from the point on it that is nearest to the region's centre. */
function alongMm(point: Point): f32 {
  return <f32>(point.xMm - region.xMm) * line.dx + <f32>(point.yMm - region.yMm) * line.dy;
}

function leftMm(point: Point): f32 {
  return leftOf(line.edge, point) / line.lengthMm;
}

/** All that is beyond the region has the place of its rim. */
function placeAlong(mm: f32): i32 {
  return <i32>(max<f32>(-1, min<f32>(mm / radiusMm(region), 1)) * <f32>QUARTER);
}

/** Of the line through the edge in hand. */
export function cutLine(disk: Disk): Cut {
  const offMm = leftMm(disk);
  const diskMm = radiusMm(disk);
  const halfMm2 = (diskMm - offMm) * (diskMm + offMm);
  if (halfMm2 <= 0) return Cut.Nothing;
  const middleMm = alongMm(disk);
  const halfMm = sqrt(halfMm2);
  chord.from = placeAlong(middleMm - halfMm);
  chord.to = placeAlong(middleMm + halfMm);
  return Cut.Part;
}

/** Takes an edge in hand, and cuts it by the region. */
export function cutEdgeByRegion(edge: i32): Cut {
  const start = startOf(edge);
  const end = endOf(edge);
  line.edge = edge;
  line.lengthMm = distanceMm(start, end);
  if (line.lengthMm == 0) return Cut.Nothing;
  line.dx = <f32>(end.xMm - start.xMm) / line.lengthMm;
  line.dy = <f32>(end.yMm - start.yMm) / line.lengthMm;
  if (cutLine(region) == Cut.Nothing) return Cut.Nothing;
  chord.from = max(<i32>chord.from, placeAlong(alongMm(start)));
  chord.to = min(<i32>chord.to, placeAlong(alongMm(end)));
  return <i32>chord.from < <i32>chord.to ? Cut.Part : Cut.Nothing;
}

/** Puts `hole` at a place on the edge in hand. */
export function locateOnEdge(place: u32): void {
  const mm = (<f32>(<i32>place) / <f32>QUARTER) * radiusMm(region);
  const offMm = leftMm(region);
  setHole(region, mm * line.dx + offMm * line.dy, mm * line.dy - offMm * line.dx);
}
