//! Runs a chip's stages on one stream, and packs what they give into buffers.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex};

use rasterchip_models::circuit::{Chain, Output, Overlay};
use rasterchip_models::device::stepping::Fields;
use rasterchip_models::dsp::Kernels;
use rasterchip_models::panel_video::Screen;
use rasterchip_models::probe::{Probe, Terminal};
use rasterchip_models::registers::Settings;
use rasterchip_models::signal::Format;
use rasterchip_models::sources::characters::CharacterGenerator;

use super::Class;
use super::probing::Probing;
use crate::filter::Pads;
use crate::filter::sound_input::SoundCursor;
use crate::streams::analog::{self, Collector};
use crate::streams::memory::Recycler;
use crate::streams::pool::FramePool;
use crate::streams::run_up::RunUp;
use crate::streams::sound;
use crate::streams::timeline::{self, Timeline};
use crate::streams::{meta, panel_video};

/// Buffers that wait to be pushed, each with its caps. Sound has none, and a pad of its own.
pub type Ready = Vec<(Option<gst::Caps>, Result<gst::Buffer, gst::FlowError>)>;

pub struct Stream {
    pub format: Format,
    chain: Chain,
    received: u64,
    sound_cursor: SoundCursor,
    pub characters: CharacterGenerator,
    field_rate: Option<(u32, u32)>,
    packer: Packer,
    probing: Option<Probing>,
}

struct Packer {
    class: Class,
    settings: Settings,
    /// The caps of the output, if it is a signal.
    signal_caps: Option<gst::Caps>,
    /// The last field's shape, and its caps.
    screen: Option<(Screen, gst::Caps)>,
    timeline: Timeline,
    collector: Collector,
    pool: FramePool,
    /// The memory of each field, if the chip hands that over. If not, it is copied to the pool's.
    handed: Option<Arc<Mutex<VecDeque<gst::Memory>>>>,
    /// The number of the next field. Those of a run-up are not counted.
    fields: u64,
    run_up: Option<RunUp>,
    /// The sound that has gathered, and how much went before it.
    sound: (Vec<f32>, u64),
    ready: Ready,
}

fn signal_caps(class: Class, input: Format, rate: Option<(u32, u32)>) -> Option<gst::Caps> {
    Some(analog::with_field_rate(analog::to_caps(input.turned_into(class.last().output?)), rate))
}

impl Stream {
    /// Starts a stream at a stream time, whose fields are counted on from `fields_before`.
    pub fn new(
        class: Class,
        format: Format,
        settings: &Settings,
        time_s: Option<f64>,
        fields_before: u64,
    ) -> Self {
        let mut chain = Chain::new(
            Kernels::detect(),
            class.chip,
            class.first().stage..=class.last().stage,
            format,
            settings,
        );
        chain.start_at(timeline::sample_at(time_s, format.rate).cast_unsigned());
        let (handed, recycler) = (Arc::<Mutex<VecDeque<_>>>::default(), Recycler::default());
        let memories = handed.clone();
        let hands_over = chain.offer_exchange(Box::new(move |codes| {
            memories
                .lock()
                .unwrap()
                .push_back(recycler.wrap(std::mem::replace(codes, recycler.take())));
        }));
        let packer = Packer {
            class,
            settings: settings.clone(),
            signal_caps: signal_caps(class, format, None),
            screen: None,
            timeline: Timeline::new(format.rate),
            collector: Collector::default(),
            pool: FramePool::default(),
            handed: hands_over.then_some(handed),
            fields: fields_before,
            run_up: None,
            sound: Default::default(),
            ready: Ready::new(),
        };
        Self {
            format,
            chain,
            received: 0,
            sound_cursor: SoundCursor::default(),
            characters: CharacterGenerator::default(),
            field_rate: None,
            packer,
            probing: None,
        }
    }

    /// Takes the rate of fields that the input's caps state, for the output's to state too.
    pub fn set_field_rate(&mut self, rate: Option<(u32, u32)>) {
        if std::mem::replace(&mut self.field_rate, rate) != rate {
            self.chain.set_field_rate(rate);
            self.packer.signal_caps = signal_caps(self.packer.class, self.format, rate);
        }
    }

    /// Clips the probe to a pin, or takes it off. Call it ahead of [`Self::prepare`].
    pub fn set_probe(&mut self, pin: Option<&'static Terminal>, settings: &Settings) {
        let is_other = |it: &mut Probing| !pin.is_some_and(|pin| std::ptr::eq(pin, it.probe.pin()));
        if self.probing.take_if(is_other).is_some() {
            Probe::take_off(&mut self.chain);
        }
        if self.probing.is_none() {
            self.probing =
                pin.and_then(|pin| Probing::new(self.packer.class.chip, pin, self.format));
        }
        self.probing.iter_mut().for_each(|it| it.probe.clip_on(&mut self.chain, settings));
    }

    /// What the probe has read since it was last asked.
    pub fn take_probed(&mut self) -> Option<(gst::Caps, gst::Buffer)> {
        self.probing.as_mut()?.take(&mut self.chain, &self.packer.settings, &self.packer.timeline)
    }

    /// Says when the next samples begin, and what the controls are while they last.
    pub fn prepare(
        &mut self,
        pads: &Pads,
        pts: Option<gst::ClockTime>,
        settings: &Settings,
        overlays: &[Option<Arc<Overlay>>],
    ) {
        self.packer.timeline.align(self.received, pts);
        self.packer.run_up = RunUp::at(&pads.sink);
        for (input, overlay) in overlays.iter().enumerate() {
            self.chain.set_overlay_on(input, overlay.as_ref());
        }
        if *settings != self.packer.settings {
            self.chain.configure(settings);
            self.packer.settings.clone_from(settings);
        }
    }

    /// The timestamp of the next sample.
    pub fn time(&self) -> gst::ClockTime {
        self.packer.timeline.at_sample(self.received)
    }

    /// Changes the settings some time after that.
    pub fn configure_after(&mut self, seconds: f64, settings: &Settings) {
        self.chain
            .configure_at(self.received + (seconds * f64::from(self.format.rate)) as u64, settings);
        self.packer.settings.clone_from(settings);
    }

    /// Gives the chip the sound for its next `seconds` of signal.
    pub fn prepare_sound(&mut self, pads: &Pads, seconds: f64) {
        let until_s = self.received as f64 / f64::from(self.format.rate) + seconds;
        let samples = self.sound_cursor.take(pads, until_s, &self.packer.timeline);
        self.chain.push_sound(&sound::mono(&samples));
    }

    pub fn process(&mut self, planes: &[&[f32]]) {
        self.received += planes[0].len() as u64;
        self.chain.process(planes, &mut |output| self.packer.receive(output));
    }

    /// The status byte, and the volts on each metered pin.
    pub fn readings(&self) -> (u8, Vec<f64>) {
        let meters = self.packer.class.chip.map.meters.iter();
        (self.chain.status(), meters.map(|meter| self.chain.meter(meter).unwrap_or(0.0)).collect())
    }

    pub fn take_ready(&mut self) -> Ready {
        self.packer.take_ready()
    }

    /// Ends the stream, which makes its last buffers ready. Gives the count of fields with those before it.
    pub fn finish(&mut self) -> u64 {
        self.chain.drain(&mut |output| self.packer.receive(output));
        self.packer.fields
    }
}

impl Packer {
    fn receive(&mut self, output: Output) {
        match output {
            Output::Samples(run) => self.collector.push(run),
            Output::Sound(samples) => self.sound.0.extend_from_slice(samples),
            Output::Field(field) => {
                self.screen.take_if(|(screen, _)| *screen != field.screen);
                let (_, caps) = self
                    .screen
                    .get_or_insert_with(|| (field.screen, panel_video::to_caps(field.screen)));
                let mut buffer = match self.handed {
                    Some(_) => Ok(gst::Buffer::new()),
                    None => panel_video::copy(field, caps, &mut self.pool),
                };
                let (pts, (count, seconds)) =
                    (self.timeline.at_seconds(field.time_s), field.screen.field_rate);
                let numbers = self
                    .run_up
                    .as_ref()
                    .map(|it| it.numbers(Fields(f64::from(count) / f64::from(seconds)), pts));
                let is_run_up = numbers.is_some_and(|(number, first)| number < first);
                for buffer in buffer.iter_mut().map(gst::Buffer::make_mut) {
                    is_run_up.then(|| buffer.set_flags(gst::BufferFlags::DECODE_ONLY));
                    buffer.set_pts(pts);
                    buffer.set_duration(gst::ClockTime::from_seconds_f64(field.duration_s));
                    meta::add_numbered_timing(buffer, &field.timing, self.fields)
                        .expect("the meta was registered with the elements");
                }
                self.fields += u64::from(!is_run_up);
                self.ready.push((Some(caps.clone()), buffer));
            }
        }
    }

    fn take_ready(&mut self) -> Ready {
        if let Some(handed) = &self.handed {
            // Only fields are ready yet.
            let fields = self.ready.iter_mut().flat_map(|(_, buffer)| buffer);
            fields
                .zip(handed.lock().unwrap().drain(..))
                .for_each(|(field, memory)| field.make_mut().append_memory(memory));
        }
        if let Some((caps, mut buffer)) =
            self.signal_caps.clone().zip(self.collector.take(&self.timeline))
        {
            meta::add_settings(buffer.make_mut(), self.class.chip, &self.settings)
                .expect("the meta was registered with the elements");
            self.ready.push((Some(caps), Ok(buffer)));
        }
        let (samples, sent) = &mut self.sound;
        if !samples.is_empty() {
            self.ready.insert(0, (None, Ok(sound::to_buffer(&samples[..], *sent, &self.timeline))));
            *sent += samples.drain(..).len() as u64;
        }
        std::mem::take(&mut self.ready)
    }
}
