// Serves the cuckoo filter of the npm package bloom-filters, with a seed of the user's own.
// The one argument is the folder that the package is installed under.

import { createRequire } from "node:module";
import { resolve } from "node:path";
import process from "node:process";

import { serve } from "../node/runner.mjs";

const require = createRequire(resolve(process.argv[2], "index.js"));
const { CuckooFilter } = require("bloom-filters");

class Cuckoo {
  static title = `bloom-filters ${require("bloom-filters/package.json").version}, cuckoo`;

  /** @param {number} capacity @param {number} rate @param {Buffer} seed */
  constructor(capacity, rate, seed) {
    this.filter = CuckooFilter.create(capacity, rate);
    this.filter.seed = seed.readUInt32LE();
  }

  /** @param {Buffer} item @returns {boolean} */
  insert(item) {
    return this.filter.add(item);
  }

  /** @param {Buffer} item @returns {boolean} */
  contains(item) {
    return this.filter.has(item);
  }

  /** @param {Buffer} item @returns {boolean} */
  remove(item) {
    return this.filter.remove(item);
  }

  /** @returns {string} */
  save() {
    return JSON.stringify(this.filter.saveAsJSON());
  }

  /** @param {string} state @returns {Cuckoo} */
  static load(state) {
    const filter = CuckooFilter.fromJSON(JSON.parse(state));
    return Object.assign(Object.create(Cuckoo.prototype), { filter });
  }
}

await serve(Cuckoo);
