// Loaded into every Node thread of a subject that is counted, before the subject's own code. It drives the thread's own
// inspector, so no port is opened. The harness asks, and this answers, through files in this folder: see AgentFolder.
const fs = require("fs");
const path = require("path");
const v8 = require("v8");
const { Session } = require("inspector");
const { isMainThread, threadId } = require("worker_threads");
const { followChildren } = require("./count-children.cjs");
const { Script } = require("./count-script.cjs");

const AGENT = Symbol.for("flydiag.agent");

/** A child that is busy for longer is killed all the same, and the harness then says that its counts are lost. */
const LAST_REPORT_MS = 2000;

const fileOf = (thread, kind, pid = process.pid) => path.join(__dirname, `${pid}.${thread}.${kind}`);
const requestOf = (name) => (name?.endsWith(".request") ? parseInt(name, 10) : 0);
const headerOf = (file) => JSON.parse(fs.readFileSync(file, "utf8").split("\n", 1)[0]);
const session = new Session();
const announced = new Map();
const scripts = new Map();
const workers = new Set();
const totals = new Map();
let answered = 0;
let isReporting = false;

/** A session with the thread's own inspector answers before it returns. */
function ask(method, parameters) {
  let reply;
  session.post(method, parameters, (error, result) => (reply = { error, result }));
  if (reply.error) throw reply.error;
  return reply.result;
}

function scriptOf(scriptId) {
  if (!scripts.has(scriptId)) {
    const { scriptSource } = ask("Debugger.getScriptSource", { scriptId });
    scripts.set(scriptId, new Script(scriptSource, announced.get(scriptId)));
  }
  return scripts.get(scriptId);
}

/** Node's own modules run the timers, the pipes and this agent, and were compiled before blocks were counted. */
const isCounted = (url) => !url.startsWith("node:") && !url.includes(path.basename(__dirname));

function collect() {
  for (const { scriptId, url, functions } of ask("Profiler.takePreciseCoverage").result) {
    if (!isCounted(url) || !announced.has(scriptId)) continue;
    for (const { place, work, calls } of scriptOf(scriptId).workOf(functions)) {
      const earlier = totals.get(place) ?? { work: 0, calls: 0 };
      totals.set(place, { work: earlier.work + work, calls: earlier.calls + calls });
    }
  }
}

function write(state) {
  const functions = [...totals].map(([place, total]) => ({ ...place, ...total }));
  const text = `${JSON.stringify({ answered, ...state })}\n${JSON.stringify(functions)}`;
  fs.writeFileSync(fileOf(threadId, "partial"), text);
  fs.renameSync(fileOf(threadId, "partial"), fileOf(threadId, "counts"));
}

/** A fault of the agent is told to the harness, and never thrown at the subject. */
function guarded(action) {
  try {
    action();
  } catch (error) {
    fs.existsSync(__dirname) && fs.writeFileSync(fileOf(threadId, "fault"), String(error));
  }
}

function report(state) {
  isReporting = true;
  guarded(() => {
    collect();
    write(state);
  });
  isReporting = false;
}

/** The inspector interrupts a worker, so even one that is blocked on its queue runs the call. */
function callInWorkers(call) {
  const expression = `globalThis[Symbol.for("${AGENT.description}")].${call}//# sourceURL=node:flydiag`;
  const message = JSON.stringify({ id: answered, method: "Runtime.evaluate", params: { expression } });
  for (const sessionId of workers) session.post("NodeWorker.sendMessageToWorker", { sessionId, message });
}

function answer(request) {
  if (request <= answered) return;
  answered = request;
  callInWorkers(`answer(${request})`);
  report({});
}

/** A thread that is about to kill this one asks with a file, and waits until that file is gone. */
function answerKiller() {
  // The inspector can interrupt a report, whose counts are then taken from V8 but not yet in the totals.
  if (isReporting || !fs.existsSync(fileOf(threadId, "doomed"))) return;
  callInWorkers("answerKiller()");
  report({ beforeKill: true });
  fs.rmSync(fileOf(threadId, "doomed"), { force: true });
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function beforeKill(pid, thread) {
  if ((pid === process.pid && thread === undefined) || !isAlive(pid)) return;
  const isRunning = (id) => !fs.existsSync(fileOf(id, "gone", pid)) && !headerOf(fileOf(id, "counts", pid)).final;
  const doomed = fs
    .readdirSync(__dirname)
    .filter((name) => name.startsWith(`${pid}.`) && name.endsWith(".counts"))
    .map((name) => Number(name.split(".")[1]))
    .filter((id) => (thread === undefined || id === thread) && isRunning(id));
  for (const id of doomed) fs.writeFileSync(fileOf(id, "doomed", pid), "");
  callInWorkers("answerKiller()");

  const owesReport = (id) => fs.existsSync(fileOf(id, "doomed", pid)) && isRunning(id);
  const pause = new Int32Array(new SharedArrayBuffer(4));
  const deadline = Date.now() + LAST_REPORT_MS;
  while (doomed.some(owesReport) && Date.now() < deadline) Atomics.wait(pause, 0, 0, 2);
}

/** A wrapper waits for its child for good, and cannot answer then, so it answers before. */
function whileBlocked(call) {
  report({ final: true });
  try {
    return call();
  } finally {
    guarded(() => write({}));
  }
}

function startCounting() {
  // Optimized code does not count its calls, and V8 leaves out a function that seems not to have been called.
  v8.setFlagsFromString("--no-opt");
  if (parseInt(process.versions.node, 10) >= 20) v8.setFlagsFromString("--no-maglev");

  // The debugger gives each script's text as it was compiled, which a loader may have changed.
  session.connect();
  session.on("Debugger.scriptParsed", ({ params }) => announced.set(params.scriptId, params));
  ask("Debugger.enable");
  ask("Debugger.setSkipAllPauses", { skip: true });
  ask("Profiler.enable");
  ask("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
}

function followWorkers() {
  process.on("worker", (worker) => {
    const gone = fileOf(worker.threadId, "gone");
    worker.once("exit", () => guarded(() => fs.writeFileSync(gone, "")));
  });
  if (!isMainThread) return;
  session.on("NodeWorker.attachedToWorker", ({ params }) => workers.add(params.sessionId));
  session.on("NodeWorker.detachedFromWorker", ({ params }) => workers.delete(params.sessionId));
  ask("NodeWorker.enable", { waitForDebuggerOnStart: false });
}

guarded(() => {
  startCounting();
  followWorkers();
  followChildren({ whileBlocked, beforeKill: (pid, thread) => guarded(() => beforeKill(pid, thread)) });
  Object.defineProperty(globalThis, AGENT, { value: { answer, answerKiller } });
  fs.watch(__dirname, { persistent: false }, (_, name) =>
    name?.endsWith(".doomed") ? answerKiller() : answer(requestOf(name)),
  );
  process.on("exit", () => report({ final: true }));
  answered = Math.max(...fs.readdirSync(__dirname).map(requestOf));
  write({});
});
