// Finds the tokens of a function that are work, and the offsets at which V8's coverage tells how often each one ran.
// Names, keywords, literals and operators weigh one each. Comments, layout and punctuation weigh nothing, so that a
// formatter cannot change a count.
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

/** Gives each token its text, its offset and the number of brackets around it. An inner function is one token. */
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

/** Gives the tokens in the parentheses after a loop's keyword, and the token after them; null if it is no loop. */
function headerAfter(tokens, keyword) {
  const open = keyword + (tokens[keyword + 1]?.text === "await" ? 2 : 1);
  if (tokens[open]?.text !== "(") return null;
  let close = open + 1;
  while (close < tokens.length && tokens[close].depth > tokens[open].depth) close++;
  return { header: tokens.slice(open + 1, close), next: tokens[close + 1] };
}

/** A short-circuit operator begins a block, and V8 counts it already. */
function alwaysRunIn(expression) {
  const operator = expression.findIndex((token) => SHORT_CIRCUITS.has(token.text));
  return operator < 0 ? expression : expression.slice(0, operator);
}

/** Splits the header of a `for` into its test, and what runs once with each round of the body. */
function partsOfFor(header) {
  const isOutermost = (token) => token.depth === header[0].depth;
  const [first, second] = header.flatMap((token, index) => (token.text === ";" && isOutermost(token) ? [index] : []));
  if (second !== undefined) return { test: header.slice(first + 1, second), step: header.slice(second + 1) };
  const keyword = header.findIndex((token) => isOutermost(token) && (token.text === "of" || token.text === "in"));
  return { test: [], step: header.slice(0, keyword + 1) };
}

/**
 * V8 counts a loop's header with the code around the loop. So this moves what runs with each round to the start of
 * the body. A test before the body also runs once more than the body does, so it stays and gets a copy there.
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

/** Gives one offset for each unit of work in a function, in ascending order. */
exports.offsetsOfWork = (source, range, inner) =>
  withHeadersInBodies(tokensOf(source, range, inner))
    .filter((token) => !PUNCTUATION.has(token.text))
    .map((token) => token.movedTo ?? token.at)
    .sort((left, right) => left - right);
