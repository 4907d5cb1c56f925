// What the page does about a worker that a GPU brings down.

import { expect, test, vi } from 'vitest';
import { Bridge } from '../../www/src/worker/bridge.ts';
import type { FromWorker } from '../../www/src/worker/protocol.ts';

const OPENING: FromWorker = { kind: 'gpu', isOpening: true };
const OPENED: FromWorker = { kind: 'gpu', isOpening: false };
const CRASH: FromWorker = { kind: 'refusal', problem: { code: 'crash', message: 'it threw' } };

/** The first worker sends `messages`. Any later one replies with the fault that it was told of. */
function bridgeTo(messages: FromWorker[]): Bridge {
  let workers = 0;
  return new Bridge(async (receive) => {
    const isFirst = workers++ === 0;
    return {
      terminate() {},
      postMessage(message) {
        if (message.kind !== 'call') return;
        const reply: FromWorker = { kind: 'reply', reply: message.gpuFault };
        for (const own of isFirst ? messages : [reply]) setTimeout(() => receive(own));
      },
    };
  });
}

async function outcome(bridge: Bridge): Promise<unknown> {
  const reply = bridge.call('livePreview', '').catch(({ code }) => code);
  await vi.runAllTimersAsync();
  return reply;
}

test.each([
  ['it threw', [OPENING, CRASH]],
  ['it did not answer', [OPENING]],
])(
  'the call is repeated without a GPU if “%s” on opening, and so are later ones',
  async (fault, messages) => {
    const bridge = bridgeTo(messages);
    expect([await outcome(bridge), await outcome(bridge)]).toEqual([fault, fault]);
  },
);

test('a later crash is reported, and is not blamed on the GPU', async () => {
  const bridge = bridgeTo([OPENING, OPENED, CRASH]);
  expect([await outcome(bridge), await outcome(bridge)]).toEqual(['crash', undefined]);
});
