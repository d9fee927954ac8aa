import type { Point } from "../../base/model.js";
import { Random } from "../../base/random.js";
import type { DesignProblem } from "../../plan/design/index.js";

const BLOCK = 60;

/**
 * A town of `across` by `up` blocks, watched for four hours: crooked streets, a building in each block, two kinds of
 * fixed sensor and a patrol car. 17 by 17 gives just over 20,000 piece-intervals and 10,000 candidates.
 */
export function generatedSite(across: number, up: number, seed = 1): DesignProblem {
  const random = new Random(seed, "site");
  const count = (length: number) => [...Array(length).keys()];
  const near = (value: number, spread: number) => value + random.between(-spread, spread);
  const crossings = count(across + 1).map((i) =>
    count(up + 1).map((j): Point => [near(i * BLOCK, 6), near(j * BLOCK, 6)]),
  );
  const streets = [...crossings, ...count(up + 1).map((j) => crossings.map((avenue) => avenue[j]))];
  const legs = streets.flatMap((street) => street.slice(1).map((to, i) => [street[i], to]));
  return {
    duration: 14_400,
    interval: 3600,
    pieceLength: 7.7,
    routes: streets.map((points, i) => ({ id: `street-${i}`, points })),
    obstacles: count(across * up).map((block) => {
      const [x, y] = [((block % across) + 0.5) * BLOCK, (Math.floor(block / across) + 0.5) * BLOCK];
      const [w, h] = [near(11, 4), near(11, 4)];
      // prettier-ignore
      return { polygon: [[x - w, y - h], [x + w, y - h], [x + w, y + h], [x - w, y + h]], height: near(8, 5) };
    }),
    carriers: [{ id: "patrol", path: streets[0].slice(0, 2).map(([x, y], i) => [i * 14_400, x, y]) }],
    sites: {
      points: legs.flatMap(([a, b], leg) =>
        count(leg % 6 ? 4 : 5).map((i): Point => {
          const share = ((i + random.next()) / 4) % 1;
          return [near(a[0] + share * (b[0] - a[0]), 9), near(a[1] + share * (b[1] - a[1]), 9)];
        }),
      ),
    },
    types: [
      { id: "mast", price: 170, range: 45, height: 6 },
      { id: "stake", price: 45, range: 32, height: 1, battery: { life: 7200 } },
      { id: "rider", price: 60, range: 45, height: 2, carriers: ["patrol"] },
    ],
  };
}
