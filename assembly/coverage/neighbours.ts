// Keeps the table of neighbours on duty from their beacons.
import { copyBytes } from "../kernel/bytes";
import { after, due } from "../kernel/clock";
import { heard, heardBeacon } from "../net/beacon";
import { inbox, sender } from "../net/link";
import { paceUs } from "../net/setting";
import { Disk, DISK_BYTES, diskAt, DiskFlag, DISKS_END, gapMm, NEIGHBOURS, OWN_DISK, SHAPE_BYTES } from "./disks";

/** Three and a half beacon periods. */
const EXPIRY_PACES: u32 = 56;

/** What happened to the disks that overlap this node's. */
export const enum News {
  None = 0,
  /** One was confirmed. */
  Confirmation = 1,
  /** One came or resigned. */
  Change = 2,
  /** One went without a word, or moved, so what it covered may now be bare. */
  Loss = 4,
}

/** No entry expires before this. */
const nextExpiryUs: usize = memory.data(4);

function newsOf(disk: Disk, news: News): News {
  return disk.flags != 0 && gapMm(disk, diskAt(OWN_DISK)) < 0 ? news : News.None;
}

/** How little an entry matters. */
function remoteness(disk: Disk): f64 {
  return disk.flags == 0 ? Infinity : gapMm(disk, diskAt(OWN_DISK));
}

/** When the table is full the farthest disk gives way. Forgetting one is safe: it can only keep this node awake. */
function hear(flags: u8): News {
  let disk = diskAt(NEIGHBOURS);
  for (let at = NEIGHBOURS; at < DISKS_END && disk.address != sender(); at += DISK_BYTES) {
    if (diskAt(at).address == sender() || remoteness(diskAt(at)) > remoteness(disk)) disk = diskAt(at);
  }
  const known = disk.address == sender();
  if (heard.dutyRangeMm == 0) {
    if (!known) return News.None;
    const news = newsOf(disk, News.Change);
    disk.flags = 0;
    return news;
  }
  if (!known && gapMm(diskAt(inbox), diskAt(OWN_DISK)) >= remoteness(disk)) return News.None;
  const same = known && disk.flags != 0 && load<u64>(changetype<usize>(disk)) == load<u64>(inbox);
  const lost = same ? News.None : newsOf(disk, News.Loss);
  const confirmed = (flags & ~disk.flags & DiskFlag.Confirmed) != 0;
  copyBytes(changetype<usize>(disk), inbox, SHAPE_BYTES);
  disk.expiresUs = after(EXPIRY_PACES * paceUs());
  disk.address = <u16>sender();
  disk.charge = heard.charge;
  disk.flags = flags;
  return lost | newsOf(disk, same ? <News>confirmed : News.Change);
}

function expire(): News {
  let news = News.None;
  let nextUs = after(EXPIRY_PACES * paceUs());
  for (let at = NEIGHBOURS; at < DISKS_END; at += DISK_BYTES) {
    const disk = diskAt(at);
    if (disk.flags == 0) continue;
    if (due(disk.expiresUs)) {
      news |= newsOf(disk, News.Loss);
      disk.flags = 0;
    } else if (<i32>(disk.expiresUs - nextUs) < 0) {
      nextUs = disk.expiresUs;
    }
  }
  store<u32>(nextExpiryUs, nextUs);
  return news;
}

/** Call for every event. `flags` are given to a neighbour that is heard in it. */
export function keepNeighbours(booting: bool, flags: u8): News {
  const news = heardBeacon() ? hear(flags) : News.None;
  return booting || due(load<u32>(nextExpiryUs)) ? news | expire() : news;
}
