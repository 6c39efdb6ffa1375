// This agent is loaded into every Node thread of a profiled subject. It uses the thread's own inspector, so no port is
// opened. The harness sends requests, and the agent answers them, through files in this folder. NodeRecorder.cs is the
// other side.
const fs = require("fs");
const path = require("path");
const { Session } = require("inspector");
const { performance } = require("perf_hooks");
const { threadId } = require("worker_threads");
const { pathOf, originsOf } = require("./source-maps.cjs");

const fileOf = (kind) => path.join(__dirname, `${process.pid}.${threadId}.${kind}`);
const now = () => performance.timeOrigin + performance.now();
let session;

function answer(kind, text) {
  fs.writeFileSync(fileOf("partial"), text);
  fs.renameSync(fileOf("partial"), fileOf(kind));
}

function start() {
  session = new Session();
  session.connect();
  session.post("Profiler.enable");
  session.post("Profiler.start", () => answer("started", ""));
}

function readScript(url) {
  try {
    const source = fs.readFileSync(pathOf(url), "utf8");
    const address = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(source.slice(source.lastIndexOf("//# ")))?.[1];
    return { lines: source.split("\n"), originOf: address && originsOf(pathOf(url), address) };
  } catch {
    // The script is one of Node's own modules, or code that has no file.
    return null;
  }
}

/**
 * Adds to each frame its script, its source file and its line, and restores the name that its function had before it
 * was minified.
 */
function locateFrames(profile) {
  const scripts = new Map();
  for (const { callFrame: frame } of profile.nodes) {
    if (!scripts.has(frame.url)) scripts.set(frame.url, readScript(frame.url));
    const script = scripts.get(frame.url);
    if (!script) continue;

    // V8 points at the parameters, and a declared function's name stands right before them.
    const start = frame.columnNumber - frame.functionName.length;
    const isDeclared = frame.functionName && script.lines[frame.lineNumber]?.startsWith(frame.functionName, start);
    const origin = script.originOf?.(frame.lineNumber, isDeclared ? start : frame.columnNumber);
    frame.functionName = (isDeclared && origin?.name) || frame.functionName;
    frame.module = pathOf(frame.url);
    frame.file = origin?.file ?? pathOf(frame.url);
    frame.line = (origin?.line ?? frame.lineNumber) + 1;
  }
}

function stop() {
  const stoppedMs = now();
  session.post("Profiler.stop", (error, result) => {
    if (result?.profile) locateFrames(result.profile);
    answer("profile", JSON.stringify({ stoppedMs, ...result }));
  });
  session.disconnect();
  watcher.close();
}

const watcher = fs.watch(__dirname, { persistent: false }, (_, name) => {
  if (name === `${process.pid}.start` && !session) start();
  if (name === `${process.pid}.stop` && session) stop();
});
answer("program", process.execPath);
// The "ready" file holds the operating system's id of this thread, or nothing if the system does not report it.
answer("ready", fs.existsSync("/proc/thread-self") ? path.basename(fs.readlinkSync("/proc/thread-self")) : "");
process.on("exit", () => fs.rmSync(fileOf("ready"), { force: true }));
