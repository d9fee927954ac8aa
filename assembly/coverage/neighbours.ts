// Keeps the table of neighbours on duty from their beacons.
import { EventKind } from "../kernel/abi";
import { after, due, isBefore } from "../kernel/clock";
import { event } from "../kernel/event";
import { entryAt } from "../kernel/table";
import { heard, heardBeacon } from "../net/advert";
import { sender } from "../net/link";
import { paceUs } from "../net/setting";
import { Disk, distanceMm, isAt, overlaps, ownDisk, setDisk } from "./disks";

export const MAX_NEIGHBOURS = 32;
export const NO_ENTRY = -1;
/** Three and a half beacon periods. */
const EXPIRY_PACES: u32 = 56;

/** A bit for each entry of the table, and above them one for this node's own disk. */
export type DiskSet = u64;
export const OWN_DISK: DiskSet = (<DiskSet>1) << MAX_NEIGHBOURS;

@unmanaged
export class Neighbour extends Disk {
  address: u16;
  charge: u8;
  expiresUs: u32;
}

/** What happened to the table in this event. The flags are only for disks that overlap this node's. */
@unmanaged
export class News {
  /** The entries whose disks went, wherever they were. */
  gone: DiskSet;
  confirmation: bool;
  arrival: bool;
  /** One resigned or was lost. */
  departure: bool;
  /** One went without a word, or moved, so what it covered may now be bare. */
  loss: bool;
}

@unmanaged
export class Neighbourhood {
  /** The other entries are free. */
  onDuty: DiskSet;
  /** Those of them that are known to have been on duty after this node last resigned. */
  confirmed: DiskSet;
  /** No entry expires before this. */
  nextExpiryUs: u32;
}

export const neighbourhood = changetype<Neighbourhood>(memory.data(offsetof<Neighbourhood>(), 8));
/** That of this event's beacon. */
const heardDisk = changetype<Disk>(memory.data(offsetof<Disk>(), 4));
export const news = changetype<News>(memory.data(offsetof<News>(), 8));

export function neighbourAt(entry: i32): Neighbour {
  const table: usize = memory.data(MAX_NEIGHBOURS * offsetof<Neighbour>(), 4);
  return entryAt<Neighbour>(table, MAX_NEIGHBOURS, entry);
}

export function setOf(entry: i32): DiskSet {
  return (<DiskSet>1) << entry;
}

/** The set must not be empty. */
export function firstDiskOf(disks: DiskSet): Disk {
  const entry = <i32>ctz(disks);
  return entry == MAX_NEIGHBOURS ? ownDisk : neighbourAt(entry);
}

export function withoutFirst(disks: DiskSet): DiskSet {
  return disks & (disks - 1);
}

function isOnDuty(entry: i32): bool {
  return (neighbourhood.onDuty & setOf(entry)) != 0;
}

/** Whether it is on duty and covers some of this node's disk. */
export function sharesCover(entry: i32): bool {
  return isOnDuty(entry) && overlaps(neighbourAt(entry), ownDisk);
}

/** The entry that has this address, or had it last. */
function findEntry(address: u32): i32 {
  for (let entry = 0; entry < MAX_NEIGHBOURS; entry++) {
    if (neighbourAt(entry).address == address) return entry;
  }
  return NO_ENTRY;
}

/** From this node to the rim of a disk; negative inside it. */
function toRimMm(disk: Disk): f32 {
  return distanceMm(disk, ownDisk) - <f32>disk.rangeMm;
}

/** A free entry, or else the farthest if `disk` is nearer. Forgetting one is safe: it can only keep this node awake. */
function roomFor(disk: Disk): i32 {
  const firstFree = <i32>ctz(~neighbourhood.onDuty);
  if (firstFree < MAX_NEIGHBOURS) return firstFree;
  let farthest = NO_ENTRY;
  let farthestMm = toRimMm(disk);
  for (let entry = 0; entry < MAX_NEIGHBOURS; entry++) {
    const entryMm = toRimMm(neighbourAt(entry));
    if (entryMm > farthestMm) {
      farthest = entry;
      farthestMm = entryMm;
    }
  }
  return farthest;
}

function remove(entry: i32): void {
  if (sharesCover(entry)) news.departure = true;
  news.gone |= setOf(entry);
  neighbourhood.onDuty &= ~setOf(entry);
  neighbourhood.confirmed &= ~setOf(entry);
}

function lose(entry: i32): void {
  if (sharesCover(entry)) news.loss = true;
  remove(entry);
}

function hearOffDuty(): void {
  const entry = findEntry(sender());
  if (entry != NO_ENTRY) remove(entry);
}

function hearOnDuty(confirms: bool): void {
  setDisk(heardDisk, heard.xMm, heard.yMm, heard.dutyRangeMm);
  let entry = findEntry(sender());
  if (entry == NO_ENTRY) entry = roomFor(heardDisk);
  if (entry == NO_ENTRY) return;
  const neighbour = neighbourAt(entry);
  // Whatever disk the entry held is gone, unless it is the sender's and has not changed.
  const unchanged = isAt(neighbour, heard.xMm, heard.yMm) && neighbour.rangeMm == heard.dutyRangeMm;
  if (neighbour.address != sender() || !unchanged) lose(entry);
  if (overlaps(heardDisk, ownDisk)) {
    news.arrival = !isOnDuty(entry);
    news.confirmation = confirms && (neighbourhood.confirmed & setOf(entry)) == 0;
  }
  setDisk(neighbour, heard.xMm, heard.yMm, heard.dutyRangeMm);
  neighbour.address = <u16>sender();
  neighbour.charge = heard.charge;
  neighbour.expiresUs = after(EXPIRY_PACES * paceUs());
  neighbourhood.onDuty |= setOf(entry);
  if (confirms) neighbourhood.confirmed |= setOf(entry);
}

function expire(): void {
  let nextUs = after(EXPIRY_PACES * paceUs());
  for (let entry = 0; entry < MAX_NEIGHBOURS; entry++) {
    if (!isOnDuty(entry)) continue;
    const expiresUs = neighbourAt(entry).expiresUs;
    if (due(expiresUs)) lose(entry);
    else if (isBefore(expiresUs, nextUs)) nextUs = expiresUs;
  }
  neighbourhood.nextExpiryUs = nextUs;
}

/** Call for every event; it sets `news`. `confirms` if a beacon heard now was written after this node last resigned. */
export function keepNeighbours(confirms: bool): void {
  news.gone = 0;
  news.confirmation = false;
  news.arrival = false;
  news.departure = false;
  news.loss = false;
  if (heardBeacon()) {
    if (heard.dutyRangeMm == 0) hearOffDuty();
    else hearOnDuty(confirms);
  }
  if (event.kind == EventKind.Boot || due(neighbourhood.nextExpiryUs)) expire();
}
