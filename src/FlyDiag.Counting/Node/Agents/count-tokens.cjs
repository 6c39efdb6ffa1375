// This module finds the tokens of a function that count as work, and for each token the offset at which V8's coverage
// reports how often it ran. Names, keywords, literals and operators count as one unit each. Comments, layout and
// punctuation count as nothing, so that a formatter cannot change a count.
const GAP = /(?:\s+|\/\/.*|\/\*[^]*?\*\/)*/y;
const NUMBER = /(?:\d[\d_]*\.?[\d_]*|\.\d[\d_]*)(?:[eE][+-]?\d+)?\w*/;
const WORD = /[\w$#\u0080-\uffff]+/;
const STRING = /"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\[^])*'/;
const OPERATOR = /\.\.\.|\?\.(?!\d)|=>|\+\+|--|[=!]==?|(?:\*\*|<<|>>>?|&&|\|\||\?\?|[-+*/%&|^<>])=?/;
const TOKEN = new RegExp([NUMBER, WORD, STRING, OPERATOR, /[^]/].map((part) => part.source).join("|"), "y");
const PATTERN = /\/(?:[^/\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\/\w*/y;
const TEMPLATE_PART = /[`}](?:[^`\\$]|\\[^]|\$(?!\{))*(?:`|\$\{)/y;
const ENDS_A_VALUE = /[\w$)\]"'`]$/;

const BEFORE_A_VALUE = new Set(["return", "typeof", "case"]);
const OPENING = new Set(["(", "[", "{"]);
const CLOSING = new Set([")", "]", "}"]);
const PUNCTUATION = new Set([...OPENING, ...CLOSING, ";", ",", ":", "."]);
const SHORT_CIRCUITS = new Set(["&&", "||", "??", "?"]);

function endOf(pattern, source, at) {
  pattern.lastIndex = at;
  return pattern.test(source) ? pattern.lastIndex : 0;
}

function patternAt(first, previous, inTemplate) {
  if (inTemplate) return TEMPLATE_PART;
  return first === "/" && (!ENDS_A_VALUE.test(previous) || BEFORE_A_VALUE.has(previous)) ? PATTERN : TOKEN;
}

/**
 * Returns a function's tokens, each with its text, its offset and the number of brackets around it. An inner function
 * is one token.
 */
function tokensOf(source, { startOffset, endOffset }, inner) {
  const tokens = [];
  const openBraces = [];
  let depth = 0;
  let nextInner = 0;
  for (let at = startOffset; (at = endOf(GAP, source, at)) < endOffset; ) {
    if (nextInner < inner.length && at >= inner[nextInner].startOffset) {
      tokens.push({ text: "function", at, depth });
      at = Math.max(at, inner[nextInner++].endOffset);
      continue;
    }
    const first = source[at];
    const inTemplate = first === "`" || (first === "}" && openBraces.pop() === "${");
    const end = endOf(patternAt(first, tokens.at(-1)?.text ?? "", inTemplate), source, at) || at + 1;
    const text = source.slice(at, end);
    if (text.endsWith("{")) openBraces.push(inTemplate ? "${" : "{");
    if (CLOSING.has(text)) depth--;
    tokens.push({ text, at, depth });
    if (OPENING.has(text)) depth++;
    at = end;
  }
  return tokens;
}

/**
 * Returns the tokens in the parentheses after a loop's keyword, and the token after the parentheses. Returns null if
 * the keyword starts no loop.
 */
function headerAfter(tokens, keyword) {
  const open = keyword + (tokens[keyword + 1]?.text === "await" ? 2 : 1);
  if (tokens[open]?.text !== "(") return null;
  let close = open + 1;
  while (close < tokens.length && tokens[close].depth > tokens[open].depth) close++;
  return { header: tokens.slice(open + 1, close), next: tokens[close + 1] };
}

/**
 * Returns the tokens before an expression's first short-circuit operator. That operator begins a block, which V8
 * already counts by itself.
 */
function alwaysRunIn(expression) {
  const operator = expression.findIndex((token) => SHORT_CIRCUITS.has(token.text));
  return operator < 0 ? expression : expression.slice(0, operator);
}

/** Splits the header of a `for` into its test and its step, which is the part that runs once in each iteration. */
function partsOfFor(header) {
  const isOutermost = (token) => token.depth === header[0].depth;
  const [first, second] = header.flatMap((token, index) => (token.text === ";" && isOutermost(token) ? [index] : []));
  if (second !== undefined) return { test: header.slice(first + 1, second), step: header.slice(second + 1) };
  const keyword = header.findIndex((token) => isOutermost(token) && (token.text === "of" || token.text === "in"));
  return { test: [], step: header.slice(0, keyword + 1) };
}

/**
 * Moves the tokens of a loop's header that run in each iteration to the start of the body, because V8 counts the header
 * with the code around the loop. A test before the body runs once more than the body does, so it stays in place and the
 * body gets a copy of it.
 */
function withHeadersInBodies(tokens) {
  const copies = [];
  const openDoLoops = [];
  const moveTo = (body, moved) => moved.forEach((token) => (token.movedTo = body.at));
  for (const [index, token] of tokens.entries()) {
    while (openDoLoops.at(-1)?.depth > token.depth) openDoLoops.pop();
    if (tokens[index - 1]?.text === "." || tokens[index - 1]?.text === "?.") continue;
    if (token.text === "do" && tokens[index + 1]) openDoLoops.push(tokens[index + 1]);

    const loop = token.text === "for" || token.text === "while" ? headerAfter(tokens, index) : null;
    if (loop && token.text === "while" && openDoLoops.at(-1)?.depth === token.depth) {
      moveTo(openDoLoops.pop(), alwaysRunIn(loop.header));
    } else if (loop?.next) {
      const { test, step } = token.text === "for" ? partsOfFor(loop.header) : { test: loop.header, step: [] };
      moveTo(loop.next, alwaysRunIn(step));
      for (const { text } of alwaysRunIn(test)) copies.push({ text, at: loop.next.at });
    }
  }
  return tokens.concat(copies);
}

/** Returns one offset for each unit of work in a function, in ascending order. */
exports.offsetsOfWork = (source, range, inner) =>
  withHeadersInBodies(tokensOf(source, range, inner))
    .filter((token) => !PUNCTUATION.has(token.text))
    .map((token) => token.movedTo ?? token.at)
    .sort((left, right) => left - right);
