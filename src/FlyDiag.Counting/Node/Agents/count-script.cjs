// This module turns V8's counts for the blocks of one script into work by function. The work of a block is its number
// of tokens times the number of times that it ran.
const path = require("path");
const { offsetsOfWork } = require("./count-tokens.cjs");
const { pathOf, originsOf } = require("./source-maps.cjs");

const KEYWORD = /^(?:async\s+)?function[\s*]+(?=[\w$])/;

const keyOf = ({ startOffset, endOffset }) => `${startOffset}-${endOffset}`;

/** Returns the index of the first of the sorted numbers that is not below the value. */
function lowerBound(sorted, value) {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Returns the work of one function. Its ranges are nested, with the outer ones first, and a range's count replaces the
 * count of the range around it.
 */
function weigh(ranges, tokens) {
  const enclosing = [];
  let work = 0;
  for (const range of ranges) {
    while (enclosing.length > 0 && enclosing.at(-1).endOffset <= range.startOffset) enclosing.pop();
    const size = lowerBound(tokens, range.endOffset) - lowerBound(tokens, range.startOffset);
    work += size * (range.count - (enclosing.at(-1)?.count ?? 0));
    enclosing.push(range);
  }
  return work;
}

/**
 * Returns the ranges of the functions that lie directly inside the one at the index. V8 lists functions by where they
 * start, with the outer ones first.
 */
function innerOf(functions, index) {
  const inner = [];
  const end = functions[index].ranges[0].endOffset;
  for (let at = index + 1; at < functions.length && functions[at].ranges[0].startOffset < end; at++) {
    const range = functions[at].ranges[0];
    if (range.startOffset >= (inner.at(-1)?.endOffset ?? 0)) inner.push(range);
  }
  return inner;
}

exports.Script = class {
  #known = new Map();
  #outerNames = new Map();

  constructor(source, { url, sourceMapURL }) {
    this.source = source;
    this.file = pathOf(url);
    this.lineStarts = [0, ...Array.from(source.matchAll(/\n/g), (match) => match.index + 1)];
    this.originOf = sourceMapURL ? originsOf(this.file, sourceMapURL) : null;
  }

  /**
   * Yields the place, the work and the number of calls of each function that ran. A function's place is the same object
   * every time, so it can serve as a key.
   */
  *workOf(functions) {
    for (let index = 0; index < functions.length; index++) {
      const { ranges } = functions[index];
      if (!ranges.some((range) => range.count > 0)) continue;
      const key = keyOf(ranges[0]);
      if (!this.#known.has(key)) this.#known.set(key, this.#describe(functions[index], innerOf(functions, index)));
      const { place, tokens } = this.#known.get(key);
      yield { place, work: weigh(ranges, tokens), calls: ranges[0].count };
    }
  }

  #describe({ functionName, ranges: [range] }, inner) {
    const keyword = KEYWORD.exec(this.source.slice(range.startOffset, range.startOffset + 40))?.[0] ?? "";
    const offset = range.startOffset + keyword.length;
    const row = lowerBound(this.lineStarts, offset + 1) - 1;
    const origin = this.originOf?.(row, offset - this.lineStarts[row]);
    const { file, line } = origin ?? { file: this.file, line: row };

    // A minifier renames declared functions, and leaves methods as they are.
    const ownName = (keyword && origin?.name) || functionName;
    const outerName = this.#outerNames.get(keyOf(range));
    for (const innerRange of inner) this.#outerNames.set(keyOf(innerRange), ownName || outerName);
    const shortName = ownName || (outerName ? `${outerName}.(anonymous)` : "(anonymous)");
    const name = `${path.parse(file).name || "(eval)"}.${shortName}`;
    const place = file ? { name, module: this.file, file, line: line + 1 } : { name };
    return { tokens: offsetsOfWork(this.source, range, inner), place };
  }
};
