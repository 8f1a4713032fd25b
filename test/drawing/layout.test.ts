import { expect, test } from 'vitest';
import { layOut } from '../../src/drawing/layout.js';

type Point = { x: number; y: number };

const nowhere = (count: number) => Array(count).fill({ latitude: null, longitude: null });
const distance = (a: Point, b: Point) => Math.hypot(a.x - b.x, a.y - b.y);

test('a chain is laid out straight, across the page', () => {
  const links = Array.from({ length: 9 }, (_, bus): [number, number] => [bus, bus + 1]);
  const { points, geographic } = layOut({ places: nowhere(10), links });
  expect(geographic).toBe(false);
  expect(Math.abs(points[9].x - points[0].x)).toBeCloseTo(9, 0);
});

test.each([1, 2, 30])('%i buses without corridors each get a place of their own', (count) => {
  const { points } = layOut({ places: nowhere(count), links: [] });
  expect(points.every(({ x, y }) => Number.isFinite(x + y))).toBe(true);
  points.forEach((a, at) => points.slice(at + 1).forEach((b) => expect(distance(a, b)).toBeGreaterThan(0.3)));
});

test('coordinates put north up and east right, and a bus without any beside its neighbour', () => {
  const places = [{ latitude: 50, longitude: 0 }, { latitude: 45, longitude: 10 }, ...nowhere(1)];
  const { points, geographic } = layOut({ places, links: [[1, 2]] });
  expect(geographic).toBe(true);
  expect([points[0].x < points[1].x, points[0].y < points[1].y]).toEqual([true, true]);
  expect(distance(points[1], points[2])).toBeGreaterThan(0);
  expect(distance(points[1], points[2])).toBeLessThan(distance(points[0], points[1]) / 10);
});
