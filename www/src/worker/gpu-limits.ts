// wgpu names every limit that it knows when it asks for a device, and a browser must refuse a name
// that it does not know. All that the kernels need are WebGPU's defaults.

export function askOnlyForKnownLimits(): void {
  if (!('gpu' in navigator)) return;
  const { gpu } = navigator;
  gpu.requestAdapter = async (options) => {
    const adapter = await GPU.prototype.requestAdapter.call(gpu, options);
    if (!adapter) return null;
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
