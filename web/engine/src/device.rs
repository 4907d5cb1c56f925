//! Checks and times this device.

use dpd_gpu::Adapters;
use dpd_model::check::Case;
use dpd_model::{Backend, BackendError, Cpu, ThisThread};
use dpd_train::{GpuFinder, benchmark};
use dpd_web_shared::{Code, Coded, Refusal, to_js};
use wasm_bindgen::prelude::*;

use crate::host::RunHost;
use crate::pool::{Helpers, Pool};

#[wasm_bindgen(typescript_custom_section)]
const TYPES: &str = "export type GpuCheck = [name: string, worstError: number];";

async fn worst_error(backend: &mut dyn Backend, cases: u32) -> Result<f64, Refusal> {
    let random = (1..cases).map(|seed| Case::random(seed.into(), true));
    let mut worst = 0.0;
    for case in random.chain([Case::crowded()]) {
        worst = case.compare(backend).await.coded(Code::Fit)?.worst().max(worst);
    }
    Ok(worst)
}

/// The largest relative error of the SIMD path against the f64 reference, over random cases.
#[wasm_bindgen(js_name = checkArithmetic)]
pub async fn check_arithmetic(cases: u32) -> Result<f64, Refusal> {
    worst_error(&mut Cpu(ThisThread::default()), cases).await
}

/// The same for the GPU, even a software one. It throws if there is none.
#[wasm_bindgen(js_name = checkGpu, unchecked_return_type = "GpuCheck")]
pub async fn check_gpu(cases: u32, host: RunHost) -> Result<JsValue, Refusal> {
    let mut gpu = host.find(Adapters::Any).await.map_err(BackendError::from).coded(Code::Gpu)?;
    to_js(&(gpu.name(), worst_error(&mut *gpu, cases).await?))
}

#[wasm_bindgen(js_name = benchmarkDevice, unchecked_return_type = "Timing[]")]
pub async fn benchmark_device(host: RunHost, helpers: Helpers) -> Result<JsValue, Refusal> {
    let mut pool = Cpu(Pool::new(&helpers, None));
    let mut others: Vec<&mut dyn Backend> = vec![&mut pool];
    let mut gpu = host.find(Adapters::Hardware).await;
    if let Ok(gpu) = &mut gpu {
        others.push(&mut **gpu);
    }
    to_js(&benchmark::run(&host, &mut others).await.coded(Code::Fit)?)
}
