// Turns V8's counts of the blocks of one script into work by function. A block weighs as many as its tokens.
const path = require("path");
const { offsetsOfWork } = require("./count-tokens.cjs");
const { pathOf, originsOf } = require("./source-maps.cjs");

const KEYWORD = /^(?:async\s+)?function[\s*]+(?=[\w$])/;

const keyOf = ({ startOffset, endOffset }) => `${startOffset}-${endOffset}`;

/** The index of the first of the sorted numbers that is not below the value. */
function lowerBound(sorted, value) {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Ranges nest, outer ones first, and a range's count replaces that of the range around it. */
function weigh(ranges, tokens) {
  const around = [];
  let work = 0;
  for (const range of ranges) {
    while (around.length > 0 && around.at(-1).endOffset <= range.startOffset) around.pop();
    const size = lowerBound(tokens, range.endOffset) - lowerBound(tokens, range.startOffset);
    work += size * (range.count - (around.at(-1)?.count ?? 0));
    around.push(range);
  }
  return work;
}

/** The functions directly inside one. V8 lists functions by where they start, outer ones first. */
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

  /** For each function that ran: its place, which is the same object every time, its work and its calls. */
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
    const own = (keyword && origin?.name) || functionName;
    const outer = this.#outerNames.get(keyOf(range));
    for (const each of inner) this.#outerNames.set(keyOf(each), own || outer);
    const name = `${path.parse(file).name || "(eval)"}.${own || (outer ? `${outer}.(anonymous)` : "(anonymous)")}`;
    const place = file ? { name, module: this.file, file, line: line + 1 } : { name };
    return { tokens: offsetsOfWork(this.source, range, inner), place };
  }
};
