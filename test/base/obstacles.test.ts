import { expect, test } from "vitest";
import { blocks, type Obstacle } from "../../base/obstacles.js";
import { Random } from "../../base/random.js";

// prettier-ignore
const ell: Obstacle = { polygon: [[0, 0], [4, 0], [4, 2], [2, 2], [2, 4], [0, 4]], height: 3 };

test("touching a wall, a corner or a roof does not block", () => {
  expect(blocks([ell], [-1, 0, 1], [9, 0, 1])).toBe(false);
  expect(blocks([ell], [-1, 1, 1], [1, -1, 1])).toBe(false);
  expect(blocks([ell], [2, 3, 1], [3, 2, 1])).toBe(false);
  expect(blocks([ell], [-1, 1, 3], [9, 1, 3])).toBe(false);
});

test("a line through corners, or wholly inside, is blocked", () => {
  expect(blocks([ell], [-1, -1, 1], [3, 3, 1])).toBe(true);
  expect(blocks([ell], [1, 1, 1], [1, 1, 9])).toBe(true);
  expect(blocks([{ polygon: ell.polygon }], [-1, 1, 500], [9, 1, 900])).toBe(true);
});

test("agrees with walking along the line", () => {
  const random = new Random(1);
  const somewhere = () => [random.between(-2, 6), random.between(-2, 6), random.between(0, 6)] as const;
  const inside = ([x, y, z]: number[]) => z < 3 && x > 0 && y > 0 && ((x < 4 && y < 2) || (x < 2 && y < 4));
  for (let run = 0; run < 200; run++) {
    const [from, to] = [somewhere(), somewhere()];
    let walked = false;
    for (let i = 0; i <= 2000 && !walked; i++) walked = inside(from.map((v, d) => v + ((to[d] - v) * i) / 2000));
    expect(blocks([ell], from, to)).toBe(walked);
  }
});
