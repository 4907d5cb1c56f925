// WebGPU on Chromium's software adapter, which says nothing about speed.

import type { Page } from '@playwright/test';
import { chromiumOptions } from './browsers.ts';
import { expect, test } from './fixtures.ts';
import * as ui from './playground.ts';

test.use({
  launchOptions: chromiumOptions('--enable-unsafe-webgpu', '--use-webgpu-adapter=swiftshader'),
});

const SMALL = 'example=saleh&task=amplifier&layers=2&table-taps=5&shaping-taps=5&branch-taps=3';

/** Runs a fit to its end, with `prepare` run in the session's worker beforehand. */
async function fit(page: Page, settings: string, prepare?: () => void) {
  await ui.visit(page, `${SMALL}&${settings}`);
  if (prepare) await Promise.all(page.workers().map((worker) => worker.evaluate(prepare)));
  await ui.run(page);
  const line = (await page.getByTestId('run-line').textContent()) ?? '';
  return { line, nmse: await ui.figure(page, 'validation-nmse') };
}

/** Destroys the real device as its hundredth batch of commands is submitted. */
function destroyInMidRun(): void {
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    const device = await requestDevice.call(this, descriptor);
    const submit = device.queue.submit.bind(device.queue);
    let submitted = 0;
    device.queue.submit = (commands) => {
      submit(commands);
      if (++submitted === 100) device.destroy();
    };
    return device;
  };
}

test(
  'loss, gradient, rows and JᵀJ agree with the reference',
  { tag: '@both' },
  async ({ page }) => {
    await ui.visit(page);
    await ui.press(page, 'Benchmark this device');
    await expect(page.getByTestId('gpu-check')).toContainText('GPU (software)');
    const error = await ui.figure(page, 'gpu-error');
    expect(error).toBeGreaterThan(0);
    expect(error).toBeLessThan(1e-4);
  },
);

for (const settings of ['method=lbfgs&iterations=40', 'method=ssm&iterations=8']) {
  test(`${settings} ends on the GPU where it does on the CPU`, async ({ page, freshPage }) => {
    const gpu = await fit(page, `${settings}&backend=gpu`);
    const cpu = await fit(await freshPage(), `${settings}&backend=cpu`);
    expect(gpu.line).toContain('GPU (software)');
    expect(gpu.line).not.toContain('CPU');
    expect(cpu.line).not.toContain('GPU');
    expect(gpu.nmse).toBeLessThan(-25);
    expect(Math.abs(gpu.nmse - cpu.nmse)).toBeLessThan(0.2);
  });
}

test('a fit loses nothing when the device is destroyed', async ({ page, freshPage }) => {
  const settings = 'method=lbfgs&iterations=40';
  const lost = await fit(page, `${settings}&backend=gpu`, destroyInMidRun);
  const cpu = await fit(await freshPage(), `${settings}&backend=cpu`);
  expect(lost.line).toMatch(/40 iterations.*CPU.*the GPU was lost/);
  expect(Math.abs(lost.nmse - cpu.nmse)).toBeLessThan(0.2);
});

test('auto never takes a software adapter', async ({ page }) => {
  const { line } = await fit(page, 'method=lbfgs&iterations=2&backend=auto');
  expect(line).toContain('CPU');
  expect(line).not.toContain('GPU');
});

const ABSENCES = {
  'no adapter': () => void (navigator.gpu.requestAdapter = () => Promise.resolve(null)),
  'no WebGPU': () => void Reflect.deleteProperty(Object.getPrototypeOf(navigator), 'gpu'),
};

for (const [absence, arrange] of Object.entries(ABSENCES)) {
  test(`with ${absence}, backend=gpu runs on the CPU and says why`, async ({ page }) => {
    const { line } = await fit(page, 'method=lbfgs&iterations=2&backend=gpu', arrange);
    expect(line).toMatch(/2 iterations.*CPU.*no GPU adapter was found/);
  });
}

/** A browser from before the limits for vertex and fragment stages, which refuses unknown names. */
function olderBrowser(): void {
  for (const name of Object.getOwnPropertyNames(GPUSupportedLimits.prototype)) {
    if (/In(Vertex|Fragment)Stage/.test(name))
      Reflect.deleteProperty(GPUSupportedLimits.prototype, name);
  }
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = function (descriptor) {
    const unknown = Object.keys(descriptor?.requiredLimits ?? {}).find(
      (name) => !(name in this.limits),
    );
    if (unknown)
      return Promise.reject(new DOMException(`The limit ${unknown} is unknown.`, 'OperationError'));
    return requestDevice.call(this, descriptor);
  };
}

test('a browser that knows fewer limits still gives a device', async ({ page }) => {
  const { line } = await fit(page, 'method=lbfgs&iterations=2&backend=gpu', olderBrowser);
  expect(line).toMatch(/GPU \(software\)$/);
});

test('a refused device is explained in words', async ({ page }) => {
  const { line } = await fit(page, 'method=lbfgs&iterations=2&backend=gpu', () => {
    GPUAdapter.prototype.requestDevice = () =>
      Promise.reject(new DOMException('No memory left.', 'OperationError'));
  });
  expect(line).toMatch(/CPU.*since the GPU cannot be opened: No memory left\.$/);
});

/** Has the software adapter pass for a real one, and counts the devices that are opened. */
function passForHardware(): void {
  Object.defineProperty(GPUAdapterInfo.prototype, 'isFallbackAdapter', { get: () => false });
  const { requestDevice } = GPUAdapter.prototype;
  const counts = Object.assign(self, { devices: 0 });
  GPUAdapter.prototype.requestDevice = function (descriptor) {
    counts.devices++;
    return requestDevice.call(this, descriptor);
  };
}

/** Makes the default fit on a GPU with this fault, and expects what the CPU alone gives. */
async function expectDefaultFit(page: Page, fault: () => void, line: RegExp): Promise<void> {
  await ui.visit(page);
  const [worker] = page.workers();
  await worker.evaluate(passForHardware);
  await worker.evaluate(fault);
  await ui.run(page);
  await expect(page.getByTestId('run-line')).toHaveText(line);
  expect(await ui.figure(page, 'validation-nmse')).toBeLessThan(-48);
  expect(await ui.figure(page, 'aclr')).toBeLessThan(-57);
}

test(
  'auto finds out a GPU that answers with zeros, and does not open it again',
  { tag: '@both' },
  async ({ page }) => {
    const computeNothing = () =>
      void (GPUComputePassEncoder.prototype.dispatchWorkgroups = () => {});
    await expectDefaultFit(page, computeNothing, /CPU.*since the GPU's answers were wrong$/);
    const [worker] = page.workers();
    await page.evaluate(() => (location.hash = 'layers=1&iterations=5'));
    await expect(page.getByLabel('Layers')).toHaveValue('1');
    await ui.run(page);
    await expect(page.getByTestId('run-line')).toContainText('answers were wrong');
    expect(await worker.evaluate('devices')).toBe(1);
  },
);

test('auto takes the CPU where an adapter has no info', async ({ page }) => {
  const dropInfo = () => void Reflect.deleteProperty(GPUAdapter.prototype, 'info');
  await expectDefaultFit(page, dropInfo, /CPU, \d+ workers?$/);
});

test('auto takes the CPU where opening the GPU throws', async ({ page, problems }) => {
  const throwOnCompiling = () => {
    GPUDevice.prototype.pushErrorScope = () => {
      throw new TypeError('Not in this browser.');
    };
  };
  await expectDefaultFit(page, throwOnCompiling, /CPU.*cannot be opened: Not in this browser\.$/);
  problems.splice(0, Infinity, ...problems.filter((own) => !own.includes('Not in this browser')));
});

test('auto finds no fault with a sound GPU', async ({ page }) => {
  const { line } = await fit(page, 'task=linearise&iterations=4', passForHardware);
  expect(line).toMatch(/GPU/);
  expect(line).not.toMatch(/wrong|lost|cannot/);
});
