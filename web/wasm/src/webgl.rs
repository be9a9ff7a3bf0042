//! Hands a display's drawing calls to `webgl.ts`.

use std::collections::HashSet;

use rasterchip_models::displays::Size;
use rasterchip_models::displays::gpu::{Gpu, Pass, Shader, Slot, Texels};
use serde_json::json;

// The page only reads the memory that these are given, and only during the call.
#[cfg(target_arch = "wasm32")]
#[link(wasm_import_module = "gpu")]
unsafe extern "C" {
    safe fn call(text: *const u8, text_len: usize, bytes: *const u8, bytes_len: usize);
}

/// Elsewhere the crate is only checked.
#[cfg(not(target_arch = "wasm32"))]
fn call(_: *const u8, _: usize, _: *const u8, _: usize) {}

fn send(request: serde_json::Value, bytes: &[u8]) {
    let text = request.to_string();
    call(text.as_ptr(), text.len(), bytes.as_ptr(), bytes.len());
}

/// It knows which shaders' sources it has sent.
#[derive(Default)]
pub struct WebGl(HashSet<&'static str>);

impl Gpu for WebGl {
    fn load(&mut self, slot: Slot, texels: Texels, size: Size, bytes: &[u8], stride: usize) {
        let (name, row_length) = (format!("{texels:?}"), stride / texels.bytes());
        send(
            json!({"kind": "load", "slot": slot, "texels": name, "size": size, "rowLength": row_length}),
            bytes,
        );
    }

    fn run(&mut self, &Pass { shader, target, size, inputs, values }: &Pass) {
        let whole = |source: &str| [Shader::VERSION, source].concat();
        let sources =
            self.0.insert(shader.name).then(|| [whole(Shader::VERTICES), whole(&shader.source())]);
        let name = shader.name;
        send(
            json!({"kind": "run", "name": name, "sources": sources, "target": target, "size": size, "inputs": inputs, "values": values}),
            &[],
        );
    }
}
