//! The 525- and 625-line standards, after SMPTE 170M, ITU-R BT.470 and BT.601.

/// A scanning and colour standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standard {
    /// 525 lines, with 7.5 IRE of setup.
    Ntsc,
    /// 625 lines.
    Pal,
}

/// The figures of a [`Standard`]. Times count from the leading edge of horizontal sync.
#[derive(Debug)]
pub struct Raster {
    /// The name in caps.
    pub name: &'static str,
    /// Lines in two fields.
    pub lines: u32,
    /// Fields a second, as a fraction.
    pub field_rate: (u32, u32),
    /// Subcarrier cycles a line, as a fraction.
    pub cycles_per_line: (u64, u64),
    /// The line on which the odd field's broad pulses begin.
    pub vsync_line: u32,
    /// Pulses in each of the three groups of the vertical interval.
    pub vsync_pulses: u32,
    /// The odd field's first picture line.
    pub first_picture_line: u32,
    /// Picture lines in one field.
    pub picture_lines: u32,
    /// Where the picture begins.
    pub picture_start_s: f64,
    /// How long the picture lasts.
    pub picture_width_s: f64,
    /// The width of an equalising pulse.
    pub equalising_s: f64,
    /// The 10 % to 90 % time of a sync edge.
    pub sync_edge_s: f64,
    /// Where the burst begins.
    pub burst_start_s: f64,
    /// The length of the burst.
    pub burst_cycles: f64,
    /// The depth of sync under blanking, which is also the burst's peak-to-peak size.
    pub sync_volts: f64,
    /// Black above blanking.
    pub black_volts: f64,
    /// White above blanking.
    pub white_volts: f64,
}

const NTSC: Raster = Raster {
    name: "ntsc",
    lines: 525,
    field_rate: (60_000, 1001),
    cycles_per_line: (455, 2),
    vsync_line: 4,
    vsync_pulses: 6,
    first_picture_line: 23,
    picture_lines: 240,
    picture_start_s: 130.0 / 13.5e6,
    picture_width_s: 704.0 / 13.5e6,
    equalising_s: 2.3e-6,
    sync_edge_s: 140e-9,
    burst_start_s: 5.308e-6,
    burst_cycles: 9.0,
    sync_volts: 40.0 / 140.0,
    black_volts: 7.5 / 140.0,
    white_volts: 100.0 / 140.0,
};

const PAL: Raster = Raster {
    name: "pal",
    lines: 625,
    field_rate: (50, 1),
    cycles_per_line: (709_379, 2500),
    vsync_line: 1,
    vsync_pulses: 5,
    first_picture_line: 23,
    picture_lines: 288,
    picture_start_s: 141.0 / 13.5e6,
    picture_width_s: 702.0 / 13.5e6,
    equalising_s: 2.35e-6,
    sync_edge_s: 200e-9,
    burst_start_s: 5.6e-6,
    burst_cycles: 10.0,
    sync_volts: 0.3,
    black_volts: 0.0,
    white_volts: 0.7,
};

impl Standard {
    /// Both standards.
    pub const ALL: [Self; 2] = [Self::Ntsc, Self::Pal];

    /// The standard's figures.
    pub fn raster(self) -> &'static Raster {
        match self {
            Self::Ntsc => &NTSC,
            Self::Pal => &PAL,
        }
    }

    /// PAL if `pal` is set, or else NTSC.
    pub fn pal_if(pal: bool) -> Self {
        if pal { Self::Pal } else { Self::Ntsc }
    }

    /// The standard whose line rate is nearest `line_hz`.
    pub fn nearest(line_hz: f64) -> Self {
        if 2.0 * line_hz < NTSC.line_hz() + PAL.line_hz() { Self::Pal } else { Self::Ntsc }
    }

    /// The standard with this name in caps.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|standard| standard.raster().name == name)
    }
}

impl Raster {
    /// The width of horizontal sync, and of the gap between broad pulses.
    pub const SYNC_S: f64 = 4.7e-6;

    /// Fields a second.
    pub fn field_hz(&self) -> f64 {
        f64::from(self.field_rate.0) / f64::from(self.field_rate.1)
    }

    /// Lines a second.
    pub fn line_hz(&self) -> f64 {
        self.field_hz() * f64::from(self.lines) / 2.0
    }

    /// The colour subcarrier.
    pub fn subcarrier_hz(&self) -> f64 {
        self.line_hz() * self.cycles_per_line.0 as f64 / self.cycles_per_line.1 as f64
    }

    /// What to add to an odd field's line number to reach the even field's line just below it.
    pub fn even_offset(&self) -> u32 {
        self.lines.div_ceil(2)
    }

    /// The row of the interlaced picture that a line carries. Lines count from 1.
    pub fn picture_row(&self, line: u32) -> Option<usize> {
        let even = line > self.even_offset();
        let first = self.first_picture_line + if even { self.even_offset() } else { 0 };
        let index = line.checked_sub(first).filter(|&index| index < self.picture_lines)?;
        Some(2 * index as usize + usize::from(even))
    }
}
