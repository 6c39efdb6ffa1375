// Loaded into every Node thread of a subject that is profiled. It drives the thread's own inspector, so no port is
// opened. The harness asks, and this answers, through files in this folder.
const fs = require("fs");
const path = require("path");
const { Session } = require("inspector");
const { performance } = require("perf_hooks");
const { threadId } = require("worker_threads");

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

function stop() {
  const stoppedMs = now();
  session.post("Profiler.stop", (error, result) => answer("profile", JSON.stringify({ stoppedMs, ...result })));
  session.disconnect();
  watcher.close();
}

const watcher = fs.watch(__dirname, { persistent: false }, (_, name) => {
  if (name === `${process.pid}.start` && !session) start();
  if (name === `${process.pid}.stop` && session) stop();
});
answer("program", process.execPath);
// The system's id of this thread, where it tells.
answer("ready", fs.existsSync("/proc/thread-self") ? path.basename(fs.readlinkSync("/proc/thread-self")) : "");
process.on("exit", () => fs.rmSync(fileOf("ready"), { force: true }));
