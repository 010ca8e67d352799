// @ts-check
// node check.mjs MODULE ROOTS: solves in the module, and has the program ROOTS prove each answer again.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { load } from "./solve.mjs";

const [module, program] = process.argv.slice(2);
const solve = await load(readFileSync(module));

let state = 1;
const random = () => BigInt((state = (state * 48271) % 2147483647) - 2 ** 30);
const noise = (degree) => Array.from({ length: degree + 1 }, random);
const times = (p, q) =>
  Array.from({ length: p.length + q.length - 1 }, (_, k) => p.reduce((sum, a, i) => sum + a * (q[k - i] ?? 0n), 0n));
const wilkinson = (degree) => Array.from({ length: degree }, (_, k) => [BigInt(-k - 1), 1n]).reduce(times);
const factor = noise(200);

// A name, the coefficients, the digits, and the number of distinct roots.
const cases = [
  ["a cubic", [-1, -1, 0, 1], 12, 3],
  ["decimals past the range of floats", ["1e-400", "-0.3", "1/7", "1e350"], 12, 3],
  ["degree 300", noise(300), 12, 300],
  ["degree 100,000", noise(100_000), 12, 100_000],
  ["a smooth pulse", Array.from({ length: 4001 }, (_, k) => Math.exp(-50 * (k / 4000 - 0.5) ** 2)), 12, 4000],
  ["a double root", [-4, 8, -5, 1], 12, 2],
  ["a square times a cube", [factor, factor, [1n, 2n], [1n, 2n], [1n, 2n]].reduce(times), 12, 201],
  ["Wilkinson's 100", wilkinson(100), 12, 100],
  ["50 digits at degree 2000", noise(2000), 50, 2000],
  ["2000 digits", noise(10), 2000, 10],
];

const folder = mkdtempSync(join(tmpdir(), "roots-"));
try {
  const [input, answer] = ["p.txt", "roots.csv"].map((name) => join(folder, name));
  for (const [name, coefficients, digits, distinct] of cases) {
    const csv = solve(coefficients, digits);
    const rows = csv.trim().split("\n").slice(1).map((row) => row.split(","));
    assert.equal(rows.length, distinct, name);
    for (const [re, im, radius] of rows) {
      assert.ok(Number(radius) <= 10 ** -digits * Math.hypot(Number(re), Number(im)), name);
    }
    writeFileSync(input, coefficients.join("\n"));
    writeFileSync(answer, csv);
    execFileSync(program, ["recheck", input, answer, "--order", "ascending", "--quiet", "--sample", "300"]);
    console.log(`proved again: ${name}`);
  }
  assert.throws(() => solve([0, 0]), /zero/);
  assert.throws(() => solve([1, "x"]), /not a number/);
} finally {
  rmSync(folder, { recursive: true });
}
