//! Opens a device, queues work on it and reads results back, within WebGPU's default limits.

use std::pin::Pin;
use std::sync::Arc;

use bytemuck::Pod;
use dpd_model::BackendError;
use futures_channel::oneshot;
use wgpu::ErrorFilter;

use super::kernels::{BINDINGS, Kernel, Slot, binding_layout, compile, new_buffer};
use crate::{Adapters, Unavailable};

pub const BINDING_BYTES: usize = 128 << 20;

type Verdict = Pin<Box<dyn Future<Output = Result<(), BackendError>>>>;

pub struct Device {
    pub name: String,
    pub is_software: bool,
    device: wgpu::Device,
    queue: wgpu::Queue,
    layout: wgpu::BindGroupLayout,
    kernels: [wgpu::ComputePipeline; 4],
    buffers: [wgpu::Buffer; BINDINGS + 1],
}

impl Device {
    pub async fn open(adapters: Adapters) -> Result<Self, Unavailable> {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle());
        let power_preference = wgpu::PowerPreference::HighPerformance;
        let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
        let adapter = instance.request_adapter(&options).await;
        let adapter =
            adapter.map_err(|_| Unavailable::Absent("no GPU adapter was found".into()))?;
        let info = adapter.get_info();
        let is_software = info.device_type == wgpu::DeviceType::Cpu;
        if is_software && adapters == Adapters::Hardware {
            return Err(Unavailable::Absent("the only GPU adapter is a software one".into()));
        }
        let opened = adapter.request_device(&wgpu::DeviceDescriptor::default()).await;
        let (device, queue) = opened
            .map_err(|error| Unavailable::Refused(failure("the GPU cannot be opened", error).0))?;
        // The default handler panics. Errors are caught by scopes, or show as a failed read.
        device.on_uncaptured_error(Arc::new(|_| {}));

        let ((layout, kernels, buffers), errors) = watched(&device, || {
            let layout = binding_layout(&device);
            let buffers = std::array::from_fn(|slot| new_buffer(&device, slot, 256));
            let kernels = compile(&device, &layout);
            (layout, kernels, buffers)
        });
        let name = match info.name.as_str() {
            _ if is_software => "GPU (software)".into(),
            "" => "GPU".into(),
            name => format!("GPU ({name})"),
        };
        let opened = Self { name, is_software, device, queue, layout, kernels, buffers };
        errors.await.map(|()| opened).map_err(|error| Unavailable::Refused(error.0))
    }

    /// Lets `submit` queue work, then waits for it and reads the first `count` results.
    pub async fn run(
        &mut self,
        submit: impl FnOnce(&mut Self) -> Result<(), BackendError>,
        count: usize,
    ) -> Result<Vec<f32>, BackendError> {
        // Even with nothing to read, mapping a buffer is what shows that the device is alive.
        let bytes = (count * size_of::<f32>()).max(8);
        let (mapped, errors) = watched(&self.device.clone(), || {
            submit(self)?;
            self.reserve(Slot::ReadBack, bytes)?;
            self.copy(Slot::Results, Slot::ReadBack, 0, bytes);
            let (sender, receiver) = oneshot::channel();
            let done = move |outcome| drop(sender.send(outcome));
            self.buffer(Slot::ReadBack).map_async(wgpu::MapMode::Read, ..bytes as u64, done);
            Ok::<_, BackendError>(receiver)
        });
        errors.await?;
        let lost = || BackendError("the GPU was lost".into());
        // A browser polls by itself.
        #[cfg(not(target_arch = "wasm32"))]
        self.device.poll(wgpu::PollType::wait_indefinitely()).map_err(|_| lost())?;
        mapped?.await.map_err(|_| lost())?.map_err(|_| lost())?;
        let buffer = self.buffer(Slot::ReadBack);
        let view = buffer.get_mapped_range(..bytes as u64).map_err(|_| lost())?;
        let results = view.as_chunks().0.iter().take(count).map(|&word| f32::from_le_bytes(word));
        let results = results.collect();
        drop(view);
        buffer.unmap();
        Ok(results)
    }

    fn buffer(&self, slot: Slot) -> &wgpu::Buffer {
        &self.buffers[slot as usize]
    }

    /// Makes a buffer at least this large. One that has to grow loses its contents.
    pub fn reserve(&mut self, slot: Slot, bytes: usize) -> Result<(), BackendError> {
        if bytes > BINDING_BYTES {
            return Err(BackendError(match slot {
                Slot::Input | Slot::Wanted => "the capture is too long for the GPU".into(),
                _ => "the model is too large for the GPU".into(),
            }));
        }
        if self.buffer(slot).size() < bytes as u64 {
            self.buffer(slot).destroy();
            let size = bytes.next_power_of_two();
            self.buffers[slot as usize] = new_buffer(&self.device, slot as usize, size);
        }
        Ok(())
    }

    pub fn write(&mut self, slot: Slot, data: &[impl Pod]) -> Result<(), BackendError> {
        self.reserve(slot, size_of_val(data))?;
        self.queue.write_buffer(self.buffer(slot), 0, bytemuck::cast_slice(data));
        Ok(())
    }

    pub fn clear_results(&mut self, count: usize) -> Result<(), BackendError> {
        let bytes = count * size_of::<f32>();
        self.reserve(Slot::Results, bytes)?;
        self.submit(|encoder| {
            encoder.clear_buffer(self.buffer(Slot::Results), 0, Some(bytes as u64))
        });
        Ok(())
    }

    /// Copies the first `count` entries of the rows into the results, from entry `at` on.
    pub fn keep_rows(&self, at: usize, count: usize) {
        self.copy(Slot::Rows, Slot::Results, at * size_of::<f32>(), count * size_of::<f32>());
    }

    /// Runs kernels in turn, each on a grid of workgroups.
    pub fn dispatch(&self, steps: &[(Kernel, usize, usize)]) {
        let entries: [_; BINDINGS] = std::array::from_fn(|slot| wgpu::BindGroupEntry {
            binding: slot as u32,
            resource: self.buffers[slot].as_entire_binding(),
        });
        let group =
            wgpu::BindGroupDescriptor { label: None, layout: &self.layout, entries: &entries };
        let group = self.device.create_bind_group(&group);
        self.submit(|encoder| {
            let mut pass = encoder.begin_compute_pass(&Default::default());
            pass.set_bind_group(0, &group, &[]);
            for &(kernel, x, y) in steps {
                pass.set_pipeline(&self.kernels[kernel as usize]);
                pass.dispatch_workgroups(x as u32, y as u32, 1);
            }
        });
    }

    fn copy(&self, from: Slot, to: Slot, at: usize, bytes: usize) {
        let (from, to) = (self.buffer(from), self.buffer(to));
        self.submit(|encoder| encoder.copy_buffer_to_buffer(from, 0, to, at as u64, bytes as u64));
    }

    fn submit(&self, record: impl FnOnce(&mut wgpu::CommandEncoder)) {
        let mut encoder = self.device.create_command_encoder(&Default::default());
        record(&mut encoder);
        self.queue.submit([encoder.finish()]);
    }
}

impl Drop for Device {
    /// A browser would otherwise hold the buffers until its next garbage collection.
    fn drop(&mut self) {
        self.device.destroy();
    }
}

fn failure(what: &str, error: impl ToString) -> BackendError {
    let text = error.to_string();
    // wgpu prints a browser's exception as `JsValue(Name: message`, a stack, and `)`.
    let thrown =
        text.strip_prefix("JsValue(").and_then(|rest| rest.strip_suffix(')')?.lines().next());
    let detail =
        thrown.map_or(&*text, |line| line.split_once("Error: ").map_or(line, |parts| parts.1));
    BackendError(format!("{what}: {}", detail.split_whitespace().collect::<Vec<_>>().join(" ")))
}

/// The value of `work`, and the first error that it caused. A command that fails is skipped
/// silently, and would leave stale results.
fn watched<T>(device: &wgpu::Device, work: impl FnOnce() -> T) -> (T, Verdict) {
    let [outer, middle, inner] =
        [ErrorFilter::Validation, ErrorFilter::Internal, ErrorFilter::OutOfMemory]
            .map(|filter| device.push_error_scope(filter));
    let value = work();
    let scopes = [inner, middle, outer].map(wgpu::ErrorScopeGuard::pop);
    let errors = async {
        for scope in scopes {
            scope.await.map_or(Ok(()), |error| Err(failure("the GPU failed", error)))?;
        }
        Ok(())
    };
    (value, Box::pin(errors))
}
