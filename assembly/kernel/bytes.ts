// The standard library's memory.copy and memory.fill cost about a kilobyte without bulk memory.

/** Copies upwards, so the two may overlap if `to` is the lower. */
export function copyBytes(to: usize, from: usize, count: i32): void {
  for (let i = 0; i < count; i++) store<u8>(to + i, load<u8>(from + i));
}

export function clearBytes(at: usize, count: i32): void {
  for (let i = 0; i < count; i++) store<u8>(at + i, 0);
}
