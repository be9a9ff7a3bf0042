//! The panel on a GPU. This works out the tables, and `panel.glsl` draws.

use std::collections::VecDeque;

use super::cell::{Cell, Drive, TABLE_LEN, TABLE_SHIFT};
use super::layout::Layout;
use super::socket::Socket;
use crate::controls::Moment;
use crate::displays::gpu::{Blend, Gpu, Output, Pair, Pass, Shader, Slot, Table, Taps, Texels};
use crate::displays::{Field, Glass, ProfileError, Shot, Size, Target, Workers};
use crate::panel_video::{CODES_PER_VOLT, Screen};

const fn shader(name: &'static str) -> Shader {
    Shader::new(name, include_str!("panel.glsl"))
}

/// The textures. The last is the first of one for each state that is held.
const CODES: Slot = 0;
const CURVE_TABLE: Slot = 1;
const LAYOUT_TABLE: Slot = 2;
const SHOT_TABLE: Slot = 3;
const WIDENED: Slot = 4;
const SEEN: Pair = Pair::new(5);
const STATES: Slot = 7;

/// A layout, and where its table has the taps across, those down, and the masks.
struct Listed(Layout, [Taps; 2], [f32; 4]);

impl Listed {
    fn new(gpu: &mut dyn Gpu, layout: Layout) -> Self {
        let mut table = Table::default();
        let pixels = (0..layout.columns.len()).flat_map(|x| [(x, 0), (x, 1)]);
        let taps = pixels.clone().map(|(x, odd)| layout.across.each_ref().map(|it| &it[odd][x]));
        let taps = [
            table.add_taps(taps).alternating(),
            table.add_taps(layout.down.iter().map(|it| [it; 3])),
        ];
        let across =
            table.add(pixels.map(|(x, odd)| [0, 1, 2, 0].map(|dot| layout.masks[dot][odd][x])));
        let down = table.add(layout.masks_down.iter().map(|&[even, odd]| [even, odd, 0.0, 0.0]));
        table.load(gpu, LAYOUT_TABLE);
        Self(layout, taps, [across, down, 0.0, 0.0])
    }
}

pub struct Shaded {
    gpu: Box<dyn Gpu>,
    socket: Socket,
    panel: Option<(Cell, Screen)>,
    listed: Option<Listed>,
    /// The textures of the dots' states, from the newest on.
    states: VecDeque<Slot>,
    table: Table,
}

/// The size of a state, which has a triad in each texel.
fn triads(screen: Screen) -> Size {
    (screen.columns.div_ceil(3), screen.rows)
}

impl Shaded {
    pub fn new(gpu: Box<dyn Gpu>, socket: Socket) -> Self {
        Self {
            gpu,
            socket,
            panel: None,
            listed: None,
            states: VecDeque::new(),
            table: Table::default(),
        }
    }

    /// Draws the picture, unless there has been no field.
    fn expose(&mut self, output: Output, shot: Shot) -> Option<()> {
        let Self { gpu, panel, listed, states, table, .. } = self;
        let (gpu, (cell, screen)) = (&mut **gpu, panel.as_ref().filter(|it| it.0.is_settled)?);
        listed.take_if(|it| it.0.canvas_size != output.size);
        let new = || Listed::new(gpu, Layout::new(&cell.profile, *screen, output.size));
        let Listed(layout, [across, down], masks) = listed.get_or_insert_with(new);

        let (weighing, ages, mut seen) = (cell.weighing(shot), 0..cell.fields(), SEEN);
        let terms = ages
            .clone()
            .flat_map(|age| (0..screen.rows).map(move |row| cell.terms(weighing, row, age)));
        table.add(terms.map(|[held, falling, rising]| [held, falling, rising, 0.0]));
        table.load(gpu, SHOT_TABLE);
        // The oldest state stands for any before it.
        let state = |age: usize| states[age.min(states.len() - 1)];
        for age in ages {
            let (sum, target) = seen.turn();
            gpu.run(&Pass {
                shader: shader("WEIGH"),
                target: Some(target),
                size: triads(*screen),
                inputs: &[
                    ("table", SHOT_TABLE),
                    ("after", state(age)),
                    ("before", state(age + 1)),
                    ("sum", sum.unwrap_or(state(age))),
                ],
                values: &[(
                    "field",
                    [(age * screen.rows) as f32, f32::from(sum.is_some()), 0.0, 0.0],
                )],
            });
        }
        Blend {
            input: seen.last()?,
            taps: (LAYOUT_TABLE, *across),
            is_down: false,
            base: None,
            added: 0.0,
        }
        .run(gpu, WIDENED, (layout.columns.len(), screen.rows));

        let mut values =
            output.values((&layout.columns, &layout.rows), &layout.dots, shot.pq).to_vec();
        values.extend([("taps", down.value(true)), ("masks", *masks)]);
        gpu.run(&Pass {
            shader: if shot.pq.is_some() {
                shader("OUTPUT PANEL PQ")
            } else {
                shader("OUTPUT PANEL")
            },
            target: None,
            size: output.size,
            inputs: &[("table", LAYOUT_TABLE), ("widened", WIDENED)],
            values: &values,
        });
        Some(())
    }
}

impl Glass for Shaded {
    fn take(
        &mut self,
        field: Field,
        values: Moment,
        _: &Workers,
        _: Option<Size>,
    ) -> Result<(), ProfileError> {
        let Self { gpu, socket, panel, listed, states, table } = self;
        if let Some(profile) = socket.refit(field)? {
            let (cell, _) = panel.insert((Cell::new(profile), field.screen));
            table.add((0..TABLE_LEN).map(|index| [cell.transmittance(index) as f32; 4]));
            table.load(&mut **gpu, CURVE_TABLE);
            *listed = None;
        }
        let Some((cell, screen)) = panel else { return Ok(()) };
        let com_volts = socket.feed(cell, field, values);
        let Drive { balance, precharge, fractions: [falling, rising], is_first } =
            cell.drive(&field.timing.lcd, com_volts, field.duration_s);
        states.truncate(if is_first { 0 } else { cell.fields() });
        let target = (STATES..Slot::MAX).find(|slot| !states.contains(slot));
        let offset = precharge.offset_volts as f32 * CODES_PER_VOLT;
        gpu.load(CODES, Texels::Word, (screen.columns, screen.rows), field.codes, field.stride);
        gpu.run(&Pass {
            shader: shader("CRYSTAL"),
            target,
            size: triads(*screen),
            inputs: &[
                ("table", CURVE_TABLE),
                ("codes", CODES),
                ("before", *states.front().unwrap_or(&CODES)),
            ],
            values: &[
                (
                    "drive",
                    [
                        balance.map_or(-1.0, f32::from),
                        precharge.gain as f32,
                        offset,
                        (1 << TABLE_SHIFT) as f32,
                    ],
                ),
                ("response", [falling, rising, 0.0, 0.0]),
            ],
        });
        target.inspect(|&slot| states.push_front(slot));
        Ok(())
    }

    fn draw(&mut self, _: &Workers, target: Target, shot: Shot) {
        if let Target::Gpu(output) = target
            && self.expose(output, shot).is_none()
        {
            output.blank(&mut *self.gpu, shot.pq);
        }
    }

    fn forget(&mut self) {
        self.panel.iter_mut().for_each(|(cell, _)| cell.is_settled = false);
    }
}
