//! The circuits of a device, from its encoder to its chip's output.

use crate::circuit::Chain;
use crate::device::stepping::Fields;
use crate::device::wiring::Wiring;
use crate::dsp::Kernels;
use crate::panel_video::PanelField;
use crate::registers::Settings;
use crate::signal::{EncoderConfig, Picture, PictureFormat};
use crate::sources::characters::CharacterGenerator;
use crate::sources::{Encoder, Front};

/// A front and a chip. It stops just above each field's first line of picture, because a tube's
/// field only ends with the next one's vertical sync.
pub struct Set {
    pub front: Front,
    characters: CharacterGenerator,
    pub chain: Chain,
    /// The settings that the chip has, and room for its next ones.
    pub settings: [Settings; 2],
    /// The number of the next field.
    pub field: i64,
    /// Whether that field's lines above the picture have been sent.
    has_begun: bool,
}

impl Set {
    /// Switches a set on with a field, for frames of a height.
    pub fn new(wiring: &Wiring, field: i64, height: usize) -> Self {
        let (front, mut settings) =
            (Front::new(&wiring.route, field), Settings::new(wiring.chip.map));
        let raster = front.encoder.raster();
        wiring.settings_at(
            Fields(raster.field_hz()).time_s(field) + wiring.lead_s,
            height,
            &mut settings,
        );
        let mut chain = Chain::whole(Kernels::detect(), wiring.chip, front.format, &settings);
        chain.start_at(front.origin.cast_unsigned());
        chain.set_field_rate(wiring.route.console().map(|_| raster.field_rate));
        let settings = [settings.clone(), settings];
        Self {
            front,
            characters: CharacterGenerator::default(),
            chain,
            settings,
            field,
            has_begun: false,
        }
    }

    /// The fields that its source scans.
    pub fn fields(&self) -> Fields {
        Fields(self.front.encoder.raster().field_hz())
    }

    /// Puts one field of a frame through the chip. It gives `show` each field that comes out, with
    /// the shape of the frame if that fills the raster.
    pub fn run_field(
        &mut self,
        wiring: &Wiring,
        (frame, height): (&Picture, usize),
        show: &mut dyn FnMut(&PanelField, Option<f64>),
    ) {
        let shape = self.follow(wiring, frame.format(), height);
        let show = &mut |field: &PanelField| show(field, shape);
        if !std::mem::replace(&mut self.has_begun, true) {
            self.front.send(Encoder::begin_field, &mut self.chain, show);
        }
        self.front.send(|encoder, sink| encoder.end_field(frame, sink), &mut self.chain, show);
        self.field += 1;
        self.follow(wiring, frame.format(), height);
        self.front.send(Encoder::begin_field, &mut self.chain, show);
    }

    /// Takes the values for the next field. The chip's wait for the next frame if they ask for
    /// another kind of signal, since that gets a new set. Gives the shape of the picture, if that fills the raster.
    fn follow(&mut self, wiring: &Wiring, format: PictureFormat, height: usize) -> Option<f64> {
        let (time_s, route) = (self.fields().time_s(self.field) + wiring.lead_s, &wiring.route);
        let [settings, next] = &mut self.settings;
        let expects = wiring.settings_at(time_s, height, next);
        let config = EncoderConfig { aspect: expects.aspect, ..route.encoded };
        self.front.encoder.follow(config, wiring.pictures.at(time_s), format, false);
        let shape = self.front.encoder.outline().map(|it| it.shape);
        for (source, wired) in self.front.sources.iter_mut().zip(&route.sources) {
            source.configure(wired.unit.values.at(time_s));
        }
        self.chain.set_overlay_on(0, self.characters.at(wiring.pictures.at(time_s), shape, true));
        if settings != next && route.carries(expects) {
            settings.clone_from(next);
            self.chain.configure(settings);
        }
        shape
    }
}
