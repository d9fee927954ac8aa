// Views of memory that the caller owns. Nothing here allocates or checks a bound.

@unmanaged
export class List<V> {
  get(index: i32): V {
    return load<V>(changetype<usize>(this) + <usize>index * sizeof<V>());
  }

  set(index: i32, value: V): void {
    store<V>(changetype<usize>(this) + <usize>index * sizeof<V>(), value);
  }
}

/** Records of the unmanaged class `R`, end to end. */
@unmanaged
export class Table<R> {
  at(index: i32): R {
    return changetype<R>(changetype<usize>(this) + <usize>index * offsetof<R>());
  }
}

/** The memory that follows `count` records. */
export function behind<R>(first: usize, count: i32 = 1): usize {
  return first + <usize>count * offsetof<R>();
}
