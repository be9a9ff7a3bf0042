//! The liquid crystal: from the voltage across each dot to the light that it passes.

use super::cell::{Cell, Drive, TABLE_LEN, TABLE_SHIFT, Weighing};
use crate::dsp::{Kernels, Light, LightResampler, Rows};
use crate::panel_video::{CODES_PER_VOLT, Screen};

const OPEN: Light = Light([Light::FULL; _]);

pub struct Crystal {
    kernels: Kernels,
    table: Box<[i16; TABLE_LEN]>,
    /// Row by row, the transmittance of each triad's first dots, its second and its third, after
    /// each of the last few fields. The newest is last.
    open: Vec<Light>,
    states: usize,
    target: Vec<Light>,
    /// Where each dot of a row is in the table.
    indices: Vec<u16>,
}

impl Crystal {
    pub fn new(kernels: Kernels, cell: &Cell, screen: Screen) -> Self {
        let row_len =
            3 * (screen.columns.div_ceil(3) + LightResampler::MARGIN).div_ceil(Light::LEN);
        Self {
            kernels,
            table: Box::new(std::array::from_fn(|index| {
                (cell.transmittance(index) * f64::from(Light::FULL)).round() as i16
            })),
            open: vec![OPEN; 2 * row_len * screen.rows],
            states: 2,
            target: vec![OPEN; row_len],
            indices: vec![0; screen.columns],
        }
    }

    /// The transmittance along a row, as three planes: one for each dot of a triad.
    pub fn row<'a>(
        &'a self,
        row: usize,
        (cell, weighing): (&Cell, Weighing),
        spare: &'a mut Vec<Light>,
    ) -> &'a [Light] {
        let stride = self.target.len();
        let states = &self.open[self.states * row * stride..][..self.states * stride];
        let data = &states[states.len() - 2 * stride..];
        spare.resize(stride, Light::default());
        match weighing {
            Weighing::Fields([0.0, 1.0]) => return &data[stride..],
            Weighing::Fields(weights) => {
                self.kernels.blend_light(Rows { data, stride, weights: &weights }, spare);
            }
            Weighing::Shutter(_) => {
                spare.fill(Light::default());
                let newer = states.rchunks(stride).map(Light::flat);
                for (age, (after, before)) in newer.clone().zip(newer.skip(1)).enumerate() {
                    let [held, falling, rising] = cell.terms(weighing, row, age);
                    let dots = Light::flat_mut(spare).iter_mut().zip(before).zip(after);
                    for ((sum, &before), &after) in dots.take_while(|_| held > 0.0) {
                        let change = f32::from(after - before)
                            * if after < before { falling } else { rising };
                        *sum += (held * f32::from(before) + change + 0.5) as i16;
                    }
                }
            }
        }
        spare
    }

    /// Holds the states after some fields and ahead of them. The oldest stands for any that it lacks.
    pub fn hold(&mut self, fields: usize) {
        let (len, old) = (self.target.len(), std::mem::replace(&mut self.states, fields + 1));
        if old != self.states {
            let kept =
                |row| (0..=fields).map(move |at| row * old + (at + old).saturating_sub(fields + 1));
            let rows = (0..self.open.len() / (old * len)).flat_map(kept);
            self.open = rows.flat_map(|at| &self.open[at * len..][..len]).copied().collect();
        }
    }

    /// Moves each dot towards its voltage.
    pub fn drive(&mut self, codes: &[u8], stride: usize, drive: Drive) {
        let Drive { balance, precharge, fractions, is_first } = drive;
        let (row_len, triads) = (self.target.len(), Light::LEN * self.target.len() / 3);
        let lost = u32::from(((1.0 - precharge.gain) * 65_536.0) as u16);
        let [added, taken] = [1.0, -1.0]
            .map(|sign| (sign * precharge.offset_volts * f64::from(CODES_PER_VOLT)) as u16);
        self.target.fill(OPEN);
        for (all, codes) in
            self.open.chunks_exact_mut(self.states * row_len).zip(codes.chunks(stride))
        {
            all.copy_within(row_len.., 0);
            let (before, open) = all.split_at_mut(all.len() - row_len);
            if let Some(balance) = balance {
                // In a pass of their own, the indices are worked out in vectors.
                for (index, &code) in self.indices.iter_mut().zip(codes.as_chunks().0) {
                    let code = u16::from_le_bytes(code);
                    let given = code.saturating_sub(balance) | balance.saturating_sub(code);
                    let written = given - ((u32::from(given) * lost) >> 16) as u16;
                    *index = written.saturating_add(added).saturating_sub(taken) >> TABLE_SHIFT;
                }
                let open = |index: u16| self.table[usize::from(index) % TABLE_LEN];
                let (whole, rest) = self.indices.as_chunks::<3>();
                let target = Light::flat_mut(&mut self.target);
                let (first, others) = target.split_at_mut(triads);
                let (second, third) = others.split_at_mut(triads);
                for (((first, second), third), &[a, b, c]) in
                    first.iter_mut().zip(second).zip(third).zip(whole)
                {
                    (*first, *second, *third) = (open(a), open(b), open(c));
                }
                for (dot, &index) in rest.iter().enumerate() {
                    target[dot * triads + whole.len()] = open(index);
                }
            }
            self.kernels.follow_light(&self.target, fractions, open);
            if is_first {
                before.chunks_exact_mut(row_len).for_each(|state| state.copy_from_slice(open));
            }
        }
    }
}
