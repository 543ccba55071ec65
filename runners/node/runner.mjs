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
 * `insert`, the constructor gets the items as a fourth argument. Set `static reproducible = false`
 * if there is randomness that the seed does not fix.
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

/** @param {Function} Kind @param {Map<number, object>} filters @param {object} request */
function answer(Kind, filters, { op, id, n, fpr, seed, state, items: digits = [] }) {
  const items = digits.map((item) => Buffer.from(item, "hex"));
  const filter = filters.get(id);
  switch (op) {
    case "hello": {
      const can = ["insert", "remove", "save"].filter((method) => method in Kind.prototype);
      if (Kind.grows) can.push("grow");
      return { name: Kind.title ?? Kind.name, can, reproducible: Kind.reproducible ?? true };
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
