// A language server whose work is set by the words of script.txt:
// extra=PERCENT more work in one function, wait=MS asleep in each pass, and crash.
const fs = require("fs");
const script = new URLSearchParams(fs.readFileSync("script.txt", "utf8").replaceAll(" ", "&"));
const STEPS = 400000;

function usual(steps) {
  for (let step = 0; step < steps; step++) globalThis.sum ^= step;
}

function planted(steps) {
  for (let step = 0; step < steps; step++) globalThis.sum ^= step;
}

let text = "";
const handlers = {
  initialize: () => ({ capabilities: { textDocumentSync: 1, diagnosticProvider: {} } }),
  "textDocument/didOpen": (params) => (text = params.textDocument.text),
  "textDocument/didChange": (params) => (text = params.contentChanges[0].text),
  "textDocument/diagnostic": () => {
    if (script.has("crash")) process.exit(7);
    usual(STEPS);
    planted((STEPS * script.get("extra")) / 100);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, Number(script.get("wait")));
    const lines = text.split("\n");
    const line = lines.findIndex((one) => one.includes("flydiag"));
    const range = { start: { line, character: 0 }, end: { line, character: 1 } };
    return { kind: "full", items: line < 0 ? [] : [{ range, severity: 1, message: lines[line] }] };
  },
  exit: () => process.exit(),
};

let pending = "";
process.stdin.setEncoding("latin1").on("data", (chunk) => {
  pending += chunk;
  for (let header; (header = /^Content-Length: (\d+)[^]*?\r\n\r\n/.exec(pending)); ) {
    const end = header[0].length + Number(header[1]);
    if (pending.length < end) return;
    const { id, method, params } = JSON.parse(pending.slice(header[0].length, end));
    pending = pending.slice(end);
    const reply = JSON.stringify({ jsonrpc: "2.0", id, result: handlers[method]?.(params) ?? null });
    if (method && id !== undefined) process.stdout.write(`Content-Length: ${reply.length}\r\n\r\n${reply}`, "latin1");
  }
});
