// wgpu expects today's WebGPU. This keeps it from what an older browser would throw at it.

export function allowForOlderGpus(): void {
  if (!('gpu' in navigator)) return;
  const { gpu } = navigator;
  gpu.requestAdapter = async (options) => {
    const adapter = await GPU.prototype.requestAdapter.call(gpu, options);
    // Chrome 113 to 126 have no `info`, which tells a software adapter from a real one.
    if (!adapter?.info) return null;
    // A browser must refuse a limit that it does not know. The kernels need only the defaults.
    adapter.requestDevice = (descriptor) => {
      const known = Object.entries(descriptor?.requiredLimits ?? {}).filter(
        ([name]) => name in adapter.limits,
      );
      const requiredLimits = Object.fromEntries(known);
      return GPUAdapter.prototype.requestDevice.call(adapter, { ...descriptor, requiredLimits });
    };
    return adapter;
  };
}
