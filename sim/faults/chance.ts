// How likely it is that a difference between two runs is mere luck. Both tests are exact, so small samples are safe.

function logChoose(n: number, k: number): number {
  let sum = 0;
  for (let i = 1; i <= k; i++) sum += Math.log((n - k + i) / i);
  return sum;
}

/** The sign test: the chance of at least this many heads from a fair coin. */
export function chanceOfHeads(heads: number, tosses: number): number {
  let chance = 0;
  for (let count = heads; count <= tosses; count++) chance += Math.exp(logChoose(tosses, count) - tosses * Math.LN2);
  return chance;
}

export interface Sample {
  made: number;
  lost: number;
}

/** Fisher's test: the chance that at least so many of the losses fall on `one`, if all reports are equally at risk. */
export function chanceOfLosses(one: Sample, other: Sample): number {
  const lost = one.lost + other.lost;
  const logWays = logChoose(one.made + other.made, lost);
  let chance = 0;
  for (let count = one.lost; count <= Math.min(lost, one.made); count++) {
    chance += Math.exp(logChoose(one.made, count) + logChoose(other.made, lost - count) - logWays);
  }
  return chance;
}
