//! The grabber's memory on a GPU. This works out the tables, and `grabber.glsl` draws.

use super::frame::{Frame, Lines, Pace, Store};
use crate::displays::gpu::{Gpu, Pass, Shader, Slot, Table, Texels};
use crate::displays::{Target, Workers};

const fn shader(name: &'static str) -> Shader {
    Shader::new(name, include_str!("grabber.glsl"))
}

/// The textures. The last has the levels of the field with the top row, and the next one the other's.
const SAMPLES: Slot = 0;
const TABLE: Slot = 1;
const LEVELS: Slot = 2;

pub struct Shaded {
    gpu: Box<dyn Gpu>,
    spare: Vec<[i16; 4]>,
    table: Table,
}

impl Shaded {
    pub fn new(gpu: Box<dyn Gpu>) -> Self {
        Self { gpu, spare: Vec::new(), table: Table::default() }
    }
}

impl Store for Shaded {
    fn take(&mut self, frame: &Frame, pace: Pace, lines: &dyn Lines, _: &Workers) {
        let ((rows, fields), gpu) = (frame.plan.rows, &mut *self.gpu);
        let rows = (pace.top..rows).step_by(fields);
        let entry = |(line, [a, b, c]): (usize, [f32; 3])| [a, b, c, line as f32];
        self.table.add(rows.clone().map(|row| lines.locate(row).map_or([-1.0; 4], entry)));
        self.table.load(gpu, TABLE);
        let quads = lines.quads(&mut self.spare);
        gpu.load(
            SAMPLES,
            Texels::Words,
            (lines.samples().0, quads.lines),
            quads.codes,
            quads.stride,
        );
        gpu.run(&Pass {
            shader: shader("SAMPLE"),
            target: Some(LEVELS + pace.top as Slot),
            size: (frame.columns.len(), rows.len()),
            inputs: &[("table", TABLE), ("samples", SAMPLES)],
            values: &[
                ("pace", [pace.lead, pace.step, pace.parts as f32, 0.0]),
                ("range", quads.range),
            ],
        });
    }

    fn draw(&mut self, frame: Option<&Frame>, gain: f32, _: &Workers, target: Target) {
        let (Target::Gpu(output), gpu) = (target, &mut *self.gpu) else { return };
        let Some(frame @ Frame { columns, rows, plan, .. }) = frame else {
            return output.blank(gpu, None);
        };
        let count = (0..rows.len()).map(|y| frame.terms(y).count()).max().unwrap_or(0);
        for y in 0..rows.len() {
            let terms =
                frame.terms(y).map(|([a, b, c], weight)| [a as f32, b as f32, c as f32, weight]);
            self.table.add(terms.chain(std::iter::repeat([0.0; 4])).take(count));
        }
        self.table.load(gpu, TABLE);
        let [glass, picture] = output.place((columns, rows));
        let [top, other] = frame.held().map(|top| LEVELS + top as Slot);
        gpu.run(&Pass {
            shader: shader("OUTPUT GRAB"),
            target: None,
            size: output.size,
            inputs: &[("table", TABLE), ("top_field", top), ("other_field", other)],
            values: &[
                glass,
                picture,
                ("terms", [count as f32, plan.rows.1 as f32, gain / 255.0, 0.0]),
            ],
        });
    }
}
