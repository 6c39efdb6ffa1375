// A language server in two processes: this one only passes messages on, and a child does the work.
// It reports each name that begins with "flydiag" after the time that settings.json gives it.
const { fork } = require("child_process");
const settings = require("./settings.json");

function spin(ms) {
  for (const end = Date.now() + ms; Date.now() < end; ) {
    for (let step = 0; step < 1e4; step++) Math.sqrt(step);
  }
}

// Its name is also a test of the pages.
const planted = { "planted<b>&"() { spin(settings.extraMs); } }["planted<b>&"];

function check(text) {
  spin(10);
  if (settings.extraMs) planted();
  return text.split("\n").flatMap((content, line) => [...content.matchAll(/flydiag\w+/g)].map(([name]) => ({
    range: { start: { line, character: 0 }, end: { line, character: 1 } },
    message: `${name} is undefined`,
  })));
}

function serve() {
  const worker = fork(__filename, ["worker"]);
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    process.stdout.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  worker.on("message", ({ id, items }) => send({ id, result: { kind: "full", items } }));
  let [input, text] = [Buffer.alloc(0), ""];
  process.stdin.on("data", (data) => {
    input = Buffer.concat([input, data]);
    for (let start; (start = input.indexOf("\r\n\r\n") + 4) >= 4; ) {
      const end = start + Number(/\d+/.exec(input.subarray(0, start)));
      if (input.length < end) break;
      const { id, method, params } = JSON.parse(input.subarray(start, end));
      input = input.subarray(end);
      text = params?.textDocument?.text ?? params?.contentChanges?.[0].text ?? text;
      if (method === "exit") process.exit();
      else if (method === "textDocument/diagnostic") worker.send({ id, text });
      else if (id !== undefined) send({ id, result: { capabilities: { textDocumentSync: 1, diagnosticProvider: {} } } });
    }
  });
}

if (process.argv[2] === "worker") process.on("message", ({ id, text }) => process.send({ id, items: check(text) }));
else serve();
