// The roll: who is in the barrier and where, in order of address.
//
// Merging is a join: whatever order entries come in, and however often, nodes that have heard the same entries hold
// the same bytes. When the roll is full the highest address is left out.
import { copyMember, digestOf, Member, MEMBER_BYTES } from "./member";
import { MAX_MOVERS, Table } from "./solvers/index";

/** A frame is this, then `silence`, then some members. */
@unmanaged
export class Roll {
  /** Which roll call this is. */
  round: u32;
  digest: u32;
}

@unmanaged
export class RollTable {
  count: i32;
  /** A bit for each entry that has changed since it was last sent. */
  fresh: u32;
  /** The entry that was last sent in its turn. */
  cursor: i32;
}

export const SILENCE_AT: i32 = 8;
export const HEADER_BYTES: i32 = SILENCE_AT + MAX_MOVERS;

export const roll = changetype<Roll>(memory.data(HEADER_BYTES, 4));
/** A byte for each member of the plan: the beats since anybody heard from it. */
export const silence: usize = changetype<usize>(roll) + SILENCE_AT;
/** The spare entry takes the one that a full roll pushes out. */
export const members = changetype<Table<Member>>(memory.data((MAX_MOVERS + 1) * MEMBER_BYTES, 4));
export const table = changetype<RollTable>(memory.data(offsetof<RollTable>(), 4));

/** Whether the entry is news. It is only taken in if `keep` is set. */
export function merge(entry: Member, keep: bool): bool {
  let index = 0;
  while (index < table.count && members.at(index).address < entry.address) index++;
  const member = members.at(index);
  const known = index < table.count && member.address == entry.address;
  // A node's own word outranks hearsay. Other ties need only be settled the same way everywhere.
  const winsTie = load<u64>(changetype<usize>(entry)) > load<u64>(changetype<usize>(member));
  if (known ? <i32>entry.rank + <i32>winsTie <= <i32>member.rank : index == MAX_MOVERS) return false;
  if (!keep) return true;
  if (!known) {
    for (let i = table.count; i > index; i--) copyMember(members.at(i), members.at(i - 1));
    table.count = min(table.count + 1, MAX_MOVERS);
    // The bits from `index` on move up with their entries.
    table.fresh += table.fresh & (-1 << index);
  }
  table.fresh |= 1 << index;
  copyMember(member, entry);
  roll.digest = digestOf(members, table.count);
  return true;
}

/** News first, so that it crosses a hop in each beat; then every entry in turn, which makes up for lost frames. */
export function nextToSend(): Member {
  const fresh = table.fresh & ((1 << table.count) - 1);
  table.fresh = fresh & (fresh - 1);
  if (fresh != 0) return members.at(ctz(fresh));
  if (++table.cursor >= table.count) table.cursor = 0;
  return members.at(table.cursor);
}
