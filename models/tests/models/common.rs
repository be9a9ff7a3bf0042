use proptest::test_runner::{Config, RngSeed};
use rasterchip_models::chain::{Chain, Output};
use rasterchip_models::chips::cxa2543r::CHIP;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::{CODES_PER_VOLT, PanelField};
use rasterchip_models::registers::Settings;
use rasterchip_models::signal::{Encoder, EncoderConfig, Format, Layout, Picture, PictureFormat};

pub type Planes = Vec<Vec<f32>>;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn picture(
    width: usize,
    height: usize,
    pixel: impl Fn(usize, usize) -> [u8; 3],
) -> Picture<'static> {
    let bytes: Vec<u8> = (0..width * height).flat_map(|i| pixel(i % width, i / width)).collect();
    let format = PictureFormat { width, height, pixel_aspect: 1.0, layout: Layout::RGB };
    Picture::new(format, &[(bytes.leak(), 3 * width)]).unwrap()
}

pub fn flat(colour: [u8; 3]) -> Picture<'static> {
    picture(64, 48, |_, _| colour)
}

/// Red rises to the right and green downwards, over stripes of blue.
pub fn test_card() -> Picture<'static> {
    picture(256, 192, |x, y| [x as u8, y as u8, if x / 4 % 2 == 0 { 40 } else { 200 }])
}

pub fn append(planes: &mut Planes, run: &[&[f32]]) {
    planes.resize(run.len(), Vec::new());
    planes.iter_mut().zip(run).for_each(|(plane, samples)| plane.extend_from_slice(samples));
}

pub fn encode(config: EncoderConfig, picture: &Picture, fields: usize) -> Planes {
    let (mut encoder, mut planes) = (Encoder::new(Kernels::detect(), config), Planes::new());
    (0..fields).for_each(|_| encoder.encode_field(picture, &mut |run| append(&mut planes, run)));
    planes
}

/// The CXA2543R's defaults, with changes such as `hue=0x90 system=d-pal`.
pub fn settings(changes: &str) -> Settings {
    let mut settings = Settings::new(CHIP.map);
    for (name, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        settings.assign(name, value).unwrap();
    }
    settings
}

/// A whole CXA2543R, and the fields that it has given.
pub struct Rig {
    pub chain: Chain,
    pub fields: Vec<PanelField>,
}

impl Rig {
    pub fn new(changes: &str, format: Format) -> Self {
        Self {
            chain: Chain::whole(Kernels::detect(), &CHIP, format, &settings(changes)),
            fields: Vec::new(),
        }
    }

    pub fn feed(&mut self, planes: &Planes, range: std::ops::Range<usize>) {
        let run: Vec<_> = planes.iter().map(|plane| &plane[range.clone()]).collect();
        self.chain.process(&run, &mut |output| {
            if let Output::Field(field) = output {
                self.fields.push(field.clone());
            }
        });
    }
}

pub fn run(changes: &str, format: Format, planes: &Planes) -> Vec<PanelField> {
    let mut rig = Rig::new(changes, format);
    rig.feed(planes, 0..planes[0].len());
    rig.fields
}

pub fn source(changes: &str) -> EncoderConfig {
    (CHIP.source)(&settings(changes))
}

/// Four fields of a picture, encoded as the chip expects.
pub fn show(changes: &str, picture: &Picture) -> Vec<PanelField> {
    run(changes, source(changes).format, &encode(source(changes), picture, 4))
}

pub fn volts(field: &PanelField, row: usize, dot: usize) -> f32 {
    let at = 2 * (row * field.screen.columns + dot);
    f32::from(u16::from_le_bytes([field.codes[at], field.codes[at + 1]])) / CODES_PER_VOLT
}

/// How far a dot is from the centre voltage. More is darker.
pub fn swing(field: &PanelField, row: usize, dot: usize) -> f32 {
    (volts(field, row, dot) - field.timing.lcd.center_volts as f32).abs()
}

/// The swing of red, green and blue in a triad of the DCX501BK, whose dots run blue, red, green.
pub fn triad(field: &PanelField, row: usize, triad: usize) -> [f32; 3] {
    [1, 2, 0].map(|dot| swing(field, row, 3 * triad + dot))
}

#[track_caller]
pub fn assert_near(got: impl Into<f64>, expected: f64, tolerance: f64) {
    let got = got.into();
    assert!((got - expected).abs() <= tolerance, "{got} is not within {tolerance} of {expected}");
}
