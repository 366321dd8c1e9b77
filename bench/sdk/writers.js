// Why the SDK keeps a protobuf writer of its own: the same attributes through it, and through the shared one as the
// importer uses it. Run it with `node bench/sdk/writers.js`.
import assert from 'node:assert/strict';
import { build } from 'esbuild';
import { ROOT } from '../../test/support/command.js';

const CALLS = 1_000_000;
const ROUNDS = 7;

const contents = `
  export { Writer } from './sdk/src/export/writer.ts';
  export { ByteWriter } from './protocol/src/protobuf/writer.ts';
  export { writePairs } from './cli/src/import/encode.ts';`;
const { outputFiles } = await build({
  stdin: { contents, resolveDir: ROOT },
  bundle: true,
  format: 'esm',
  platform: 'node',
  minifySyntax: true,
  write: false,
});
const { Writer, ByteWriter, writePairs } = await import(
  `data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`
);

const TAG = 0x32;
const [own, shared] = [new Writer(), new ByteWriter()];
const attributesOf = (n) => ({
  user_id: n,
  route: '/orders',
  status: 200,
  duration_ms: n / 8,
  region: 'eu-west-1',
});
const ENCODERS = {
  own(attributes) {
    own.position = 0;
    for (const key of Object.keys(attributes)) own.keyValue(TAG, key, attributes[key]);
  },
  shared(attributes) {
    shared.length = 0;
    writePairs(shared, TAG, attributes, 0);
  },
};

const times = { own: [], shared: [] };
for (let round = 0; round < ROUNDS; round++)
  for (const [name, encode] of Object.entries(ENCODERS)) {
    const start = performance.now();
    for (let n = 0; n < CALLS; n++) encode(attributesOf(n));
    times[name].push(((performance.now() - start) * 1e6) / CALLS);
  }
assert.deepEqual(own.bytes.subarray(0, own.position), shared.view());
const [ownNs, sharedNs] = Object.values(times).map((each) => each.sort((a, b) => a - b)[ROUNDS >> 1]);
console.log(
  `Own ${ownNs.toFixed(0)} ns, shared ${sharedNs.toFixed(0)} ns: ${(sharedNs / ownNs).toFixed(2)} times as long.`,
);
