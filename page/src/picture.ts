// Draws the trie from left to right. Each leaf has a row, and a parent sits midway between its children.

import type { Trie } from "./acmatch/browser.js";
import { svg } from "./dom.js";
import { byteName } from "./wording.js";

export const ROOT = 1;

const RADIUS = 15;
const ROW = 70;
const NARROWEST_COLUMN = 76;
const WIDEST_COLUMN = 160;
const MARGIN = 32;
const ARROWHEAD = 9;
/** How far the middle of a failure link may be pulled aside, so that it hides as little as it can. */
const BENDS = [0, 24, -24, 48, -48];

type Point = [x: number, y: number];

/** Each part has `data-node`: the node itself, the child of an edge, or where a link starts. */
export function draw(picture: SVGSVGElement, { chd, fail, val }: Trie, room: number): void {
  const places = layOut(chd, room);
  const edgeLabels = chd.flatMap((edges, node) =>
    [...edges.values()].map((child) => midway(places[node], places[child])),
  );
  const obstacles = [...places.slice(ROOT), ...edgeLabels];
  const links: SVGElement[] = [];
  const edges: SVGElement[] = [];
  const nodes: SVGElement[] = [];
  places.forEach((place, node) => {
    const part = (kind: string, ...shapes: SVGElement[]) =>
      svg("g", { class: kind, "data-node": node }, ...shapes);
    const circle = svg("circle", { cx: place[0], cy: place[1], r: RADIUS });
    nodes.push(part(val[node].length > 0 ? "node ends" : "node", circle, label(place, `${node}`)));
    if (node !== ROOT) {
      const kind = fail[node] === ROOT ? "link to-root" : "link";
      const goal = places[fail[node]];
      links.push(part(kind, ...arrow(place, goal, clearestBend(place, goal, obstacles))));
    }
    for (const [byte, child] of chd[node]) {
      const name = label(midway(place, places[child]), byteName(byte));
      const shapes = [...arrow(place, places[child], 0), name];
      edges.push(svg("g", { class: "edge", "data-node": child }, ...shapes));
    }
  });
  const extent = (axis: 0 | 1) => places.reduce((most, place) => Math.max(most, place[axis]), 0);
  picture.setAttribute("width", `${extent(0) + MARGIN}`);
  picture.setAttribute("height", `${extent(1) + MARGIN}`);
  picture.replaceChildren(...links, ...edges, ...nodes);
}

function layOut(chd: Trie["chd"], room: number): Point[] {
  const cells: [depth: number, row: number][] = [];
  let leaves = 0;
  let deepest = 1;
  function place(node: number, depth: number): number {
    const rows = [...chd[node].values()].map((child) => place(child, depth + 1));
    const row = rows.length === 0 ? leaves++ : (rows[0] + rows[rows.length - 1]) / 2;
    cells[node] = [depth, row];
    deepest = Math.max(deepest, depth);
    return row;
  }
  place(ROOT, 0);
  const fitting = Math.floor((room - 2 * MARGIN) / deepest);
  const column = Math.min(WIDEST_COLUMN, Math.max(NARROWEST_COLUMN, fitting));
  return cells.map(([depth, row]) => [MARGIN + depth * column, MARGIN + row * ROW]);
}

/** The least bend that keeps a curve clear of the obstacles, or else the one that is furthest from them. */
function clearestBend(from: Point, to: Point, obstacles: Point[]): number {
  const others = obstacles.filter((obstacle) => obstacle !== from && obstacle !== to);
  const clearances = BENDS.map((bend) => {
    const control = aside(midway(from, to), to, bend);
    const curve = Array.from({ length: 16 }, (_, index) => {
      const share = index / 16;
      return partWay(partWay(from, control, share), partWay(control, to, share), share);
    });
    const nearest = (point: Point) => Math.min(...others.map((other) => distance(point, other)));
    return Math.min(RADIUS + ARROWHEAD, ...curve.map(nearest));
  });
  return BENDS[clearances.indexOf(Math.max(...clearances))];
}

/** From the rim of one node to the rim of another. */
function arrow(from: Point, to: Point, bend: number): SVGElement[] {
  const control = aside(midway(from, to), to, bend);
  const tip = towards(to, control, RADIUS + 1);
  const base = towards(tip, control, ARROWHEAD);
  const corners = [tip, aside(base, tip, ARROWHEAD / 2), aside(base, tip, -ARROWHEAD / 2)];
  return [
    svg("path", { d: `M ${towards(from, control, RADIUS)} Q ${control} ${base}` }),
    svg("polygon", { points: corners.join(" ") }),
  ];
}

function label([x, y]: Point, text: string): SVGElement {
  return svg("text", { x, y }, text);
}

function distance(from: Point, to: Point): number {
  return Math.hypot(to[0] - from[0], to[1] - from[1]);
}

function partWay([x, y]: Point, to: Point, share: number): Point {
  return [x + (to[0] - x) * share, y + (to[1] - y) * share];
}

function midway(from: Point, to: Point): Point {
  return partWay(from, to, 0.5);
}

function towards(from: Point, goal: Point, length: number): Point {
  return partWay(from, goal, length / distance(from, goal));
}

/** At a right angle to the way towards `goal`. */
function aside([x, y]: Point, goal: Point, length: number): Point {
  const [aheadX, aheadY] = towards([x, y], goal, length);
  return [x - (aheadY - y), y + (aheadX - x)];
}
