// Serves a JavaScript filter to filterduel. Copy this file, and rewrite `MyFilter`.
//
//   filterduel audit --filter 'process(command: ["node", "runner.mjs"])'

import { Buffer } from "node:buffer";
import console from "node:console";
import { realpathSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/**
 * An exact set, which stands in for your filter. Leave out the methods that you lack; without
 * `insert`, the constructor gets the items as a fourth argument. Where they are true of your filter,
 * set these static fields:
 *
 *     grows = true          the rate holds beyond the capacity
 *     mayRefuse = true      its docs say that an insert within the capacity may be refused
 *     ownRate = 2 ** -16    it takes no rate, and promises this one
 *     reproducible = false  there is randomness that the seed does not fix
 */
class MyFilter {
  static title = "exact set in JavaScript";
  static grows = true;

  /** The arguments are the capacity, the rate and a Buffer of 16 bytes to seed with. */
  constructor() {
    this.set = new Set();
  }

  /** @param {Buffer} item @returns {boolean} false if the item was refused */
  insert(item) {
    this.set.add(item.toString("hex"));
    return true;
  }

  /** @param {Buffer} item @returns {boolean} */
  contains(item) {
    return this.set.has(item.toString("hex"));
  }

  /** @param {Buffer} item @returns {boolean} */
  remove(item) {
    return this.set.delete(item.toString("hex"));
  }

  /** Changes this filter. Both were made with the same arguments. @param {MyFilter} other */
  union(other) {
    for (const item of other.set) this.set.add(item);
  }

  /** Changes this filter. @param {MyFilter} other */
  intersect(other) {
    this.set = new Set([...this.set].filter((item) => other.set.has(item)));
  }

  /** @returns {MyFilter} */
  copy() {
    return Object.assign(new MyFilter(), { set: new Set(this.set) });
  }

  clear() {
    this.set.clear();
  }

  /** @returns {number} exact, or an estimate */
  count() {
    return this.set.size;
  }

  /** @returns {string} */
  save() {
    return JSON.stringify([...this.set]);
  }

  /** @param {string} state @returns {MyFilter} */
  static load(state) {
    return Object.assign(new MyFilter(), { set: new Set(JSON.parse(state)) });
  }
}

// The rest needs no change.

const METHODS = ["insert", "remove", "save", "union", "intersect", "copy", "clear", "count"];

/** @param {Function} Kind @param {Map<number, object>} filters @param {object} request */
function answer(Kind, filters, { op, id, other, from, n, fpr, seed, state, items: digits = [] }) {
  const items = digits.map((item) => Buffer.from(item, "hex"));
  const filter = filters.get(id);
  switch (op) {
    case "hello": {
      const can = METHODS.filter((method) => method in Kind.prototype);
      if (Kind.grows) can.push("grow");
      if (Kind.mayRefuse) can.push("refuse");
      const name = Kind.title ?? Kind.name;
      return { name, can, rate: Kind.ownRate, reproducible: Kind.reproducible ?? true };
    }
    case "build": {
      const size = [n, fpr, Buffer.from(seed, "hex")];
      const inserts = "insert" in Kind.prototype;
      const built = inserts ? new Kind(...size) : new Kind(...size, items);
      filters.set(id, built);
      const refused = [...items.keys()].filter((i) => inserts && built.insert(items[i]) === false);
      return { refused, bits: built.bits };
    }
    case "query":
      return { answers: items.map((item) => Boolean(filter.contains(item))) };
    case "insert":
    case "remove":
      return { answers: items.map((item) => filter[op](item) !== false) };
    case "save":
      return { state: filter.save() };
    case "load":
      filters.set(id, Kind.load(state));
      return {};
    case "union":
    case "intersect":
      filter[op](filters.get(other));
      return {};
    case "copy":
      filters.set(id, filters.get(from).copy());
      return {};
    case "clear":
      filter.clear();
      return {};
    case "count": {
      // JSON has no infinity and no NaN, which some estimates give.
      const count = Number(filter.count());
      return { count: Number.isFinite(count) ? count : Number.MAX_VALUE };
    }
    case "drop":
      filters.delete(id);
      return {};
    default:
      return { error: `unknown op ${op}` };
  }
}

/** Answers requests with filters of this class, until the input ends. @param {Function} Kind */
export async function serve(Kind) {
  // Whatever the library logs must not be taken for a reply.
  console.log = console.info = console.debug = console.error;
  const filters = new Map();
  for await (const line of createInterface({ input: process.stdin })) {
    let reply;
    try {
      reply = answer(Kind, filters, JSON.parse(line));
    } catch (error) {
      console.error(error);
      reply = { error: String(error) };
    }
    process.stdout.write(`${JSON.stringify(reply)}\n`);
  }
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) await serve(MyFilter);
