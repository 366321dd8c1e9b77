// The entry point of the worker thread. build.js inlines its bundle as a string.
import {
  BroadcastChannel,
  type MessagePort,
  parentPort,
  receiveMessageOnPort,
  workerData,
} from 'node:worker_threads';
import { encodeRequest } from '../../export/encode-request.ts';
import { EXIT_DELIVERY_MS } from '../../limits.ts';
import { type Message, NO, type Reply, RUNNING, type Shared, YES } from '../node/protocol.ts';
import { CheckpointSenders } from './checkpoint-senders.ts';
import { Flusher } from './flusher.ts';
import { Pipeline } from './pipeline.ts';
import { Printer } from './printer.ts';
import { watchSignals } from './signal-watch.ts';
import { Starter } from './starter.ts';

const shared: Shared = workerData;
const printer = new Printer(onProgress);
const pipeline = new Pipeline(printer, onProgress);
const flusher = new Flusher(pipeline, printer);
const checkpointSenders = new CheckpointSenders(printer);
const starter = new Starter(printer);
const channel = new BroadcastChannel(shared.channel);
const stopWatching = shared.watchSignals ? watchSignals(shared, () => finish(EXIT_DELIVERY_MS)) : undefined;

function onProgress(): void {
  flusher.check();
  pipeline.sweep();
}

/** Handles what other threads have sent so far, which the parent's messages may have overtaken. */
function catchUp(): void {
  // Node takes a BroadcastChannel here, though its types do not say so.
  const port = channel as unknown as MessagePort;
  for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port))
    void handle(next.message);
}

function handOver(): Promise<void> {
  return starter.handOver(() => {
    pipeline.drain();
    const queues = [...pipeline.routes.values()]
      .map(({ queue }) => queue)
      .filter(({ settings }) => settings.autoStart);
    const records = queues.flatMap(({ settings, batches }) =>
      batches.map((batch) => ({ key: batch.seal(), bytes: encodeRequest(settings.origin, batch.records()) })),
    );
    return [...records, ...checkpointSenders.localRequests()];
  });
}

async function finish(timeoutMs: number): Promise<boolean> {
  catchUp();
  await handOver();
  const [isShown] = await Promise.all([
    flusher.finish([...pipeline.routes.values()], timeoutMs),
    checkpointSenders.finish(timeoutMs),
  ]);
  return isShown;
}

function answer(reply: Reply, isYes: boolean, index = 0): void {
  Atomics.store(reply, index, isYes ? YES : NO);
  Atomics.notify(reply, index);
}

async function handle(message: Message): Promise<void> {
  switch (message.type) {
    case 'attach':
      return pipeline.attach(message.threadId, message.ring);
    case 'threadEnded':
      catchUp();
      return pipeline.endThread(message.threadId);
    case 'open':
      if (message.settings.autoStart) starter.start(message.settings.autoStart);
      checkpointSenders.open(message.loggerId, message.settings);
      return pipeline.open(message.loggerId, message.threadId, message.settings, message.tally);
    case 'checkpoint':
      return checkpointSenders.add(message.loggerId, message.entry, message.file);
    case 'collected':
      checkpointSenders.release(message.loggerId);
      return pipeline.release(message.loggerId);
    case 'flush':
    case 'shutdown': {
      const route = pipeline.routes.get(message.loggerId);
      if (message.type === 'shutdown') await handOver();
      const results = await Promise.all([
        route !== undefined && flusher[message.type](route, message.timeoutMs),
        checkpointSenders.flush(message.loggerId, message.timeoutMs),
      ]);
      answer(message.reply, results.every(Boolean));
      if (message.type === 'shutdown') await handle({ type: 'collected', loggerId: message.loggerId });
      return;
    }
    case 'exit':
      if (message.bySignal) stopWatching?.();
      return answer(message.reply, await finish(message.timeoutMs));
  }
}

parentPort?.on('message', handle);
channel.onmessage = (event) => handle((event as MessageEvent).data);
process.on('exit', () => answer(shared.state, false, RUNNING));
answer(shared.state, true, RUNNING);
