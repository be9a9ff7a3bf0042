//! Writes frames and sound as a video, through FFmpeg.

use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{ChildStdin, Command, Stdio};
use std::sync::Mutex;

use gst::ClockTime;
use gst::prelude::*;
use gst_video::VideoInfo;

use super::packing::Packing;
use super::{Coding, Container, Timecode};
use crate::ffmpeg::nut::{self, Layout};
use crate::ffmpeg::{self, Program};
use crate::media::span;

/// A clock in which the fields of both NTSC and PAL have whole ticks.
const USUAL_TICKS: u32 = 60_000;
/// The filters that put channels into the nearest layout that every encoder takes. PCM takes any.
const TO_USUAL_LAYOUT: &str =
    ",aresample=rematrix_maxval=1,aformat=channel_layouts=mono|stereo|3.0|quad|5.0|5.1|6.1|7.1";
/// ISO 639 has two codes for some languages, and FFmpeg finds QuickTime's number by only one.
const QUICKTIME_LANGUAGES: &str = "deu=ger fre=fra nld=dut swe=sve ell=gre isl=ice zho=chi rum=ron cze=ces slo=slk \
    sqi=alb mkd=mac hye=arm kat=geo bod=tib mya=bur msa=may cym=wel eus=baq";

/// A track of sound to write, which comes as interleaved little-endian floats.
#[derive(Clone, Debug, Default)]
pub struct Track {
    pub rate: u32,
    pub channels: u32,
    /// FFmpeg's name for where those channels stand.
    pub layout: String,
    /// Its language and its title, and whether it is the default.
    pub labels: [Option<String>; 2],
    pub is_default: bool,
}

/// What a video holds besides its frames.
#[derive(Clone, Default)]
pub struct Extras {
    pub sounds: Vec<Track>,
    pub timecode: Option<Timecode>,
}

enum Pipe {
    /// The runs of sound that have come before the first frame has given the video a size.
    Waiting(Vec<(usize, gst::Sample)>),
    /// The pipe, the frames' size, and the ticks in a second of their times.
    Open(BufWriter<ChildStdin>, (u32, u32), u32),
    Closed,
}

pub struct Movie {
    /// The options that depend on no frame, and last of them the file.
    options: Vec<OsString>,
    container: Container,
    has_alpha: bool,
    /// The form that frames are sent in, and the memory for one.
    packing: Packing,
    room: Mutex<Vec<u8>>,
    extras: Extras,
    /// These are apart, so that the program can be killed while a thread waits on its pipe.
    pipe: Mutex<Pipe>,
    program: Mutex<Option<Program>>,
}

/// Waits for an encoder. FFmpeg 5 has a status of 0 even if it could not write the end of the file.
fn finish(program: &mut Program) -> Result<(), String> {
    let outcome = program.finish();
    let of_file = ["Error writing trailer", "Error closing"].iter().find_map(|it| program.said(it));
    // The system's own words come last, after the name of a hidden file.
    of_file.map_or(outcome, |line| Err(line.text.rsplit(": ").next().unwrap_or_default().into()))
}

impl Movie {
    /// Plans a video in a file, or else on standard output.
    pub fn new(
        file: Option<&Path>,
        container: Container,
        coding: Coding,
        extras: Extras,
    ) -> Result<Self, String> {
        let mut options = Vec::new();
        let mut add = |words: &str| options.extend(words.split(' ').map(OsString::from));
        let (of_picture, packing) = coding.options(container)?;
        add(&of_picture);
        // Y4M has no times, so frames are doubled or dropped to keep to its one rate.
        add(if container == Container::Y4m { "-fps_mode cfr" } else { "-fps_mode passthrough" });
        add("-map 0 -map_metadata -1 -fflags +bitexact -max_interleave_delta 2000000");
        for (track, sound) in extras.sounds.iter().enumerate() {
            let Track { channels, layout, is_default, .. } = sound;
            let order: Vec<_> = (0..*channels).map(|it| it.to_string()).collect();
            let remix = if container == Container::QuickTime { "" } else { TO_USUAL_LAYOUT };
            add(&coding.sound_options(container, track, *channels)?);
            add(&format!(
                "-filter:a:{track} channelmap=map={}:channel_layout={layout}{remix}",
                order.join("|")
            ));
            add(&format!("-disposition:a:{track} {}", if *is_default { "default" } else { "0" }));
        }
        add(match container {
            Container::Mp4 => "-f mp4",
            Container::QuickTime => "-f mov",
            Container::Matroska => "-f matroska",
            Container::WebM => "-f webm",
            _ => "-f yuv4mpegpipe",
        });
        for (track, sound) in extras.sounds.iter().enumerate() {
            let [language, title] = sound.labels.each_ref().map(Option::as_deref);
            let mut pairs =
                QUICKTIME_LANGUAGES.split_whitespace().filter_map(|it| it.split_once('='));
            let other =
                pairs.find(|it| Some(it.0) == language && container == Container::QuickTime);
            for (name, text) in [("language", other.map(|it| it.1).or(language)), ("title", title)]
            {
                let both =
                    text.map(|text| [format!("-metadata:s:a:{track}"), format!("{name}={text}")]);
                options.extend(both.into_iter().flatten().map(OsString::from));
            }
        }
        let name = file.map(|file| ["file:".as_ref(), file.as_os_str()].join("".as_ref()));
        options.extend(["-y".into(), name.unwrap_or("pipe:1".into())]);
        let (pipe, program) = (Mutex::new(Pipe::Waiting(Vec::new())), Mutex::default());
        let room = Mutex::default();
        Ok(Self {
            options,
            packing,
            room,
            container,
            has_alpha: coding.has_alpha,
            extras,
            pipe,
            program,
        })
    }

    fn command(&self, info: &VideoInfo, rate: gst::Fraction, ticks: u32) -> Command {
        let mut command = ffmpeg::command("ffmpeg");
        command.args("-copyts -probesize 32 -guess_layout_max 0 -f nut -i pipe:0".split(' '));
        if self.container.is_muxed() {
            let timecode = self.extras.timecode.as_ref().and_then(|it| it.at_rate(rate));
            command.args(timecode.iter().flat_map(|text| ["-timecode", text]));
            command.args(["-enc_time_base:v", &format!("1/{ticks}")]);
        } else {
            command.args(["-r", &rate.to_string()]).stdout(Stdio::inherit());
        }
        if info.par() != gst::Fraction::new(1, 1) {
            let shape = info.par() * gst::Fraction::new(info.width() as i32, info.height() as i32);
            command.args(["-aspect", &format!("{}:{}", shape.numer(), shape.denom())]);
        }
        command.args(&self.options).stdin(Stdio::piped());
        command
    }

    /// Starts the program for frames of a kind.
    fn open(&self, info: &VideoInfo) -> io::Result<Pipe> {
        let rate = Some(info.fps()).filter(|it| it.numer() > 0).unwrap_or(25.into());
        let (frames, size) = (rate.numer() as u32, (info.width(), info.height()));
        let is_exact = frames < 2 * USUAL_TICKS && !USUAL_TICKS.is_multiple_of(frames);
        let ticks = if is_exact { USUAL_TICKS.next_multiple_of(frames) } else { USUAL_TICKS };
        let mut program =
            Program::start(self.command(info, rate, ticks), |_| ()).map_err(io::Error::other)?;
        let mut pipe = BufWriter::new(program.input().expect("it was piped"));
        *self.program.lock().unwrap() = Some(program);

        let coding = self.packing.tag(self.has_alpha);
        let picture = Layout::Frames { size, coding, rate: (frames, rate.denom() as u32), ticks };
        let sounds = self
            .extras
            .sounds
            .iter()
            .map(|it| Layout::Sound { rate: it.rate, channels: it.channels });
        pipe.write_all(&nut::headers(&[picture].into_iter().chain(sounds).collect::<Vec<_>>()))?;
        Ok(Pipe::Open(pipe, size, ticks))
    }

    /// Sends a frame of a width, or else a run of sound.
    fn send(
        &self,
        pipe: &mut impl Write,
        (stream, ticks): (usize, u32),
        width: Option<u32>,
        sample: &gst::Sample,
    ) -> Result<(), String> {
        let bytes = sample
            .buffer()
            .and_then(|it| it.map_readable().ok())
            .ok_or("a buffer cannot be read")?;
        let time =
            span(sample).0.nseconds().mul_div_round(ticks.into(), ClockTime::SECOND.nseconds());
        let room = &mut *self.room.lock().unwrap();
        let bytes = width.map_or(&bytes[..], |width| {
            self.packing.pack(&bytes, (width as usize, self.has_alpha), room)
        });
        nut::write(pipe, stream, time.unwrap_or(0), bytes).map_err(|error| self.explain(error))
    }

    fn send_sound(
        &self,
        pipe: &mut impl Write,
        track: usize,
        run: &gst::Sample,
    ) -> Result<(), String> {
        self.send(pipe, (1 + track, self.extras.sounds[track].rate), None, run)
    }

    /// A pipe breaks because the program has ended, and the program knows why.
    fn explain(&self, error: io::Error) -> String {
        let program = &mut *self.program.lock().unwrap();
        let ended = program.as_mut().filter(|_| error.kind() == io::ErrorKind::BrokenPipe);
        ended.and_then(|it| finish(it).err()).unwrap_or(error.to_string())
    }

    /// Adds a frame as it is drawn, with no padding.
    pub fn write_frame(&self, frame: &gst::Sample) -> Result<(), String> {
        let info = frame
            .caps()
            .and_then(|caps| VideoInfo::from_caps(caps).ok())
            .ok_or("a frame is empty")?;
        let (state, mut early) = (&mut *self.pipe.lock().unwrap(), Vec::new());
        if let Pipe::Waiting(runs) = state {
            early = std::mem::take(runs);
            *state = self.open(&info).map_err(|error| self.explain(error))?;
        }
        let Pipe::Open(pipe, size, ticks) = state else { return Ok(()) };
        if *size != (info.width(), info.height()) {
            return Err("the picture changes its size; choose one with --size".into());
        }
        self.send(pipe, (0, *ticks), Some(size.0), frame)?;
        early.iter().try_for_each(|(track, run)| self.send_sound(pipe, *track, run))
    }

    /// Adds a run to the sound track with a number.
    pub fn write_sound(&self, track: usize, run: &gst::Sample) -> Result<(), String> {
        match &mut *self.pipe.lock().unwrap() {
            Pipe::Waiting(runs) => runs.push((track, run.clone())),
            Pipe::Open(pipe, ..) => self.send_sound(pipe, track, run)?,
            Pipe::Closed => {}
        }
        Ok(())
    }

    /// Says that nothing more will come. Gives whether the program has finished the video yet.
    pub fn close(&self) -> Result<bool, String> {
        if let Pipe::Open(mut pipe, ..) =
            std::mem::replace(&mut *self.pipe.lock().unwrap(), Pipe::Closed)
        {
            pipe.flush().map_err(|error| self.explain(error))?;
        }
        let program = &mut *self.program.lock().unwrap();
        let program = program.as_mut().ok_or("it has no frame")?;
        if !program.has_ended() {
            return Ok(false);
        }
        finish(program).map(|()| true)
    }

    /// Whether the reader of standard output has gone.
    pub fn is_unread(&self) -> bool {
        self.program.lock().unwrap().as_ref().is_some_and(|it| it.said("Broken pipe").is_some())
    }

    /// Ends the program, and so frees any thread that waits for it.
    pub fn abort(&self) {
        self.program.lock().unwrap().iter_mut().for_each(Program::kill);
    }
}
