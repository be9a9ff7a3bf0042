//! The tube on a GPU. This works out where the lines lie, and `tube.glsl` draws them.

use std::ops::Range;

use super::grid::{self, BINNED, Grid, Share};
use super::guns::{FLYBACK_LIGHT, Guns, VM_BIAS, WHITE_CODES};
use super::history::History;
use super::lines::{Lines, PLACES};
use super::mask::Pattern;
use super::profile::EXPOSURE;
use super::tuning::Chassis;
use super::yoke::Yoke;
use super::{Profile, Scan};
use crate::controls::Moment;
use crate::displays::dots::Dots;
use crate::displays::gpu::{Blend, Gpu, Output, Pair, Pass, Shader, Slot, Table, Taps, Texels};
use crate::displays::shutter::MOST_FIELDS;
use crate::displays::{Field, Glass, ProfileError, Shot, Size, Target, Workers};
use crate::dsp::{Kernels, Light, Weights};
use crate::panel_video::CODES_PER_VOLT;

const fn shader(name: &'static str) -> Shader {
    Shader::new(name, include_str!("tube.glsl"))
}

/// The textures. The last three are the first of one for each field that is held.
const CODES: Slot = 0;
const CURRENTS: Slot = 1;
const SPOTS: Slot = 2;
const FACE_TABLE: Slot = 3;
const SHOT_TABLE: Slot = 4;
const HALO: Slot = 5;
const GLOW: Pair = Pair::new(6);
const CELLS: Pair = Pair::new(8);
const FIELD_TABLE: Slot = 10;
const LINES: Slot = FIELD_TABLE + MOST_FIELDS as Slot;
const BINS: Slot = LINES + MOST_FIELDS as Slot;

/// All that depends on the output's size and on the controls.
struct Face {
    size: Size,
    columns: Range<usize>,
    rows: Range<usize>,
    yoke: Yoke,
    grid: Grid,
    pattern: Pattern,
    dots: Dots,
    /// In its table: from pixels to the grid's columns, and back.
    binning: Taps,
    spreading: Taps,
}

impl Face {
    /// Makes it, and loads its table, which begins with the mask's two waves for all three colours.
    fn new(gpu: &mut dyn Gpu, profile: &Profile, size: Size) -> Self {
        let ((columns, rows), mut table) = (profile.fit(size), Table::default());
        let (width, height) = (columns.len(), rows.len());
        let pattern = Pattern::new(profile, width, height);
        let grid = Grid::new(profile, width.next_multiple_of(Light::LEN), height);
        let len = pattern.waves.len();
        table.add((0..2 * len).map(|at| {
            let lagging =
                |colour: f64| at / 2 + len - (colour * pattern.lag * len as f64).round() as usize;
            [0.0, 1.0, 2.0, 0.0].map(|colour| pattern.waves[lagging(colour) % len][at % 2])
        }));
        let mean = |edges: &[usize]| {
            let count = BINNED * (edges[1] - edges[0]);
            Weights { first: BINNED * edges[0], values: vec![(count as f32).recip(); count] }
        };
        let means: Vec<_> = grid.edges.windows(2).map(mean).collect();
        let [binning, spreading] =
            [&means, &grid.across].map(|it| table.add_taps(it.iter().map(|it| [it; 3])));
        table.load(gpu, FACE_TABLE);
        let (yoke, dots) = (Yoke::new(profile, width, height), profile.dots(pattern.excess));
        Self { size, columns, rows, yoke, grid, pattern, dots, binning, spreading }
    }

    /// Adds the tables of a field's strips, of the lines near each height, and of the rows of pixels.
    fn list(&self, lines: &Lines, table: &mut Table) {
        table.add(lines.strips().map(|[top, bottom, gain]| [top, bottom, gain, 0.0]));
        table.add(
            lines
                .nearby
                .iter()
                .map(|it| [it.first.into(), it.count.into(), it.y, it.nearest.into()]),
        );
        table.add((0..self.rows.len()).flat_map(|row| {
            let [y, tilt, bow] = lines.bend(&self.yoke, row);
            let trace = lines.nearest(y);
            let ([dark, bright], [first, second]) = (trace.depths, trace.visible);
            [
                [lines.direct * trace.ceiling, tilt, bow, trace.pitch().recip()],
                [dark, bright, first, second],
            ]
        }));
    }

    /// Lets a field into the light of the face: into the afterglow, or as a shutter has seen it by
    /// the shares at an index of the shot's table.
    fn glow(&self, gpu: &mut dyn Gpu, lines: &Lines, glow: &mut Pair, seen: Option<f32>) {
        let (own, (last, target)) = (lines.number as Slot, glow.turn());
        let [red, green, blue] = if seen.is_some() { [1.0; 3] } else { lines.kept };
        let lowered = [0, 1, 2].map(|gun| self.yoke.misconvergence(gun)[1]);
        let dither = lines.dither.map(|it| f32::from(it) / f32::from(Light::FULL));
        let (count, places) = (lines.traces.len() as f32, lines.nearby.len() as f32);
        gpu.run(&Pass {
            shader: if seen.is_some() { shader("FACE SHUTTER") } else { shader("FACE") },
            target: Some(target),
            size: (self.columns.len(), self.rows.len()),
            inputs: &[
                ("table", FIELD_TABLE + own),
                ("lines", LINES + own),
                ("before", last.unwrap_or(LINES + own)),
                ("shares", if seen.is_some() { SHOT_TABLE } else { FACE_TABLE }),
            ],
            values: &[
                ("counts", [count, places, PLACES, 0.0]),
                ("halves", [self.columns.len(), self.rows.len(), 0, 0].map(|it| it as f32 / 2.0)),
                ("lowered", [lowered[0], lowered[1], lowered[2], self.yoke.blur().recip()]),
                ("kept", [red, green, blue, f32::from(last.is_some())]),
                ("dither", [dither[0], dither[1], dither[2], seen.unwrap_or(0.0)]),
            ],
        });
    }

    /// Adds the taps from a field's lines to the rows of its halo.
    fn scatter(&self, lines: &Lines, share: Share, table: &mut Table) -> Taps {
        let (shares, landings) =
            (self.grid.shares(lines, share), Vec::from_iter(self.grid.landings(lines)));
        let of_row = |down: &Weights| {
            let blur = |row: usize| down.values.get(row.wrapping_sub(down.first));
            let near =
                landings.iter().filter_map(|&(line, row, it)| Some((line, row, it * blur(row)?)));
            let first = near.clone().next().map_or(0, |it| it.0);
            let len = near.clone().next_back().map_or(1, |it| it.0 + 1 - first);
            let mut colours = [(); 3].map(|()| Weights { first, values: vec![0.0; len] });
            for (line, row, weight) in near {
                (0..3).for_each(|at| colours[at].values[line - first] += weight * shares[row][at]);
            }
            colours
        };
        let rows: Vec<_> = self.grid.down.iter().map(of_row).collect();
        table.add_taps(rows.iter().map(<[_; 3]>::each_ref))
    }
}

pub struct Shaded {
    gpu: Box<dyn Gpu>,
    chassis: Chassis,
    guns: Guns,
    face: Option<Face>,
    history: History,
    glow: Pair,
    table: Table,
}

impl Shaded {
    pub fn new(gpu: Box<dyn Gpu>, profile: Profile) -> Self {
        let (guns, chassis) = (Guns::new(Kernels::detect(), &profile), Chassis::new(profile));
        Self {
            gpu,
            chassis,
            guns,
            face: None,
            history: History::default(),
            glow: GLOW,
            table: Table::default(),
        }
    }

    /// Draws a field's lines at the width of the face.
    fn scan(&mut self, field: Field, scan: Scan) {
        let Self { gpu, chassis, guns, face: Some(face), history, glow, table } = self else {
            return;
        };
        let (gpu, yoke) = (&mut **gpu, &face.yoke);
        let lines = history.begin(chassis, yoke, scan);
        let (count, direct) = (lines.traces.len(), 1.0 - chassis.profile.halation);
        lines.time(field.timing);
        lines.list(yoke, face.rows.len(), direct);
        guns.begin_field(yoke, scan.timing);

        let (own, retracing) = (lines.number as Slot, lines.retracing());
        let line_columns = scan.timing.line_columns as f32;
        face.list(lines, table);
        let sweeps = table.add((0..count).flat_map(|row| {
            let is_back = retracing.contains(&row);
            let trace = if is_back { lines.retraced(row) } else { lines.traces[row] };
            let [start, end] = yoke.lit_columns(&trace, scan).map(|it| it as f32);
            let [red, green, blue] = [0, 1, 2].map(|gun| yoke.columns(&trace, gun, line_columns));
            [[start, end, trace.density / trace.reserve, 0.0], red, green, blue]
        }));
        let unit = |tap: i16| EXPOSURE * f32::from(tap) / f32::from(i16::MAX);
        let spot = guns.taps.iter().map(|&[narrow, wide]| [unit(narrow), unit(wide), 0.0, 0.0]);
        let taps = table.add(spot.chain([[0.0; 4]; 2]));
        table.load(gpu, FIELD_TABLE + own);
        gpu.load(CODES, Texels::Words, (scan.columns, count), scan.codes, scan.stride);

        // Dark samples on both sides let the spot fade out, and are what shows beyond the line.
        let (reach, [red, green, blue]) = (guns.taps.len(), guns.cutoffs.map(f32::from));
        let (margin, vm) = (reach + 4, yoke.vm_columns(line_columns) / CODES_PER_VOLT);
        let values = &[
            ("cutoffs", [red, green, blue, VM_BIAS.into()]),
            ("law", [WHITE_CODES, chassis.profile.gamma, FLYBACK_LIGHT, vm]),
            ("indices", [sweeps, taps, reach as f32, margin as f32]),
            (
                "retrace",
                [retracing.start, retracing.end, count, face.grid.width].map(|it| it as f32),
            ),
        ];
        let is_back_lit = scan.timing.driven
            && retracing
                .clone()
                .any(|row| guns.conducts(&scan.codes[row * scan.stride..][..8 * scan.columns]));
        for (name, source, target, width) in [
            ("GUNS", CODES, CURRENTS, scan.columns),
            ("SPOT", CURRENTS, SPOTS, scan.columns + 2 * margin),
            (
                if is_back_lit { "LINES RETRACE" } else { "LINES" },
                SPOTS,
                LINES + own,
                face.grid.width,
            ),
        ] {
            let inputs = &[("table", FIELD_TABLE + own), ("source", source)];
            gpu.run(&Pass {
                shader: shader(name),
                target: Some(target),
                size: (width, count),
                inputs,
                values,
            });
        }
        let taps = (FACE_TABLE, face.binning);
        Blend { input: LINES + own, taps, is_down: false, base: None, added: 0.0 }.run(
            gpu,
            BINS + own,
            (face.grid.columns, count),
        );
        if chassis.shutter_s == 0.0 {
            face.glow(gpu, lines, glow, None);
        }
    }

    /// Draws the picture, unless there is no field for one of that size.
    fn expose(&mut self, output: Output, shot: Shot) -> Option<()> {
        let Self { gpu, chassis, face, history, glow, table, .. } = self;
        let (gpu, face) = (&mut **gpu, face.as_ref().filter(|it| it.size == output.size)?);
        let (steady, fields) = (history.expose(shot), history.fields());
        let mut lighting = Vec::from_iter(grid::lighting(fields, steady.is_some(), shot.holds_two));
        // A shutter that sees nothing still needs its textures filled.
        lighting.extend((lighting.is_empty() && !fields.is_empty()).then_some((0, Share::Seen)));
        let listed = Vec::from_iter(lighting.into_iter().map(|(age, share)| {
            let lines = &fields[age];
            let seen = lines.seen.iter().map(|&[red, green, blue]| [red, green, blue, 0.0]);
            (lines, steady.map(|_| table.add(seen)), face.scatter(lines, share, table))
        }));
        table.load(gpu, SHOT_TABLE);

        let mut cells = CELLS;
        steady.inspect(|_| glow.forget());
        for (lines, seen, taps) in listed {
            let ((base, target), input) = (cells.turn(), BINS + lines.number as Slot);
            Blend { input, taps: (SHOT_TABLE, taps), is_down: true, base, added: 0.0 }.run(
                gpu,
                target,
                (face.grid.columns, grid::ROWS),
            );
            seen.inspect(|_| face.glow(gpu, lines, glow, seen));
        }
        let (taps, added) =
            ((FACE_TABLE, face.spreading), steady.unwrap_or(1.0) * face.grid.ambient);
        Blend { input: cells.last()?, taps, is_down: false, base: None, added }.run(
            gpu,
            HALO,
            (face.columns.len(), grid::ROWS),
        );

        let (Pattern { turns, swing, waves, .. }, tube) = (&face.pattern, &chassis.profile);
        let mut values = output.values((&face.columns, &face.rows), &face.dots, shot.pq).to_vec();
        values.extend([
            ("mask", [turns[0] as f32, turns[1] as f32, swing[0], swing[1]]),
            (
                "shape",
                [tube.curvature[0], tube.curvature[1], tube.corner_radius, waves.len() as f32],
            ),
        ]);
        let earlier = if shot.holds_two && steady.is_none() { glow.earlier() } else { glow.last() };
        gpu.run(&Pass {
            shader: if shot.pq.is_some() {
                shader("OUTPUT TUBE PQ")
            } else {
                shader("OUTPUT TUBE")
            },
            target: None,
            size: output.size,
            inputs: &[
                ("table", FACE_TABLE),
                ("glow", glow.last()?),
                ("before", earlier?),
                ("halo", HALO),
            ],
            values: &values,
        });
        Some(())
    }
}

impl Glass for Shaded {
    fn set_hdr(&mut self, is_hdr: bool) {
        self.chassis.beam.is_hdr = is_hdr;
    }

    fn take(
        &mut self,
        field: Field,
        values: Moment,
        _: &Workers,
        size: Option<Size>,
    ) -> Result<(), ProfileError> {
        let is_retuned = self.chassis.follow(values, field.timing.odd);
        let old = self.face.as_ref().map(|face| face.size);
        if let Some(new) = size.or(old).filter(|&new| is_retuned || Some(new) != old) {
            self.face = Some(Face::new(&mut *self.gpu, &self.chassis.profile, new));
            (Some(new) != old).then(|| self.forget());
        }
        match size.and(Scan::of(field)) {
            Some(scan) => self.scan(field, scan),
            None => self.chassis.skipped_s += field.duration_s,
        }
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
        self.history.forget();
        self.glow.forget();
    }
}
