// Fits a line by gradient descent. Stop it whenever you like: the next run goes on from the last epoch.
// node examples/training-loop.js [EPOCHS], then search for service:training loss:*
import { setTimeout } from 'node:timers/promises';
import { Logger } from 'lanner';

const EPOCHS = Number(process.argv[2] ?? 40);
const LEARNING_RATE = 0.3;
const POINTS = Array.from({ length: 201 }, (_, n) => n / 100 - 1).map((x) => ({
  x,
  y: 3 * x + 2 + Math.sin(40 * x) / 10,
}));

const log = new Logger('training');

function train({ slope, intercept }) {
  const mean = (term) =>
    POINTS.reduce((sum, { x, y }) => sum + term(slope * x + intercept - y, x), 0) / POINTS.length;
  return {
    loss: mean((error) => error ** 2),
    weights: {
      slope: slope - LEARNING_RATE * mean((error, x) => error * x),
      intercept: intercept - LEARNING_RATE * mean((error) => error),
    },
  };
}

let state = (await log.load('model')) ?? { epoch: 0, weights: { slope: 0, intercept: 0 } };
log.info(state.epoch === 0 ? 'training started' : 'training resumed', { epoch: state.epoch });

while (state.epoch < EPOCHS) {
  await setTimeout(50);
  state = { epoch: state.epoch + 1, ...train(state.weights) };
  log.info('epoch finished', { epoch: state.epoch, loss: state.loss });
  log.save('model', state, {
    status: state.epoch === EPOCHS ? 'DONE' : 'IN_PROGRESS',
    progress: (100 * state.epoch) / EPOCHS,
    note: `loss ${state.loss.toFixed(4)}`,
  });
}

console.log(`y = ${state.weights.slope.toFixed(2)} x + ${state.weights.intercept.toFixed(2)}`);
