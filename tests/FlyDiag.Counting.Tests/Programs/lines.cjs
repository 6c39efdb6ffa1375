#!/usr/bin/env node
// For each line "PLACE PERCENT" it does a fixed amount of work in that place, and so many percent more in planted().
const { fork, execFileSync } = require("child_process");
const { createInterface } = require("readline");
const { Worker, isMainThread, parentPort, workerData } = require("worker_threads");

const ROUNDS = 200_000;
const step = (sum, round) => (sum + round) % 9973;
const plantedStep = (sum, round) => (sum + round) % 9973;

function usual(rounds) {
  let sum = 0;
  for (let round = 0; round < rounds; round++) sum = step(sum, round) ^ (sum >> 3);
  return sum;
}

function planted(rounds) {
  let sum = 0;
  for (let round = 0; round < rounds; round++) sum = plantedStep(sum, round) ^ (sum >> 3);
  return sum;
}

function work(percent) {
  return usual(ROUNDS) + planted((ROUNDS * percent) / 100);
}

const reply = (from) => new Promise((resolve) => from.once("message", resolve));
const kept = {};
const places = {
  main: work,
  child(percent) {
    (kept.child ??= fork(__filename, ["child"])).send(percent);
    return reply(kept.child);
  },
  worker(percent) {
    (kept.worker ??= new Worker(__filename)).postMessage(percent);
    return reply(kept.worker);
  },
  "blocked-worker"(percent) {
    kept.queue ??= new Int32Array(new SharedArrayBuffer(4));
    kept.blocked ??= new Worker(__filename, { workerData: kept.queue });
    Atomics.store(kept.queue, 0, percent + 1);
    Atomics.notify(kept.queue, 0);
    return reply(kept.blocked);
  },
  "brief-child": (percent) => execFileSync(process.execPath, [__filename, "once", percent]),
  "bare-worker"(percent) {
    (kept.bareWorker ??= new Worker(__filename, { env: {}, execArgv: [] })).postMessage(percent);
    return reply(kept.bareWorker);
  },
  "bare-child"(percent) {
    (kept.bareChild ??= fork(__filename, ["child"], { env: {} })).send(percent);
    return reply(kept.bareChild);
  },
  "bare-brief-child": (percent) => execFileSync(process.execPath, [__filename, "once", percent], { env: {} }),
  async "killed-child"(percent) {
    await places.child(percent);
    await new Promise((resolve) => kept.child.on("exit", resolve).kill("SIGKILL"));
    delete kept.child;
  },
  async "killed-worker"(percent) {
    await places.worker(percent);
    await kept.worker.terminate();
    delete kept.worker;
  },
  "kill-from-outside"() {
    execFileSync("sh", ["-c", `kill -9 ${kept.child.pid}`]);
    return new Promise((resolve) => kept.child.on("exit", resolve));
  },
  block: () => setImmediate(() => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)),
};

if (workerData) {
  for (;;) {
    Atomics.wait(workerData, 0, 0);
    const percent = Atomics.exchange(workerData, 0, 0) - 1;
    if (percent >= 0) parentPort.postMessage(work(percent));
  }
} else if (!isMainThread) {
  parentPort.on("message", (percent) => parentPort.postMessage(work(percent)));
} else if (process.argv[2] === "child") {
  process.on("message", (percent) => process.send(work(percent)));
} else if (process.argv[2] === "once") {
  work(Number(process.argv[3]));
} else {
  createInterface({ input: process.stdin }).on("line", async (line) => {
    const [place, percent] = line.split(" ");
    await places[place](Number(percent));
    console.log("done");
  });
}
