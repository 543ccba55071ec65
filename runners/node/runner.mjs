// Serves a JavaScript filter to filterduel. Copy this file, and rewrite `MyFilter`.
//
//   filterduel audit --filter 'process(command: ["node", "runner.mjs"])'

import { Buffer } from "node:buffer";
import console from "node:console";
import { createHash } from "node:crypto";
import { realpathSync } from "node:fs";
import process from "node:process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

/**
 * A salted Bloom filter, which stands in for yours. Leave out the methods that you lack, and add
 * `remove(item)` if you have it. Without `insert`, the constructor gets the items as a fourth
 * argument. A build that fails must throw, also where the library only returns false. Set only
 * those of these static fields that are true of your filter:
 *
 *     grows = true          the rate holds beyond the capacity
 *     mayRefuse = true      its docs say that an insert within the capacity may be refused
 *     rawState = true       `save` gives the library's own bytes, and `load` may be given any
 *     anySize = true        it hands any capacity from 0 to 2^35 to the library as it is
 *     ownRate = 2 ** -16    it takes no rate, and promises this one
 *     reproducible = false  there is randomness that the seed does not fix
 *     documented = ["fixed_hashing"]  the causes of findings that its docs describe
 *
 * There is no field for `threads`, since Node cannot share an object between threads.
 */
class MyFilter {
  static title = "salted Bloom filter in JavaScript";
  static rawState = true;
  static anySize = true;

  /** @param {number} capacity @param {number} rate @param {Buffer} seed of 16 bytes */
  constructor(capacity, rate, seed) {
    if (capacity < 1) throw new RangeError("the capacity must be at least 1");
    this.salt = seed;
    this.hashes = Math.max(1, Math.round(-Math.log2(rate)));
    this.table = Buffer.alloc(Math.ceil((capacity * -Math.log2(rate)) / Math.LN2 / 8));
  }

  get bits() {
    return 8 * this.table.length;
  }

  /** @param {Buffer} item @returns {boolean} false if the item was refused */
  insert(item) {
    for (const [byte, mask] of this.places(item)) this.table[byte] |= mask;
    return true;
  }

  /** @param {Buffer} item @returns {boolean} */
  contains(item) {
    return this.places(item).every(([byte, mask]) => this.table[byte] & mask);
  }

  /** Changes this filter. Both were made with the same arguments. @param {MyFilter} other */
  union(other) {
    other.table.forEach((bits, byte) => (this.table[byte] |= bits));
  }

  /** Changes this filter. @param {MyFilter} other */
  intersect(other) {
    other.table.forEach((bits, byte) => (this.table[byte] &= bits));
  }

  /** @returns {MyFilter} */
  copy() {
    return MyFilter.load(this.save());
  }

  clear() {
    this.table.fill(0);
  }

  /** @returns {number} exact, or an estimate */
  count() {
    let unset = this.bits;
    for (let bits of this.table) for (; bits; bits &= bits - 1) unset--;
    return (this.bits / this.hashes) * Math.log(this.bits / Math.max(1, unset));
  }

  /** @returns {Uint8Array} or, without `rawState`, any JSON value */
  save() {
    const sizes = Buffer.alloc(7, this.hashes);
    sizes.writeUIntLE(this.table.length, 1, 6);
    return Buffer.concat([this.salt, sizes, this.table]);
  }

  /** @param {Buffer} state or, without `rawState`, that value @returns {MyFilter} */
  static load(state) {
    const [salt, hashes, table] = [state.subarray(0, 16), state[16], state.subarray(23)];
    if (!hashes || !table.length || table.length !== state.readUIntLE(17, 6)) {
      throw new Error("the header does not fit the table");
    }
    return Object.assign(Object.create(MyFilter.prototype), { salt, hashes, table });
  }

  places(item) {
    const hash = createHash("shake128", { outputLength: 7 * this.hashes });
    const digest = hash.update(this.salt).update(item).digest();
    const places = [];
    for (let at = 0; at < digest.length; at += 7) {
      places.push([digest.readUIntLE(at, 6) % this.table.length, 1 << (digest[at + 6] & 7)]);
    }
    return places;
  }
}

// The rest needs no change.

const METHODS = ["insert", "remove", "save", "union", "intersect", "copy", "clear", "count"];
const CLAIMS = { grow: "grows", refuse: "mayRefuse", raw_state: "rawState", any_size: "anySize" };

/** Whether the library tripped, and did not mean to throw this. @param {string} op */
function isPanic(error, op) {
  if (/allocation failed|Maximum call stack/.test(error?.message)) return true;
  // To read past the end of a state is a usual way to refuse it.
  if (op === "load") return false;
  const slips = /properties of (undefined|null)|outside (buffer|the) bounds|"offset" is out of/;
  return slips.test(error?.message);
}

/** @param {Function} Kind @param {Map<number, object>} filters @param {object} request */
function answer(Kind, filters, { op, id, other, from, n, fpr, seed, state, items: digits = [] }) {
  const items = digits.map((item) => Buffer.from(item, "hex"));
  const filter = filters.get(id);
  switch (op) {
    case "hello": {
      const can = METHODS.filter((method) => method in Kind.prototype);
      can.push(...Object.keys(CLAIMS).filter((word) => Kind[CLAIMS[word]]));
      const { title, ownRate: rate, reproducible = true, documented = [] } = Kind;
      return { name: title ?? Kind.name, can, rate, reproducible, documented: [documented].flat() };
    }
    case "build": {
      const size = [n, fpr, Buffer.from(seed, "hex")];
      const inserts = "insert" in Kind.prototype;
      const built = inserts ? new Kind(...size) : new Kind(...size, items);
      const refused = [...items.keys()].filter((i) => inserts && built.insert(items[i]) === false);
      filters.set(id, built);
      return { refused, bits: built.bits };
    }
    case "query":
      return { answers: items.map((item) => Boolean(filter.contains(item))) };
    case "insert":
    case "remove":
      return { answers: items.map((item) => filter[op](item) !== false) };
    case "save":
      return { state: Kind.rawState ? Buffer.from(filter.save()).toString("hex") : filter.save() };
    case "load": {
      // Not from Node's shared pool, where a read past its end would find other bytes.
      const saved = Kind.rawState ? Buffer.alloc(state.length / 2, state, "hex") : state;
      const loaded = Kind.load(saved);
      if (!loaded) return { error: `load returned ${loaded}` };
      filters.set(id, loaded);
      return {};
    }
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
    const request = JSON.parse(line);
    let reply;
    try {
      reply = answer(Kind, filters, request);
    } catch (error) {
      console.error(error);
      reply = { error: (isPanic(error, request.op) ? "panic: " : "") + String(error) };
    }
    process.stdout.write(`${JSON.stringify(reply)}\n`);
  }
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) await serve(MyFilter);
