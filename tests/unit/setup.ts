// The tests use the real viewer, and a clock that moves only when they say so.

import { readFileSync } from 'node:fs';
import { vi } from 'vitest';
import { initSync } from '../../www/src/generated/viewer.js';

initSync({ module: readFileSync('www/src/generated/viewer_bg.wasm') });
vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'Date'] });
