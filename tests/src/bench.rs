//! Elements that a test feeds by hand, a buffer or an event at a time.

use gst::prelude::*;

/// A launch line in a harness.
pub struct Bench {
    /// The harness.
    pub harness: gst_check::Harness,
    bus: gst::Bus,
}

impl Bench {
    /// Builds a line and starts it.
    pub fn new(line: &str) -> Self {
        rasterchip::init().unwrap();
        let (harness, bus) =
            (gst_check::Harness::new_parse(&format!("{line} ! identity")), gst::Bus::new());
        harness.element().unwrap().set_bus(Some(&bus));
        Self { harness, bus }
    }

    /// Sets the caps of the input.
    pub fn caps(&mut self, caps: &str) {
        match self.harness.srcpad().unwrap().has_current_caps() {
            true => self.event(gst::event::Caps::new(&caps.parse().unwrap())),
            false => self.harness.set_src_caps_str(caps),
        }
    }

    /// Sends an event.
    pub fn event(&mut self, event: gst::Event) {
        assert!(self.harness.push_event(event));
    }

    /// Sends a buffer.
    pub fn push(&mut self, buffer: gst::Buffer) {
        assert!(self.harness.push(buffer).is_ok(), "{:?}", self.error());
    }

    /// The text of the next error, if there is one.
    pub fn error(&self) -> Option<String> {
        self.bus.pop_filtered(&[gst::MessageType::Error]).map(crate::error_text)
    }

    /// Sends a bad buffer, and returns the text of the error.
    pub fn fails(&mut self, buffer: gst::Buffer) -> String {
        assert!(self.harness.push(buffer).is_err());
        self.error().expect("no error came")
    }

    /// What has come out so far.
    pub fn take(&mut self) -> Vec<gst::Sample> {
        let buffers = std::iter::from_fn(|| self.harness.try_pull());
        buffers.map(|buffer| gst::Sample::builder().buffer(&buffer).build()).collect()
    }

    /// Ends the stream, and gives the rest.
    pub fn finish(mut self) -> Vec<gst::Sample> {
        self.event(gst::event::Eos::new());
        self.take()
    }
}
