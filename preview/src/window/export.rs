//! Renders the whole of the file that is playing, on a thread of its own.

use std::ops::ControlFlow;
use std::path::Path;
use std::rc::Rc;
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use anyhow::{Result, bail, ensure};
use gtk::prelude::*;
use rasterchip::{Error, Progress, Render};

use super::Window;
use crate::sources::Source;

#[derive(Default)]
struct Shared {
    /// How much is done, from 0 to 1.
    share: f64,
    is_cancelled: bool,
}

pub struct Export {
    shared: Arc<Mutex<Shared>>,
    /// It gives the warnings.
    thread: JoinHandle<Result<Vec<String>, Error>>,
    name: String,
}

impl Window {
    pub(super) fn ask_to_export(self: &Rc<Self>) {
        match self.check_export() {
            Ok(()) => self.ask("Export To", self.suggested("mp4"), Self::export),
            Err(error) => self.say(error),
        }
    }

    fn check_export(&self) -> Result<()> {
        ensure!(self.export.borrow().is_none(), "an export is already under way");
        let is_file = matches!(self.sources.borrow().chosen(), Source::File(_));
        ensure!(
            is_file,
            "open a video or a picture to export; a camera or the test card can be recorded"
        );
        Ok(())
    }

    fn export(self: &Rc<Self>, path: &Path) -> Result<()> {
        let Source::File(input) = self.sources.borrow().chosen().clone() else {
            bail!("the file is no longer open")
        };
        let mut render = Render::new(input, path, self.device());
        render.replay =
            self.capture.borrow().as_ref().map(|(capture, _)| capture.replay()).transpose()?;
        let shared = Arc::<Mutex<Shared>>::default();
        let reported = shared.clone();
        let report = move |Progress { position, duration }| {
            let mut shared = reported.lock().unwrap();
            shared.share =
                duration.map_or(0.0, |all| position.seconds_f64() / all.seconds_f64().max(1e-3));
            if shared.is_cancelled { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let thread = std::thread::spawn(move || render.run_with_warnings(report));
        self.export.replace(Some(Export { shared, thread, name: path.display().to_string() }));
        self.show_export();
        Ok(())
    }

    /// Asks the export to stop, which leaves no file.
    pub(super) fn cancel_export(&self) {
        self.export
            .borrow()
            .iter()
            .for_each(|export| export.shared.lock().unwrap().is_cancelled = true);
    }

    /// Waits for the export to end, and says how it has.
    pub(super) fn finish_export(&self) {
        let Some(Export { shared, thread, name }) = self.export.take() else { return };
        match thread.join().expect("a render does not panic") {
            Ok(warnings) => self.say(format!("Exported {name}. {}", warnings.join("; "))),
            Err(_) if shared.lock().unwrap().is_cancelled => self.say("The export is cancelled."),
            Err(error) => self.say(error),
        }
    }

    pub(super) fn show_export(&self) {
        if self.export.borrow().as_ref().is_some_and(|export| export.thread.is_finished()) {
            self.finish_export();
        }
        let share = self.export.borrow().as_ref().map(|export| export.shared.lock().unwrap().share);
        self.get::<gtk::Widget>("export-bar").set_visible(share.is_some());
        self.get::<gtk::ProgressBar>("exported").set_fraction(share.unwrap_or(0.0).min(1.0));
    }
}
